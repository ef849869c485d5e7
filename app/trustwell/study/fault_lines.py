"""Where a deck's faults lie, seen from above."""

from weakref import WeakKeyDictionary

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.deck.faults_and_contacts import named_faults
from trustwell.reservoir.grid import Grid
from trustwell.simulators.opening import Model

_AROUND = np.array([0, 1, 3, 2, 0])
"""A cell's top corners in the order in which its sides are numbered."""

_lines: WeakKeyDictionary[Model, Floats] = WeakKeyDictionary()


def fault_lines(model: Model) -> Floats:
    """(n, 2, 3) at depth 0: the top and the bottom edge of each faulted side of a column.

    Faults are those that FAULTS names, and any throw of more than a cell's thickness. A grid of
    level blocks has such steps wherever it dips, so there only FAULTS counts.
    """
    if model not in _lines:
        grid = model.reservoir.grid
        faces = [4 * fault.cells + fault.sides for fault in named_faults(model.deck, grid)]
        faces += [] if model.deck.has("TOPS") else _thrown(grid)
        _lines[model] = _edges(grid, np.unique(np.concatenate([np.empty(0, np.int64), *faces])))
    return _lines[model]


def _thrown(grid: Grid) -> list[Ints]:
    """As 4·cell + side."""
    nx, ny, nz = grid.dimensions
    depths, active = grid.pillars.zcorn, grid.active.reshape(nz, ny, nx)
    along_i = np.abs(depths[..., 1:, 0] - depths[..., :-1, 1]).max(axis=(1, 3))
    along_j = np.abs(depths[:, :, 1:, 0] - depths[:, :, :-1, 1]).max(axis=(1, 4))
    faces = []
    for side, throws, both in (
        (1, along_i, active[:, :, 1:] & active[:, :, :-1]),
        (2, along_j, active[:, 1:] & active[:, :-1]),
    ):
        k, j, i = np.nonzero(both & (throws > grid.cell_size[2]))
        faces.append(4 * (i + nx * (j + ny * k)) + side)
    return faces


def _edges(grid: Grid, faces: Ints) -> Floats:
    """`faces` are in order, and so from the top down."""
    per_layer, edges = 4 * grid.dimensions[0] * grid.dimensions[1], []
    for ordered, first_corner in ((faces, 0), (faces[::-1], 4)):
        cells, sides = np.divmod(ordered[np.unique(ordered % per_layer, return_index=True)[1]], 4)
        ends = first_corner + _AROUND[np.column_stack([sides, sides + 1])]
        edges.append(grid.corners(cells)[np.arange(len(cells))[:, None], ends] * [1, 1, 0])
    return np.unique(np.concatenate(edges), axis=0)
