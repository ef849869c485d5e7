"""A keyword's data: slash-ended records of items."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache, wraps
from pathlib import Path
from typing import Any, TypeVar, overload

import numpy as np

from trustwell.arrays import Floats
from trustwell.deck.spelling import as_unicode
from trustwell.errors import InputError

MAX_ITEMS = 5_000_000
"""In one keyword that we read ourselves: schedules and tables, never grid arrays."""

T = TypeVar("T")
Item = str | float | None

_QUOTED = r"""'[^'\n]*'|"[^"\n]*\""""
_TOKEN = re.compile(
    rf"--[^\n]*|(?P<slash>/)[^\n]*|(?P<item>(?:\d+\*)?(?:{_QUOTED})|(?:[^ \t\r\n\f\v,/-]|-(?!-))+)"
)
_REPEAT = re.compile(r"(\d{1,18})\*(.*)", re.ASCII)
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?", re.ASCII)


@dataclass(frozen=True)
class Token:
    """`count` equal items, written at `span`; `position` is the first one's number, from 1."""

    value: str | None
    count: int
    position: int
    span: tuple[int, int]


@dataclass(frozen=True)
class Record:
    """Items are numbered from 1, as in the manuals. A defaulted item is None."""

    items: tuple[str | None, ...]
    tokens: tuple[Token, ...]
    span: tuple[int, int]
    keyword: str
    file: Path
    line: int

    @cached_property
    def readings(self) -> dict[str, Any]:
        """What `per_record` has remembered."""
        return {}

    def error(self, cause: str, kind: type[InputError] = InputError) -> InputError:
        return kind(f"{self.keyword}: {cause}", self.file, self.line)

    @overload
    def text(self, n: int) -> str | None: ...
    @overload
    def text(self, n: int, default: T) -> str | T: ...
    def text(self, n: int, default: object = None) -> object:
        item = self.items[n - 1] if n <= len(self.items) else None
        return (item or "").strip() or default

    @overload
    def word(self, n: int) -> str | None: ...
    @overload
    def word(self, n: int, default: T) -> str | T: ...
    def word(self, n: int, default: object = None) -> object:
        return self.text(n, "").upper() or default

    @overload
    def number(self, n: int) -> float | None: ...
    @overload
    def number(self, n: int, default: T) -> float | T: ...
    def number(self, n: int, default: object = None) -> object:
        text = self.text(n)
        if text is None:
            return default
        value = _as_number(text)
        if not math.isfinite(value):
            raise self.error(f"item {n} should be a number, not {text!r}")
        return value

    @overload
    def integer(self, n: int) -> int | None: ...
    @overload
    def integer(self, n: int, default: T) -> int | T: ...
    def integer(self, n: int, default: object = None) -> object:
        value = self.number(n)
        if value is not None and not value.is_integer():
            raise self.error(f"item {n} should be a whole number, not {self.text(n)}")
        return default if value is None else int(value)

    def numbers(self) -> Floats:
        values = [self.number(token.position, math.nan) for token in self.tokens]
        return np.repeat(np.array(values, dtype=float), [token.count for token in self.tokens])

    def with_items(self, changes: dict[int, Item]) -> list[Item]:
        items: list[Item] = [*self.items, *[None] * (max(changes) - len(self.items))]
        return [changes.get(n, item) for n, item in enumerate(items, 1)]


def per_record(read: Callable[[Record], T]) -> Callable[[Record], T]:
    """Remembers the answer, as all candidates' decks share most of their records."""

    @wraps(read)
    def remembered(record: Record) -> T:
        if read.__name__ not in record.readings:
            record.readings[read.__name__] = read(record)
        answer: T = record.readings[read.__name__]
        return answer

    return remembered


@lru_cache(maxsize=8192)
def _as_number(text: str) -> float:
    """A schedule is read again for each simulation."""
    return float(text.lower().replace("d", "e")) if NUMBER.fullmatch(text) else math.nan


def parse_records(text: str, keyword: str, file: Path, line: int) -> Iterator[Record]:
    """The records in a keyword's text, whose first line is the keyword's own."""
    counted = text.find("\n") + 1 or len(text)
    line += 1
    items: list[str | None] = []
    tokens: list[Token] = []
    total = 0

    def record(end: int) -> Record:
        return Record(tuple(items), tuple(tokens), (counted, end), keyword, file, line)

    for match in _TOKEN.finditer(text, counted):
        if match.lastgroup is None:
            continue
        if not tokens:
            line += text.count("\n", counted, match.start())
            counted = match.start()
        if match.lastgroup == "slash":
            yield record(match.start() + 1)
            items, tokens = [], []
            continue
        repeat = _REPEAT.fullmatch(match[0])
        count, value = (int(repeat[1]), repeat[2] or None) if repeat else (1, match[0])
        total += count
        if total > MAX_ITEMS or count == 0:
            cause = f"more items than the limit of {MAX_ITEMS:,}" if count else "a repeat of 0"
            raise InputError(f"{keyword}: {cause}", file, line)
        if value and len(value) > 1 and value[0] == value[-1] and value[0] in "'\"":
            value = value[1:-1]
        if value and not value.isascii():
            try:
                value = as_unicode(value)
            except InputError as error:
                raise InputError(f"{keyword}: {value!a} is not text", file, line) from error
        tokens.append(Token(value, count, len(items) + 1, match.span()))
        items += [value] * count
    if tokens:
        yield record(tokens[-1].span[1])


def own_spellings(text: str) -> dict[str, str]:
    """The items of a keyword's text that it spells otherwise than we would, and how."""
    lines = () if text.isascii() else text.split("\n")[1:]
    found = (m["item"] for line in lines if not line.isascii() for m in _TOKEN.finditer(line))
    items = (item.strip("'\" \t") for item in found if item and not item.isascii())
    spellings = {}
    for item in items:
        with suppress(InputError):
            spellings[as_unicode(item)] = item
    return {name: item for name, item in spellings.items() if name != item}


def format_item(item: Item) -> str:
    if item is None:
        return "1*"
    if isinstance(item, str):
        return item if NUMBER.fullmatch(item) else f"'{item}'"
    return f"{item:.12g}"


def format_record(items: list[Item]) -> str:
    """Wrapped well inside the 132 columns that ECLIPSE reads."""
    while items and items[-1] is None:
        items = items[:-1]
    lines = [""]
    for word in (*map(format_item, items), "/"):
        if len(lines[-1]) + len(word) > 110 and word != "/":
            lines.append("")
        lines[-1] += f" {word}"
    return "\n".join(lines)
