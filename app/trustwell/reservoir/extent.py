"""Where the active grid lies, answered for many points at once."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.reservoir.grid import Grid

_WALK = 12
_RIM = 0.499
"""How far from a column's middle, in column widths, a point is put when it is brought inside."""

_EXTENTS: WeakKeyDictionary[Grid, dict[tuple[int, int], "GridExtent"]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Place:
    """For each point, the nearest active column, and the top and bottom of its cells there."""

    column: Ints
    inside: Bools
    """Seen from above."""
    nearest: Floats
    """The point's x and y if it is inside, else ones that are."""
    top: Floats
    bottom: Floats


class GridExtent:
    """The columns that have active cells in some layers. A column's index is i + nx·j."""

    def __init__(self, grid: Grid, first: int, last: int) -> None:
        nx, ny, nz = grid.dimensions
        active = grid.active.reshape(nz, nx * ny)[first : last + 1]
        self.shape = np.array([nx, ny])
        self.columns: Ints = np.flatnonzero(active.any(axis=0))
        if not len(self.columns):
            return
        highest = first + active.argmax(axis=0)[self.columns]
        lowest = first + len(active) - 1 - active[::-1].argmax(axis=0)[self.columns]
        top = grid.corners(self.columns + nx * ny * highest)[:, :4]
        bottom = grid.corners(self.columns + nx * ny * lowest)[:, 4:]
        self.depths = float(top[..., 2].min()), float(bottom[..., 2].max())
        outlines = top[..., :2], bottom[..., :2]
        self.is_flat = bool(np.ptp(top[..., 2]) == 0 and np.ptp(bottom[..., 2]) == 0)

        # Each column is bilinear in (u, v), which run from −1/2 to 1/2: the terms 1, u, v, uv.
        terms = np.array([[1, 1, 1, 1], [-2, 2, -2, 2], [-2, -2, 2, 2], [4, -4, -4, 4]]) / 4
        top, bottom = terms @ top, terms @ bottom
        self.centres: Floats = (top + bottom)[:, 0] / 2
        self._surfaces = np.stack([top[..., 2], bottom[..., 2]], axis=-1)
        self._leans = not grid.pillars.vertical
        self._plan = terms @ grid.pillars.plan(self.columns, self.centres[:, 2:])
        self._lean = terms @ grid.pillars.plan(self.columns, self.centres[:, 2:] + 1) - self._plan
        self._inverse = np.linalg.pinv(self._plan[:, 1:3])

        self._ij = np.stack([self.columns % nx, self.columns // nx], axis=1)
        self._nearest = _nearest_active(self.columns, nx, ny)
        self._origin = self.centres[:, :2].mean(axis=0), self._ij.mean(axis=0)
        self._average_inverse = self._inverse.mean(axis=0)
        extent = np.ptp(np.concatenate(outlines).reshape(-1, 2), axis=0)
        area = np.abs(np.linalg.det(self._plan[:, 1:3])).sum()
        self.is_box = bool(area > (1 - 1e-9) * extent.prod())
        """Whether the columns fill a rectangle along x and y."""

    def place(self, points: Floats) -> Place:
        """Walk from column to column towards each point; `points` has shape (..., 3)."""
        shape, flat = points.shape[:-1], points.reshape(-1, 3)
        ij = self._origin[1] + (flat[:, :2] - self._origin[0]) @ self._average_inverse
        rows = self._row(ij)
        uv = self._within(rows, flat)
        for _ in range(_WALK):
            strays = np.flatnonzero(np.abs(uv).max(axis=1) > 0.5)
            closer = self._row(self._ij[rows[strays]] + uv[strays])
            moved = closer != rows[strays]
            if not moved.any():
                break
            strays = strays[moved]
            rows[strays] = closer[moved]
            uv[strays] = self._within(rows[strays], flat[strays])

        inside = np.abs(uv).max(axis=1) <= 0.5 + (1e-3 if self._leans else 1e-9)
        kept = np.where(inside[:, None], uv, np.clip(uv, -_RIM, _RIM))
        terms = _terms(kept)
        nearest = np.einsum("mt,mtx->mx", terms, self._outlines(rows, flat))
        top, bottom = np.einsum("mt,mts->sm", terms, self._surfaces[rows])
        return Place(
            self.columns[rows].reshape(shape),
            inside.reshape(shape),
            np.where(inside[:, None], flat[:, :2], nearest).reshape(*shape, 2),
            top.reshape(shape),
            bottom.reshape(shape),
        )

    def middle(self, columns: Ints) -> Floats:
        return self.centres[self._nearest[columns]]

    def _row(self, ij: Floats) -> Ints:
        i, j = np.clip(np.rint(ij), 0, self.shape - 1).astype(np.int64).T
        return np.asarray(self._nearest[i + self.shape[0] * j])

    def _outlines(self, rows: Ints, points: Floats) -> Floats:
        """The columns' terms at the points' depths, where pillars lean; at their middle for NaN."""
        if not self._leans:
            return np.asarray(self._plan[rows])
        below = points[:, 2] - self.centres[rows, 2]
        below[np.isnan(below)] = 0.0
        return np.asarray(self._plan[rows] + self._lean[rows] * below[:, None, None])

    def _within(self, rows: Ints, points: Floats) -> Floats:
        plan, inverse = self._outlines(rows, points), self._inverse[rows]
        uv = np.einsum("mx,mxu->mu", points[:, :2] - plan[:, 0], inverse)
        twist = np.clip(uv[:, :1] * uv[:, 1:], -0.25, 0.25) * plan[:, 3]
        uv -= np.einsum("mx,mxu->mu", twist, inverse)
        if self._leans:  # Neighbours must agree on the face between them, or a gap opens there.
            miss = points[:, :2] - np.einsum("mt,mtx->mx", _terms(uv), plan)
            near = np.abs(uv).max(axis=1, keepdims=True) < 1
            uv += near * np.einsum("mx,mxu->mu", miss, inverse)
        return np.asarray(uv)


def _terms(uv: Floats) -> Floats:
    return np.column_stack([np.ones(len(uv)), uv, uv[:, 0] * uv[:, 1]])


def extent_in(grid: Grid, layers: tuple[int, int] | None = None) -> GridExtent:
    """`layers` count from 1 and include both ends. Kept for as long as the grid lives."""
    first, last = layers or (1, grid.dimensions[2])
    extents = _EXTENTS.setdefault(grid, {})
    if (first, last) not in extents:
        extents[first, last] = GridExtent(grid, first - 1, last - 1)
    return extents[first, last]


def _nearest_active(columns: Ints, nx: int, ny: int) -> Ints:
    """For every column, the position in `columns` of one that is few steps away."""
    table = np.full((ny + 2, nx + 2), -1)
    inner = table[1:-1, 1:-1]
    inner[columns // nx, columns % nx] = np.arange(len(columns))
    while (inner < 0).any():
        sides = [table[:-2, 1:-1], table[2:, 1:-1], table[1:-1, :-2], table[1:-1, 2:]]
        np.copyto(inner, np.maximum.reduce(sides), where=inner < 0)
    return inner.flatten()
