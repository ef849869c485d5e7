"""The faces between a reservoir's active cells."""

import numpy as np

from trustwell.arrays import Ints
from trustwell.engine.solvers.hierarchy import Graph
from trustwell.reservoir.model import Reservoir


def faces_of(reservoir: Reservoir) -> tuple[Graph, Ints]:
    """In natural order, not yet unique or sorted; and the axis, 0 to 2, that each face crosses."""
    grid, nnc = reservoir.grid, reservoir.nnc
    nx, ny, nz = grid.dimensions
    index = np.asarray(grid.active_index, np.int64).reshape(nz, ny, nx)
    east, north, below = np.full((3, nz, ny, nx), -1)
    east[:, :, :-1], north[:, :-1] = index[:, :, 1:], index[:, 1:]
    # Flow writes a connection across pinched-out cells as the upper cell's TRANZ.
    for k in reversed(range(nz - 1)):
        below[k] = np.where(index[k + 1] >= 0, index[k + 1], below[k + 1])
    active, size = index >= 0, len(grid.active_cells)
    first = np.concatenate([*[np.arange(size)] * 3, index.ravel()[nnc.first]])
    second = np.concatenate([east[active], north[active], below[active], index.ravel()[nnc.second]])
    regular = [reservoir.properties["TRAN" + axis] for axis in "XYZ"]
    weight = np.concatenate([*regular, nnc.transmissibility], dtype=float)
    apart = grid.ijk(nnc.first) != grid.ijk(nnc.second)
    axis = np.concatenate([np.repeat(np.arange(3), size), apart.argmax(axis=1)])
    kept = (second >= 0) & (weight > 0)
    return Graph(size, first[kept], second[kept], weight[kept]), axis[kept].astype(np.int8)
