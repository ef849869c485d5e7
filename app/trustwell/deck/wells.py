"""The wells that a deck has of its own."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from itertools import pairwise

from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck, DeckWell, per_deck
from trustwell.deck.record import Record
from trustwell.deck.schedule.connection_records import Cell, read_compdat, read_welspecs
from trustwell.deck.schedule.control_records import (
    CONTROLS,
    INJECTOR_CONTROLS,
    PRODUCER_CONTROLS,
    injected_phase,
)
from trustwell.deck.schedule.group_records import read_gruptree, read_wlist
from trustwell.deck.shapes import Shape, shape_of
from trustwell.deck.timeline import SAME_DAY, step_ends
from trustwell.errors import InputError

NAME_LENGTH = 8
"""Summary files cut names to this."""
_OF_CONNECTIONS = ("COMP", "CECON", "CSKIN", "CPIFACT")
_NOT_OF_WELLS = ("WLIST", "WLISTNAM", "WLISTARG", "WELLSTRE", "WPITAB", "WSCTAB")
_WELL_IN_FIRST_RECORD = ("WELSEGS", "COMPSEGS", "COMPSEGL", "WFRICTN", "WFRICSEG")


def is_pattern(name: str) -> bool:
    return "*" in name or "?" in name


def well_records_of(keyword: Keyword) -> tuple[Record, ...]:
    """The records of a SCHEDULE keyword whose first item names wells."""
    name = keyword.name
    if not name.startswith(("W", *_OF_CONNECTIONS)) or name in _NOT_OF_WELLS:
        return ()
    if shape_of(name, keyword.section) is not Shape.LIST:
        return ()
    return keyword.records[:1] if name in _WELL_IN_FIRST_RECORD else keyword.records


def matches(pattern: str, name: str) -> bool:
    """Whether a well name or template such as 'PROD*' covers a well."""
    pattern = pattern.strip()
    if is_pattern(pattern):
        return fnmatchcase(name, pattern.removeprefix("\\"))
    return pattern == name


class Roster:
    """The wells and well lists that the schedule has defined so far."""

    def __init__(self, deck: Deck) -> None:
        self.names: dict[str, None] = {}
        self._lists: dict[str, list[str]] = {}
        self._watched: list[str] = []
        """The wells and patterns in the condition of the present ACTIONX."""
        for keyword in deck.restored:
            self.follow(keyword)

    def follow(self, keyword: Keyword) -> None:
        if keyword.name in ("WELSPECS", "WELSPECL"):
            names = (record.text(1, "") for record in keyword.records)
            self.names.update(dict.fromkeys(name for name in names if not is_pattern(name)))
        elif keyword.name == "WLIST":
            for record in keyword.records:
                self._edit_list(record)
        elif keyword.name in ("ACTIONX", "ENDACTIO"):
            pairs = (pair for record in keyword.records[1:] for pair in pairwise(record.items))
            self._watched = [
                well.strip()
                for vector, well in pairs
                if vector and well and well != "?" and vector.lstrip("(").upper().startswith("W")
            ]

    def would_cover(self, pattern: str, name: str) -> bool:
        """Whether the pattern will cover a well of this name, once there is one."""
        patterns = self._watched if pattern == "?" else [pattern]
        return any(matches(p, name) for p in patterns if p == "*" or not p.startswith("*"))

    def covered_by(self, pattern: str) -> list[str]:
        """'?' covers the wells that could meet the condition of its action."""
        if pattern == "?":
            return list(dict.fromkeys(n for p in self._watched for n in self.covered_by(p)))
        if pattern in self.names:
            return [pattern]
        if len(pattern) > 1 and pattern[0] == "*":
            lists = [wells for name, wells in self._lists.items() if matches(pattern[1:], name)]
            return list(dict.fromkeys(well for wells in lists for well in wells))
        return [name for name in self.names if matches(pattern, name)]

    def _edit_list(self, record: Record) -> None:
        name, action, patterns = read_wlist(record)
        wells = [well for pattern in patterns for well in self.covered_by(pattern)]
        for other in self._lists if action == "MOV" else [name]:
            self._lists[other] = [w for w in self._lists.get(other, []) if w not in wells]
        if action != "DEL":
            self._lists[name] = wells if action == "NEW" else [*self._lists.get(name, []), *wells]


@per_deck
def deck_groups(deck: Deck) -> frozenset[str]:
    named: set[str | None] = set()
    for keyword, _, _ in known_keywords(deck):
        if keyword.name == "WELSPECS":
            named.update(read_welspecs(record).group for record in keyword.records)
        elif keyword.name == "GRUPTREE":
            named.update(name for record in keyword.records for name in read_gruptree(record))
    return frozenset(filter(None, named))


@per_deck
def well_groups(deck: Deck) -> dict[str, list[tuple[float, str]]]:
    """For each well, the days on which it joins a group, and that group."""
    roster, groups = Roster(deck), dict[str, list[tuple[float, str]]]()
    for keyword, day, conditional in known_keywords(deck):
        roster.follow(keyword)
        for record in keyword.records if keyword.name == "WELSPECS" and not conditional else ():
            if group := read_welspecs(record).group:
                for name in roster.covered_by(record.text(1, "")):
                    groups.setdefault(name, []).append((day, group))
    return groups


@per_deck
def has_wells_in_field(deck: Deck) -> bool:
    """Flow lets a group hold wells or groups, but not both."""
    return any(group == "FIELD" for joined in well_groups(deck).values() for _, group in joined)


def dated_keywords(deck: Deck) -> Iterator[tuple[Keyword, float, bool]]:
    """SCHEDULE keywords, each with its day and whether it only runs when an ACTIONX fires."""
    day, conditional = 0.0 if deck.has("SKIPREST") else deck.first_day, False
    for keyword, ends in step_ends(deck):
        conditional = keyword.name == "ACTIONX" or (conditional and keyword.name != "ENDACTIO")
        yield keyword, day, conditional
        day = ends[-1] if ends else day


def known_keywords(deck: Deck) -> Iterator[tuple[Keyword, float, bool]]:
    """`dated_keywords`, and what a restart file says, ahead of the keywords of its day."""
    restored = deck.restored
    for keyword, day, conditional in dated_keywords(deck):
        if restored and day >= deck.first_day - SAME_DAY:
            yield from ((each, deck.first_day, False) for each in restored)
            restored = ()
        yield keyword, day, conditional
    yield from ((each, deck.first_day, False) for each in restored)


@dataclass
class _Draft:
    day: float
    head: tuple[int, int] = (0, 0)
    role: str = "producer"
    has_controls: bool = False
    radius: float | None = None
    cells: dict[Cell, None] = field(default_factory=dict)
    skin: float = 0.0
    injects: dict[str, None] = field(default_factory=dict)
    is_specified: bool = True
    prefers_gas: bool = False

    def well(self, name: str) -> DeckWell:
        kept = (
            self.skin,
            tuple(self.injects),
            self.has_controls,
            self.is_specified,
            self.prefers_gas,
        )
        return DeckWell(name, self.role, tuple(self.cells), self.radius, self.day, *kept)


@per_deck
def deck_wells(deck: Deck) -> tuple[DeckWell, ...]:
    """Each with every cell that it is ever completed in, and the role that it first has."""
    restarted = deck.restart.wells if deck.restart else {}
    drafts = {name: _Draft(0.0, cells=dict.fromkeys(ijk)) for name, ijk in restarted.items()}
    roster, dimensions, first_named = Roster(deck), deck.dimensions, dict[str, float]()
    specified = {r.text(1) for k in deck.find("WELSPECS", "WELSPECL") for r in k.records}
    for keyword, day, _ in known_keywords(deck):
        roster.follow(keyword)
        for record in keyword.records if keyword.name == "WLIST" else ():
            for pattern in read_wlist(record)[2]:
                first_named.setdefault(pattern, day)
        for record in well_records_of(keyword):
            pattern = record.text(1, "")
            first_named.setdefault(pattern, day)
            is_known = pattern in specified or pattern in drafts or is_pattern(pattern)
            if keyword.name in CONTROLS and pattern and not is_known:
                drafts[pattern] = _Draft(first_named[pattern], is_specified=False)
                roster.names[pattern] = None
            if keyword.name in ("WELSPECS", "COMPDAT", *CONTROLS):
                for name in roster.covered_by(pattern):
                    _follow(drafts.setdefault(name, _Draft(day)), record, dimensions)
    return tuple(draft.well(name) for name, draft in drafts.items())


def namesake(name: str, deck: Deck) -> DeckWell | None:
    """The deck's well of this name, in any letter case."""
    found = [well for well in deck_wells(deck) if well.name.upper() == name.upper()]
    exact = [well for well in found if well.name == name]
    if len(found) > 1 and not exact:
        raise InputError(f"{name} could be {found[0].name} or {found[1].name}", deck.path)
    return next(iter(exact or found), None)


def _follow(draft: _Draft, record: Record, dimensions: Cell) -> None:
    if record.keyword == "WELSPECS":
        given = read_welspecs(record)
        draft.head = given.head(draft.head)
        draft.prefers_gas |= given.phase == "GAS"
        if not draft.has_controls and given.phase == "WATER":
            draft.role = "injector"
    elif record.keyword == "COMPDAT":
        _complete(draft, record, dimensions)
    else:
        if not draft.has_controls:
            draft.role = "producer" if record.keyword in PRODUCER_CONTROLS else "injector"
            draft.has_controls = True
        if record.keyword in INJECTOR_CONTROLS:
            draft.injects[injected_phase(record)] = None


def _complete(draft: _Draft, record: Record, dimensions: Cell) -> None:
    given = read_compdat(record)
    if not draft.cells:
        draft.skin = given.skin
    cells = given.cells_within(draft.head, dimensions, record)
    draft.cells.update(dict.fromkeys((i - 1, j - 1, k - 1) for i, j, k in cells))
    draft.radius = draft.radius or (given.diameter or 0.0) / 2 or None


def cut_name(name: str) -> str:
    """As a summary has it."""
    return name[:NAME_LENGTH].strip().upper()


@per_deck
def cut_names(deck: Deck) -> dict[str, list[str]]:
    """The wells, in upper case, behind each name in a summary that stands for a longer one."""
    sharing: dict[str, list[str]] = {}
    for well in deck_wells(deck):
        sharing.setdefault(cut_name(well.name), []).append(well.name.upper())
    return {cut: names for cut, names in sharing.items() if set(names) != {cut}}
