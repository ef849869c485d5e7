"""Wells that flow again after their drawdown was gone.

Flow shuts a well whose drawdown has died away, or keeps it, as rounding has it.
"""

from collections.abc import Sequence

import numpy as np

from trustwell.arrays import Bools, Floats

_DRY = 1e-5
"""The share of a well's highest rate below which its drawdown counts as gone."""


class Revivals:
    def __init__(self, names: Sequence[str]) -> None:
        self._names, self._peaks = names, np.zeros(len(names))
        self.dry = np.zeros(len(names), bool)
        self.warnings: dict[int, str] = {}

    def widened(self, names: Sequence[str], took_part: Bools) -> "Revivals":
        """A copy for these wells, of which it has known those that `took_part`."""
        wider, places = Revivals(names), np.flatnonzero(took_part).tolist()
        wider._peaks[took_part], wider.dry[took_part] = self._peaks, self.dry
        wider.warnings = {places[well]: text for well, text in self.warnings.items()}
        return wider

    def note(self, days: Floats, rates: Floats, at_limit: Bools) -> None:
        """The size of each well's rate and whether its BHP is at its limit, as (days, wells)."""
        self._peaks = np.maximum(self._peaks, rates.max(axis=0, initial=0.0))
        dry = (rates < _DRY * self._peaks) & at_limit
        if not (self.dry.any() or dry.any()):
            return
        for day, is_dry, flows in zip(days, dry, rates > 0.01 * self._peaks, strict=True):
            for well in np.flatnonzero(self.dry & flows).tolist():
                self.warnings.setdefault(
                    well,
                    f"{self._names[well]} ran out of drawdown and flows again by day"
                    f" {day:.0f}. Flow may have shut it for good by then; verify with Flow.",
                )
            self.dry = is_dry | (self.dry & ~flows)
