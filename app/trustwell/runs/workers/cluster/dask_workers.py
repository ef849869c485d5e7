"""The runner's side of a cluster. Dask itself runs a lost worker's simulation again."""

import time
import uuid
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from threading import Event

from distributed import Client, KilledWorker

from trustwell.errors import CancelledError, TrustwellError
from trustwell.runs.events import Notice
from trustwell.runs.workers.cluster.batch_queue import BatchQueue
from trustwell.runs.workers.cluster.dask_plugins import (
    CleanupPlugin,
    SimulatorsPlugin,
    packed,
    progress,
    simulate,
    unpacked,
)
from trustwell.runs.workers.cluster.job_queues import LOOPBACK, start_cluster
from trustwell.runs.workers.pool import Simulators, Task, TaskProgress
from trustwell.simulators.protocol import Outcome
from trustwell.simulators.settings import Settings

_POLL_SECONDS = 0.02
_PROGRESS_SECONDS = 0.5
_ON_LOOPBACK = " Only jobs on this machine can: for other nodes, set the queue option `interface`."


class ClusterWorkers:
    def __init__(
        self, simulators: Simulators, size: int, cancel: Event, settings: Settings
    ) -> None:
        self.size = size
        self._cancel, self._closing = cancel, Event()
        self._queued = not settings.scheduler
        self._plugin_name = f"trustwell-{uuid.uuid4().hex}"
        self._queue, self._on_their_way = BatchQueue(size), set[object]()
        self._progress: list[TaskProgress] = []
        self._next_look = 0.0
        with ExitStack() as stack:
            target = self.address = settings.scheduler
            if self._queued:
                target = cluster = stack.enter_context(start_cluster(settings, size))
                self.address = cluster.scheduler_address
            try:
                self._client = Client(target, set_as_default=False)
            except Exception as error:
                cause = f"the Dask scheduler {self.address} cannot be reached"
                raise TrustwellError(f"{cause}: {error.__cause__ or error}") from error
            stack.callback(self._client.close)
            self._ship(simulators)
            stack.callback(self._cleanup)
            self._pool = ThreadPoolExecutor(size, thread_name_prefix="cluster")
            stack.callback(self._pool.shutdown, cancel_futures=True)
            stack.callback(self._queue.cancel)
            self._resources = stack.pop_all()

    @property
    def capacity(self) -> str:
        threads = sum(self._client.nthreads().values())
        return f"Dask at {self.address} has {threads} thread{'s' * (threads != 1)}"

    @property
    def notice(self) -> Notice:
        """Where the run is, and why it may seem to stand still."""
        if self._client.nthreads():
            return Notice(f"{self.capacity}; the run uses up to {self.size}.")
        advice = _ON_LOOPBACK if self._queued and f"//{LOOPBACK}:" in self.address else ""
        return Notice(f"Waiting for workers to join Dask at {self.address}.{advice}")

    def submit(self, task: Task) -> Future[Outcome]:
        return self._queued_up([task], may_batch=False)[0]

    def submit_all(self, tasks: Sequence[Task]) -> list[Future[Outcome]]:
        return self._queued_up(tasks, may_batch=True)

    def progress(self) -> list[TaskProgress]:
        """What the workers answered last; the question is asked anew in the background."""
        if not self._on_their_way or self._closing.is_set():
            self._progress = []
        elif time.monotonic() >= self._next_look:
            self._next_look = float("inf")
            self._client.loop.add_callback(self._look)
        return self._progress

    def close(self) -> None:
        self._closing.set()
        self._resources.close()

    def _ship(self, simulators: Simulators) -> None:
        try:
            self._client.register_plugin(CleanupPlugin(self._client.id, self._plugin_name))
            self._client.register_plugin(SimulatorsPlugin(simulators), name=self._plugin_name)
        except Exception as error:
            cause = "the scheduler and every worker need the same Trustwell, Python and Dask"
            raise TrustwellError(f"{cause} as this machine: {error!r}") from error

    def _cleanup(self) -> None:
        """Returns once the workers have ended our simulations, or cannot be reached."""
        if self._client.status == "running":
            with suppress(OSError, ValueError, RuntimeError):
                self._client.unregister_worker_plugin(self._plugin_name)

    async def _look(self) -> None:
        # A cluster that cannot be reached is reported by the simulations that it holds.
        with suppress(Exception):
            answers = await self._client.run(progress, self._plugin_name, on_error="ignore")
            self._progress = [task for tasks in answers.values() for task in unpacked(tasks)]
        self._next_look = time.monotonic() + _PROGRESS_SECONDS

    def _queued_up(self, tasks: Sequence[Task], may_batch: bool) -> list[Future[Outcome]]:
        futures = self._queue.add(tasks, may_batch)
        for _ in range(min(len(tasks), self.size)):
            self._pool.submit(self._work)
        return futures

    def _work(self) -> None:
        while batch := self._queue.take():
            results: Sequence[Outcome | Exception]
            self._on_their_way.add(trip := object())
            try:
                results = self._simulate([task for task, _ in batch])
            except Exception as error:
                results = [error] * len(batch)
            self._on_their_way.remove(trip)
            for (task, future), result in zip(batch, results, strict=True):
                if isinstance(result, Exception):
                    future.set_exception(result)
                else:
                    self._queue.timed(task, result.seconds)
                    future.set_result(result)

    def _simulate(self, tasks: list[Task]) -> list[Outcome | TrustwellError]:
        """The cluster's failures say nothing about the wells, so none is a SimulationError."""
        cancelled: list[Outcome | TrustwellError] = [CancelledError() for _ in tasks]
        if self._cancel.is_set():
            return cancelled
        try:
            remote = self._client.submit(simulate, self._plugin_name, packed(tasks), pure=False)
            while not remote.done() and not self._closing.is_set():
                if self._cancel.wait(_POLL_SECONDS):
                    break
            return unpacked(remote.result()) if remote.done() else cancelled
        except KilledWorker as error:
            cause = "one simulation has lost several workers; give them more memory or time"
            raise TrustwellError(f"{cause}, and resume the run") from error
        except Exception as error:
            cause = f"the cluster at {self.address} failed, and the run can be resumed"
            raise TrustwellError(f"{cause}: {error}") from error
