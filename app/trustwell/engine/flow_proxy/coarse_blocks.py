"""A reservoir's cells gathered into some hundreds of blocks."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.reservoir.model import Reservoir

_FEWEST, _MOST = 200, 1000


@dataclass(frozen=True, eq=False)
class Blocks:
    of_cell: Ints
    """An active array."""
    factors: Ints
    """Cells to a block along i, j and k."""
    transmissibility: Floats
    """Symmetric, of shape (blocks, blocks)."""

    def total(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.of_cell, values), dtype=float)


def coarsen(reservoir: Reservoir, keep_layers: bool) -> Blocks:
    grid = reservoir.grid
    ijk = grid.ijk(grid.active_cells)
    factors = _factors(ijk, keep_layers)
    keys = np.ravel_multi_index(tuple((ijk // factors).T), grid.dimensions)
    of_cell = np.unique(keys, return_inverse=True)[1]
    links = np.zeros((of_cell.max() + 1,) * 2)
    for axis, name in enumerate(("TRANX", "TRANY", "TRANZ")):
        if name in reservoir.properties:
            first, second, values = _across(reservoir, name, axis, int(factors[axis]))
            np.add.at(links, (of_cell[first], of_cell[second]), values)
    nnc = reservoir.nnc
    first, second = grid.active_index[nnc.first], grid.active_index[nnc.second]
    known = (first >= 0) & (second >= 0) & (nnc.transmissibility > 0)
    values = nnc.transmissibility[known] / factors[:2].mean()
    np.add.at(links, (of_cell[first[known]], of_cell[second[known]]), values)
    np.fill_diagonal(links, 0.0)
    return Blocks(of_cell, factors, links + links.T)


def _factors(ijk: Ints, keep_layers: bool) -> Ints:
    """Coarsen whichever axis has the most blocks, until there are few enough."""
    extents, factors = np.ptp(ijk, axis=0) + 1, np.ones(3, dtype=np.int64)
    filled = len(ijk) / extents.prod()
    while filled * (counts := -(-extents // factors)).prod() > np.clip(
        len(ijk) / 2, _FEWEST, _MOST
    ):
        priority = counts * [1, 1, 1.5 if keep_layers else 20] * (counts > 1)
        factors[priority.argmax()] += 1
    return factors


def _across(reservoir: Reservoir, name: str, axis: int, factor: int) -> tuple[Ints, Ints, Floats]:
    """Cells that face each other across a block's side, and their row's share of its conductance.

    A row's faces from the middle of one block to the middle of the next act in series.
    """
    grid = reservoir.grid
    faces = np.zeros(len(grid.active))
    faces[grid.active_cells] = reservoir.properties[name]
    faces, cells = (
        np.moveaxis(array.reshape(grid.dimensions[::-1]), 2 - axis, 0)
        for array in (faces, grid.active_index)
    )
    sides = np.arange(factor - 1, len(faces) - 1, factor)
    resistance, counted = np.zeros(faces[sides].shape), np.zeros(faces[sides].shape)
    for shift in range(-(factor // 2), factor // 2 + 1):
        weight = 0.5 if 2 * abs(shift) == factor else 1.0
        row = faces[np.minimum(sides + shift, len(faces) - 1)]
        resistance += weight / np.where(row > 0, row, np.inf)
        counted += weight * (row > 0)
    first, second = cells[sides], cells[sides + 1]
    open_ = (faces[sides] > 0) & (first >= 0) & (second >= 0)
    return first[open_], second[open_], counted[open_] / (factor * resistance[open_])
