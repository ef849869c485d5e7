"""How long the checks after a search will take, from the simulations made so far."""

import numpy as np

from trustwell.deck.wells import deck_wells
from trustwell.runs.events import Simulation
from trustwell.runs.run_context import RunContext
from trustwell.runs.simulation_jobs import Candidate, Job
from trustwell.runs.time_budget import wall_seconds

_LEAST_GROWTH, _MOST_GROWTH = (1.2, 1.9), 2.5
"""The verifier takes longer over wells that produce more; the least is for none moved, and all."""
_POLISH_WORK = 1.5
"""A polishing run with the engine's runs that lead to it."""


class ClosingTime:
    """The verifier's pace is not known beforehand, so its run of the start is made early."""

    def __init__(self, context: RunContext) -> None:
        self._context = context
        self._has_baseline = context.case.baseline is not None
        own = {well.name for well in deck_wells(context.case.model.deck)}
        moved = {well.name for well in context.case.wells if well.optimize}
        share = len(moved) / max(len(own | moved), 1)
        self._least_growth = float(np.interp(share, (0, 1), _LEAST_GROWTH))
        self._early: tuple[Job, float] | None = None

    def seconds(self) -> float:
        context, history = self._context, self._context.event_log.history
        initial, best, roles = history.initial, history.best, context.roles
        if not context.case.study.optimizer.max_minutes or initial is None or best is None:
            return 0.0
        count, workers = len(context.case.models), context.workers
        start, end = seconds_each(initial) or seconds_each(best), seconds_each(best)
        seconds = 0.0
        if len(context.split.judged) < count or context.restarts:
            seconds += wall_seconds([max(start, end)] * 2 * count, workers)
        if roles.verifier is None:
            step_check = [2 * end] * count * (roles.search != "builtin")
            baseline = [start] * count * self._has_baseline
            return seconds + wall_seconds(step_check + baseline, workers)
        dear = self._verifier_seconds(initial, roles.verifier)
        growth = np.clip(end / (start or 1.0), self._least_growth, _MOST_GROWTH)
        dearer = [dear * float(growth)] * count
        baseline = [dear if context.verifies_baseline else start] * count * self._has_baseline
        others = [dear] * (count - 1) + baseline
        polish = context.case.study.optimizer.polish * _POLISH_WORK * wall_seconds(dearer, workers)
        return seconds + wall_seconds(dearer + others, workers) + polish

    def held_up(self) -> float:
        """Seconds for which the search had no worker, as the verifier ran the start."""
        if self._early is None or self._context.workers > 1:
            return 0.0
        return self._early_seconds() or 0.0

    def _verifier_seconds(self, initial: Simulation, verifier: str) -> float:
        """While that run lasts, the time that it has taken so far."""
        context, now = self._context, self._context.event_log.elapsed
        if self._early is None:
            job = context.batches.begin_early(Candidate.like(initial), verifier, "verify")
            self._early = job, now
        seconds = self._early_seconds()
        return now - self._early[1] if seconds is None else seconds

    def _early_seconds(self) -> float | None:
        """None until that run has ended."""
        assert self._early is not None
        job = self._early[0]
        if stored := self._context.event_log.simulated.get(job.key):
            return seconds_each(stored)
        if not job.scenarios:
            return 0.0
        part = job.parts.get(min(job.scenarios))
        return part.seconds if part else None


def seconds_each(simulation: Simulation) -> float:
    """For one realization."""
    return simulation.seconds / max(len(simulation.objectives), 1)
