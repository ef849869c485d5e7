"""Which of a run's simulations stand for its start and for its best wells."""

from trustwell.runs.events import Simulation
from trustwell.runs.history import History
from trustwell.runs.realizations import on_shared

Pair = tuple[Simulation, Simulation]


def initial_and_best(history: History) -> Pair | None:
    """On the simulator that searched. During a search they may cover different realizations."""
    first, best = history.initial, history.best
    return None if first is None or best is None else (first, best)


def verified(history: History) -> Pair | None:
    """The verifier's runs that gave the result's verified figures."""
    if (result := history.result) is None:
        return None
    runs = {
        each.objective: each
        for each in history.counting()
        if each.simulator == result.verifier and each.purpose != "baseline"
    }
    initial, best = (
        None if objective is None else runs.get(objective)
        for objective in (result.verified_initial_objective, result.verified_objective)
    )
    if initial is None or best is None:
        return _verified_alike(history)
    return initial, best


def _verified_alike(history: History) -> Pair | None:
    """By their wells, where failed realizations have made the result's figures differ."""
    pair, result = initial_and_best(history), history.result
    if pair is None or result is None or result.verified_objective is None:
        return None
    runs = [s for s in history.counting() if s.simulator == result.verifier and s.curves]
    initial, best = (
        next((s for s in runs if (s.paths, s.point) == (wanted.paths, wanted.point)), None)
        for wanted in pair
    )
    return None if initial is None or best is None else (initial, best)


def most_trusted(history: History) -> Pair | None:
    """On the realizations that both cover."""
    pair = verified(history) or initial_and_best(history)
    return pair and on_same_realizations(history, pair)


def with_end_maps(history: History) -> Pair | None:
    """The start and the best, if the run has kept the first realization's maps of both."""
    pair = verified(history) or initial_and_best(history)
    return pair if pair and all(each.end_maps for each in pair) else None


def without_new_wells(history: History, best: Simulation) -> Simulation | None:
    """The baseline, if it was run on the simulator and the realizations of `best`."""
    baseline = history.simulations.get(history.result.baseline or 0) if history.result else None
    if baseline is None or baseline.simulator != best.simulator:
        return None
    alike, same = on_same_realizations(history, (baseline, best))
    return alike if len(same.curves) == len(best.curves) else None


def on_same_realizations(history: History, pair: Pair) -> Pair:
    """Where they share none, neither has an objective or curves."""
    first, second = on_shared(history.study.objective, pair)
    return first, second
