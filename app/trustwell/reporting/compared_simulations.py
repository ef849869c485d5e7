"""Which of a run's simulations stand for its start and for its best wells."""

from trustwell.runs.events import Simulation
from trustwell.runs.history import History

Pair = tuple[Simulation, Simulation]


def initial_and_best(history: History) -> Pair | None:
    """On the simulator that searched."""
    first, best = history.initial, history.best
    return None if first is None or best is None else (first, best)


def verified(history: History) -> Pair | None:
    """The verifier's runs that gave the result's verified figures."""
    if (result := history.result) is None:
        return None
    runs = {s.objective: s for s in history.in_order() if s.simulator == result.verifier}
    initial, best = (
        None if objective is None else runs.get(objective)
        for objective in (result.verified_initial_objective, result.verified_objective)
    )
    return None if initial is None or best is None else (initial, best)


def most_trusted(history: History) -> Pair | None:
    return verified(history) or initial_and_best(history)
