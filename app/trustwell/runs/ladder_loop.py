"""The search on the ladder of models: screening proposes, the study's simulator judges."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trustwell.arrays import Floats
from trustwell.runs.closing_time import ClosingTime
from trustwell.runs.events import OUT_OF_TIME, Purpose, Simulation
from trustwell.runs.realizations import filled_gains, realizations_of
from trustwell.runs.run_context import RunContext
from trustwell.runs.screening_rung import ScreeningRung, well_volumes
from trustwell.runs.search_loop import HOPELESS_FAILURES, check_any_success, iteration_event
from trustwell.runs.simulator_roles import is_large
from trustwell.runs.time_budget import TimeBudget
from trustwell.search.ladder.rungs import Ratings
from trustwell.search.ladder.trust_region import LadderSearch
from trustwell.trustregion.iteration_record import BUDGET, EXHAUSTED

_MOST_FREE_ITERATIONS = 20
"""In a row, with no wells but such as were simulated before or cannot be."""


class SimulatorRung:
    """A rung whose runs are events. All are compared with the first that succeeded."""

    def __init__(
        self, context: RunContext, simulator: str, purpose: Purpose, may_restart: bool = False
    ) -> None:
        self._context, self._simulator, self._may_restart = context, simulator, may_restart
        self._purpose: Purpose = purpose
        self._references: dict[tuple[int, ...], Simulation] = {}
        self.asked: list[Simulation] = []
        self.spent = 0

    def __call__(self, points: Floats, realizations: Sequence[int]) -> Ratings:
        context, wanted = self._context, tuple(realizations)
        candidates = context.candidates(points, wanted, self._may_restart)
        submissions = context.batches.begin(candidates, self._simulator, self._purpose)
        simulations = context.batches.finish(submissions)
        self.asked += simulations
        self.spent += sum(submission.costs for submission in submissions)
        gains = np.full((len(points), len(wanted)), np.nan)
        volumes = np.zeros((len(points), len(context.case.study.wells)))
        for row, simulation in enumerate(simulations):
            if simulation.objective is not None:
                reference = self._references.setdefault(wanted, simulation)
                known = filled_gains(simulation, reference, context.sign)
                gains[row] = known.mean()  # Stands in where the reference failed.
                gains[row, [wanted.index(n) for n in realizations_of(reference)]] = known
                volumes[row] = well_volumes(context.case.study, simulation.curves[0])
        return Ratings(gains, volumes)


def search_on_ladder(context: RunContext) -> str:
    """Returns why it stopped."""
    case, space, event_log, roles = context.case, context.space, context.event_log, context.roles
    cheap = ScreeningRung(case, space, context.batches, event_log, roles.simulators)
    dear = SimulatorRung(context, roles.search, "search", context.restarts)
    settings, longest = context.settings, _longest_cheap_search(context)
    search = LadderSearch(
        case, space, (cheap, dear), context.split, settings, longest, cheap.oil_left, is_large(case)
    )
    budget, closing = TimeBudget(event_log, "search"), ClosingTime(context)
    search.evaluate(space.problem.start[None])
    number = free = 0
    while True:
        has_value = any(each.objective is not None for each in dear.asked)
        left = settings.max_evaluations - dear.spent
        reason = search.stop_reason or (BUDGET if left <= 0 else None)
        reason = reason or (EXHAUSTED if free >= _MOST_FREE_ITERATIONS else None)
        reason = reason or (
            None if budget.allows_step(closing.seconds(), closing.held_up()) else OUT_OF_TIME
        )
        if not has_value:
            is_last = reason is not None or dear.spent >= HOPELESS_FAILURES
            check_any_success(dear.asked, case.study.deck, is_last)
        if reason:
            return reason
        before = dear.spent
        record = search.iterate(min(settings.batch_size, left))
        free = 0 if dear.spent > before else free + 1
        if record and record.current is not None:
            number += 1
            record = replace(record, number=number)
            event_log.record(iteration_event(record, space, dear.asked, dear.spent, context.sign))


def _longest_cheap_search(context: RunContext) -> int:
    """In batches of moves. On a small grid a screening run costs nearly as much as a full one."""
    if not is_large(context.case):
        return 3
    return 8 if context.roles.search == "builtin" else 12
