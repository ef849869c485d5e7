"""Maps of the cells on even days between the steps, so that asking for them changes no result."""

from collections.abc import Mapping

import numpy as np

from trustwell.arrays import Floats
from trustwell.reservoir.curves import Snapshots


class SnapshotRecorder:
    def __init__(self, count: int, end: float, first: Mapping[str, Floats]) -> None:
        self._days = np.linspace(0.0, end, count + 1)[1:]
        self._day, self._last = 0.0, first
        self._taken = {name: np.zeros((count, len(m)), np.float32) for name, m in first.items()}

    def record(self, day: float, maps: Mapping[str, Floats]) -> None:
        """The arrays must not change afterwards."""
        for at in np.flatnonzero((self._days > self._day) & (self._days <= day * (1 + 1e-9))):
            share = (self._days[at] - self._day) / (day - self._day)
            for name, last in self._last.items():
                self._taken[name][at] = last + share * (maps[name] - last)
        self._day, self._last = day, maps

    def snapshots(self) -> Snapshots:
        return Snapshots(self._days, self._taken)
