"""Where simulations run side by side."""

from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from threading import Event
from typing import Protocol

from trustwell.deck.scenario import Scenario
from trustwell.runs.events import Notice
from trustwell.simulators.protocol import Outcome, Simulator

Simulators = Mapping[tuple[str, int], Simulator]
"""By name and realization."""


@dataclass(frozen=True)
class Task:
    scenario: Scenario
    realization: int
    simulator: str


class Workers(Protocol):
    size: int

    @property
    def notice(self) -> Notice | None: ...

    def submit(self, task: Task) -> Future[Outcome]: ...

    def close(self) -> None:
        """Return only when nothing is left running."""


class LocalWorkers:
    """Threads suffice: Flow is a child process, and the built-in engine releases the GIL."""

    notice = None

    def __init__(self, simulators: Simulators, size: int, cancel: Event) -> None:
        self.size = size
        self._simulators = simulators
        self._cancel = cancel
        self._pool = ThreadPoolExecutor(size, thread_name_prefix="simulation")

    def submit(self, task: Task) -> Future[Outcome]:
        simulator = self._simulators[task.simulator, task.realization]
        return self._pool.submit(simulator.simulate, task.scenario, self._cancel)

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)
