"""A reservoir seen from above."""

import numpy as np
from PIL import Image, ImageDraw

from trustwell.arrays import Floats, Ints
from trustwell.reporting.charts.axes import Span
from trustwell.reporting.charts.colour_scale import Raster
from trustwell.reservoir.model import Reservoir
from trustwell.study.coordinates import Frame

_PIXELS = 360


class Plan:
    """The grid's columns as pixels, in the grid's coordinates or in a study's."""

    def __init__(self, reservoir: Reservoir, frame: Frame | None = None) -> None:
        grid = reservoir.grid
        nx, ny, self.layers = grid.dimensions
        self._layer, self._column = np.divmod(grid.active_cells, nx * ny)
        self._weights = np.asarray(reservoir.properties["PORV"], dtype=float)
        self._columns = nx * ny
        columns, tops = np.unique(self._column, return_index=True)
        outlines = grid.corners(grid.active_cells[tops])[:, [0, 1, 3, 2], :2]
        outlines = frame.from_grid(outlines) if frame else outlines
        low, high = outlines.min(axis=(0, 1)), outlines.max(axis=(0, 1))
        self.x: Span = (float(low[0]), float(high[0]))
        self.y: Span = (float(low[1]), float(high[1]))
        size = np.maximum(_PIXELS * (high - low) / (high - low).max(), 8).round()
        image = Image.new("I", (int(size[0]), int(size[1])), self._columns)
        draw = ImageDraw.Draw(image)
        for column, outline in zip(columns, (outlines - low) * size / (high - low), strict=True):
            draw.polygon(outline.ravel().tolist(), fill=int(column))
        self._pixels: Ints = np.asarray(image, dtype=np.int64)

    def raster(self, values: Floats, layer: int | None = None) -> Raster:
        """Of one layer, counted from 0, or the mean of each column by pore volume."""
        weights = self._weights if layer is None else self._weights * (self._layer == layer)
        total, weighted = (
            np.bincount(self._column, amounts, self._columns + 1)
            for amounts in (weights, weights * values)
        )
        means = np.divide(weighted, total, out=np.full(total.shape, np.nan), where=total > 0)
        return Raster(means[self._pixels], self.x, self.y)
