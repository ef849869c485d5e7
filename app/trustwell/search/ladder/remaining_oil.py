"""What the centre's wells leave in the ground, to choose the moves that are worth a simulation."""

from functools import cached_property

import numpy as np

from trustwell.arrays import Floats
from trustwell.reservoir.connections import connect
from trustwell.reservoir.curves import Snapshots
from trustwell.reservoir.model import Reservoir

_SPOTS = 1000
_BORE = 0.1
"""Any usual radius ranks paths alike."""


class RemainingOil:
    """The mean of the maps after `first_day`. Free gas counts as oil if sold, else as water."""

    def __init__(
        self, reservoir: Reservoir, flood: Snapshots, first_day: float, sells_gas: bool
    ) -> None:
        self._reservoir = reservoir
        later = flood.days >= min(first_day, flood.days[-1])
        state = {key: maps[later].mean(axis=0, dtype=float) for key, maps in flood.maps.items()}
        gas = state.get("SGAS", 0.0)
        wanted = np.maximum(state["SOIL"] - reservoir.residual_oil, 0.0) + gas * sells_gas
        water = np.maximum(state["SWAT"] - reservoir.connate_water, 0.0)
        self._wanted, self._mobile = wanted, wanted + water + gas * (not sells_gas) + 1e-9
        permeability, pores = reservoir.properties["PERMX"], reservoir.properties["PORV"]
        tight = 0.1 * np.average(permeability, weights=pores * wanted + 1e-30) + 1e-9
        self._reachable = pores * wanted * permeability / (permeability + tight)

    @cached_property
    def spots(self) -> Floats:
        """The middles of cells that are rich in oil and poor in water."""
        weights, grid = self._reachable * self._wanted / self._mobile + 1e-30, self._reservoir.grid
        random = np.random.default_rng(0)
        return grid.centres(random.choice(grid.active_cells, _SPOTS, p=weights / weights.sum()))

    def promise(self, path: Floats) -> float:
        """High for a producer with little water in its inflow and much oil in its cells."""
        connections = connect(self._reservoir, path.tolist(), _BORE, 0.0)
        if not len(connections):
            return 0.0
        cells = np.searchsorted(self._reservoir.grid.active_cells, connections.cells)
        share = (
            connections.factor @ self._wanted[cells] / (connections.factor @ self._mobile[cells])
        )
        return float(share * self._reachable[cells].sum() ** 0.2)
