"""What a solver is asked, and what it answers."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Ints
from trustwell.engine.schedule.periods import Schedule
from trustwell.reservoir.curves import Curves, Snapshots

ACCURACY_NAMES = ("screening", "coarse", "normal", "fine")


@dataclass(frozen=True, eq=False)
class Request:
    schedule: Schedule
    stops: tuple[float, ...] = ()
    """Days on which a step must end."""
    reads_rates: bool = False
    """Whether rates on those days and the last matter, and not only totals."""
    snapshots: int = 0
    changed_wells: tuple[str, ...] = ()
    """Those that differ from one simulation to the next. All before they open is history."""
    history_end: float | None = None
    """If set, all before this day is history instead."""
    on_day: Callable[[float], object] | None = None
    """Told the end of each step, or of every few."""

    @property
    def end(self) -> float:
        return self.schedule.periods[-1].end

    @property
    def infill_cells(self) -> Ints:
        """The cells of the changed wells, if those are fewer than the other wells."""
        changed = np.isin(self.schedule.names, self.changed_wells)
        changed &= 2 * changed.sum() < len(changed)
        return self.schedule.cells[np.repeat(changed, np.diff(self.schedule.starts))]


@dataclass(frozen=True, eq=False)
class Solution:
    curves: Curves
    snapshots: Snapshots | None = None
    warnings: tuple[str, ...] = ()
