"""The study's wells by themselves, as a file to include in another schedule."""

from collections.abc import Sequence

from trustwell.deck.keyword import MARK, format_keyword
from trustwell.deck.model import Deck
from trustwell.deck.scenario import CompletedWell
from trustwell.deck.well_controls import WellControls
from trustwell.deck.well_records import Entry, completion, joined, specification
from trustwell.deck.wells import deck_wells


def wells_alone(wells: Sequence[CompletedWell], edited: Deck) -> str:
    """Later controls stand as comments."""
    parts = [
        f"{MARK}: {edited.units.name} units. The exported deck has these wells already.\n",
        "-- To use them in another deck, include this file in its schedule where they open.\n",
        "-- It holds the study's paths and controls, not what a well keeps from the deck.\n",
    ]
    if drilled := [well for well in wells if len(well.connections)]:
        parts += map(_text, joined([specification(well) for well in drilled]))
        parts.append(_text(("COMPORD", [[well.name, "INPUT"] for well in drilled])))
    own = {well.name: well for well in deck_wells(edited)}
    for well in wells:
        opens = well.opening_day or 0
        controls = WellControls(well, own.get(well.name), edited.units)
        controls.is_running, controls.status = True, "OPEN"
        parts.append(f"\n-- {well.name}" + (f", day {opens:g}\n" if opens else "\n"))
        parts += [_text(completion(well))] if len(well.connections) else []
        parts += map(_text, controls.changes(opens, False)[-1:])
        for day in (control.day for control in well.controls if control.day > opens):
            text = f"On day {day:g}:\n" + "".join(map(_text, controls.changes(day, False)))
            parts += [f"-- {line}\n" for line in text.splitlines()]
    return "".join(parts)


def _text(entry: Entry) -> str:
    return format_keyword(*entry, "SCHEDULE")
