"""Simulations after a run, for what it has not stored."""

from threading import Event

from trustwell.errors import TrustwellError
from trustwell.reporting.names_and_units import simulator_name
from trustwell.reporting.number_format import change, figure
from trustwell.runs.evaluation import Evaluation, evaluate
from trustwell.runs.events import Simulation, Started
from trustwell.runs.history import History
from trustwell.runs.realizations import realizations_of
from trustwell.simulators.opening import open_model
from trustwell.study.well_defaults import existing_wells

_QUICK_SECONDS = 10
_SAME_OBJECTIVE = 5e-3
"""Asking for maps can move time steps a little, and the objective with them."""


def seconds_for(wells: tuple[Simulation, Simulation], realizations: int = 1) -> float:
    """What simulating both on so many realizations took in the run."""
    return realizations * sum(each.seconds / max(len(each.objectives), 1) for each in wells)


def is_quick(wells: tuple[Simulation, Simulation], realizations: int = 1) -> bool:
    """Whether simulating them again is so cheap, in time and licences, that nobody is asked."""
    is_free = all(each.simulator != "eclipse" for each in wells)
    return is_free and seconds_for(wells, realizations) < _QUICK_SECONDS


def simulate_again(
    started: Started, stored: Simulation, realization: int, cancel: Event | None
) -> Evaluation:
    """With a map at the end. Refuses if the deck no longer gives what the run has stored."""
    study = started.study.changed(deck=started.study.decks[realization], realizations=())
    study = study.with_paths(stored.paths).with_decisions(stored.decisions)
    again = evaluate(study, stored.simulator, 1, cancel)
    values = dict(zip(realizations_of(stored), stored.objectives, strict=True))
    then = values.get(realization) if values else stored.objective
    if then is not None and abs(again.objective - then) > _SAME_OBJECTIVE * abs(then):
        raise TrustwellError(
            f"Simulation {stored.number} now gives {figure(again.objective)}, not"
            f" {figure(then)}: the deck or the simulator has changed since the run."
        )
    return again


def simulate_deck(started: Started, best: Simulation, cancel: Event | None = None) -> float | None:
    """The objective of the deck without the study's wells; None if it has no wells of its own."""
    if not existing_wells(open_model(started.study.decks[0], cancel)):
        return None
    simulate_again(started, best, 0, cancel)
    return evaluate(started.study.changed(wells=()), best.simulator, 0, cancel).objective


def needs_deck_simulated(history: History, best: Simulation) -> bool:
    """Not if the run has a baseline of its own, or `best` covers only some realizations."""
    has_baseline = history.result is not None and history.result.baseline_objective is not None
    return not has_baseline and len(best.realizations) in (0, len(history.study.decks))


def against_the_deck(objective: float | None, best: Simulation) -> str:
    if objective is None:
        return ""
    return (
        f"The deck with its own wells gives {figure(objective)} on"
        f" {simulator_name(best.simulator, best.estimate)}. The best wells change that by"
        f" {change(objective, best.objective)}."
    )
