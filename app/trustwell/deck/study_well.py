"""What each record of a schedule comes to for one of the study's wells.

A deck well keeps all that the study does not replace. A new well is as if typed in ahead of its
opening day's keywords, and is spared only what would replace its rates, pressure or connections.
"""

from dataclasses import dataclass, field, replace

from trustwell.deck import well_records
from trustwell.deck.immovable_wells import IMMOVABLE
from trustwell.deck.model import Deck, DeckWell
from trustwell.deck.moved_connections import MovedConnections
from trustwell.deck.record import Item, Record
from trustwell.deck.scenario import CompletedWell, Control
from trustwell.deck.schedule.connection_records import (
    CELL_ITEMS,
    WELSPECS_ITEMS,
    picks_cells,
    read_compdat,
    read_welopen,
)
from trustwell.deck.schedule.control_records import CONTROLS, OBSERVED_RATES, status_in
from trustwell.deck.timeline import SAME_DAY
from trustwell.deck.well_controls import TARGET_CHANGES, WellControls, with_status
from trustwell.deck.well_records import Entry
from trustwell.deck.well_targets import phases_from, targets_from, targets_over_time
from trustwell.errors import UnsupportedError

_OF_THE_OLD_CELLS = ("COMPIMB", "COMPRP", "COMPVE", "WSEED")
_NOT_FOR_NEW_WELLS = (*CONTROLS, *TARGET_CHANGES, "COMPDAT", "CSKIN", "WELPI")
_SHUTTING = ("ACTIONX", "WECON", "WECONINJ", "GECON")
_WITHOUT_EFFECT = ("COMPORD", "WRFT", "WRFTPLT", "WELDEBUG")


@dataclass
class Verdict:
    """`rows` stand in the record's place, and `entries` follow its keyword."""

    applies: bool = True
    note: str = ""
    rows: list[list[Item]] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)


class NewWell:
    def __init__(self, well: CompletedWell, deck: Deck) -> None:
        self.well, self.name = well, well.name
        self.controls = WellControls(well, None, deck.units)
        self._is_drilled = False

    def before(self, day: float) -> list[Entry]:
        """What goes ahead of the day's keywords."""
        if day < (self.well.opening_day or 0) - SAME_DAY:
            return []
        entries = []
        if not self._is_drilled:
            self._is_drilled = self.controls.is_running = True
            entries = [well_records.specification(self.well), well_records.completion(self.well)]
        return entries + self.controls.changes(day, False)

    def judge(self, record: Record, conditional: bool) -> Verdict:
        if record.keyword in _WITHOUT_EFFECT:
            return Verdict()
        reopens = _is_of_whole_well(record) and status_in(record) != "SHUT"
        if record.keyword in _NOT_FOR_NEW_WELLS or (reopens and self.controls.is_shut_by_study):
            return Verdict(False, f"is kept from the new well {self.name}, which the study sets")
        return Verdict(note=f"also reaches the new well {self.name}")


class TakenOverWell:
    def __init__(self, well: CompletedWell, own: DeckWell, deck: Deck, original: Deck) -> None:
        self.well, self.name, self._own = well, well.name, own
        first = next((control.day for control in well.controls if not control.shut), 0.0)
        injects = phases_from(own, original, max(first, deck.first_day))
        self.controls = WellControls(well, replace(own, injects=injects), deck.units)
        self.notes: dict[str, str] = {}
        """On controls of the study's that come to nothing, by their cause."""
        self._in_deck = targets_over_time(original).get(own.name, [])
        self._seen: Control | None = None
        self.path = None if well.is_on_own_path else MovedConnections(well, own, deck.units)
        self._may_shut_itself = bool(deck.restart or deck.find(*_SHUTTING))
        self._waits = well.opening_day is not None
        self._is_specified = self._is_completed = deck.has_restored(own.name)
        self._was_completed = False
        """Before today."""
        self._completions: list[Record] = []
        records = (r for k in deck.restored if k.name in CONTROLS for r in k.records)
        self._restored = [record for record in records if record.text(1) == own.name]

    def before(self, day: float) -> list[Entry]:
        """What goes ahead of the day's keywords."""
        self._was_completed = self._is_completed
        if self._restored:
            self.controls.restore(self._restored.pop())
        entries, opens = [], self.well.opening_day
        first = self._own.day if opens is None else min(self._own.day, opens)
        if not self._own.is_specified and not self._is_specified and day >= first - SAME_DAY:
            entries = [well_records.specification(self.well), *self._on_being_specified()]
        return entries + self.controls.changes(day, self._may_shut_itself)

    def after(self, day: float) -> list[Entry]:
        """What follows the day's keywords."""
        seen, self._seen = self._seen, self.controls.targets
        if self._seen and self._seen is not seen and self.controls.is_running:
            return self._on_new_controls(self._seen, seen is None, day)
        if self._waits:
            if day < (self.well.opening_day or 0) - SAME_DAY or not self._is_specified:
                return []
            self._waits, self._is_completed = False, True
            completion: list[Entry] = [("COMPDAT", self.path.opened())] if self.path else []
            return [*completion, *self.controls.opening()]
        is_idle = not (self._own.has_controls or self.controls.is_running)
        return self.controls.opening() if is_idle and self._is_completed else []

    def following(self, name: str, conditional: bool) -> list[Entry]:
        """What follows a keyword of this name, once its records are judged."""
        records, self._completions = self._completions, []
        if name == "WELSPECS" and self._is_specified and not self._is_completed:
            return self._on_being_specified()
        rows = self.path.completed(records, conditional) if records and self.path else []
        return [("COMPDAT", rows)] if rows else []

    def judge(self, record: Record, conditional: bool) -> Verdict:
        name = record.keyword
        if self.path:
            if name in IMMOVABLE:
                cause = f"{self.name} is {IMMOVABLE[name]}, whose path cannot be changed"
                raise record.error(cause, UnsupportedError)
            self.path.follow(record)
        if name == "WELSPECS":
            return self._specified(record)
        if name in CONTROLS:
            return self._controlled(record, conditional)
        if name in TARGET_CHANGES or _is_of_whole_well(record):
            return self._changed(record, conditional)
        if name == "COMPDAT":
            return self._completed(record, conditional)
        if self.path is None:
            return Verdict()
        if name == "COMPORD":
            return Verdict(record.text(1) != self.name)
        if name in _OF_THE_OLD_CELLS or (name in ("CSKIN", "WELPI") and not self.well.keeps_skin):
            return Verdict(False, f"is dropped for {self.name}: it belongs to the old path")
        if name in CELL_ITEMS and self._waits and not conditional:
            return self._too_early()
        if name in CELL_ITEMS and picks_cells(record):
            is_open_ended = record.text(1) == "?"
            rows = self.path.redirected(record, "?" if is_open_ended else self.name)
            note = f"names old cells of {self.name}, and acts on their counterparts on a new path"
            return Verdict(is_open_ended, note, rows)
        return Verdict()

    def _on_new_controls(self, control: Control, is_first: bool, day: float) -> list[Entry]:
        """A well that is converted on a given day opens then, whatever it was before."""
        controls, coming = self.controls, targets_from(self._in_deck, day)
        converts = is_first and control.day > 0 and controls.is_converted_by_study
        if control.reopen or (converts and controls.status != "OPEN"):
            return controls.opening()
        subject = f"The study's controls for {self.name} have no effect from day {day:g}"
        if controls.is_converted and all(each.role != self.well.role for each in coming):
            self.notes.setdefault("role", f"{subject}: the deck has converted it by then.")
        elif controls.status != "OPEN" and not any(each.is_open for each in coming):
            advice = "To bring it back on stream, give an entry of its `controls` reopen = true"
            self.notes.setdefault("status", f"{subject}: the deck leaves it shut. {advice}.")
        return []

    def _on_being_specified(self) -> list[Entry]:
        """A well that the deck never completes has its connections from the first."""
        self._is_specified = True
        if self._own.ijk or self._waits:
            return []
        self._is_completed = True
        return [well_records.completion(self.well)]

    def _specified(self, record: Record) -> Verdict:
        """The deck's reference depth stays, so that its pressure limits mean what they meant."""
        self._is_specified = True
        changes: dict[int, Item] = (
            {WELSPECS_ITEMS["group"]: self.well.group} if self.well.group else {}
        )
        if self.path:
            i, j, _ = (self.well.connections.ijk[0] + 1).tolist()
            changes |= {WELSPECS_ITEMS["i"]: i, WELSPECS_ITEMS["j"]: j}
        if not changes or record.text(1) != self.name:
            return Verdict()
        return Verdict(False, rows=[record.with_items(changes)])

    def _completed(self, record: Record, conditional: bool) -> Verdict:
        self._is_completed |= not conditional and not self._waits
        if self.path is None:
            return Verdict()
        if self._waits:
            return self._too_early() if conditional else Verdict(False)
        self._completions.append(record)
        note = ""
        if self._was_completed or conditional or read_compdat(record).status != "OPEN":
            note = f"opens or shuts cells of {self.name}, and so their counterparts on a new path"
        return Verdict(False, note)

    def _controlled(self, record: Record, conditional: bool) -> Verdict:
        controls, status = self.controls, status_in(record)
        was_running = controls.is_running
        controls.follow(record, conditional)
        if self._waits:
            return self._too_early()
        controls.is_running |= not conditional
        if controls.targets is None or controls.is_converted or (conditional and was_running):
            if controls.is_shut_by_study and status != "SHUT":
                rows = [with_status(record, self.name, "SHUT")]
                return Verdict(False, f"does not open {self.name}, which the study shuts", rows)
            if controls.targets is not None:
                return Verdict(note=f"still acts on {self.name}, in place of the study's controls")
            if self.path and record.keyword in OBSERVED_RATES:
                return Verdict(note=_on_observed_rates(self.name))
            return Verdict()
        kept = controls.kept_limits() + ([] if status == "OPEN" else [f"the status {status}"])
        note = f"is replaced by the study's controls for {self.name}"
        if controls.turns_to:
            note += f", which now injects {controls.turns_to.lower()}"
            note += "" if self.well.injects else ", as it has a water_rate"
        elif record.keyword in OBSERVED_RATES:
            note += ", in place of its history"
        elif kept:
            note += f", which keeps {', '.join(kept)}"
        elif not (was_running or conditional or controls.lifted_target()):
            note = ""
        if note and controls.lifted_target():
            note += f"; its {controls.lifted_target()} target no longer holds"
        return Verdict(False, note, entries=[controls.entry(status)])

    def _changed(self, record: Record, conditional: bool) -> Verdict:
        controls, is_status = self.controls, record.keyword == "WELOPEN"
        if not conditional and is_status:
            controls.status = status_in(record)
        elif not conditional:
            controls.follow_target(record)
        if self._waits and not (conditional and (not is_status or status_in(record) != "OPEN")):
            return self._too_early()
        if is_status and controls.is_shut_by_study and status_in(record) != "SHUT":
            return Verdict(False, f"does not open {self.name}, which the study shuts")
        if not is_status and not conditional and controls.replaces(record):
            return Verdict(False, f"is replaced by the study's controls for {self.name}")
        has_begun = conditional or controls.targets is not None or controls.is_shut_by_study
        has_own = bool(self.well.controls) and has_begun
        return Verdict(note=f"still acts on {self.name}, beside the study's controls" * has_own)

    def _too_early(self) -> Verdict:
        day = self.well.opening_day
        return Verdict(False, f"does not act on {self.name} before it opens on day {day:g}")


def _is_of_whole_well(record: Record) -> bool:
    return record.keyword == "WELOPEN" and read_welopen(record)[1] is None


def _on_observed_rates(name: str) -> str:
    return (
        f"holds {name} to its observed rates wherever it lies, and history is no forecast."
        " Give it a rate or a bhp in the study, or move it in a forecast deck"
    )
