"""Reads items.txt, and finds the items of a keyword that the engine declines."""

import re
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from weakref import WeakKeyDictionary

from trustwell.deck.keyword import Keyword
from trustwell.deck.record import NUMBER, Record
from trustwell.deck.schedule.control_records import USER_DEFINED

_ITEM = re.compile(r"([-!?]?)(\w+)(#?)(?:=(\S+))?")


@dataclass(frozen=True)
class ItemUse:
    name: str
    mark: str
    is_number: bool
    words: tuple[str, ...]

    def declined(self, number: int, text: str, has_gas: bool) -> str | None:
        """What the engine lacks if the item is set to this text."""
        word = text.upper()
        if self.is_number and USER_DEFINED.fullmatch(text):
            return f"the user-defined value {text} (item {number})"
        if self.mark == "!" or (self.mark == "?" and has_gas):
            if NUMBER.fullmatch(word):
                word = f"{float(word.replace('D', 'E')):g}"
            is_lacking = word not in (self.words or ("0",))
        else:
            is_lacking = bool(self.words) and not self.mark and word not in self.words
        return f"{text} as item {number} ({self.name})" if is_lacking else None


@dataclass(frozen=True)
class Screened:
    records: tuple[Record, ...]
    """With a default in place of each item that is declined."""
    declined: tuple[tuple[Record, str], ...]


@cache
def table_parts() -> dict[str, str]:
    text = re.sub(r"(?m)^#.*", "", files("trustwell.engine").joinpath("items.txt").read_text())
    _, *parts = re.split(r"(?m)^\[(.+)\]$", text)
    return dict(zip(parts[::2], parts[1::2], strict=True))


@cache
def item_uses() -> dict[str, tuple[ItemUse, ...]]:
    rows = (
        row.split(maxsplit=1) for row in re.split(r"\n(?=\S)", table_parts()["by item"].strip())
    )
    return {
        keyword: tuple(
            ItemUse(name, mark, bool(number), tuple(words.split(",")) if words else ())
            for mark, name, number, words in _ITEM.findall(items)
        )
        for keyword, items in rows
    }


_screened: WeakKeyDictionary[Keyword, dict[bool, Screened]] = WeakKeyDictionary()


def screened(keyword: Keyword, has_gas: bool) -> Screened:
    """All candidates' decks share most keywords, and so the answer."""
    known = _screened.setdefault(keyword, {})
    if has_gas not in known:
        known[has_gas] = _screen(keyword, has_gas)
    return known[has_gas]


def may_decline(keyword: Keyword) -> bool:
    return bool(_checked(keyword.name))


@cache
def _checked(keyword: str) -> list[tuple[int, ItemUse]]:
    uses = enumerate(item_uses().get(keyword, ()), 1)
    return [(n, use) for n, use in uses if use.mark in ("!", "?") or use.is_number or use.words]


def _screen(keyword: Keyword, has_gas: bool) -> Screened:
    records, declined = [], []
    for record in keyword.records:
        for n, use in _checked(keyword.name):
            if (text := record.text(n)) and (subject := use.declined(n, text, has_gas)):
                declined.append((record, subject))
                record = replace(record, items=(*record.items[: n - 1], None, *record.items[n:]))
        records.append(record)
    return Screened(tuple(records), tuple(declined))
