"""Which quadrilateral covers each pixel. Colouring is then a look-up, however many cells."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Floats, Ints
from trustwell.reservoir.grid import MapAxes


@dataclass(frozen=True)
class Frame:
    """A rectangle of the plot and its size in pixels. Row 0 lies at `y[0]`."""

    x: tuple[float, float]
    y: tuple[float, float]
    width: int
    height: int
    map_axes: MapAxes | None = None
    """Given where the plot is in map coordinates. Points are still the grid's."""

    def to_pixels(self, points: Floats) -> Floats:
        if self.map_axes:
            points = self.map_axes.origin + points @ self.map_axes.axes
        density = self.width / (self.x[1] - self.x[0]), self.height / (self.y[1] - self.y[0])
        return np.asarray((points - (self.x[0], self.y[0])) * density)


def rasterize(quads: Floats, frame: Frame) -> NDArray[np.int32]:
    """For each pixel, the index of the convex quad that holds its centre, or −1."""
    pixels = frame.to_pixels(quads) - 0.5
    xs, ys = pixels[..., 0], pixels[..., 1]
    top, bottom = _span(ys.min(axis=1), ys.max(axis=1), frame.height)
    in_view = (xs.max(axis=1) >= 0) & (xs.min(axis=1) < frame.width)
    quad, row = _count_off(top, np.where(in_view, bottom, top))

    left, right = np.full(len(row), np.inf), np.full(len(row), -np.inf)
    for corner in range(4):
        x0, y0 = xs[quad, corner], ys[quad, corner]
        x1, y1 = xs[quad, corner - 1], ys[quad, corner - 1]
        crosses = (y0 <= row) != (y1 <= row)
        x = x0 + (row - y0) * (x1 - x0) / np.where(crosses, y1 - y0, 1)
        np.minimum(left, x, out=left, where=crosses)
        np.maximum(right, x, out=right, where=crosses)

    run, column = _count_off(*_span(left, right, frame.width))
    image = np.full((frame.height, frame.width), -1, dtype=np.int32)
    image[row[run], column] = quad[run]
    return image


def _span(low: Floats, high: Floats, size: int) -> tuple[Ints, Ints]:
    """The whole numbers in [low, high), within [0, size), as first and one past the last."""
    first, end = (np.ceil(np.clip(edge - 1e-6, 0, size)).astype(np.int64) for edge in (low, high))
    return first, np.maximum(first, end)


def _count_off(first: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Every number of every range, each with the index of its range."""
    counts = end - first
    owner = np.repeat(np.arange(len(first)), counts)
    return owner, np.arange(len(owner)) + (end - np.cumsum(counts))[owner]
