"""Finds the cells near a line, at a cost that follows the line and not the size of the grid."""

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.reservoir.pillars import Pillars

# A line is sampled every half bin, so a column is listed in bins up to a quarter bin away.
_SAMPLES_PER_BIN = 2


def ranges(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Many ranges in one array: which range each element is from, and the element."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + (starts + counts - counts.cumsum())[owners]


def within_boxes(start: Floats, step: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """The t in [0, 1] at which start + t·step enters and leaves boxes; enter > leave if never."""
    step = np.where(np.abs(step) < 1e-100, 1e-100, step)
    first, second = (low - start) / step, (high - start) / step
    enter = np.minimum(first, second).max(axis=-1, initial=0.0)
    return enter, np.maximum(first, second).min(axis=-1, initial=1.0)


class CellIndex:
    """Columns binned in plan, and the depths of their cells. Holds active cells with volume."""

    def __init__(self, pillars: Pillars, active: Bools) -> None:
        nx, ny, nz = pillars.dimensions
        self._columns = nx * ny
        tops, bottoms = _depth_limits(pillars, active)
        self._tops, self._bottoms = tops, bottoms
        self.present = np.isfinite(tops)
        """(columns, nz): which cells a path can be in."""
        columns = np.flatnonzero(self.present.any(axis=1))
        depths = np.array([tops.min(axis=1)[columns], bottoms.max(axis=1)[columns]])
        plans = [pillars.plan(columns, depth[:, None]).transpose(1, 0, 2) for depth in depths]
        outline = np.concatenate(plans)
        low = np.column_stack([outline.min(axis=0), depths[0]])
        high = np.column_stack([outline.max(axis=0), depths[1]])
        self.bounds = np.array([low.min(axis=0), high.max(axis=0)])
        margin = 0.01 * (self.bounds[1] - self.bounds[0])
        self.surroundings = (self.bounds[0] - margin, self.bounds[1] + margin)
        """A box whose sides are plainly outside every cell."""
        size = np.median(high - low, axis=0)
        # Files hold single precision, so a point typed on a face may miss it by this much.
        rounding = np.finfo(np.float32).eps * np.abs(self.bounds).max(axis=0)
        self.tolerance: Floats = np.minimum(rounding, 1e-3 * size / (1, 1, nz)) + 1e-12
        self._low, self._high = np.zeros((2, nx * ny, 3))
        self._low[columns], self._high[columns] = low - self.tolerance, high + self.tolerance
        self._fill_bins(columns, size[:2])

    def _fill_bins(self, columns: Ints, size: Floats) -> None:
        self._origin = self.bounds[0, :2]
        span = np.maximum(self.bounds[1, :2] - self._origin, 1e-9)
        shape = np.ceil(span / np.maximum(2 * size, 1e-4 * span))
        shape = np.ceil(shape / max(1.0, np.sqrt(shape.prod() / (4 * len(columns)))))
        self._shape, self._width = shape.astype(np.int64), span / shape
        reach = self._width / (2 * _SAMPLES_PER_BIN)
        first = self._bin(self._low[columns, :2] - reach)
        counts = self._bin(self._high[columns, :2] + reach) - first + 1
        owners, rows = ranges(first[:, 1], counts[:, 1])
        strips, bins = ranges(first[owners, 0] + rows * self._shape[0], counts[owners, 0])
        self._listed = columns[owners[strips]][np.argsort(bins, kind="stable")]
        self._counts = np.bincount(bins, minlength=self._shape.prod())
        self._starts = self._counts.cumsum() - self._counts

    def _bin(self, points: Floats) -> Ints:
        position = np.minimum((points - self._origin) / self._width, self._shape - 1)
        return np.asarray(np.maximum(position, 0), dtype=np.int64)

    def columns_at(self, x: float, y: float) -> list[int]:
        """The columns whose boxes hold a point in plan."""
        point = np.array([x, y])
        i, j = self._bin(point).tolist()
        place = i + j * self._shape[0]
        columns = self._listed[self._starts[place] : self._starts[place] + self._counts[place]]
        boxes = self._low.take(columns, axis=0).tolist(), self._high.take(columns, axis=0).tolist()
        return [
            column
            for column, low, high in zip(columns.tolist(), *boxes, strict=True)
            if low[0] <= x <= high[0] and low[1] <= y <= high[1]
        ]

    def cells_near(self, starts: Floats, steps: Floats) -> tuple[Ints, Ints]:
        """Each line start + t·step, t in [0, 1], with each cell that it may touch.

        By line, then column, then layer.
        """
        gaps = (_SAMPLES_PER_BIN * np.abs(steps[:, :2] / self._width).max(axis=1)).astype(int) + 1
        lines, numbers = ranges(np.zeros_like(gaps), gaps + 1)
        i, j = self._bin(starts[lines, :2] + (numbers / gaps[lines])[:, None] * steps[lines, :2]).T
        bins = i + j * self._shape[0]
        samples, listed = ranges(self._starts[bins], self._counts[bins])
        pairs = np.unique(lines[samples] * self._columns + self._listed[listed])
        lines, columns = np.divmod(pairs, self._columns)
        boxes = self._low[columns], self._high[columns]
        enter, leave = within_boxes(starts[lines], steps[lines], *boxes)
        met = enter <= leave
        lines, columns = lines[met], columns[met]
        depths = (starts[lines, 2] + steps[lines, 2] * np.array([enter[met], leave[met]]))[
            ..., None
        ]
        above = self._tops[columns] <= depths.max(axis=0) + self.tolerance[2]
        below = self._bottoms[columns] >= depths.min(axis=0) - self.tolerance[2]
        which, layers = np.nonzero(above & below)
        return lines[which], np.asarray(columns[which] + self._columns * layers)


def _depth_limits(pillars: Pillars, active: Bools) -> tuple[Floats, Floats]:
    """(columns, nz) least and greatest depths; infinite for inactive and collapsed cells."""
    nx, ny, nz = pillars.dimensions
    tops, bottoms = np.empty((2, nz, nx * ny))
    for k, (layer, alive) in enumerate(zip(pillars.zcorn, active.reshape(nz, -1), strict=True)):
        depths = layer.transpose(0, 2, 4, 1, 3).reshape(8, -1)
        present = alive & (depths[:4] != depths[4:]).any(axis=0)
        tops[k] = np.where(present, depths.min(axis=0), np.inf)
        bottoms[k] = np.where(present, depths.max(axis=0), -np.inf)
    return np.ascontiguousarray(tops.T), np.ascontiguousarray(bottoms.T)
