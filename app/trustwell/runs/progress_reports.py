"""Tells a listener what a run is doing, a few times a second."""

import time
from collections.abc import Callable

from trustwell.runs.events import Progress, gives_estimates
from trustwell.runs.screening_rung import screening_use
from trustwell.runs.simulator_roles import SCREENING_RUNG
from trustwell.runs.storage.event_log import EventLog
from trustwell.runs.workers.pool import Workers

ProgressListener = Callable[[Progress], object]
RUNGS = (SCREENING_RUNG, "builtin", "flow", "eclipse")
"""From the cheapest to the dearest."""
_PERIOD, _COUNTING_PERIOD = 0.25, 1.0


class ProgressReports:
    def __init__(
        self, workers: Workers, event_log: EventLog, listener: ProgressListener | None
    ) -> None:
        self._workers, self._event_log, self._listener = workers, event_log, listener
        self._reported = self._counted = -float("inf")
        self._screenings = 0

    def __call__(self) -> None:
        now, history = time.monotonic(), self._event_log.history
        if self._listener is None or now - self._reported < _PERIOD:
            return
        if not (tasks := self._workers.progress()):
            return
        if now - self._counted >= _COUNTING_PERIOD:
            self._counted, self._screenings = now, screening_use(self._event_log).simulations
        task = max(tasks, key=lambda task: (RUNGS.index(task.simulator), task.day))
        self._reported = now
        self._listener(
            Progress(
                SCREENING_RUNG
                if gives_estimates(history.study, task.simulator)
                else task.simulator,
                self._event_log.elapsed,
                self._screenings,
                sum(each.purpose == "search" for each in history.simulations.values()),
                task.day,
                task.end_day,
                task.log,
            )
        )
