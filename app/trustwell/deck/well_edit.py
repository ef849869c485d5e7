"""Puts the study's wells into a schedule, and leaves the deck's other wells as they are."""

from collections import defaultdict
from collections.abc import Sequence

from trustwell.deck.connection_order import with_input_order
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Item, Record
from trustwell.deck.scenario import CompletedWell
from trustwell.deck.schedule.control_records import CONTROLS
from trustwell.deck.study_well import NewWell, TakenOverWell, Verdict
from trustwell.deck.timeline import SAME_DAY, step_ends, with_steps
from trustwell.deck.well_controls import TARGET_CHANGES
from trustwell.deck.well_records import Entry, joined
from trustwell.deck.wells import Roster, dated_keywords, deck_wells, well_records_of


def with_wells(deck: Deck, wells: Sequence[CompletedWell], original: Deck) -> Deck:
    """A well that bears the name of one in `original` must be spelt as that deck spells it."""
    if not wells:
        return deck
    days = {day for well in wells for day in (well.opening_day, *(c.day for c in well.controls))}
    stepped = with_steps(deck, (day for day in (*days, deck.first_day) if day))
    edited = _Editor(stepped, original, wells).edited()
    return with_input_order(edited, {well.name for well in wells if not well.is_on_own_path})


class _Editor:
    def __init__(self, deck: Deck, original: Deck, wells: Sequence[CompletedWell]) -> None:
        own = {well.name: well for well in deck_wells(original)}
        self._deck = deck
        self._wells = [
            TakenOverWell(well, own[well.name], deck, original)
            if well.name in own
            else NewWell(well, deck)
            for well in wells
        ]
        self._taken_over = [well for well in self._wells if isinstance(well, TakenOverWell)]
        self._roster = Roster(deck)
        self._notes: dict[tuple[str, str, str], str] = {}

    def edited(self) -> Deck:
        changes: dict[Keyword, list[Keyword]] = defaultdict(list)
        ends = {keyword: days[-1] for keyword, days in step_ends(self._deck) if days}
        last_day, begun = max(ends.values(), default=0.0), None
        for keyword, day, conditional in dated_keywords(self._deck):
            self._roster.follow(keyword)
            if keyword in ends and ends[keyword] > day + SAME_DAY and begun is not None:
                entries = [entry for well in self._taken_over for entry in well.after(day)]
                changes[keyword] += self._written(keyword, entries)
            changes[keyword] += self._judged(keyword, conditional)
            day = ends.get(keyword, day)
            is_simulated = self._deck.first_day - SAME_DAY <= day < last_day - SAME_DAY
            if is_simulated and (begun is None or day > begun + SAME_DAY):
                begun = day
                entries = [entry for well in self._wells for entry in well.before(day)]
                changes[keyword] += self._written(keyword, joined(entries))
        idle = (note for well in self._taken_over for note in well.notes.values())
        return self._deck.replaced(changes, (*self._notes.values(), *idle))

    def _written(self, beside: Keyword, entries: list[Entry]) -> list[Keyword]:
        keywords = [beside.neighbour(*entry) for entry in entries]
        for keyword in keywords:
            self._roster.follow(keyword)
        return keywords

    def _judged(self, keyword: Keyword, conditional: bool) -> list[Keyword]:
        changes: dict[int, list[list[Item]]] = {}
        entries: list[Entry] = []
        records = well_records_of(keyword)
        for index, record in enumerate(records):
            covered = self._roster.covered_by(record.text(1, ""))
            verdicts = {
                well: well.judge(record, conditional)
                for well in self._wells
                if well.name in covered or (conditional and self._may_come_to(record, well))
            }
            spared = {well.name for well, verdict in verdicts.items() if not verdict.applies}
            others = [name for name in covered if name not in spared]
            if record.text(1) == "?" and spared and others:
                verdicts = {
                    w: v if v.applies else _unspared(w, record) for w, v in verdicts.items()
                }
                spared = set()
            rows = [row for verdict in verdicts.values() for row in verdict.rows]
            if spared:
                changes[index] = [*(record.with_items({1: name}) for name in others), *rows]
            elif rows:
                changes[index] = [list(record.items), *rows]
            for well, verdict in verdicts.items():
                entries += verdict.entries
                self._note(record, well.name, verdict.note, conditional)
        if records:
            entries += [e for w in self._taken_over for e in w.following(keyword.name, conditional)]
        return [keyword.with_records(changes), *self._written(keyword, entries)]

    def _may_come_to(self, record: Record, well: NewWell | TakenOverWell) -> bool:
        """An action's patterns are matched when it fires, by when a new well may have opened."""
        return isinstance(well, NewWell) and self._roster.would_cover(record.text(1, ""), well.name)

    def _note(self, record: Record, name: str, note: str, conditional: bool) -> None:
        """Once for each well, keyword and kind, at the first line."""
        if note:
            subject = f"'{record.text(1)}'" if record.text(1) != name else "this record"
            cause = f"{subject}{' in an ACTIONX' * conditional} {note}."
            key = name, record.keyword, f"{conditional}{note.split(name)[0]}{'keeps' in note}"
            self._notes.setdefault(key, str(record.error(cause)))


def _unspared(well: NewWell | TakenOverWell, record: Record) -> Verdict:
    """An action's '?' stands for whichever wells meet its condition: none can be left out."""
    controls = well.controls
    sets_targets = record.keyword in (*CONTROLS, *TARGET_CHANGES)
    if sets_targets and controls.targets and controls.is_running and controls.is_final:
        note = f"may reach {well.name}, after which the study's own targets are set again"
        return Verdict(note=note, entries=[controls.restated()])
    return Verdict(note=f"may reach {well.name} and override the study: name the wells instead")
