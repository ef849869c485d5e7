"""What the centre's wells leave in the ground, to choose the moves that are worth a simulation."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter

from trustwell.arrays import Floats
from trustwell.reservoir.connections import connect
from trustwell.reservoir.curves import Snapshots
from trustwell.reservoir.model import Reservoir

_SPOTS, _STEPS = 1000, 255
USUAL_BORE = 0.1
"""Any usual radius ranks paths alike."""


def mobile_shares(
    reservoir: Reservoir, flood: Snapshots, first_day: float, sells_gas: bool
) -> NDArray[np.uint8]:
    """Mobile oil and mobile water by cell, in the mean after `first_day`, small enough to store.

    Free gas counts as oil if it is sold, else as water.
    """
    later = flood.days >= min(first_day, flood.days[-1])
    state = {key: maps[later].mean(axis=0, dtype=float) for key, maps in flood.maps.items()}
    gas = state.get("SGAS", 0.0)
    oil = np.maximum(state["SOIL"] - reservoir.residual_oil, 0.0) + gas * sells_gas
    water = np.maximum(state["SWAT"] - reservoir.connate_water, 0.0) + gas * (not sells_gas)
    return np.asarray(np.rint(_STEPS * np.clip([oil, water], 0, 1)), dtype=np.uint8)


class RemainingOil:
    def __init__(self, reservoir: Reservoir, shares: NDArray[np.uint8]) -> None:
        self._reservoir = reservoir
        wanted, unwanted = shares.reshape(2, -1) / _STEPS
        self._wanted, self._mobile = wanted, wanted + unwanted + 1e-9
        permeability, pores = reservoir.properties["PERMX"], reservoir.properties["PORV"]
        tight = 0.1 * np.average(permeability, weights=pores * wanted + 1e-30) + 1e-9
        self._reachable = pores * wanted * permeability / (permeability + tight)

    @cached_property
    def rich_spots(self) -> Floats:
        """The middles of cells that are rich in oil and poor in water."""
        return self._drawn(self._reachable * self._wanted / self._mobile)

    @cached_property
    def flank_spots(self) -> Floats:
        """Those of permeable cells with water, a few columns at most from much oil."""
        grid, properties = self._reservoir.grid, self._reservoir.properties
        nx, ny, _ = grid.dimensions
        columns = grid.active_cells % (nx * ny)
        oil = np.bincount(columns, self._reachable, nx * ny).reshape(ny, nx)
        near = np.sqrt(gaussian_filter(oil, max(np.sqrt(np.count_nonzero(oil)) / 10, 1.0)))
        watery = np.maximum(1 - self._wanted / self._mobile, 0.0) ** 2 + 0.05
        return self._drawn(near.ravel()[columns] * watery * np.sqrt(properties["PERMX"]))

    def promise(self, path: Floats) -> float:
        """High for a producer with little water in its inflow and much oil in its cells."""
        connections = connect(self._reservoir, path.tolist(), USUAL_BORE, 0.0)
        if not len(connections):
            return 0.0
        cells = np.searchsorted(self._reservoir.grid.active_cells, connections.cells)
        share = (
            connections.factor @ self._wanted[cells] / (connections.factor @ self._mobile[cells])
        )
        return float(share * self._reachable[cells].sum() ** 0.2)

    def _drawn(self, weights: Floats) -> Floats:
        weights, grid, random = weights + 1e-30, self._reservoir.grid, np.random.default_rng(0)
        return grid.centres(random.choice(grid.active_cells, _SPOTS, p=weights / weights.sum()))
