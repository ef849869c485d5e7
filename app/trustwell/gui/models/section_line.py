"""The line on the map under which a vertical section hangs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trustwell.arrays import Floats
from trustwell.gui.models.loaded_field import Field
from trustwell.study.schema import WellPath


@dataclass(frozen=True)
class Trace:
    """`start` is the section's horizontal coordinate at the first corner."""

    corners: tuple[tuple[float, float], ...]
    start: float = 0.0

    @cached_property
    def points(self) -> Floats:
        return np.array(self.corners)

    @cached_property
    def distances(self) -> Floats:
        return np.cumsum([self.start, *self._legs[1]])

    @cached_property
    def _legs(self) -> tuple[Floats, Floats]:
        steps = np.diff(self.points, axis=0)
        return steps, np.linalg.norm(steps, axis=1)

    @cached_property
    def axis_name(self) -> str:
        spread = np.ptp(self.points, axis=0)
        if len(self.corners) == 2 and spread.min() <= 1e-9 * spread.max():
            return "xy"[int(spread.argmax())]
        return "Distance along the section"

    def place(self, along: float) -> Floats:
        """The x and y of a place on the section."""
        return np.array([np.interp(along, self.distances, axis) for axis in self.points.T])

    def locate(self, points: Floats) -> tuple[Floats, Floats]:
        """For each point, where the section comes nearest to it, and how near."""
        steps, lengths = self._legs
        offsets = points[:, None, :2] - self.points[:-1]
        shares = ((offsets * steps).sum(axis=2) / lengths**2).clip(0, 1)
        gaps = np.hypot(*(offsets - shares[..., None] * steps).T).T
        nearest, rows = gaps.argmin(axis=1), np.arange(len(points))
        along = self.distances[nearest] + shares[rows, nearest] * lengths[nearest]
        return along, gaps[rows, nearest]

    def project(self, points: Floats) -> Floats:
        """(x, y, depth) → (along, depth)."""
        points = np.asarray(points, dtype=float)
        return np.column_stack([self.locate(points)[0], points[:, 2]])


def trace_along(field: Field, path: WellPath | Floats) -> Trace:
    """Through a well and on to the grid's edges; along x if the well is vertical."""
    points = np.array([point[:2] for point in path], dtype=float)
    apart = np.linalg.norm(np.diff(points, axis=0), axis=1) > 1e-3 * field.grid.cell_size[0]
    points = points[np.concatenate([[True], apart])]
    if len(points) == 1:
        points = np.array([points[0], points[0] + (0.01 * field.grid.cell_size[0], 0)])
    ends = _to_edge(field, points[1], points[0]), _to_edge(field, points[-2], points[-1])
    points[[0, -1]] = ends
    return trace_through(points)


def trace_of_slice(field: Field, axis: int, index: int) -> Trace:
    """Along the cells with this I (axis 0) or J (axis 1)."""
    nx, ny, _ = field.grid.dimensions
    outlines = field.footprints[1].reshape(ny, nx, 4, 2)
    if axis == 0:
        ends = outlines[0, index, [0, 1]], outlines[-1, index, [3, 2]]
    else:
        ends = outlines[index, 0, [0, 3]], outlines[index, -1, [1, 2]]
    return trace_through(np.array([end.mean(axis=0) for end in ends]))


def trace_through(points: Floats) -> Trace:
    """One along the x or y axis takes that coordinate for its own."""
    trace = Trace(tuple((float(x), float(y)) for x, y in points))
    if trace.axis_name not in ("x", "y"):
        return trace
    corners = tuple(sorted(trace.corners, key=lambda c: c["xy".index(trace.axis_name)]))
    return Trace(corners, corners[0]["xy".index(trace.axis_name)])


def _to_edge(field: Field, behind: Floats, end: Floats) -> Floats:
    direction = end - behind
    low, high = field.grid.bounds[:, :2]
    moving = direction != 0
    reach = (np.where(direction > 0, high, low) - end)[moving] / direction[moving]
    return np.asarray(end + max(0.0, reach.min()) * direction)
