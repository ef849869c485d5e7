"""Where simulations run side by side."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from threading import Event
from typing import Protocol

from trustwell.deck.scenario import Scenario
from trustwell.runs.events import Notice
from trustwell.simulators.progress import Gauge, shown_on
from trustwell.simulators.protocol import Outcome, Simulator

Simulators = Mapping[tuple[str, int], Simulator]
"""By name and realization."""


@dataclass(frozen=True)
class Task:
    scenario: Scenario
    realization: int
    simulator: str


@dataclass(frozen=True)
class TaskProgress:
    """Days count from the deck's START. Both are 0 while a simulation is being set up."""

    simulator: str
    realization: int
    day: float
    end_day: float
    log: str
    """The last lines that Flow or ECLIPSE printed. The engine prints none."""


class Workers(Protocol):
    size: int

    @property
    def notice(self) -> Notice | None: ...

    def submit(self, task: Task) -> Future[Outcome]: ...

    def submit_all(self, tasks: Sequence[Task]) -> list[Future[Outcome]]:
        """A future for each. They start in this order; one that has not can be cancelled."""

    def progress(self) -> list[TaskProgress]:
        """Of the tasks that are running. Never waits, and may be called from any thread."""

    def close(self) -> None:
        """Return only when nothing is left running."""


class RunningTasks:
    """The simulations of this process."""

    def __init__(self) -> None:
        self._gauges: dict[int, tuple[Task, Gauge]] = {}

    def simulate(self, simulator: Simulator, task: Task, cancel: Event) -> Outcome:
        gauge = Gauge()
        self._gauges[id(gauge)] = task, gauge
        try:
            with shown_on(gauge):
                return simulator.simulate(task.scenario, cancel)
        finally:
            del self._gauges[id(gauge)]

    def progress(self) -> list[TaskProgress]:
        found = []
        for task, gauge in self._gauges.copy().values():
            day, log = gauge.read()
            found.append(TaskProgress(task.simulator, task.realization, day, gauge.end_day, log))
        return found


class LocalWorkers:
    """Threads suffice: Flow is a child process, and the built-in engine releases the GIL."""

    notice = None

    def __init__(self, simulators: Simulators, size: int, cancel: Event) -> None:
        self.size = size
        self._simulators = simulators
        self._cancel = cancel
        self._running = RunningTasks()
        self._pool = ThreadPoolExecutor(size, thread_name_prefix="simulation")

    def submit(self, task: Task) -> Future[Outcome]:
        simulator = self._simulators[task.simulator, task.realization]
        return self._pool.submit(self._running.simulate, simulator, task, self._cancel)

    def submit_all(self, tasks: Sequence[Task]) -> list[Future[Outcome]]:
        return [self.submit(task) for task in tasks]

    def progress(self) -> list[TaskProgress]:
        return self._running.progress()

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)
