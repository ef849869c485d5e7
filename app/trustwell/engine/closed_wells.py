"""What a simulation says of the wells that it closes, and of those that Flow may have closed.

No text names a day, so that all candidates of a search give the same one.
"""

from collections.abc import Sequence
from enum import Enum

import numpy as np

from trustwell.arrays import Bools, Floats

_DRY = 1e-5
"""The share of a well's highest rate below which its drawdown counts as gone."""


class Closing(Enum):
    DRAWDOWN = (
        "The built-in engine closed {}, as it had no drawdown at its BHP limit. Whether Flow does"
        " so too can depend on its time steps."
    )
    TUBING = (
        "The built-in engine closed {}, as it could no longer lift its fluid to its THP limit. The"
        " day on which Flow does so depends on its time steps."
    )
    RATE = "The built-in engine closed {}, as it fell below a least rate of WECON."
    RATIO = "The built-in engine closed {}, as it passed a highest ratio of WECON."
    WORKOVER = (
        "The built-in engine closed completions of {}, as it passed a highest ratio of WECON."
    )
    REVIVED = (
        "{} ran out of drawdown and flows again. Flow may have shut it for good, as rounding has"
        " it; verify with Flow."
    )


class ClosedWells:
    def __init__(self, names: Sequence[str]) -> None:
        self._names, self._peaks = names, np.zeros(len(names))
        self.dry = np.zeros(len(names), bool)
        self.warnings: dict[str, None] = {}

    def widened(self, names: Sequence[str], took_part: Bools) -> "ClosedWells":
        """A copy for these wells, of which it has known those that `took_part`."""
        wider = ClosedWells(names)
        wider._peaks[took_part], wider.dry[took_part] = self._peaks, self.dry
        wider.warnings = dict(self.warnings)
        return wider

    def name(self, wells: Bools, cause: Closing) -> None:
        for well in np.flatnonzero(wells).tolist():
            self.warnings[cause.value.format(self._names[well])] = None

    def follow(self, rates: Floats, at_limit: Bools) -> None:
        """The size of each well's rate and whether its BHP is at its limit, as (steps, wells)."""
        self._peaks = np.maximum(self._peaks, rates.max(axis=0, initial=0.0))
        dry = (rates < _DRY * self._peaks) & at_limit
        if not (self.dry.any() or dry.any()):
            return
        for is_dry, flows in zip(dry, rates > 0.01 * self._peaks, strict=True):
            self.name(self.dry & flows, Closing.REVIVED)
            self.dry = is_dry | (self.dry & ~flows)
