"""What a simulation gives over time: summary curves, and maps of the cells."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Bools, Floats

NO_OIL = 1e-3
"""Maps of RS read 0 up to this oil saturation, as simulators differ on a trace of oil."""


@dataclass(frozen=True, eq=False)
class Curves:
    """Summary vectors in the deck's units, keyed as `FOPT` or `WBHP:PROD1` (upper case)."""

    days: Floats
    vectors: Mapping[str, Floats]

    def at(self, key: str, day: float | None = None) -> float:
        """The vector's value on a day, or at the end."""
        values = self.vectors[key]
        return float(values[-1] if day is None else np.interp(day, self.days, values))

    def flows(self, well: str) -> Bools | None:
        """In which steps the well produces or injects; None if it has no curves."""
        keys = (f"W{stream}R:{well.upper()}" for stream in ("OP", "WP", "GP", "WI", "GI"))
        rates = [self.vectors[key] for key in keys if key in self.vectors]
        return np.asarray((np.array(rates) > 0).any(axis=0)) if rates else None


@dataclass(frozen=True, eq=False)
class Snapshots:
    """PRESSURE, SWAT, SOIL, and SGAS and RS if the deck has them; (len(days), active cells)."""

    days: Floats
    maps: Mapping[str, NDArray[np.float32]]
    estimate: bool = False
    """Whether they are the screening model's."""


def mean_total(realizations: tuple[Curves, ...], key: str) -> float | None:
    ends = [curves.at(key) for curves in realizations if key in curves.vectors]
    return sum(ends) / len(ends) if ends else None
