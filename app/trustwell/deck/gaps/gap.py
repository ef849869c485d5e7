"""One gap of Flow's: where a deck meets it, which releases have it, and what can be done."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import NUMBER, Item, Record
from trustwell.deck.shapes import ARRAY_OPERATIONS

OLDEST, NEWEST = "2022.10", "2026.04"
"""The releases that were tried."""
ANY_FLOW = ""
"""The version of a Flow that does not tell its own, or of the one that will run an export."""


@dataclass(frozen=True, eq=False)
class Place:
    """A keyword or one of its records, and what becomes of it under `adapt_deck`."""

    keyword: Keyword
    index: int | None = None
    change: str = "dropped"
    items: Mapping[int, Item] | None = None
    """The record's new items. With none it stays, for Flow to make of it what it does."""

    def saying(self, text: str) -> str:
        where = self.keyword if self.index is None else self.keyword.records[self.index]
        return str(where.error(text))


Finder = Callable[[Deck], Iterable[Place]]


@dataclass(frozen=True)
class Gap:
    fault: str
    """Follows the name of a Flow that has the gap."""
    find: Finder
    versions: tuple[str, str] = ("", "9999")
    """The first and the last release that have it."""
    mend: Callable[[Deck], Deck] | None = None
    """Rewrites what it can to the same meaning. What `find` finds after that stays a gap."""
    mends_any_flow: bool = True
    """False if the rewrite would be wrong on a release without the gap."""
    stage: Literal["reading", "start", "run"] = field(default="run", kw_only=True)
    """Whether Flow stops as it reads the deck, writes wrong initial files, or only runs wrong."""

    def is_in(self, version: str) -> bool:
        return version == ANY_FLOW or self.versions[0] <= version <= self.versions[1]

    def is_met(self, deck: Deck) -> bool:
        return any(self.find(deck))

    def mended(self, deck: Deck, version: str) -> Deck:
        is_safe = self.mends_any_flow or version != ANY_FLOW
        return self.mend(deck) if self.mend and is_safe and self.is_met(deck) else deck

    def left(self, deck: Deck, version: str) -> list[Place]:
        """The places that no rewrite mends."""
        return list(self.find(self.mended(deck, version)))


def changed_at(deck: Deck, places: Iterable[Place]) -> Deck:
    dropped: dict[Keyword, list[Keyword]] = {}
    records: dict[Keyword, dict[int, list[list[Item]]]] = {}
    for place in places:
        if place.index is not None and place.items != {}:
            record = place.keyword.records[place.index]
            heirs = [record.with_items(dict(place.items))] if place.items else []
            records.setdefault(place.keyword, {})[place.index] = heirs
        elif place.items is None:
            dropped[place.keyword] = [place.keyword.silenced()]
    edited = {keyword: [keyword.with_records(changes)] for keyword, changes in records.items()}
    return deck.replaced(edited | dropped)


def keywords(*names: str) -> Finder:
    return lambda deck: (Place(k) for k in deck.find(*names) if k.section != "SUMMARY")


def records(
    name: str, is_gap: Callable[[Record], object], change: str, items: Mapping[int, Item]
) -> Finder:
    return lambda deck: (
        Place(keyword, index, change, items)
        for keyword in deck.find(name)
        for index, record in enumerate(keyword.records)
        if is_gap(record)
    )


def option(name: str, item: int, words: str, stand_in: str) -> Finder:
    """Records with one of the words in that item."""
    change = f"item {item} changed to {stand_in}"
    return records(name, lambda r: r.word(item) in words.split(), change, {item: stand_in})


def value(name: str, item: int, idle: str | float = 0) -> Finder:
    """Records that give that item, and not as the value that has no effect."""
    return records(
        name, lambda r: not is_unset(r, item, idle), f"item {item} dropped", {item: None}
    )


def is_unset(record: Record, item: int, idle: str | float = 0) -> bool:
    word = record.word(item)
    is_number = word is not None and NUMBER.fullmatch(word)
    return word is None or (record.number(item) if is_number else word) == idle


def either(*finders: Finder) -> Finder:
    return lambda deck: (place for find in finders for place in find(deck))


def places_setting(deck: Deck, *arrays: str) -> Iterator[Place]:
    """Keywords, array operations and IMPORTs that set one of the arrays."""
    for keyword in deck.find(*arrays, *ARRAY_OPERATIONS, "IMPORT"):
        if keyword.name in ARRAY_OPERATIONS:
            target = 2 if keyword.name.startswith("COPY") else 1
            for index, record in enumerate(keyword.records):
                if (array := record.word(target)) in arrays:
                    yield Place(keyword, index, f"{array} dropped")
        elif keyword.name != "IMPORT":
            yield Place(keyword)
        elif content := keyword.target and keyword.target.binary:
            for array in (array for array in arrays if f"{array:<8}".encode() in content):
                yield Place(keyword, None, f"{array} left to Flow", {})
