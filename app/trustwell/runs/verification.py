"""What follows the search: second opinions on its best wells, and the warnings they give."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats
from trustwell.runs.events import Simulation
from trustwell.runs.search_loop import candidates, minimised
from trustwell.runs.simulation_batches import Batches, Candidate
from trustwell.search.search_space import SearchSpace

SHARE_OF_GAIN = 0.25
"""A disagreement matters once it reaches this share of the gain."""
SHARE_OF_OBJECTIVE = 0.02
"""Two simulators that differ by more than this share do not describe the same reservoir."""


@dataclass(frozen=True)
class Findings:
    best: Simulation
    verified_initial: float | None = None
    verified_best: float | None = None
    warnings: tuple[str, ...] = ()


def check_time_steps(batches: Batches, initial: Simulation, best: Simulation) -> Findings:
    """Simulates the best wells again with steps half as long."""
    if initial.objective is None or best.objective is None or best is initial:
        return Findings(best)
    [finer] = batches.simulate([_candidate(best)], best.simulator, "step-check")
    if finer.objective is None:
        return Findings(best, warnings=(f"The time steps were not checked: {finer.failure}",))
    shift, gain = abs(finer.objective - best.objective), abs(best.objective - initial.objective)
    if shift <= SHARE_OF_GAIN * gain:
        return Findings(best)
    warning = (
        f"Halving the time steps moves the objective by {shift:,.6g}, against a gain of"
        f" {gain:,.6g}. Set a smaller schedule.max_step_days before you rely on the gain."
    )
    return Findings(best, warnings=(warning,))


def verify(
    batches: Batches,
    space: SearchSpace,
    initial: Simulation,
    best: Simulation,
    verifier: str,
    polish_budget: int,
    sign: float,
) -> Findings:
    """Simulates start and best on the verifier, and spends `polish_budget` more runs there."""
    start, end = batches.simulate([_candidate(initial), _candidate(best)], verifier, "verify")
    if polish_budget and end.objective is not None:
        end = _polished(batches, space, end, best.simulator, polish_budget, sign)
        [best] = batches.simulate([_candidate(end)], best.simulator, "polish")
    warnings = [
        f"Flow could not verify the {which} wells: {simulation.failure}"
        for which, simulation in (("initial", start), ("best", end))
        if simulation.objective is None
    ]
    figures = [s.objective for s in (initial, best, start, end) if s.objective is not None]
    if len(figures) == 4:
        warnings += _disagreements(figures, sign, best.estimate)
    return Findings(best, start.objective, end.objective, tuple(warnings))


def _polished(
    batches: Batches, space: SearchSpace, start: Simulation, engine: str, budget: int, sign: float
) -> Simulation:
    from trustwell.runs.polish import polish

    accurate = [start]

    def values(points: Floats, simulator: str) -> list[float | None]:
        simulations = batches.simulate(candidates(space, points), simulator, "polish")
        if simulator == start.simulator:
            accurate.extend(simulations)
        return minimised(simulations, sign)

    polish(
        space,
        np.array(start.point),
        lambda points: values(points, engine),
        lambda points: values(points, start.simulator),
        budget,
    )
    return max(accurate, key=lambda s: -np.inf if s.objective is None else sign * s.objective)


def _disagreements(figures: list[float], sign: float, estimate: bool) -> list[str]:
    initial, best, flow_initial, flow_best = figures
    gain, flow_gain = sign * (best - initial), sign * (flow_best - flow_initial)
    gains_differ = abs(gain - flow_gain) > SHARE_OF_GAIN * abs(gain)
    if estimate:  # It only ranks places, so its level may differ from Flow's.
        found = f"Screening estimates a gain of {gain:,.7g}, but Flow finds {flow_gain:,.7g}."
        advice = 'Go on from the best wells with builtin.accuracy = "normal".'
        return [f"{found} {advice}"] if gains_differ else []
    advice = 'Shorten schedule.max_step_days, set builtin.accuracy = "fine", or search on Flow.'
    if gains_differ:
        return [f"The built-in engine gains {gain:,.7g}, but Flow {flow_gain:,.7g}. {advice}"]
    if abs(best - flow_best) > SHARE_OF_OBJECTIVE * max(abs(flow_best), abs(flow_initial)):
        return [f"The built-in engine gives {best:,.7g}, but Flow {flow_best:,.7g}. {advice}"]
    return []


def _candidate(simulation: Simulation) -> Candidate:
    return Candidate(simulation.paths, simulation.point, simulation.decisions)
