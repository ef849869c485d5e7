"""Well paths: heel, any bends and toe as (x, y, depth), or one (x, y) for a vertical well."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from trustwell.arrays import Floats
from trustwell.errors import InputError
from trustwell.reservoir.grid import Grid
from trustwell.reservoir.hexahedra import cell_axes, in_basis

PathPoints = Sequence[Sequence[float]] | Floats

# How far, in cells, a path may pass from the centres that it stands for. The first keeps it in
# every cell; the second straightens the staircase of cells that a slanted well makes.
_FAITHFUL, _STRAIGHTENED = 0.45, 1.0
_FEW_POINTS = 5


def polyline(grid: Grid, path: PathPoints) -> Floats:
    """The path's points (m, 3).

    One point, or a heel equal to the toe, is a vertical well through all active cells there.
    Where there are none it spans the grid's depths, so that it can still be drawn.
    """
    points = np.asarray(path, dtype=float)
    if not np.isfinite(points).all():
        raise InputError("a well's path has a coordinate that is not a finite number")
    if (points != points[0]).any():
        return points
    x, y = points[0, :2].tolist()
    top, bottom = grid.depth_range(x, y) or grid.bounds[:, 2].tolist()
    return np.array([[x, y, top], [x, y, bottom]])


def path_through(grid: Grid, cells: ArrayLike) -> tuple[tuple[float, ...], ...]:
    """A path with few bends through cells in order, from face to face."""
    ordered = np.array(list(dict.fromkeys(np.ravel(cells).tolist())), dtype=np.int64)
    if grid.active[ordered].any():
        ordered = ordered[grid.active[ordered]]
    centres = grid.centres(ordered)
    vertical = (tuple(centres[0, :2].tolist()),)
    if set(grid.trace(*polyline(grid, vertical)).cells.tolist()) == set(ordered.tolist()):
        return vertical
    axes = cell_axes(grid.corners(ordered))
    if len(ordered) == 1:
        points = centres + np.array([[-0.5], [0.5]]) * axes[0, 2]
    else:
        kept = _bends(centres, axes, _FAITHFUL)
        points = centres[kept if len(kept) <= _FEW_POINTS else _bends(centres, axes, _STRAIGHTENED)]
        outwards = points[[0, -1]] - points[[1, -2]]
        in_cells = np.abs(in_basis(axes[[0, -1]], outwards)).max(axis=1, keepdims=True)
        points[[0, -1]] += outwards / (2 * np.where(in_cells > 0, in_cells, np.inf))
    return tuple(tuple(point) for point in points.tolist())


def _bends(centres: Floats, axes: Floats, allowed: float) -> list[int]:
    """The points that Douglas–Peucker keeps, with distances measured in each cell's own size."""
    offsets = in_basis(axes, centres - centres[0])
    chords = in_basis(axes, np.broadcast_to(centres[-1] - centres[0], centres.shape))
    along = (offsets * chords).sum(axis=1) / np.maximum((chords**2).sum(axis=1), 1e-300)
    stray = np.abs(offsets - along.clip(0, 1)[:, None] * chords).max(axis=1)
    if stray.max() <= allowed:
        return [0, len(centres) - 1]
    worst = int(stray.argmax())
    before = _bends(centres[: worst + 1], axes[: worst + 1], allowed)
    return before[:-1] + [worst + n for n in _bends(centres[worst:], axes[worst:], allowed)]
