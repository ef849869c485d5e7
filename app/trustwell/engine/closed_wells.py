"""What a simulation says of the wells that it closes, and of those that Flow may have closed.

No text names a day, so that all candidates of a search give the same one.
"""

from collections.abc import Sequence
from enum import Enum

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Bools, Floats

_DRY = 1e-4
"""The share of a well's highest rate below which Flow's rounding errors outweigh its drawdown."""
_AT_LIMIT = 1e-3
_FLAGS = ("was_dry", "is_dry", "is_sinking")
_WELL = np.dtype([("peak", float), ("past", float), *((name, bool) for name in _FLAGS)])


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


def past_limit(wells: NDArray[np.void], bhp: Floats) -> Floats:
    """By what share each BHP is past its well's limit; −1 if the well is shut or stopped."""
    share = wells["sign"] * (1 - bhp / np.maximum(wells["bhp_limit"], 1e-9))
    return np.where((wells["sign"] != 0) & (wells["stopped"] == 0), share, -1.0)


class ClosedWells:
    def __init__(self, names: Sequence[str]) -> None:
        self._names, self._wells = names, np.zeros(len(names), _WELL)
        self.warnings: dict[str, None] = {}

    def widened(self, names: Sequence[str], took_part: Bools) -> "ClosedWells":
        """A copy for these wells, of which it has known those that `took_part`."""
        wider = ClosedWells(names)
        wider._wells[took_part], wider.warnings = self._wells, dict(self.warnings)
        return wider

    def name(self, wells: Bools, cause: Closing) -> None:
        for well in np.flatnonzero(wells).tolist():
            self.warnings[cause.value.format(self._names[well])] = None

    @property
    def sinking(self) -> Bools:
        """The wells whose reservoir drifted further past their limit in the last step."""
        return np.asarray(self._wells["is_sinking"])

    def died_away(self, reopened: Bools, sinking: Bools) -> Bools:
        """The wells to close as the schedule changes: those `sinking` whose rate has died away.

        They are too little past their limit for one step to tell from its error. Flow shuts them.
        """
        wells = self._wells["is_dry"] & sinking & ~reopened
        self.name(wells, Closing.DRAWDOWN)
        self._wells["was_dry"] &= ~(wells | reopened)
        self._wells["is_dry"] = False
        return np.asarray(wells)

    def follow(self, rates: Floats, past: Floats) -> None:
        """The size of each well's rate, and the share by which its BHP is past its limit.

        Both are (steps, wells). A well without flow has the BHP at which it stands still.
        """
        wells = self._wells
        wells["peak"] = np.maximum(wells["peak"], rates.max(axis=0, initial=0.0))
        dry = (rates < _DRY * wells["peak"]) & (abs(past) < _AT_LIMIT)
        if not (wells["was_dry"].any() or dry.any()):
            return
        for is_dry, flows, now in zip(dry, rates > 0.01 * wells["peak"], past, strict=True):
            self.name(wells["was_dry"] & flows, Closing.REVIVED)
            wells["is_dry"] = is_dry & wells["was_dry"]
            wells["is_sinking"] = now > wells["past"].clip(0.0)
            wells["was_dry"], wells["past"] = is_dry | (wells["was_dry"] & ~flows), now
