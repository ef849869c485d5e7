"""When a study's wells come on stream: by their own dates, or as the rig gets to them."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from trustwell.deck.history import end_of_history
from trustwell.deck.model import Deck
from trustwell.deck.timeline import SAME_DAY, end_day
from trustwell.deck.well_targets import PRESSURES, WellTargets, targets_of, targets_on_or_first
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


def as_date(day: float, deck: Deck) -> date | float:
    """The day's date, if it begins at midnight."""
    moment = deck.start + timedelta(seconds=round(day * 86400))
    return moment.date() if moment.time() == time() else day


def last_day(study: Study, deck: Deck) -> float:
    return study.schedule.days or end_day(deck)


def forecast_day(study: Study, deck: Deck) -> float:
    """Before it, the study changes nothing."""
    given = study.schedule.forecast_from
    if given is not None:
        return max(day_of(given, deck), deck.first_day)
    return min(end_of_history(deck) or deck.first_day, max(last_day(study, deck), deck.first_day))


def handover_day(study: Study, deck: Deck) -> float:
    """When the study may take over the deck's wells. After its end the deck has nothing to keep."""
    return min(forecast_day(study, deck), end_day(deck))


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
    first = forecast_day(study, deck) if rig.begins is None else day_of(rig.begins, deck)
    return {name: first + slot * rig.days_per_well for slot, name in enumerate(order)}


def given_controls(well: Well) -> tuple[ControlChange, ...]:
    """The well's first targets as a change on day 0, and its later changes."""
    if not well.has_targets or (well.controls and well.controls[0].day == 0):
        return well.controls
    return (ControlChange.model_validate({"day": 0, **well.targets}), *well.controls)


def period_days(study: Study, well: Well, deck: Deck) -> list[float]:
    """The days on which the well's varied rates and pressures take a new value.

    Without `vary_from` they begin with the study's controls, or else with the forecast. A value
    that is the deck's takes a new one wherever the deck changes it.
    """
    given, in_deck = _open_controls(well), _in_role(well, deck)
    if well.vary_from:
        days = [day_of(when, deck) for when in well.vary_from]
    elif given:
        days = [given[0].day]
    else:
        has_history = any(each.is_observed for each in targets_of(well.name, deck))
        begins = max(forecast_day(study, deck), (has_history and end_of_history(deck)) or 0.0)
        days = [begins if begins > deck.first_day else 0.0]
    keys = well.vary.targets.keys() - {key for control in given for key in control.targets}
    end, changes = last_day(study, deck) - SAME_DAY, list[float]()
    before = _deck_values(in_deck, days[0])
    for day in sorted({t.day for t in in_deck if days[0] < t.day < end and not t.is_observed}):
        now = _deck_values(in_deck, day)
        if any(now.get(key) != before.get(key) for key in keys):
            changes.append(day)
        before = now
    new = [day for day in changes if all(abs(day - other) > SAME_DAY for other in days)]
    return sorted([*days, *new]) if new else days


def starting_values(study: Study, well: Well, deck: Deck) -> Periods:
    """Of what varies: the study's when each period begins, or else the deck's.

    What neither ever gives is left out, as the well has no such limit.
    """
    if not (varied := well.vary.targets):
        return {}
    given, in_deck = _open_controls(well), _in_role(well, deck)
    known = {
        day: _deck_values(in_deck, day) | (from_day(given, day)[0].targets if given else {})
        for day in period_days(study, well, deck)
    }
    keys = [key for key in varied if any(key in values for values in known.values())]
    return {
        day: {key: values.get(key, loosest(well, key)) for key in keys}
        for day, values in known.items()
    }


def loosest(well: Well, key: str) -> float:
    """The bound of a varied rate or pressure that holds the well back least."""
    low, high = well.vary.targets[key]
    return low if well.role == "producer" and key in PRESSURES else high


def _open_controls(well: Well) -> list[ControlChange]:
    return [control for control in given_controls(well) if not control.shut]


def _in_role(well: Well, deck: Deck) -> list[WellTargets]:
    return [each for each in targets_of(well.name, deck) if each.role == well.role]


def _deck_values(changes: list[WellTargets], day: float) -> dict[str, float]:
    now = targets_on_or_first(changes, day)
    return now.targets if now else {}


def varied_controls(given: Sequence[ControlChange], periods: Periods) -> tuple[ControlChange, ...]:
    """The given controls, and at each period's start the one that holds with the period's values.

    A period does not open a well that is shut.
    """
    changes, controls, latest = {control.day: control for control in given}, [], _NO_TARGETS
    for day in sorted({*changes, *periods}):
        latest = changes.get(day, latest)
        if periods.get(day) and not latest.shut:
            controls.append(latest.model_copy(update={"day": day, **periods[day]}))
        elif day in changes:
            controls.append(latest)
    return tuple(controls)


def given_decisions(study: Study, deck: Deck, undrilled: Sequence[str] = ()) -> Decisions:
    """Of every well, as the study gives them; the rig passes over the `undrilled`."""
    order = [well.name for well in rig_wells(study) if well.name not in undrilled]
    days = rig_days(study, deck, order)
    return {
        well.name: WellDecision(False)
        if well.name in undrilled
        else _given(study, well, deck, days)
        for well in study.wells
    }


def settled_wells(study: Study, deck: Deck) -> tuple[Well, ...]:
    """With the rig's dates and the starting values of what varies as their own."""
    days = rig_days(study, deck, [well.name for well in rig_wells(study)])
    return tuple(
        decided_well(well, _given(study, well, deck, days))
        if well.vary or well.name in days
        else well
        for well in study.wells
    )


def _given(study: Study, well: Well, deck: Deck, rig: dict[str, float]) -> WellDecision:
    opens = rig.get(well.name, opening_day(well, deck))
    controls = varied_controls(given_controls(well), starting_values(study, well, deck))
    return WellDecision(True, opens, from_day(controls, opens or 0.0))
