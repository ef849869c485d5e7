"""Puts the study's wells into a schedule, and leaves the deck's other wells as they are."""

from collections import defaultdict
from collections.abc import Sequence

from trustwell.deck import well_records
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Item, Record
from trustwell.deck.scenario import CompletedWell
from trustwell.deck.timeline import SAME_DAY, STEP_KEYWORDS, with_steps
from trustwell.deck.wells import (
    INJECTOR_CONTROLS,
    PRODUCER_CONTROLS,
    Roster,
    dated_keywords,
    deck_wells,
)
from trustwell.errors import UnsupportedError

_CONTROLS = (*PRODUCER_CONTROLS, *INJECTOR_CONTROLS, "WELTARG", "WELCNTL", "WTMULT", "WTADD")
_OF_THE_OLD_PATH = ("COMPDAT", "COMPORD", "COMPLUMP", "COMPIMB", "COMPRP", "CSKIN", "WELPI")
_CELL_ITEMS = {"WELOPEN": (3, 7), "WPIMULT": (3, 7), "CECON": (2, 5), "WINJMULT": (5, 7)}
"""The first and last item by which these keywords pick out connections."""
_IMMOVABLE = {
    "WELSEGS": "a multi-segment well",
    "COMPSEGS": "a multi-segment well",
    "WFRICTN": "a well with friction",
    "WELTRAJ": "a well given by WELTRAJ",
    "WELSPECL": "a well in a local grid",
}


def with_wells(deck: Deck, wells: Sequence[CompletedWell]) -> Deck:
    """A well that bears a deck well's name must be spelt as the deck spells it."""
    if not wells:
        return deck
    days = {day for well in wells for day in (well.opening_day, *(c.day for c in well.controls))}
    return _Editor(with_steps(deck, (day for day in days if day)), deck, wells).edited()


class _Editor:
    def __init__(self, deck: Deck, original: Deck, wells: Sequence[CompletedWell]) -> None:
        self._deck = deck
        self._wells = {well.name: well for well in wells}
        self._replaced = {well.name for well in deck_wells(original)} & set(self._wells)
        self._roster = Roster(deck)
        self._completed: dict[str, float] = {}
        self._controls_left = {well.name: list(well.controls) for well in wells}
        self._notes: dict[tuple[str, str], str] = {}

    def edited(self) -> Deck:
        changes: dict[Keyword, list[Keyword]] = defaultdict(list)
        for keyword, day, conditional in dated_keywords(self._deck):
            self._roster.follow(keyword)
            if keyword.name in STEP_KEYWORDS:
                if day >= self._deck.first_day - SAME_DAY:
                    changes[keyword] += [*self._due(keyword, day), keyword]
            elif keyword.name[0] in "WC":
                changes[keyword].append(self._pruned(keyword, day))
                if keyword.name == "COMPDAT" and not conditional:
                    changes[keyword] += self._in_place_of(keyword, day)
        return self._deck.replaced(changes, self._notes.values())

    def _due(self, step: Keyword, day: float) -> list[Keyword]:
        """What opens or changes before this step; it follows the deck's own words of the day."""
        entries: list[well_records.Entry] = []
        for name, well in self._wells.items():
            opens = well.opening_day is None and name not in self._replaced
            opens |= well.opening_day is not None and well.opening_day <= day + SAME_DAY
            if name not in self._completed and opens:
                if name not in self._replaced:
                    entries.append(well_records.specification(well))
                    self._roster.names[name] = None
                if name in self._roster.names:
                    entries += well_records.completion(well)
                    self._completed[name] = day
            controls = self._controls_left[name]
            while name in self._completed and controls and controls[0].day <= day + SAME_DAY:
                entries.append(well_records.controlling(well, controls.pop(0), self._deck.units))
        return [step.neighbour(*entry) for entry in entries]

    def _in_place_of(self, compdat: Keyword, day: float) -> list[Keyword]:
        """A moved well gets its new connections where the deck first gave it any."""
        entries = []
        for record in compdat.records:
            for name in self._roster.covered_by(record.text(1, "")):
                waits = name in self._replaced and name not in self._completed
                if waits and self._wells[name].opening_day is None:
                    entries += well_records.completion(self._wells[name])
                    self._completed[name] = day
        # COMPORD must precede every COMPDAT of the well, and the old ones are comments now.
        return [compdat.neighbour(*entry) for entry in entries]

    def _pruned(self, keyword: Keyword, day: float) -> Keyword:
        names = (*_CONTROLS, *_OF_THE_OLD_PATH, *_CELL_ITEMS, *_IMMOVABLE, "WELSPECS")
        if keyword.name not in names:
            return keyword
        changes: dict[int, list[list[Item]]] = {}
        for index, record in enumerate(keyword.records):
            covered = self._roster.covered_by(record.text(1, ""))
            ours = [self._wells[name] for name in covered if name in self._wells]
            if not ours:
                continue
            if keyword.name in _IMMOVABLE and ours[0].name in self._replaced:
                cause = (
                    f"{ours[0].name} is {_IMMOVABLE[keyword.name]}, whose path cannot be changed"
                )
                raise record.error(cause, UnsupportedError)
            if keyword.name == "WELSPECS":
                if covered == [record.text(1)]:
                    changes[index] = [_moved_head(record, ours[0])]
            elif outdated := [well.name for well in ours if self._outdates(well, record, day)]:
                changes[index] = [record.with_items({1: n}) for n in covered if n not in outdated]
        return keyword.with_records(changes)

    def _outdates(self, well: CompletedWell, record: Record, day: float) -> bool:
        first, last = _CELL_ITEMS.get(record.keyword, (1, 0))
        picks_cells = any(record.integer(n, 0) > 0 for n in range(first, last + 1))
        if record.keyword in _OF_THE_OLD_PATH or picks_cells:
            is_routine = record.keyword == "COMPORD" or (
                record.keyword == "COMPDAT" and self._completed.get(well.name, day) == day
            )
            if well.name in self._replaced and not is_routine:
                note = f"{record.keyword} is dropped for {well.name}: it belongs to the old path"
                self._notes.setdefault((well.name, record.keyword), str(record.error(note)))
            return True
        if well.name not in self._replaced:
            return True
        if record.keyword in (*_CONTROLS, "WELOPEN") and well.controls:
            return well.opening_day is not None or well.controls[0].day <= day + SAME_DAY
        return False


def _moved_head(record: Record, well: CompletedWell) -> list[Item]:
    """The deck's reference depth stays, so that its pressure limits mean what they meant."""
    i, j, _ = (well.connections.ijk[0] + 1).tolist()
    return record.with_items({2: well.group or record.text(2), 3: i, 4: j})
