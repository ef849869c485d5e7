"""The faces of the shown cells that can be seen from outside."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Bools, Floats, Ints
from trustwell.gui.models.loaded_field import Field

AUTOMATIC_HEIGHT = 0.22
"""The reservoir's height in the 3D view, as a share of its width."""
_TO_LIGHT = (-0.8, 0.6)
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
        relief = _relief(field, quads[-1]) if (axis, step) == (0, -1) else np.ones(len(exposed))
        light.append((brightness * relief).astype(np.float32))
    return Surface(
        np.concatenate(cells), np.concatenate(quads).astype(np.float32), np.concatenate(light)
    )


def _relief(field: Field, tops: Floats) -> Floats:
    """Hill shading, without which a structure of one colour looks flat."""
    size = np.ptp(field.grid.bounds, axis=0)
    scaled = tops * (1, 1, AUTOMATIC_HEIGHT * size[:2].max() / size[2])
    normals = np.cross(scaled[:, 2] - scaled[:, 0], scaled[:, 3] - scaled[:, 1])
    rises = np.divide(
        normals[:, :2] @ _TO_LIGHT, normals[:, 2], out=np.zeros(len(tops)), where=normals[:, 2] != 0
    )
    return np.asarray(0.88 - 0.22 * np.tanh(2 * rises)).clip(0, 1)


def _faulted(field: Field, axis: int, step: int, corners: list[int]) -> Bools:
    """The columns, as [j, i], that a fault parts from their neighbour on this side."""
    nx, ny, _ = field.grid.dimensions
    layer = np.arange(nx * ny) + field.richest_layer * nx * ny
    depths = field.grid.corners(layer)[..., 2].reshape(ny, nx, 8)
    facing = np.array(corners) ^ (2 if axis == 1 else 1)
    throw = depths[..., corners] - np.roll(depths, -step, axis - 1)[..., facing]
    return np.asarray(np.abs(throw).max(axis=2) > 0.01 * field.grid.cell_size[2])
