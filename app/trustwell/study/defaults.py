"""What a study leaves unsaid, filled in as keys: the same for a study file and for the window.

A run stores the filled study, so that it keeps its meaning when a default changes.
"""

from collections.abc import Iterator, Mapping
from threading import Event

from trustwell.deck.capacity import CAPACITIES
from trustwell.deck.history import end_of_history
from trustwell.deck.model import Deck
from trustwell.deck.timeline import SAME_DAY, end_day
from trustwell.deck.well_targets import PRESSURES, WellTargets, targets_of, targets_on_or_first
from trustwell.deck.wells import namesake
from trustwell.simulators.opening import Model
from trustwell.study.control_keys import TARGETS
from trustwell.study.forecast import continued, limit_after_history, wells_to_continue
from trustwell.study.neighbours import usual_group, usual_targets
from trustwell.study.objective import valuation_day
from trustwell.study.objective_defaults import with_objective
from trustwell.study.schema import Study, Targets, Well
from trustwell.study.timetable import (
    as_date,
    converts,
    day_of,
    forecast_day,
    last_day,
    opening_day,
    rig_wells,
)
from trustwell.study.well_defaults import is_new


def with_dates(study: Study, deck: Deck) -> Study:
    """New wells open, and money counts, from the day that the forecast begins."""
    day = forecast_day(study, deck)
    if day <= deck.first_day:
        return study
    begins, waiting, objective = as_date(day, deck), rig_wells(study), study.objective
    if objective.npv and objective.npv.valuation_date is None:
        objective = objective.changed(npv=objective.npv.changed(valuation_date=begins))

    def dated(well: Well) -> Well:
        own = namesake(well.name, deck)
        is_dated = well.opens is not None or well.vary.opens or well in waiting
        if is_dated or (own and (own.has_controls or own.day > day)):
            return well
        is_run = is_new(well, deck) or well.has_targets or well.controls or well.vary.targets
        return well.model_copy(update={"opens": begins}) if is_run else well

    wells = tuple(map(dated, study.wells))
    return study.model_copy(update={"wells": wells, "objective": objective})


def with_defaults(study: Study, model: Model, cancel: Event) -> Study:
    """This may simulate the history, for the pressures at which its wells flow."""
    study = with_objective(with_dates(study, model.deck), model)
    if waiting := _left_on_observed_rates(study, model):
        study = continued(study, model, waiting, cancel)
    wells = [_with_limits(study, model, well, cancel) for well in study.wells]
    schedule, day = study.schedule, forecast_day(study, model.deck)
    if schedule.forecast_from is None and day > model.deck.first_day:
        schedule = schedule.changed(forecast_from=as_date(day, model.deck))
    return study.model_copy(update={"wells": tuple(wells), "schedule": schedule})


def like_its_neighbours(
    study: Study, model: Model, well: Well, cancel: Event | None = None
) -> Well:
    """A new well with their group and pressure limit; with no control at all, their rates too.

    Without `cancel` nothing is simulated, and a limit that is not known yet stays unset.
    """
    own, changes = namesake(well.name, model.deck), dict[str, object]()
    if well.group is None and not (own and own.is_specified):
        changes["group"] = usual_group(study, model, well)
    first = next((day_of(c.day, model.deck) for c in well.controls if c.has_targets), None)
    periods = [day_of(when, model.deck) for when in well.vary_from]
    if not (own and own.has_controls) and (
        well.has_targets or first is None or min(periods, default=first) < first
    ):
        middles = {key: sum(bounds) / 2 for key, bounds in well.vary.targets.items()}
        targets = middles | well.targets
        if targets.keys().isdisjoint(PRESSURES):
            usual = usual_targets(study, model, well, cancel)
            changes |= {"bhp": usual["bhp"]} if targets else usual
        changes |= targets
    return well.model_copy(update=changes)


def what_was_taken(given: Study, filled: Study, deck: Deck) -> Iterator[str]:
    """A sentence for each well, and for the objective, where `with_defaults` gave it values."""
    wells = {well.name: well for well in given.wells}
    for well in filled.wells:
        before = wells.get(well.name, Well(name=well.name, role=well.role))
        keys = [key for key in ("opens", "group", *TARGETS) if vars(before)[key] is None]
        if taken := {key: vars(well)[key] for key in keys if vars(well)[key] is not None}:
            yield f"{well.name} takes {_as_keys(taken)}, as the study does not say."
        known = {change.day: change.targets for change in before.controls}
        for change in well.controls:
            taken = {k: v for k, v in change.targets.items() if k not in known.get(change.day, {})}
            if taken:
                day = day_of(change.day, deck)
                why = "" if change.day in known else ", to go on from its history"
                yield f"{well.name} takes {_as_keys(taken)} from day {day:g}{why}."
    if filled.objective.weights != given.objective.weights:
        yield f"This is a gas field, so the weights are {_as_keys(filled.objective.terms)}."
    npv = filled.objective.npv
    if npv and valuation_day(npv, deck) >= last_day(filled, deck) - SAME_DAY:
        yield "No forecast follows the history, so no money counts; set schedule.days."


def _as_keys(values: Mapping[str, object]) -> str:
    texts = {key: f"{v:.7g}" if isinstance(v, float) else v for key, v in values.items()}
    return ", ".join(f"{key} = {text}" for key, text in texts.items())


def _left_on_observed_rates(study: Study, model: Model) -> dict[str, WellTargets]:
    """Wells that would run on past the deck's end, escape a capacity, or vary in the search."""
    deck, end = model.deck, last_day(study, model.deck)
    if end <= max(forecast_day(study, deck), end_of_history(deck) or end) + SAME_DAY:
        return {}
    limited = {CAPACITIES[key][0] for key in study.capacity.limits}
    varied = {well.name.upper() for well in study.wells if well.vary.targets}
    return {
        name: last
        for name, last in wells_to_continue(study, model).items()
        if end > end_day(deck) + SAME_DAY or last.role in limited or name.upper() in varied
    }


def _with_limits(study: Study, model: Model, well: Well, cancel: Event) -> Well:
    """No control of the study's leaves a well without a limit on pressure that it had, or needs."""
    if is_new(well, model.deck):
        well = like_its_neighbours(study, model, well, cancel)
    in_deck, before = targets_of(well.name, model.deck), dict[str, float]()
    own = namesake(well.name, model.deck)
    if own and own.has_controls and not in_deck:  # They are in an action.
        return well

    def missing(control: Targets, day: float) -> dict[str, float]:
        nonlocal before
        if limits := {key: value for key, value in control.targets.items() if key in PRESSURES}:
            before = limits
        now = targets_on_or_first(in_deck, max(day, model.deck.first_day))
        is_alike = (
            now and now.role == well.role and (well.injects or "").upper() in ("", now.injects)
        )
        has_own = now and is_alike and not now.is_observed
        waits = now and now.role != well.role and not converts(study, well, model.deck)
        if limits or has_own or waits or not control.has_targets:
            return {}
        if not before and now and is_alike:
            before = {"bhp": limit_after_history(study, model, well.name, day, cancel)}
        elif not before and (bhp := usual_targets(study, model, well, cancel)["bhp"]):
            before = {"bhp": bhp}
        return before

    well = well.model_copy(update=missing(well, opening_day(well, model.deck) or 0.0))
    controls = [c.model_copy(update=missing(c, day_of(c.day, model.deck))) for c in well.controls]
    return well.model_copy(update={"controls": tuple(controls)})
