"""What must be said beside a gain before anyone acts on it. Each is empty if it does not apply."""

from trustwell.reporting.compared_simulations import initial_and_best
from trustwell.reporting.names_and_units import simulator_name
from trustwell.reporting.number_format import figure, listed
from trustwell.runs.events import Started
from trustwell.runs.history import History


def not_verified(started: Started, history: History) -> str:
    result = history.result
    if started.simulator != "builtin" or (result and result.verified_objective is not None):
        return ""
    if (verifier := result.verifier if result else started.verifier) is None:
        return "Not verified on Flow or ECLIPSE."
    return f"Not {'' if result else 'yet '}verified on {simulator_name(verifier)}."


def refutation(started: Started, history: History) -> str:
    """The search found a gain, and the verifier none."""
    result, sign = history.result, started.study.objective.sign
    if result is None or result.verifier is None or result.initial_objective is None:
        return ""
    before, after = result.verified_initial_objective, result.verified_objective
    if before is None or after is None or sign * (after - before) > 0:
        return ""
    claimed = max(
        (
            sign * (simulation.objective - result.initial_objective)
            for simulation in history.simulations.values()
            if simulation.purpose == "search" and simulation.objective is not None
        ),
        default=0.0,
    )
    if claimed <= 0:
        return ""
    searcher = simulator_name(started.simulator, started.estimate)
    return (
        f"{simulator_name(result.verifier)} refutes the gain of {figure(claimed, 4)} that"
        f" {searcher} found: keep the wells as they were."
    )


def redesign(started: Started, history: History) -> str:
    """A deck's well on another path is no well that can be drilled today."""
    if (pair := initial_and_best(history)) is None:
        return ""
    initial, best = (simulation.paths for simulation in pair)
    moved = [name for name in started.deck_wells if initial.get(name) != best.get(name)]
    if not moved:
        return ""
    wells, they = ("well", "it") if len(moved) == 1 else ("wells", "they")
    return (
        f"This is a redesign of the deck's own {wells} {listed(moved)}:"
        f" the gain is as if {they} had been drilled there from the first."
    )
