"""When a study's wells come on stream: by their own dates, or as the rig gets to them."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta

from trustwell.deck.history import end_of_history
from trustwell.deck.model import Deck
from trustwell.deck.timeline import SAME_DAY, end_day
from trustwell.deck.well_targets import PRESSURES, WellTargets, targets_of, targets_on_or_first
from trustwell.deck.wells import namesake
from trustwell.study.control_keys import ControlChange
from trustwell.study.decisions import Decisions, WellDecision, decided_well, from_day
from trustwell.study.schema import Study, Well

Periods = dict[float, dict[str, float]]
"""The values of a well's varied rates and pressures, by the day on which they begin."""

_INJECTED = {"water_rate": "WATER", "gas_rate": "GAS"}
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


def later_controls(well: Well, deck: Deck) -> tuple[ControlChange, ...]:
    """The well's `controls`, with days in place of dates."""
    return tuple(
        each.model_copy(update={"day": day_of(each.day, deck)})
        if isinstance(each.day, date)
        else each
        for each in well.controls
    )


def given_controls(well: Well, deck: Deck) -> tuple[ControlChange, ...]:
    """The well's first targets as a change on day 0, and its later changes."""
    later = later_controls(well, deck)
    if not well.has_targets or (later and later[0].day == 0):
        return later
    return (ControlChange.model_validate({"day": 0, **well.targets}), *later)


def converts(study: Study, well: Well, deck: Deck) -> bool:
    """Whether the study turns a deck's well from the role in which it begins the forecast.

    Where the deck does so itself, only a date of the study's brings that forward.
    """
    if not (changes := targets_of(well.name, deck)):
        return (own := namesake(well.name, deck)) is not None and own.role != well.role
    day = forecast_day(study, deck) - SAME_DAY
    coming = changes[max(sum(each.day < day for each in changes) - 1, 0) :]
    if coming[0].role == well.role:
        return False
    given = _open_controls(well, deck)
    is_dated = opening_day(well, deck) is not None or bool(given and given[0].day)
    return is_dated or all(each.role != well.role for each in coming)


def period_days(study: Study, well: Well, deck: Deck) -> list[float]:
    """The days on which the well's varied rates and pressures take a new value.

    Without `vary_from` they begin with the study's controls, or else with the forecast. A value
    that is the deck's takes a new one wherever the deck changes it. While the deck runs the well
    in its other role, a period waits.
    """
    given, in_deck = _open_controls(well, deck), targets_of(well.name, deck)
    if well.vary_from:
        days = [day_of(when, deck) for when in well.vary_from]
    elif given:
        days = [given[0].day_number]
    else:
        has_history = any(each.is_observed for each in in_deck)
        begins = max(forecast_day(study, deck), (has_history and end_of_history(deck)) or 0.0)
        days = [begins if begins > deck.first_day else 0.0]
    end = last_day(study, deck) - SAME_DAY
    if in_deck and not converts(study, well, deck):
        begun = (_once_in_role(well, in_deck, day, deck.first_day, end) for day in days)
        days = [day for day in begun if day is not None]
    keys = well.vary.targets.keys() - {key for control in given for key in control.targets}
    first = max(days[0] if days else end, deck.first_day)
    changes = _changes(_in_role(well, deck), keys, first, end)
    new = [day for day in changes if all(abs(day - other) > SAME_DAY for other in days)]
    return sorted({*days, *new})


def _once_in_role(
    well: Well, in_deck: list[WellTargets], day: float, first: float, end: float
) -> float | None:
    """That day, or the next on which the deck gives the well its role."""
    for when in (day, *(each.day for each in in_deck if max(day, first) < each.day < end)):
        if (now := targets_on_or_first(in_deck, max(when, first))) and now.role == well.role:
            return when
    return None


def _changes(
    in_deck: list[WellTargets], keys: set[str], first: float, end: float
) -> Iterator[float]:
    """The days on which the deck gives any of these keys another value."""
    before = _deck_values(in_deck, first)
    for now in {t.day: t for t in in_deck if first < t.day < end and not t.is_observed}.values():
        values = {key: now.targets.get(key) for key in keys - _resting(now).keys()}
        if any(value != before.get(key) for key, value in values.items()):
            yield now.day
        before = {k: v for k, v in (before | values).items() if v is not None}


def starting_values(study: Study, well: Well, deck: Deck) -> Periods:
    """Of what varies: the study's when each period begins, or else the deck's.

    What neither ever gives is left out, as the well has no such limit.
    """
    if not (varied := well.vary.targets):
        return {}
    given, in_deck = _open_controls(well, deck), _in_role(well, deck)
    known = {
        day: _deck_values(in_deck, max(day, deck.first_day))
        | (from_day(given, day)[0].targets if given else {})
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


def _open_controls(well: Well, deck: Deck) -> list[ControlChange]:
    return [control for control in given_controls(well, deck) if not control.shut]


def _in_role(well: Well, deck: Deck) -> list[WellTargets]:
    return [each for each in targets_of(well.name, deck) if each.role == well.role]


def _deck_values(changes: list[WellTargets], day: float) -> dict[str, float]:
    """For a well that takes turns of water and gas, with the rate of its next turn."""
    if (now := targets_on_or_first(changes, day)) is None:
        return {}
    values = dict(now.targets)
    for key, phase in _resting(now).items():
        turn = next((t for t in changes if t.day > now.day and t.injects == phase), None)
        values |= {key: turn.targets[key]} if turn and key in turn.targets else {}
    return values


def _resting(now: WellTargets) -> dict[str, str]:
    """The rates, with their phases, that an injector has no use for in this turn."""
    return {key: phase for key, phase in _INJECTED.items() if now.injects not in (None, phase)}


def varied_controls(given: Sequence[ControlChange], periods: Periods) -> tuple[ControlChange, ...]:
    """The given controls, and at each period's start the one that holds with the period's values.

    A period does not open a well that is shut.
    """
    changes, controls, latest = {each.day_number: each for each in given}, [], _NO_TARGETS
    for day in sorted({*changes, *periods}):
        latest = changes.get(day, latest)
        if periods.get(day) and not latest.shut:
            own = {"day": day, "reopen": latest.reopen and day in changes}
            controls.append(latest.model_copy(update=own | periods[day]))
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
    """With the rig's dates and the starting values of what varies as their own.

    Their controls have days in place of dates.
    """
    days = rig_days(study, deck, [well.name for well in rig_wells(study)])
    return tuple(
        decided_well(well, _given(study, well, deck, days))
        if well.vary or well.name in days
        else well.model_copy(update={"controls": later_controls(well, deck)})
        for well in study.wells
    )


def _given(study: Study, well: Well, deck: Deck, rig: dict[str, float]) -> WellDecision:
    opens = rig.get(well.name, opening_day(well, deck))
    controls = varied_controls(given_controls(well, deck), starting_values(study, well, deck))
    return WellDecision(True, opens, from_day(controls, opens or 0.0))
