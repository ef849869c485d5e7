"""When a study's wells come on stream: by their own dates, or as the rig gets to them."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from itertools import pairwise

from trustwell.deck.history import end_of_history
from trustwell.deck.model import Deck
from trustwell.deck.timeline import SAME_DAY
from trustwell.deck.well_targets import targets_of
from trustwell.study.control_keys import ControlChange
from trustwell.study.decisions import Decisions, WellDecision, decided_well, from_day
from trustwell.study.schema import Study, Well

Periods = dict[float, dict[str, float]]
"""The values of a well's varied rates and pressures, by the day on which they begin."""

_NO_TARGETS = ControlChange.model_construct(day=0.0)


def day_of(when: date | float, deck: Deck) -> float:
    """In days from the deck's start."""
    if not isinstance(when, date):
        return when
    if when == (deck.start + timedelta(deck.first_day)).date():
        return deck.first_day  # The simulation may begin after midnight.
    return (datetime.combine(when, time()) - deck.start).total_seconds() / 86400


def opening_day(well: Well, deck: Deck) -> float | None:
    """The well's own, without regard to the rig. One that only varies starts at its earliest."""
    opens = well.vary.opens[0] if well.opens is None and well.vary.opens else well.opens
    return None if opens is None else day_of(opens, deck)


def rig_wells(study: Study) -> list[Well]:
    """Those that wait for the rig, in the study's order."""
    if study.drilling is None:
        return []
    return [w for w in study.wells if w.path and w.opens is None and w.vary.opens is None]


def rig_days(study: Study, deck: Deck, order: Sequence[str]) -> dict[str, float]:
    """The opening day of each of these wells, drilled in this order."""
    if (rig := study.drilling) is None:
        return {}
    first = deck.first_day if rig.begins is None else day_of(rig.begins, deck)
    return {name: first + slot * rig.days_per_well for slot, name in enumerate(order)}


def given_controls(well: Well) -> tuple[ControlChange, ...]:
    """The well's first targets as a change on day 0, and its later changes."""
    if not well.has_targets or (well.controls and well.controls[0].day == 0):
        return well.controls
    return (ControlChange.model_validate({"day": 0, **well.targets}), *well.controls)


def period_days(well: Well, deck: Deck) -> list[float]:
    """The days on which the well's varied rates and pressures take a new value.

    One value throughout begins with the study's controls, or else where observed rates end.
    """
    if well.vary_from:
        return [day_of(when, deck) for when in well.vary_from]
    if given := [control for control in given_controls(well) if not control.shut]:
        return [given[0].day]
    has_history = well.vary.targets and any(t.is_observed for t in targets_of(well.name, deck))
    return [(end_of_history(deck) if has_history else None) or 0.0]


def starting_values(well: Well, deck: Deck) -> Periods:
    """Of what varies: the study's when each period begins, or else the deck's, or the middle."""
    if not (varied := well.vary.targets):
        return {}
    given, periods = [control for control in given_controls(well) if not control.shut], {}
    in_deck = [each for each in targets_of(well.name, deck) if each.role == well.role]
    for day in period_days(well, deck):
        begun = [each for each in in_deck if each.day <= max(day, in_deck[0].day) + SAME_DAY]
        known = begun[-1].targets if begun else {}
        # A well that the deck runs on its pressure alone keeps that as the limit of a varied rate.
        kept = known if not given and known.keys() == {"bhp"} and "thp" not in varied else {}
        known = known | (from_day(given, day)[0].targets if given else {})
        periods[day] = kept | {
            key: known.get(key, sum(bounds) / 2) for key, bounds in varied.items()
        }
    return periods


def varied_controls(given: Sequence[ControlChange], periods: Periods) -> tuple[ControlChange, ...]:
    """The given controls, and at each period's start the one that holds with the period's values.

    A period does not open a well that is shut.
    """
    changes, controls, latest = {control.day: control for control in given}, [], _NO_TARGETS
    for day in sorted({*changes, *periods}):
        latest = changes.get(day, latest)
        if day in periods and not latest.shut:
            controls.append(latest.model_copy(update={"day": day, **periods[day]}))
        elif day in changes:
            controls.append(latest)
    return tuple(controls)


def given_decisions(study: Study, deck: Deck, undrilled: Sequence[str] = ()) -> Decisions:
    """Of every well, as the study gives them; the rig passes over the `undrilled`."""
    order = [well.name for well in rig_wells(study) if well.name not in undrilled]
    days = rig_days(study, deck, order)
    return {
        well.name: WellDecision(False) if well.name in undrilled else _given(well, deck, days)
        for well in study.wells
    }


def settled_wells(study: Study, deck: Deck) -> tuple[Well, ...]:
    """With the rig's dates and the starting values of what varies as their own."""
    days = rig_days(study, deck, [well.name for well in rig_wells(study)])
    return tuple(
        decided_well(well, _given(well, deck, days)) if well.vary or well.name in days else well
        for well in study.wells
    )


def on_stream(well: Well, first: float, last: float) -> tuple[tuple[float, float], ...]:
    """From and to, between these days, but for the times when the study shuts it."""
    days = [first, *(min(max(change.day, first), last) for change in well.controls), last]
    shut = [False, *(change.shut for change in well.controls)]
    spans = zip(pairwise(days), shut, strict=True)
    return tuple(span for span, is_shut in spans if not is_shut and span[0] < span[1])


def _given(well: Well, deck: Deck, rig: dict[str, float]) -> WellDecision:
    opens = rig.get(well.name, opening_day(well, deck))
    controls = varied_controls(given_controls(well), starting_values(well, deck))
    return WellDecision(True, opens, from_day(controls, opens or 0.0))
