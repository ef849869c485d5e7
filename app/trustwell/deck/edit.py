"""From a deck and a scenario to the deck that is simulated, or exported."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from trustwell.deck.capacity import with_capacity
from trustwell.deck.keyword import MARK
from trustwell.deck.model import Deck
from trustwell.deck.output import with_vectors
from trustwell.deck.record import Item
from trustwell.deck.scenario import CompletedWell, Scenario
from trustwell.deck.schedule_notes import unmatched_patterns
from trustwell.deck.timeline import ending_on, spans_of_time_keywords, with_steps
from trustwell.deck.undrilled_wells import without_wells
from trustwell.deck.well_edit import with_wells
from trustwell.deck.well_records import DEFAULT_GROUP
from trustwell.deck.wells import deck_wells, has_wells_in_field


def apply_scenario(deck: Deck, scenario: Scenario) -> Deck:
    """The one place that says what a study means for a schedule. See the result's `notes`."""
    timed = deck if scenario.days is None else ending_on(deck, scenario.days)
    wells = _in_groups(scenario.wells, deck)
    notes = unmatched_patterns(timed, deck, [*(well.name for well in wells), *scenario.undrilled])
    timed = without_wells(timed, scenario.undrilled, own_group(deck))
    edited = _with_tables_first(with_wells(timed, wells, deck), deck, wells)
    if any(well.is_on_own_path and well.may_move for well in wells):
        # What a move would entail is said, or refused, before the search makes one.
        moved = [replace(w, is_on_own_path=w.is_on_own_path and not w.may_move) for w in wells]
        edited = replace(edited, notes=with_wells(timed, moved, deck).notes)
    edited = replace(edited, notes=(*edited.notes, *notes))
    edited = with_capacity(edited, scenario.capacity, scenario.forecast_from)
    stops = (*scenario.report_days, *([scenario.history_days] if scenario.history_days else []))
    if scenario.forecast_step_days:
        forecast = [(scenario.forecast_from, math.inf)]
        edited = with_steps(edited, (*stops, forecast[0][0]), scenario.forecast_step_days, forecast)
    edited = with_steps(edited, stops, scenario.max_step_days)
    edited = _with_short_steps_for_time(edited, deck, scenario)
    return with_vectors(_with_room(edited, deck, wells), scenario.vectors)


def _with_tables_first(deck: Deck, original: Deck, wells: Sequence[CompletedWell]) -> Deck:
    """A VFP table that a study's well may need before the deck gives it is copied to the start."""
    wanted = {("VFPPROD" if w.role == "producer" else "VFPINJ", w.vfp_table) for w in wells}
    if not any(number for _, number in wanted):
        return deck
    header, copies = deck.header("SCHEDULE"), []
    in_time = list(takewhile(lambda keyword: not keyword.is_ours, deck.section("SCHEDULE")))
    for table in original.find("VFPPROD", "VFPINJ"):
        if (key := (table.name, table.records[0].integer(1, 0))) in wanted:
            wanted.remove(key)
            text = f"{table.text.rstrip()}\n{MARK}: a copy of the table that the deck gives below\n"
            if table not in in_time:
                copies.append(replace(table, text=text, source=header.source, is_ours=True))
    return deck.replaced({header: [header, *copies]})


def _with_short_steps_for_time(deck: Deck, original: Deck, scenario: Scenario) -> Deck:
    """No Flow reads TIME, so the steps that stand for it are ours, and must be accurate."""
    default, allowed = scenario.default_step_days, scenario.max_step_days
    if not (default and allowed and default < allowed and original.has("TIME")):
        return deck
    return with_steps(deck, longest=default, during=spans_of_time_keywords(original))


def _in_groups(wells: Sequence[CompletedWell], deck: Deck) -> list[CompletedWell]:
    """With a group for each that has none from the study or the deck."""
    placed = {well.name for well in deck_wells(deck) if well.is_specified}
    usual = own_group(deck)
    return [w if w.group or w.name in placed else replace(w, group=usual) for w in wells]


def own_group(deck: Deck) -> str:
    """For new wells that join none of the deck's."""
    return "FIELD" if has_wells_in_field(deck) else DEFAULT_GROUP


def _with_room(deck: Deck, original: Deck, wells: Sequence[CompletedWell]) -> Deck:
    """WELLDIMS large enough for the study's wells."""
    if not wells:
        return deck
    own = {well.name: len(well.ijk) for well in deck_wells(original)}
    added = sum(well.name not in own for well in wells)
    groups = {well.group for well in wells if well.group}
    keyword = deck.last("WELLDIMS")
    old = [keyword.record.integer(n, 0) if keyword else 0 for n in (1, 2, 3, 4)]
    count = max(old[0], len(own) + added)
    new = [
        count,
        max(old[1], *own.values(), *(len(well.connections) for well in wells)),
        (old[2] or len(own)) + len(groups),
        max(old[3], count, old[2] + len(groups)) if groups else old[3] or count,
    ]
    if new == old:
        return deck
    sizes: dict[int, Item] = dict(enumerate(new, 1))
    if keyword:
        return deck.replaced(
            {keyword: [keyword.with_records({0: [keyword.record.with_items(sizes)]})]}
        )
    header = deck.header("RUNSPEC")
    return deck.replaced({header: [header, header.neighbour("WELLDIMS", [list(sizes.values())])]})
