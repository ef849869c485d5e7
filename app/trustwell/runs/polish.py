"""The ladder's top: a few runs of the verifier, steered by the engine that they correct."""

from dataclasses import replace

import numpy as np

from trustwell.runs.closing_time import seconds_each
from trustwell.runs.events import Simulation
from trustwell.runs.ladder_loop import SimulatorRung
from trustwell.runs.realizations import realizations_of
from trustwell.runs.run_context import RunContext
from trustwell.runs.time_budget import TimeBudget, wall_seconds
from trustwell.search.ladder.realization_split import RealizationSplit
from trustwell.search.ladder.trust_region import LadderSearch

_BATCHES_OF_MOVES = 2
_ATTEMPTS_PER_RUN = 4


def polish(context: RunContext, tried: list[Simulation], runs: int) -> Simulation:
    """The best of `tried`, the first of which has a value, and of `runs` more on their simulator.

    From one set of wells it only refines; from several, it searches as widely as the study does.
    """
    if not runs:
        return tried[0]
    case, space, settings = context.case, context.space, replace(context.settings, batch_size=1)
    if len(tried) == 1:
        radius = settings.refining_radius(space.problem.roughness or settings.initial_radius / 8)
        settings = replace(settings, explore=False, initial_radius=radius)
    cheap = SimulatorRung(context, context.roles.search, "polish")
    dear = SimulatorRung(context, tried[0].simulator, "polish")
    split = RealizationSplit.of_all(range(len(case.models)))
    search = LadderSearch(case, space, (cheap, dear), split, settings, _BATCHES_OF_MOVES)
    search.evaluate(np.array([each.point for each in tried]))
    budget = TimeBudget(context.event_log, "polish")
    each = [seconds_each(tried[0])] * len(realizations_of(tried[0]))
    for attempt in range(_ATTEMPTS_PER_RUN * runs):
        reserve = 0.0 if attempt else wall_seconds(each, context.workers)
        if search.stop_reason or dear.spent >= runs or not budget.allows_step(reserve):
            break
        search.iterate(1)
    return dear.asked[search.best]
