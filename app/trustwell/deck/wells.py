"""The wells that a deck has of its own."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from weakref import WeakKeyDictionary

from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck, DeckWell
from trustwell.deck.record import Record
from trustwell.deck.timeline import step_ends

PRODUCER_CONTROLS = ("WCONPROD", "WCONHIST")
INJECTOR_CONTROLS = ("WCONINJE", "WCONINJH", "WCONINJP", "WCONINJ")

_read: WeakKeyDictionary[Deck, tuple[DeckWell, ...]] = WeakKeyDictionary()


def matches(pattern: str, name: str) -> bool:
    """Whether a well name or template such as 'PROD*' covers a well."""
    pattern = pattern.strip()
    if "*" in pattern or "?" in pattern:
        return fnmatchcase(name, pattern.removeprefix("\\"))
    return pattern == name


class Roster:
    """The wells and well lists that the schedule has defined so far."""

    def __init__(self, deck: Deck) -> None:
        self.names = dict.fromkeys(
            well.name for well in (deck.restart.wells if deck.restart else ())
        )
        self._lists: dict[str, list[str]] = {}

    def follow(self, keyword: Keyword) -> None:
        if keyword.name in ("WELSPECS", "WELSPECL"):
            names = (record.text(1, "") for record in keyword.records)
            self.names.update(dict.fromkeys(name for name in names if not {"*", "?"} & set(name)))
        elif keyword.name == "WLIST":
            for record in keyword.records:
                self._edit_list(record)

    def covered_by(self, pattern: str) -> list[str]:
        if pattern in self.names:
            return [pattern]
        if len(pattern) > 1 and pattern[0] == "*":
            lists = [wells for name, wells in self._lists.items() if matches(pattern[1:], name)]
            return list(dict.fromkeys(well for wells in lists for well in wells))
        return [name for name in self.names if matches(pattern, name)]

    def _edit_list(self, record: Record) -> None:
        name, action = record.text(1, "")[1:], record.word(2, "")
        wells = [well for item in record.items[2:] for well in self.covered_by(item or "")]
        for other in self._lists if action == "MOV" else [name]:
            self._lists[other] = [w for w in self._lists.get(other, []) if w not in wells]
        if action != "DEL":
            self._lists[name] = wells if action == "NEW" else [*self._lists.get(name, []), *wells]


def deck_groups(deck: Deck) -> set[str]:
    items = {"WELSPECS": (2,), "GRUPTREE": (1, 2)}
    records = (record for keyword in deck.find(*items) for record in keyword.records)
    named = {name for record in records for n in items[record.keyword] if (name := record.text(n))}
    return named.union(deck.restart.groups if deck.restart else ())


def dated_keywords(deck: Deck) -> Iterator[tuple[Keyword, float, bool]]:
    """SCHEDULE keywords, each with its day and whether it only runs when an ACTIONX fires."""
    day, conditional = 0.0 if deck.has("SKIPREST") else deck.first_day, False
    for keyword, ends in step_ends(deck):
        conditional = keyword.name == "ACTIONX" or (conditional and keyword.name != "ENDACTIO")
        yield keyword, day, conditional
        day = ends[-1] if ends else day


@dataclass
class _Draft:
    day: float
    head: tuple[int, int] = (0, 0)
    role: str = "producer"
    has_controls: bool = False
    radius: float | None = None
    cells: dict[tuple[int, int, int], None] = field(default_factory=dict)


def deck_wells(deck: Deck) -> tuple[DeckWell, ...]:
    """Each with every cell that it is ever completed in, and the role that it first has."""
    if deck not in _read:
        _read[deck] = _read_wells(deck)
    return _read[deck]


def _read_wells(deck: Deck) -> tuple[DeckWell, ...]:
    drafts = {
        well.name: _Draft(0.0, (0, 0), well.role, True, None, dict.fromkeys(well.ijk))
        for well in (deck.restart.wells if deck.restart else ())
    }
    roster, dimensions = Roster(deck), deck.dimensions
    for keyword, day, _ in dated_keywords(deck):
        roster.follow(keyword)
        if keyword.name not in ("WELSPECS", "COMPDAT", *PRODUCER_CONTROLS, *INJECTOR_CONTROLS):
            continue
        for record in keyword.records:
            for name in roster.covered_by(record.text(1, "")):
                draft = drafts.setdefault(name, _Draft(day))
                if keyword.name == "WELSPECS":
                    draft.head = record.integer(3, draft.head[0]), record.integer(4, draft.head[1])
                    if not draft.has_controls and record.word(6, "").startswith("WAT"):
                        draft.role = "injector"
                elif keyword.name == "COMPDAT":
                    _complete(draft, record, dimensions)
                elif not draft.has_controls:
                    draft.role = "producer" if keyword.name in PRODUCER_CONTROLS else "injector"
                    draft.has_controls = True
    return tuple(DeckWell(n, d.role, tuple(d.cells), d.radius, d.day) for n, d in drafts.items())


def _complete(draft: _Draft, record: Record, dimensions: tuple[int, int, int]) -> None:
    i, j = record.integer(2, 0) or draft.head[0], record.integer(3, 0) or draft.head[1]
    top, bottom = record.integer(4, 0), record.integer(5, 0)
    nx, ny, nz = dimensions
    if not (0 < i <= nx and 0 < j <= ny and 0 < top <= nz and 0 < bottom <= nz):
        raise record.error(f"cells ({i}, {j}, {top}..{bottom}) lie outside the grid")
    draft.cells.update(dict.fromkeys((i - 1, j - 1, k - 1) for k in range(top, bottom + 1)))
    draft.radius = draft.radius or record.number(9, 0.0) / 2 or None
