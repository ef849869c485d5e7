"""A forecast for a history deck: each well goes on at its last rate, within a pressure limit."""

from trustwell.deck.history import end_of_history
from trustwell.deck.references import as_unicode
from trustwell.deck.timeline import SAME_DAY, end_day
from trustwell.deck.well_targets import WellTargets, targets_over_time
from trustwell.errors import InputError
from trustwell.simulators.opening import Model, open_model
from trustwell.study.new_well import USUAL_DAYS, usual_bhp
from trustwell.study.schema import ControlChange, Study, Well


def forecast(
    study: Study,
    days: float | None = None,
    producer_bhp: float | None = None,
    injector_bhp: float | None = None,
) -> Study:
    """The study with each well that ends on observed rates continued for `days` past the history.

    Without `days`, until the study or the deck ends, or for five years if that is where the
    history does. A pressure limit that is not given is the deck's, or else a usual one.
    """
    return with_forecast(study, open_model(study.decks[0]), days, producer_bhp, injector_bhp)


def with_forecast(
    study: Study,
    model: Model,
    days: float | None = None,
    producer_bhp: float | None = None,
    injector_bhp: float | None = None,
) -> Study:
    """`forecast`, on a deck that is open already."""
    for name, value in {
        "days": days,
        "producer_bhp": producer_bhp,
        "injector_bhp": injector_bhp,
    }.items():
        if value is not None and not 0 < value < float("inf"):
            raise InputError(f"{name} should be a positive number, not {value:g}")
    history, waiting = end_of_history(model.deck), wells_to_continue(study, model)
    if history is None or not waiting:
        cause = "no open well ends on observed rates (WCONHIST, WCONINJH) without the study's own"
        raise InputError(f"there is nothing to continue: {cause} controls", model.deck.path)
    wells = {well.name.upper(): well for well in study.wells}
    for name, changes in waiting.items():
        last = changes[-1]
        stated = [t.targets["bhp"] for t in changes if t.role == last.role and "bhp" in t.targets]
        bhp = producer_bhp if last.role == "producer" else injector_bhp
        bhp = bhp or (stated[-1] if stated else usual_bhp(model.reservoir, last.role))
        rates = {key: float(f"{rate:.7g}") for key, rate in last.targets.items()}
        control = ControlChange.model_validate(rates | {"day": max(history, last.day), "bhp": bhp})
        well = wells.get(name.upper()) or Well(name=name, role=last.role)
        wells[name.upper()] = well.changed(role=last.role, controls=[control])
    end = study.schedule.days or end_day(model.deck)
    if days or end <= history + SAME_DAY:
        study = study.changed(schedule=study.schedule.changed(days=history + (days or USUAL_DAYS)))
    return study.changed(wells=list(wells.values()))


def wells_to_continue(study: Study, model: Model) -> dict[str, list[WellTargets]]:
    """Those that flow at observed rates when the deck ends, and have no controls in the study."""
    controlled = (w.name for w in study.wells if w.has_targets or w.controls)
    taken = {name.upper() for name in (*controlled, *study.undrilled)}
    return {
        as_unicode(name): changes
        for name, changes in targets_over_time(model.deck).items()
        if changes[-1].is_observed and changes[-1].is_open and changes[-1].targets
        if as_unicode(name).upper() not in taken
    }
