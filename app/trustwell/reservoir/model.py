"""A reservoir as the simulator understood its deck."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Floats, Ints
from trustwell.reservoir.grid import Grid
from trustwell.reservoir.units import Units


@dataclass(frozen=True, eq=False)
class NonNeighbours:
    """Connections between cells that are not neighbours in i, j or k, as across a fault."""

    first: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    second: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    transmissibility: Floats = field(default_factory=lambda: np.empty(0))
    """NaN where the INIT file does not give it."""

    def __len__(self) -> int:
        return len(self.first)


@dataclass(frozen=True, eq=False)
class Reservoir:
    """Arrays hold one value per active cell, in natural order and in the files' precision."""

    grid: Grid
    units: Units
    phases: tuple[str, ...]
    properties: Mapping[str, NDArray[Any]]
    initial: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    """PRESSURE, SWAT, SOIL and SGAS; empty without a restart file."""
    nnc: NonNeighbours = field(default_factory=NonNeighbours)
    connate_water: Floats | float = 0.0
    residual_oil: Floats | float = 0.0
    initial_extras: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    """RS, RV, PPCW and THRESHPR (by pairs of regions), as far as the restart file has them."""
    unwritten: tuple[str, ...] = ()
    """The saturations that the restart file lacks. `initial` is a guess if two phases' are here."""

    @property
    def pore_volume(self) -> float:
        return float(self.properties["PORV"].sum(dtype=float))

    def mobile_oil(self, state: Mapping[str, NDArray[Any]] | None = None) -> Floats:
        """Pore volume times the oil saturation above residual, at first or in a later `state`.

        Without an initial state, all but the connate water counts as oil.
        """
        oil = (state or self.initial).get(
            "SOIL", 1.0 - self.connate_water if "oil" in self.phases else 0.0
        )
        mobile = np.maximum(oil - self.residual_oil, 0.0)
        return np.asarray(self.properties["PORV"] * mobile, dtype=float)
