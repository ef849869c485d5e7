"""A forecast for a history deck: each well goes on at its last rate, within a pressure limit."""

import math
from threading import Event

from trustwell.deck.history import end_of_history
from trustwell.deck.model import Deck
from trustwell.deck.timeline import SAME_DAY, end_day
from trustwell.deck.well_targets import WellTargets, targets_of, targets_over_time
from trustwell.errors import InputError
from trustwell.simulators.opening import Model, open_model
from trustwell.study.neighbours import USUAL_DAYS, flowing_limit, pressure_day, usual_bhp
from trustwell.study.own_wells import flowing_pressures
from trustwell.study.schema import ControlChange, Study, Well
from trustwell.study.timetable import day_of, handover_day, last_day


def forecast(
    study: Study,
    days: float | None = None,
    producer_bhp: float | None = None,
    injector_bhp: float | None = None,
) -> Study:
    """The study with each well that ends on observed rates continued for `days` past the history.

    Without `days`, until the study or the deck ends, or for five years if that is where the
    history does. A pressure limit that is not given follows from the well's last flowing pressure,
    for which the history is simulated.
    """
    return with_forecast(study, open_model(study.decks[0]), days, producer_bhp, injector_bhp)


def with_forecast(
    study: Study,
    model: Model,
    days: float | None = None,
    producer_bhp: float | None = None,
    injector_bhp: float | None = None,
    cancel: Event | None = None,
) -> Study:
    """`forecast`, on a deck that is open already."""
    given = {"days": days, "producer_bhp": producer_bhp, "injector_bhp": injector_bhp}
    for name, value in given.items():
        if value is not None and not 0 < value < math.inf:
            raise InputError(f"{name} should be a positive number, not {value:g}")
    history = end_of_history(model.deck) or model.deck.first_day or None
    waiting = wells_to_continue(study, model)
    if history is None or not waiting:
        cause = "no open well ends on observed rates (WCONHIST, WCONINJH) without the study's own"
        raise InputError(f"there is nothing to continue: {cause} controls", model.deck.path)
    if days or last_day(study, model.deck) <= history + SAME_DAY:
        study = study.changed(schedule=study.schedule.changed(days=history + (days or USUAL_DAYS)))
    limits = {"producer": producer_bhp, "injector": injector_bhp}
    return continued(study, model, waiting, cancel or Event(), limits)


def wells_to_continue(study: Study, model: Model) -> dict[str, WellTargets]:
    """Those that the study leaves flowing at observed rates when the deck ends, and those rates."""
    end = end_day(model.deck) + SAME_DAY
    controlled = (w.name for w in study.wells if w.has_targets or _first_day(w, model.deck) <= end)
    taken = {name.upper() for name in (*controlled, *study.undrilled)}
    return {
        name: last
        for name, (*_, last) in targets_over_time(model.deck).items()
        if last.is_observed and last.is_open and last.targets
        if name.upper() not in taken
    }


def continued(
    study: Study,
    model: Model,
    waiting: dict[str, WellTargets],
    cancel: Event,
    limits: dict[str, float | None] | None = None,
) -> Study:
    """Each with one control, ahead of any that the study gives it. `limits` are by role."""
    deck, wells = model.deck, {well.name.upper(): well for well in study.wells}
    begins = max(end_of_history(deck) or 0.0, handover_day(study, deck))
    for name, last in waiting.items():
        well = wells.get(name.upper()) or _study_well(name, last, model)
        if well.role != last.role and well.controls:
            raise InputError(
                f"{name} is still on observed rates between the deck's end, on day"
                f" {end_day(deck):g}, and its controls as {well.role}; begin those on that day",
                key=f"wells.{study.wells.index(well)}.controls",
            )
        day = max(begins, last.day)
        bhp = (limits or {}).get(last.role) or limit_after_history(study, model, name, day, cancel)
        rates = {key: float(f"{rate:.7g}") for key, rate in last.targets.items()}
        control = ControlChange.model_validate(rates | {"day": day, "bhp": bhp})
        wells[name.upper()] = well.changed(role=last.role, controls=[control, *well.controls])
    return study.changed(wells=list(wells.values()))


def limit_after_history(study: Study, model: Model, name: str, day: float, cancel: Event) -> float:
    """For a well that leaves its observed rates on that day."""
    deck = model.deck
    changes = targets_of(name, deck)
    pressures = flowing_pressures(study, model, pressure_day(deck, day), cancel)
    limit = flowing_limit(changes, pressures.get(name.upper()), model.reservoir)
    return limit or usual_bhp(model.reservoir, changes[-1].role)


def _first_day(well: Well, deck: Deck) -> float:
    return day_of(well.controls[0].day, deck) if well.controls else math.inf


def _study_well(name: str, last: WellTargets, model: Model) -> Well:
    try:
        return Well(name=name, role=last.role)
    except ValueError:
        cause = f"the well {name} ends on observed rates, and a study cannot hold its name"
        raise InputError(f"{cause}; give it a forecast in the deck", model.deck.path) from None
