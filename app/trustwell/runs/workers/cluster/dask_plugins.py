"""What runs on the cluster: the simulators, decks and all, sent once to each worker."""

import asyncio
import io
import pickle
import zlib
from pathlib import Path
from threading import Event, Lock
from typing import Any

from distributed import SchedulerPlugin, WorkerPlugin, get_worker
from threadpoolctl import threadpool_limits

from trustwell.errors import CancelledError, TrustwellError
from trustwell.runs.workers.pool import RunningTasks, Simulators, Task
from trustwell.simulators.protocol import Outcome, Simulator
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
        # Each is unpacked by its first simulation, so as not to block the worker's event loop.
        by_realization: dict[int, dict[str, Simulator]] = {}
        for (name, realization), simulator in simulators.items():
            by_realization.setdefault(realization, {})[name] = simulator
        self._packed = {n: zlib.compress(packed(each), 1) for n, each in by_realization.items()}
        self._version = __version__

    def setup(self, worker: Any) -> None:
        self._simulators: dict[int, dict[str, Simulator]] = {}
        self._cancel, self._lock = Event(), Lock()
        self._running: list[list[Task]] = []
        self.tasks = RunningTasks()

    async def teardown(self, worker: Any) -> None:
        self._cancel.set()
        while self._running:
            await asyncio.sleep(0.02)

    def simulate_all(self, tasks: list[Task]) -> list[Outcome | TrustwellError]:
        self._running.append(tasks)
        try:
            # As in a local run, so that sums are taken in the same order.
            with threadpool_limits(1):
                return [self._result(task) for task in tasks]
        finally:
            self._running.pop()

    def _result(self, task: Task) -> Outcome | TrustwellError:
        if self._version != __version__:
            return TrustwellError(f"a worker has Trustwell {__version__}, not {self._version}")
        if self._cancel.is_set():
            return CancelledError()
        try:
            with self._lock:
                if task.realization not in self._simulators:
                    content = zlib.decompress(self._packed[task.realization])
                    self._simulators[task.realization] = unpacked(content)
                    del content, self._packed[task.realization]
            simulator = self._simulators[task.realization][task.simulator]
            return self.tasks.simulate(simulator, task, self._cancel)
        except TrustwellError as error:
            return error


class CleanupPlugin(SchedulerPlugin):  # type: ignore[misc]
    """Removes the simulators once their client has gone, even if that was killed."""

    def __init__(self, client: str, plugin_name: str) -> None:
        self._client, self.name = client, plugin_name

    def remove_client(self, scheduler: Any, client: str) -> None:
        if client == self._client:
            scheduler.remove_plugin(self.name)
            if self.name in scheduler.worker_plugins:
                scheduler.loop.add_callback(scheduler.unregister_worker_plugin, None, self.name)


def simulate(plugin_name: str, tasks: bytes) -> bytes:
    """For each task the outcome, or one of our errors: to Dask those are no fault of the task."""
    plugin: SimulatorsPlugin | None = get_worker().plugins.get(plugin_name)
    batch = unpacked(tasks)
    return packed(plugin.simulate_all(batch) if plugin else [CancelledError() for _ in batch])


def progress(plugin_name: str, dask_worker: Any) -> bytes:
    plugin: SimulatorsPlugin | None = dask_worker.plugins.get(plugin_name)
    return packed(plugin.tasks.progress() if plugin else [])
