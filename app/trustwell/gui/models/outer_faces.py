"""The faces of the shown cells that can be seen from outside."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Bools, Ints
from trustwell.gui.models.loaded_field import Field

# (axis of the [k, j, i] array, step, the face's corners in order, how brightly it is lit)
_FACES = (
    (0, -1, [0, 1, 3, 2], 1.0),
    (0, 1, [4, 5, 7, 6], 0.6),
    (1, -1, [0, 1, 5, 4], 0.82),
    (1, 1, [2, 3, 7, 6], 0.82),
    (2, -1, [0, 2, 6, 4], 0.68),
    (2, 1, [1, 3, 7, 5], 0.68),
)


@dataclass(frozen=True, eq=False)
class Surface:
    cells: Ints
    quads: NDArray[np.float32]
    """(n, 4, 3), from the middle of the grid, since single precision is too coarse for a map."""
    light: NDArray[np.float32]


def surface_of(field: Field, shown: Bools) -> Surface:
    """`shown` has a value for each active cell."""
    grid = field.grid
    nx, ny, nz = grid.dimensions
    solid = np.zeros(nx * ny * nz, dtype=bool)
    solid[grid.active_cells[shown]] = True
    padded = np.pad(solid.reshape(nz, ny, nx), 1)
    cells, quads, light = [], [], []
    for axis, step, corners, brightness in _FACES:
        hidden = np.roll(padded, -step, axis)[1:-1, 1:-1, 1:-1]
        if axis:
            hidden = hidden & ~_faulted(field, axis, step, corners)
        exposed = np.flatnonzero(solid & ~hidden.ravel())
        cells.append(exposed)
        quads.append(grid.corners(exposed)[:, corners] - grid.bounds.mean(axis=0))
        light.append(np.full(len(exposed), brightness, dtype=np.float32))
    return Surface(
        np.concatenate(cells), np.concatenate(quads).astype(np.float32), np.concatenate(light)
    )


def _faulted(field: Field, axis: int, step: int, corners: list[int]) -> Bools:
    """The columns, as [j, i], that a fault parts from their neighbour on this side."""
    nx, ny, _ = field.grid.dimensions
    layer = np.arange(nx * ny) + field.richest_layer * nx * ny
    depths = field.grid.corners(layer)[..., 2].reshape(ny, nx, 8)
    facing = np.array(corners) ^ (2 if axis == 1 else 1)
    throw = depths[..., corners] - np.roll(depths, -step, axis - 1)[..., facing]
    return np.asarray(np.abs(throw).max(axis=2) > 0.01 * field.grid.cell_size[2])
