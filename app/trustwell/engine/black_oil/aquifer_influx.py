"""The water that aquifers give to the cells of one simulation.

An aquifer that has given W, with the influence function P of t / T, gives (Carter and Tracy, 1960)

    dW/dt = (β Δp − P′ W) / (T P − t P′)

in surface volumes, as in OPM Flow. Δp is the cells' mean fall in water pressure. Each cell takes
its share of that by its own Δp, so water also crosses the aquifer from one cell to another.
"""

import numpy as np

from trustwell.arrays import Floats
from trustwell.engine.black_oil import layout
from trustwell.engine.black_oil.aquifer_tables import Aquifer
from trustwell.engine.black_oil.discretization import Discretization

_WATER_PRESSURE = layout.PRESSURE + layout.WATER
_MOST_LAGGED = 0.5
"""Of the implicit flow across an aquifer. Lagged flow that outweighs it would be unstable."""


class AquiferInflux:
    """Arrays of connections have an entry for each pair of an aquifer and a block."""

    def __init__(self, grid: Discretization, initial: Floats, given: Floats | None) -> None:
        """A cell's pressure stays as far from its block's as in the `initial` properties."""
        aquifers, blocks = grid.field.aquifers, grid.blocks
        shift = grid.field.water_pressure - initial[blocks.number, _WATER_PRESSURE, 0]
        self._aquifers, size = aquifers, blocks.graph.size
        pairs = np.concatenate([n * size + blocks.number[a.cells] for n, a in enumerate(aquifers)])
        pairs, connection = np.unique(pairs, return_inverse=True)
        shares = np.concatenate([aquifer.shares for aquifer in aquifers])
        at_rest = np.concatenate([aquifer.at_rest - shift[aquifer.cells] for aquifer in aquifers])
        self._owner, self._blocks = np.divmod(pairs, size)
        self._shares = np.bincount(connection, shares)
        self._at_rest = np.bincount(connection, shares * at_rest) / self._shares
        self.cells, self._cell = np.unique(self._blocks, return_inverse=True)
        self._capacity = np.array([aquifer.capacity for aquifer in aquifers])
        self.given = np.zeros(len(aquifers)) if given is None else given
        """By each aquifer so far."""
        self._gained = self._remembered = np.zeros(len(aquifers))
        self._days, self._index = 0.0, np.zeros(len(pairs))
        self._source = self._rates = self._index

    def begin_step(self, properties: Floats, end: float, memory: float, days: float) -> None:
        """Make each rate a line in the cell's pressure, for W = Wₙ + memory · ΔWₙ + days · Σ rates.

        The total is implicit in W. That slows the flow across the aquifer, so the rest of it is
        added at the pressures with which the step begins.
        """
        slope, intercept = np.transpose([_tangent(aquifer, end) for aquifer in self._aquifers])
        self._remembered, self._days = memory * self._gained, days
        resistance = intercept + days * slope
        index, used = self._capacity / resistance, slope * (self.given + self._remembered)
        lagged = index * np.minimum(days * slope / np.maximum(intercept, 1e-30), _MOST_LAGGED)
        fall = self._at_rest - properties[self._blocks, _WATER_PRESSURE, 0]
        uneven = fall - np.bincount(self._owner, self._shares * fall)[self._owner]
        self._index = self._shares * index[self._owner]
        self._source = self._index * self._at_rest + self._shares * (
            lagged[self._owner] * uneven - (used / resistance)[self._owner]
        )

    def add(self, properties: Floats, jacobian: layout.Jacobian, storage: Floats) -> None:
        """To the cells' balances of water, and to the pressure equation."""
        cells, index = self.cells, np.bincount(self._cell, self._index)
        outflow = index[:, None] * properties[cells, _WATER_PRESSURE]
        outflow[:, 0] -= np.bincount(self._cell, self._source)
        jacobian.diagonal[cells, layout.WATER] += outflow
        storage[cells] += index * jacobian.weights[cells, 1 + layout.WATER]

    def linearise(self, properties: Floats, change: Floats) -> None:
        """The rates after Newton's update, to first order, as the cells book them."""
        pressure = properties[self._blocks, _WATER_PRESSURE]
        after = pressure[:, 0] + (pressure * change[self._blocks])[:, 1:].sum(axis=1)
        self._rates = self._source - self._index * after

    def end_step(self) -> None:
        self._gained = self._remembered + self._days * np.bincount(self._owner, self._rates)
        self.given = self.given + self._gained


def _tangent(aquifer: Aquifer, day: float) -> tuple[float, float]:
    """P′ and T P − t P′, from the table, which goes on straight beyond its ends."""
    times, pressures = aquifer.influence
    row = min(max(int(np.searchsorted(times, day / aquifer.time_constant)), 1), len(times) - 1)
    slope = (pressures[row] - pressures[row - 1]) / (times[row] - times[row - 1])
    return slope, aquifer.time_constant * max(pressures[row] - times[row] * slope, 0.0)
