"""The runner's side of a cluster. Dask itself runs a lost worker's simulation again."""

import uuid
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from threading import Event

from distributed import Client, KilledWorker

from trustwell.errors import CancelledError, TrustwellError
from trustwell.runs.events import Notice
from trustwell.runs.workers.cluster.dask_plugins import (
    CleanupPlugin,
    SimulatorsPlugin,
    simulate,
    unpacked,
)
from trustwell.runs.workers.cluster.job_queues import LOOPBACK, start_cluster
from trustwell.runs.workers.pool import Simulators, Task
from trustwell.simulators.protocol import Outcome
from trustwell.simulators.settings import Settings

_POLL_SECONDS = 0.02
_ON_LOOPBACK = " Only jobs on this machine can: for other nodes, set the queue option `interface`."


class ClusterWorkers:
    def __init__(
        self, simulators: Simulators, size: int, cancel: Event, settings: Settings
    ) -> None:
        self.size = size
        self._cancel, self._closing = cancel, Event()
        self._queued = not settings.scheduler
        self._plugin_name = f"trustwell-{uuid.uuid4().hex}"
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
        return self._pool.submit(self._simulate, task)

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

    def _simulate(self, task: Task) -> Outcome:
        """The cluster's failures say nothing about the wells, so none is a SimulationError."""
        try:
            remote = self._client.submit(simulate, self._plugin_name, task, pure=False)
            while not remote.done() and not self._closing.is_set():
                if self._cancel.wait(_POLL_SECONDS):
                    break
            result = unpacked(remote.result()) if remote.done() else CancelledError()
        except KilledWorker as error:
            cause = "one simulation has lost several workers; give them more memory or time"
            raise TrustwellError(f"{cause}, and resume the run") from error
        except Exception as error:
            cause = f"the cluster at {self.address} failed, and the run can be resumed"
            raise TrustwellError(f"{cause}: {error}") from error
        if isinstance(result, TrustwellError):
            raise result
        outcome: Outcome = result
        return outcome
