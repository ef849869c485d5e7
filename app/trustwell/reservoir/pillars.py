"""Corner-point geometry as COORD and ZCORN hold it. Corners are computed on demand."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Floats, Ints


class Pillars:
    """A column is numbered i + nx·j, and its four pillars di + 2·dj."""

    def __init__(
        self, dimensions: tuple[int, int, int], coord: NDArray[Any], zcorn: NDArray[Any]
    ) -> None:
        nx, ny, nz = self.dimensions = dimensions
        self.zcorn = np.asarray(zcorn).reshape(nz, 2, ny, 2, nx, 2)
        top, bottom = np.asarray(coord, dtype=float).reshape(-1, 2, 3).transpose(1, 0, 2)
        height = bottom[:, 2:] - top[:, 2:]
        # A pillar without height is vertical, by convention.
        self._slope = (bottom - top)[:, :2] / np.where(height == 0, np.inf, height)
        self._at_datum = top[:, :2] - self._slope * top[:, 2:]
        self.vertical = not self._slope.any()
        self._around = np.array([0, 1, nx + 1, nx + 2])
        corner = np.arange(8)
        self._offsets = (corner & 1) + 2 * nx * (corner >> 1 & 1) + 4 * nx * ny * (corner >> 2)

    def plan(self, columns: Ints, depths: Floats) -> Floats:
        """(n, 4, 2): where the columns' pillars pass `depths`, which broadcasts to (n, 4)."""
        pillars = (columns + columns // self.dimensions[0])[:, None] + self._around
        points = self._at_datum.take(pillars, axis=0)
        if not self.vertical:
            points += self._slope.take(pillars, axis=0) * depths[..., None]
        return np.asarray(points)

    def corners(self, cells: Ints) -> Floats:
        nx, ny, _ = self.dimensions
        k, columns = np.divmod(cells, nx * ny)
        first = 2 * columns + 2 * nx * (columns // nx) + 8 * nx * ny * k
        corners = np.empty((len(cells), 8, 3))
        corners[:, :, 2] = self.zcorn.take(first[:, None] + self._offsets)
        corners[:, :4, :2] = self.plan(columns, corners[:, :4, 2])
        corners[:, 4:, :2] = self.plan(columns, corners[:, 4:, 2])
        return corners

    def column_outline(self, column: int) -> list[list[float]]:
        """The four (x, y) of a column whose pillars are vertical."""
        pillars = self._around + (column + column // self.dimensions[0])
        return list(self._at_datum.take(pillars, axis=0).tolist())

    def face_depth(self, column: int, layer: int, side: int, u: float, v: float) -> float:
        """The depth of a cell's top (side 0) or bottom (side 1) at local coordinates."""
        j, i = divmod(column, self.dimensions[0])
        (a, b), (c, d) = self.zcorn[layer, side, j, :, i].tolist()
        near, far = a + (b - a) * u, c + (d - c) * u
        return float(near + (far - near) * v)
