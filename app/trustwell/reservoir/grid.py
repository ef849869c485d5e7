"""A corner-point grid. A cell is its natural index i + nx·(j + ny·k), counted from 0."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from trustwell.arrays import Bools, Floats, Ints
from trustwell.reservoir.cell_index import CellIndex
from trustwell.reservoir.hexahedra import cell_axes, extents, plan_coordinates
from trustwell.reservoir.pillars import Pillars
from trustwell.reservoir.tracing import Pieces, cell_at, trace
from trustwell.reservoir.units import UNITS

_CHUNK = 1 << 15


@dataclass(frozen=True, eq=False)
class MapAxes:
    """Map coordinates are origin + (x, y) @ axes, in `unit`."""

    origin: Floats
    axes: Floats
    unit: str
    origin_unit: str = ""
    """That of MAPUNITS, where it is not `unit`. As in resdata, the origin is not converted."""

    def to_map(self, xy: Floats) -> Floats:
        return np.asarray(self.origin + xy @ self.axes)

    @property
    def by_mapunits(self) -> "MapAxes":
        """The map whose distances are in the origin's unit too."""
        metres = {units.length: units.metres for units in UNITS.values()}
        unit = self.origin_unit or self.unit
        return MapAxes(self.origin, self.axes * (metres[self.unit] / metres[unit]), unit)


class Grid:
    def __init__(
        self,
        dimensions: tuple[int, int, int],
        coord: NDArray[Any],
        zcorn: NDArray[Any],
        active: Bools | None = None,
        map_axes: MapAxes | None = None,
    ) -> None:
        self.dimensions = dimensions
        self.active: Bools = np.ones(math.prod(dimensions), bool) if active is None else active
        self.map_axes = map_axes
        self.pillars = Pillars(dimensions, coord, zcorn)

    @cached_property
    def _index(self) -> CellIndex:
        return CellIndex(self.pillars, self.active)

    @cached_property
    def active_cells(self) -> Ints:
        return np.flatnonzero(self.active)

    @cached_property
    def active_index(self) -> Ints:
        """Each cell's position among the active ones, or −1."""
        return np.where(self.active, self.active.cumsum() - 1, -1)

    @property
    def bounds(self) -> Floats:
        """(2, 3): least and greatest x, y and depth of the columns' active parts."""
        return self._index.bounds

    @cached_property
    def cell_size(self) -> tuple[float, float, float]:
        """The median DX, DY and DZ."""
        cells = self.active_cells
        if len(cells) > _CHUNK:
            cells = np.random.default_rng(0).choice(cells, _CHUNK)
        sizes = extents(cell_axes(self.corners(cells)))
        dx, dy, dz = np.median(sizes[sizes[:, 2] > 0], axis=0).tolist()
        return dx, dy, dz

    @property
    def has_map_axes(self) -> bool:
        return self.map_axes is not None

    def to_map(self, xy: ArrayLike) -> Floats:
        """Map coordinates of points (..., 2); the same points if the grid has no map axes."""
        points = np.asarray(xy, dtype=float)
        return points if self.map_axes is None else self.map_axes.to_map(points)

    def cell(self, i: int, j: int, k: int) -> int:
        nx, ny, _ = self.dimensions
        return i + nx * (j + ny * k)

    def ijk(self, cells: ArrayLike) -> Ints:
        nx, ny, _ = self.dimensions
        rows, i = np.divmod(_as_cells(cells), nx)
        return np.column_stack([i, rows % ny, rows // ny])

    def corners(self, cells: ArrayLike) -> Floats:
        """(n, 8, 3), with corner di + 2·dj + 4·dk."""
        return self.pillars.corners(_as_cells(cells))

    def centres(self, cells: ArrayLike) -> Floats:
        wanted = _as_cells(cells)
        parts = np.split(wanted, range(_CHUNK, len(wanted), _CHUNK))
        return np.concatenate([np.full(8, 1 / 8) @ self.corners(part) for part in parts])

    def trace(self, start: Floats, end: Floats) -> Pieces:
        """The pieces of a straight line that lie in active cells."""
        return self.trace_path(np.array([start, end], dtype=float))

    def trace_path(self, points: Floats) -> Pieces:
        """The same for the lines between points (m, 3)."""
        return trace(self.pillars, self._index, points)

    def locate(self, point: ArrayLike) -> int | None:
        """The active cell that holds (x, y, depth)."""
        position = np.asarray(point, dtype=float)
        return cell_at(self.pillars, self._index, position) if np.isfinite(position).all() else None

    def depth_range(
        self, x: float, y: float, layers: tuple[int, int] | None = None
    ) -> tuple[float, float] | None:
        """Top and bottom of the active cells under a point, within first and last layer."""
        if not math.isfinite(x + y):
            return None
        first, last = layers or (0, self.dimensions[2] - 1)
        find = self._depths_in_columns if self.pillars.vertical else self._depths_by_tracing
        depths = find(float(x), float(y), max(first, 0), last)
        return (min(depths), max(depths)) if depths else None

    def _depths_in_columns(self, x: float, y: float, first: int, last: int) -> list[float]:
        depths: list[float] = []
        slack_x, slack_y, _ = self._index.tolerance.tolist()
        for column in self._index.columns_at(x, y):
            (layers,) = self._index.present[column, first : last + 1].nonzero()
            if not len(layers):
                continue
            quad = self.pillars.column_outline(column)
            for u, v, miss_x, miss_y in plan_coordinates(quad, x, y):
                if abs(miss_x) <= slack_x and abs(miss_y) <= slack_y:
                    depths.append(self.pillars.face_depth(column, first + layers[0], 0, u, v))
                    depths.append(self.pillars.face_depth(column, first + layers[-1], 1, u, v))
                    break
        return depths

    def _depths_by_tracing(self, x: float, y: float, first: int, last: int) -> list[float]:
        top, bottom = self.bounds[:, 2].tolist()
        pieces = self.trace(np.array([x, y, top]), np.array([x, y, bottom]))
        layers = pieces.cells // (self.dimensions[0] * self.dimensions[1])
        wanted = (layers >= first) & (layers <= last)
        fractions = np.concatenate([pieces.enter[wanted], pieces.leave[wanted]])
        return list((top + (bottom - top) * fractions).tolist())


def _as_cells(cells: ArrayLike) -> Ints:
    return np.asarray(cells, dtype=np.int64).reshape(-1)
