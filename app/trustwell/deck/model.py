"""A deck: its keywords in the order that a simulator meets them."""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property, wraps
from pathlib import Path
from typing import TypeVar
from weakref import WeakKeyDictionary

from trustwell.deck.keyword import Keyword, Source
from trustwell.deck.record import Record
from trustwell.deck.spelling import as_bytes
from trustwell.errors import InputError, UnsupportedError
from trustwell.reservoir.units import UNITS, Units

T = TypeVar("T")

_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_OTHER_SPELLINGS = {"JLY": "JUL", "MAI": "MAY", "OKT": "OCT", "DES": "DEC"}


@dataclass(frozen=True)
class DeckWell:
    """A well of the deck's own. `ijk` counts from 0; `day` is when the schedule names it."""

    name: str
    role: str
    ijk: tuple[tuple[int, int, int], ...]
    radius: float | None
    day: float = 0.0
    skin: float = 0.0
    """Of its first connection."""
    injects: tuple[str, ...] = ()
    """The phases that it ever injects, such as WATER and GAS, in order."""
    has_controls: bool = True
    is_specified: bool = True
    """False if the deck has only controls for it, as when another tool writes its WELSPECS."""
    prefers_gas: bool = False


@dataclass(frozen=True)
class Restart:
    """The state that a RESTART deck takes from an earlier run."""

    day: float
    wells: Mapping[str, tuple[tuple[int, int, int], ...]]
    """The cells of each, counted from 0."""
    keywords: tuple[Keyword, ...]
    """Its groups, wells, controls and well lists, as a schedule would say them. Never written."""
    pressures: Mapping[str, float]
    """Each well's BHP; 0 if it is shut."""


@dataclass(frozen=True, eq=False)
class Deck:
    root: Source
    keywords: tuple[Keyword, ...] = field(repr=False)
    restart: Restart | None = None
    notes: tuple[str, ...] = ()
    """What edits have changed that the user should know of."""

    @property
    def path(self) -> Path:
        return self.root.path

    @property
    def files(self) -> list[Path]:
        targets = [keyword.target for keyword in self.keywords if keyword.target]
        paths = (each.path for target in targets for each in (target, *target.companions))
        return list(dict.fromkeys([self.path, *paths]))

    @property
    def restored(self) -> tuple[Keyword, ...]:
        """What its restart file says, if it has one."""
        return self.restart.keywords if self.restart else ()

    def has_restored(self, well: str) -> bool:
        return self.restart is not None and well in self.restart.wells

    def find(self, *names: str) -> list[Keyword]:
        return [keyword for keyword in self.keywords if keyword.name in names]

    def last(self, name: str) -> Keyword | None:
        return next(reversed(self.find(name)), None)

    def has(self, name: str) -> bool:
        return self.last(name) is not None

    def section(self, name: str) -> list[Keyword]:
        return [keyword for keyword in self.keywords if keyword.section == name and keyword.name]

    def declares(self, name: str) -> bool:
        return any(keyword.section == "RUNSPEC" for keyword in self.find(name))

    @cached_property
    def units(self) -> Units:
        if other := self.last("PVT-M"):
            raise other.error("use METRIC, FIELD or LAB units", UnsupportedError)
        named = [keyword.name for keyword in self.find(*UNITS) if keyword.section == "RUNSPEC"]
        if len(set(named)) > 1:
            raise self.find(named[-1])[0].error(f"the deck also says {named[0]}")
        return UNITS[named[0] if named else "METRIC"]

    @cached_property
    def phases(self) -> tuple[str, ...]:
        return tuple(phase for phase in ("oil", "water", "gas") if self.declares(phase.upper()))

    @property
    def dimensions(self) -> tuple[int, int, int]:
        keyword = self.last("DIMENS")
        if keyword is None:
            raise InputError("the RUNSPEC section has no DIMENS", self.path)
        nx, ny, nz = (keyword.record.integer(n, 0) for n in (1, 2, 3))
        if min(nx, ny, nz) < 1:
            raise keyword.error("three positive numbers are needed")
        return nx, ny, nz

    @cached_property
    def start(self) -> datetime:
        keyword = self.last("START")
        return (
            read_date(keyword.record) if keyword and keyword.record.items else datetime(1983, 1, 1)
        )

    @property
    def first_day(self) -> float:
        """When the simulation begins, in days from START."""
        return self.restart.day if self.restart else 0.0

    @cached_property
    def fingerprint(self) -> str:
        """The same for the same content, wherever the files lie and whatever their line ends."""
        digest = hashlib.sha256()
        for keyword in self.keywords:
            digest.update(as_bytes(keyword.text).replace(b"\r", b""))
            if keyword.target and keyword.target.binary:
                digest.update(keyword.target.binary)
        return digest.hexdigest()

    def with_keywords(self, keywords: Iterable[Keyword], notes: Iterable[str] = ()) -> "Deck":
        return replace(self, keywords=tuple(keywords), notes=(*self.notes, *notes))

    def replaced(
        self, changes: Mapping[Keyword, Sequence[Keyword]], notes: Iterable[str] = ()
    ) -> "Deck":
        heirs = (heir for old in self.keywords for heir in changes.get(old, (old,)))
        return self.with_keywords(heirs, notes)

    def appended(self, made_beside: Callable[[Keyword], Keyword]) -> "Deck":
        """With a new last keyword: before END, or else at the end of the main file."""
        if end := self.last("END"):
            new = made_beside(end)
            return self.replaced({end: [new, replace(end, section=new.section)]})
        last = replace(self.keywords[-1], source=self.root)
        return self.with_keywords([*self.keywords, made_beside(last)])

    def without(self, unwanted: Callable[[Keyword], bool]) -> "Deck":
        return self.with_keywords(k.silenced() if unwanted(k) else k for k in self.keywords)

    def header(self, section: str) -> Keyword:
        """The keyword that opens a section."""
        found = self.find(section)
        if not found:
            raise InputError(f"the deck has no {section} section", self.path)
        return found[0]


def per_deck(read: Callable[[Deck], T]) -> Callable[[Deck], T]:
    """Remembers the answer for as long as the deck lives."""
    answers: WeakKeyDictionary[Deck, T] = WeakKeyDictionary()

    @wraps(read)
    def remembered(deck: Deck) -> T:
        if deck not in answers:
            answers[deck] = read(deck)
        return answers[deck]

    return remembered


def month_number(month: str) -> int:
    """Of a month as a deck writes it, in upper case. Raises ValueError for anything else."""
    return int(month) if month.isdigit() else _MONTHS.index(_OTHER_SPELLINGS.get(month, month)) + 1


def read_date(record: Record) -> datetime:
    try:
        clock = [float(part) for part in record.text(4, "0").split(":")]
        seconds = sum(part * size for part, size in zip(clock, (3600, 60, 1), strict=False))
        month = month_number(record.word(2, ""))
        day = datetime(record.integer(3, 0), month, record.integer(1, 0))
        return day + timedelta(seconds=seconds)
    except (ValueError, OverflowError):
        written = " ".join(item or "1*" for item in record.items[:4])
        raise record.error(f"{written} is no date; write it as 1 'JAN' 2020") from None
