"""Steps of first order for what leaves the cells that a front is crossing.

Second-order backward differences carry a share α of the last step's flow into the next. Where a
cell has just been swept, that drains it past its residual oil, which never comes back. So a face
goes over to backward Euler, by a share c that grows with the oil that its upstream cell last lost:

    moved = α (last moved − c hₙ Fₙ) + (β + c (1 − β)) hₙ₊₁ Fₙ₊₁

This follows the time limiters of Duraisamy, Baeder and Liu (J. Sci. Comput. 19, 2003). It acts on
faces, so each component is still conserved.
"""

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.engine.black_oil.discretization import Discretization
from trustwell.engine.black_oil.dual_numbers import (
    constant,
    lane,
    load,
    store,
    times,
    total,
    value,
    with_value,
)
from trustwell.engine.black_oil.layout import OIL, PROPERTIES, VOLUME_FACTORS, Indices, Records
from trustwell.engine.black_oil.newton import Newton
from trustwell.engine.black_oil.well_coupling import block_times
from trustwell.engine.jit import entry

_SMOOTH, _ABRUPT = 0.015, 0.1
"""The shares of a cell's pore volume that it loses of oil in a step, for c = 0 and 1."""


class Fronts:
    """Scales the transmissibilities of its grid, which no other simulation may use."""

    def __init__(self, grid: Discretization) -> None:
        self._faces, self._own = grid.faces, grid.blocks.graph.weight
        self._used = grid.faces.records["transmissibility"]
        self._places, self._shares = np.empty(len(self._own), np.int64), np.empty(len(self._own))
        self._of_cells, self._limited = np.empty(len(grid.model.cells)), self._places[:0]
        self._forgotten = np.zeros((len(self._of_cells), 4))

    def begin_step(self, size: float, days: float) -> Floats:
        """`days` is β h. Returns Σ c hₙ Fₙ out of each cell, of shape (cells, 4)."""
        if count := len(self._limited):
            longer = 1 + self._shares[:count] * (size / days - 1)
            self._used[self._limited] = self._own[self._limited] * longer
        return self._forgotten

    def end_step(self, newton: Newton, gained: Floats, size: float) -> None:
        """In which the cells have `gained` these amounts, of shape (cells, 4)."""
        faces, rows, blocks = self._faces, newton.unknowns.properties, newton.jacobian
        _cell_shares(rows, newton.unknowns.amounts, gained, self._of_cells)
        graph = faces.rows, faces.earlier, faces.mirror, self._own, self._used
        fluxes = rows, blocks.lower, blocks.upper, newton.last_update
        found = self._of_cells, self._places, self._shares
        before = self._limited.copy()
        self._limited = self._places[: _limit_faces(*graph, *fluxes, size, self._forgotten, *found)]
        self._used[before] = self._own[before]


@entry
def _cell_shares(rows: Floats, amounts: Floats, gained: Floats, shares: Floats) -> None:
    for cell in range(len(shares)):
        factors = load(rows, cell * PROPERTIES + VOLUME_FACTORS)
        change = -lane(times(load(gained, cell), factors), 1 + OIL) / value(load(amounts, cell))
        shares[cell] = min(max((change - _SMOOTH) / (_ABRUPT - _SMOOTH), 0.0), 1.0)


@entry
def _limit_faces(
    starts: Indices,
    earlier: Indices,
    mirror: Indices,
    own: Floats,
    used: Floats,
    rows: Floats,
    lower: Records,
    upper: Records,
    update: Floats,
    size: float,
    forgotten: Floats,
    of_cells: Floats,
    places: Ints,
    shares: Floats,
) -> int:
    """List the faces whose c is over 0 in `places` and `shares`, and return how many they are.

    Fₙ is taken to the first order of Newton's last `update`, as the cells have booked it.
    """
    count = 0
    for cell in range(len(of_cells)):
        store(forgotten, cell, constant(0.0))
    for second in range(len(of_cells)):
        for face in range(np.int64(starts[second]), np.int64(starts[second + 1])):
            first = int(earlier[face])
            if of_cells[first] + of_cells[second] == 0.0:
                continue
            flux = block_times(upper, int(mirror[face]), with_value(load(update, second), 1.0))
            flux -= block_times(lower, face, with_value(load(update, first), 0.0))
            volume = total(times(flux, load(rows, first * PROPERTIES + VOLUME_FACTORS)))
            share = of_cells[first if volume > 0.0 else second]
            if share > 0.0 and volume != 0.0:
                moved = flux * (share * size * own[face] / used[face])
                store(forgotten, first, load(forgotten, first) + moved)
                store(forgotten, second, load(forgotten, second) - moved)
                places[count], shares[count] = face, share
                count += 1
    return count
