"""What every simulator takes and gives."""

from dataclasses import dataclass
from threading import Event
from typing import Protocol

from trustwell.deck.scenario import Scenario
from trustwell.reservoir.curves import Curves, Snapshots

__all__ = ["Curves", "Outcome", "Simulator", "Snapshots"]


@dataclass(frozen=True, eq=False)
class Outcome:
    curves: Curves
    seconds: float
    """The simulation alone, without compilation or set-up that candidates share."""
    snapshots: Snapshots | None = None
    warnings: tuple[str, ...] = ()


class Simulator(Protocol):
    """Bound to one model. `simulate` may be called from several threads at once."""

    name: str

    def check(self, scenario: Scenario) -> None:
        """Raise UnsupportedError, naming the cause, if this scenario cannot be simulated."""

    def simulate(self, scenario: Scenario, cancel: Event) -> Outcome:
        """Raise SimulationError if there is no result, CancelledError once `cancel` is set."""
