"""Refuses what would change the field before its forecast begins, and says what to write."""

from collections.abc import Callable, Iterator

from trustwell.deck.model import Deck
from trustwell.deck.timeline import SAME_DAY
from trustwell.deck.well_targets import targets_of
from trustwell.deck.wells import namesake, well_groups
from trustwell.errors import InputError
from trustwell.study.neighbours import USUAL_DAYS
from trustwell.study.schema import Study, Well
from trustwell.study.timetable import (
    as_date,
    day_of,
    forecast_day,
    handover_day,
    last_day,
    opening_day,
    rig_wells,
)
from trustwell.study.well_defaults import group_of

_HINDSIGHT = "For a study in hindsight, set schedule.forecast_from = 0"


def has_past(name: str, study: Study, deck: Deck) -> bool:
    """Whether the deck opens its well of this name before the forecast begins."""
    day, own = forecast_day(study, deck) - SAME_DAY, namesake(name, deck)
    if own is None or day <= deck.first_day:
        return False
    if changes := targets_of(name, deck):
        return any(each.is_open and each.day < day for each in changes)
    return own.has_controls and own.day < day


def check_past(study: Study, deck: Deck, moves: Callable[[Well], bool]) -> None:
    """`moves` tells whether a well's path is other than the deck's."""
    day, end = forecast_day(study, deck), last_day(study, deck)
    if day <= deck.first_day:
        return
    _check_forecast(study, deck, day, end)
    when = as_date(day, deck)
    begins = f"the forecast begins on day {day:g}{'' if when == day else f' ({when})'}"
    for key, change, advice in _changes(study, deck, day, moves):
        raise InputError(f"{change} before {begins}. {advice}. {_HINDSIGHT}", key=key)


def _check_forecast(study: Study, deck: Deck, day: float, end: float) -> None:
    if day > end + SAME_DAY:
        cause = f"schedule.forecast_from is day {day:g}, and the simulation ends on day {end:g}"
        raise InputError(cause, key="schedule.forecast_from")
    acting = (well for well in study.wells if well.opens or well.vary or well in rig_wells(study))
    if day > end - SAME_DAY and (well := next(acting, None)):
        raise InputError(
            f"{well.name} needs a forecast, and the simulation ends with the history, on day"
            f" {end:g}. Set schedule.days: five more years end on day {end + USUAL_DAYS:g}."
            f" {_HINDSIGHT}",
            key="schedule.days",
        )


def _changes(
    study: Study, deck: Deck, day: float, moves: Callable[[Well], bool]
) -> Iterator[tuple[str, str, str]]:
    """Each with its key, and what was probably meant."""
    shut = f"controls = [{{ day = {day:.12g}, shut = true }}]"
    for name in study.undrilled:
        if has_past(name, study, deck):
            yield "undrilled", f"{name} flows", f"To shut it then, give it {shut}"
    begins = study.drilling.begins if study.drilling else None
    if begins is not None and rig_wells(study) and day_of(begins, deck) < day - SAME_DAY:
        yield "drilling.begins", "the rig begins", "Leave `begins` out to begin then"
    for number, well in enumerate(study.wells):
        key = f"wells.{number}"
        if has_past(well.name, study, deck):
            for field, change, advice in _of_old_well(study, well, deck, moves(well), shut):
                yield f"{key}.{field}", f"{well.name}: {change}", advice
        elif well.vary.opens and day_of(well.vary.opens[0], deck) < day - SAME_DAY:
            yield f"{key}.vary", f"{well.name} may open", "Let `vary.opens` begin then"
        elif (opens := opening_day(well, deck)) is not None and opens < day - SAME_DAY:
            yield f"{key}.opens", f"{well.name} opens", "Leave `opens` out to open it then"


def _of_old_well(
    study: Study, well: Well, deck: Deck, moves: bool, shut: str
) -> Iterator[tuple[str, str, str]]:
    day = handover_day(study, deck)
    if well.path and (moves or well.optimize or well in rig_wells(study)):
        advice = f"To replace it, give the path to a well with a new name, and {well.name} {shut}"
        yield "path" if moves else "optimize", "another path would rewrite its history", advice
    if well.opens is not None or well.vary.opens or well.optional:
        field = "optional" if well.optional else "opens"
        yield field, "it is drilled and flows", f"To shut it then, give it {shut}"
    if well.has_targets:
        keys = ", ".join(f"{key} = {value:.12g}" for key, value in well.targets.items())
        advice = f"To run it so from then on, write controls = [{{ day = {day:.12g}, {keys} }}]"
        yield next(iter(well.targets)), "these controls would replace its history", advice
    if well.controls and day_of(well.controls[0].day, deck) < day - SAME_DAY:
        yield "controls", "its controls change", f"Let the first have day = {day:.12g} or later"
    if well.vary_from and day_of(well.vary_from[0], deck) < day - SAME_DAY:
        yield "vary_from", "its controls vary", f"Let the first period begin on day {day:.12g}"
    own = namesake(well.name, deck)
    groups = {group for _, group in well_groups(deck).get(own.name, ())} if own else set()
    if well.group and groups != {group_of(well, deck)}:
        yield "group", "`group` would move it", "Move it with WELSPECS in the deck's forecast"
