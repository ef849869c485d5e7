"""What every simulator takes and gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from threading import Event
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Floats
from trustwell.deck.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Curves:
    """Summary vectors in the deck's units, keyed as `FOPT` or `WBHP:PROD1` (upper case)."""

    days: Floats
    vectors: Mapping[str, Floats]

    def at(self, key: str, day: float | None = None) -> float:
        """The vector's value on a day, or at the end."""
        values = self.vectors[key]
        return float(values[-1] if day is None else np.interp(day, self.days, values))


@dataclass(frozen=True, eq=False)
class Snapshots:
    """PRESSURE, SWAT, SOIL and, with gas, SGAS, each of shape (len(days), active cells)."""

    days: Floats
    maps: Mapping[str, NDArray[np.float32]]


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
