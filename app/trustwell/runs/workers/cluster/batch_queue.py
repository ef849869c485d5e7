"""Tasks that wait for the cluster. Short ones leave in batches, as each trip has a fixed cost."""

from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future
from threading import Lock

from trustwell.runs.workers.pool import Task
from trustwell.simulators.protocol import Outcome

_BATCH_SECONDS = 3.0

Job = tuple[Task, Future[Outcome]]


class BatchQueue:
    def __init__(self, workers: int) -> None:
        self._workers, self._lock = workers, Lock()
        self._waiting: deque[tuple[Job, bool]] = deque()
        self._seconds: dict[str, float] = {}

    def add(self, tasks: Sequence[Task], may_batch: bool) -> list[Future[Outcome]]:
        jobs: list[Job] = [(task, Future()) for task in tasks]
        with self._lock:
            self._waiting.extend((job, may_batch) for job in jobs)
        return [future for _, future in jobs]

    def timed(self, task: Task, seconds: float) -> None:
        self._seconds[task.simulator] = seconds

    def take(self) -> list[Job]:
        """Never more than one worker's share of what waits, so that all end together.

        A simulator whose pace is not known yet goes alone.
        """
        batch: list[Job] = []
        with self._lock:
            share, seconds = max(len(self._waiting) // self._workers, 1), 0.0
            while self._waiting and len(batch) < share:
                (task, future), may_batch = self._waiting[0]
                known = self._seconds.get(task.simulator) if may_batch else None
                cost = 2 * _BATCH_SECONDS if known is None else known
                if batch and seconds + cost > _BATCH_SECONDS:
                    break
                self._waiting.popleft()
                if future.set_running_or_notify_cancel():
                    batch.append((task, future))
                    seconds += cost
        return batch

    def cancel(self) -> None:
        with self._lock:
            futures = [future for (_, future), _ in self._waiting]
            self._waiting.clear()
        for future in futures:
            future.cancel()
            future.set_running_or_notify_cancel()
