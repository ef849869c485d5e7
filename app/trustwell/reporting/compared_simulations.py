"""Which of a run's simulations stand for its start and for its best wells."""

from dataclasses import replace

from trustwell.runs.events import Simulation
from trustwell.runs.history import History
from trustwell.study.objective import combined

Pair = tuple[Simulation, Simulation]


def initial_and_best(history: History) -> Pair | None:
    """On the simulator that searched. During a search they may cover different realizations."""
    number = history.result.initial if history.result else None
    first, best = history.simulations.get(number or 1), history.best
    return None if first is None or best is None else (first, best)


def verified(history: History) -> Pair | None:
    """The verifier's runs that gave the result's verified figures."""
    if (result := history.result) is None:
        return None
    runs = {
        each.objective: each
        for each in history.in_order()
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
    runs = [s for s in history.in_order() if s.simulator == result.verifier and s.curves]
    initial, best = (
        next((s for s in runs if (s.paths, s.point) == (wanted.paths, wanted.point)), None)
        for wanted in pair
    )
    return None if initial is None or best is None else (initial, best)


def most_trusted(history: History) -> Pair | None:
    """On the realizations that both cover."""
    pair = verified(history) or initial_and_best(history)
    return pair and on_same_realizations(history, pair)


def without_new_wells(history: History, best: Simulation) -> Simulation | None:
    """The baseline, if it was run on the simulator and the realizations of `best`."""
    baseline = history.simulations.get(history.result.baseline or 0) if history.result else None
    if baseline is None or baseline.simulator != best.simulator:
        return None
    alike, same = on_same_realizations(history, (baseline, best))
    return alike if len(same.curves) == len(best.curves) else None


def realizations_of(simulation: Simulation) -> tuple[int, ...]:
    """Those that its objectives and curves stand for, counted from 0."""
    return simulation.realizations or tuple(range(len(simulation.objectives)))


def on_same_realizations(history: History, pair: Pair) -> Pair:
    """Where they share none, neither has an objective or curves."""
    if pair[0].realizations == pair[1].realizations or not all(s.objectives for s in pair):
        return pair
    shared = tuple(sorted(set(realizations_of(pair[0])) & set(realizations_of(pair[1]))))

    def restricted(simulation: Simulation) -> Simulation:
        places = [realizations_of(simulation).index(number) for number in shared]
        values = tuple(simulation.objectives[place] for place in places)
        return replace(
            simulation,
            objective=combined(history.study.objective, values) if values else None,
            objectives=values,
            curves=tuple(simulation.curves[place] for place in places if simulation.curves),
            realizations=shared,
        )

    return restricted(pair[0]), restricted(pair[1])
