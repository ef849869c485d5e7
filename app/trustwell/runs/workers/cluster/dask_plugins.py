"""What runs on the cluster: the simulators, decks and all, sent once to each worker."""

import asyncio
import io
import pickle
from pathlib import Path
from threading import Event, Lock
from typing import Any

from distributed import SchedulerPlugin, WorkerPlugin, get_worker
from threadpoolctl import threadpool_limits

from trustwell.errors import CancelledError, TrustwellError
from trustwell.runs.workers.pool import Simulators, Task
from trustwell.simulators.protocol import Outcome
from trustwell.version import __version__


class _Packer(pickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        """A WindowsPath cannot be unpickled on Linux, nor a PosixPath on Windows."""
        return (Path, (value.as_posix(),)) if isinstance(value, Path) else NotImplemented


def packed(value: object) -> bytes:
    _Packer(stream := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump(value)
    return stream.getvalue()


def unpacked(content: bytes) -> Any:
    return pickle.loads(content)


class SimulatorsPlugin(WorkerPlugin):  # type: ignore[misc]
    """The scheduler hands a plugin to every worker, also to those that join later."""

    def __init__(self, simulators: Simulators) -> None:
        # Unpacked by the first simulation, so as not to block the worker's event loop.
        self._packed = packed(dict(simulators))
        self._version = __version__

    def setup(self, worker: Any) -> None:
        self._simulators: Simulators = {}
        self._cancel, self._lock = Event(), Lock()
        self._running: list[Task] = []

    async def teardown(self, worker: Any) -> None:
        self._cancel.set()
        while self._running:
            await asyncio.sleep(0.02)

    def simulate(self, task: Task) -> Outcome:
        if self._version != __version__:
            raise TrustwellError(f"a worker has Trustwell {__version__}, not {self._version}")
        self._running.append(task)
        try:
            with self._lock:
                if not self._simulators:
                    self._simulators, self._packed = unpacked(self._packed), b""
            # As in a local run, so that sums are taken in the same order.
            with threadpool_limits(1):
                simulator = self._simulators[task.simulator, task.realization]
                return simulator.simulate(task.scenario, self._cancel)
        finally:
            self._running.pop()


class CleanupPlugin(SchedulerPlugin):  # type: ignore[misc]
    """Removes the simulators once their client has gone, even if that was killed."""

    def __init__(self, client: str, plugin_name: str) -> None:
        self._client, self.name = client, plugin_name

    def remove_client(self, scheduler: Any, client: str) -> None:
        if client == self._client:
            scheduler.remove_plugin(self.name)
            if self.name in scheduler.worker_plugins:
                scheduler.loop.add_callback(scheduler.unregister_worker_plugin, None, self.name)


def simulate(plugin_name: str, task: Task) -> bytes:
    """The outcome, or one of our errors: to Dask those are no fault of the task."""
    plugin: SimulatorsPlugin | None = get_worker().plugins.get(plugin_name)
    try:
        return packed(plugin.simulate(task) if plugin else CancelledError())
    except TrustwellError as error:
        return packed(error)
