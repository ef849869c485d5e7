"""A well's whole hole as a survey: stations with measured depth, place, direction and dogleg."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from trustwell.arrays import Floats, Ints
from trustwell.reservoir import arcs
from trustwell.reservoir.cell_index import ranges
from trustwell.reservoir.grid import MapAxes
from trustwell.reservoir.units import Units

STATION_METRES = 10.0
_STATION_DEGREES = 2.0


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Stations are at most 10 m apart, and in the grid's coordinates unless `on_map` made them.

    Measured depth counts from the platform, or else from the path's first point.
    """

    md: Floats
    points: Floats
    """(n, 3): x, y and depth."""
    directions: Floats
    """(n, 3) unit vectors. At a corner, that of the line which ends there."""
    dogleg: Floats
    """Since the station before, in degrees per 30 m or per 100 ft."""
    targets: Ints
    """The station of each point of the well's path, from heel to toe."""
    corners: Ints
    """The stations that give the shape: the hole is straight between them."""

    @property
    def x(self) -> Floats:
        return self.points[:, 0]

    @property
    def y(self) -> Floats:
        return self.points[:, 1]

    @property
    def depth(self) -> Floats:
        return self.points[:, 2]

    @property
    def inclination(self) -> Floats:
        """Degrees from straight down."""
        east, north, down = self.directions.T
        return np.asarray(np.degrees(np.arctan2(np.hypot(east, north), down)))

    @property
    def azimuth(self) -> Floats:
        """Degrees clockwise from the y axis; 0 where the hole is vertical."""
        east, north, _ = self.directions.T
        angles = np.degrees(np.arctan2(east, north)).round(10) % 360
        return np.where(np.hypot(east, north) > 1e-9, angles, 0.0)

    @property
    def measured_depth(self) -> float:
        return float(self.md[-1])

    @property
    def length(self) -> float:
        """From heel to toe."""
        return float(self.md[-1] - self.md[self.targets[0]])

    @property
    def max_dogleg(self) -> float:
        return float(self.dogleg.max())

    @cached_property
    def outline(self) -> Floats:
        """The few points (m, 3) that draw the whole hole."""
        return self.points[self.corners]

    def since(self, station: int) -> Ints:
        """That station, and the corners after it."""
        return np.concatenate([[station], self.corners[self.corners > station]])

    def at(self, md: ArrayLike) -> Floats:
        """The points (..., 3) at measured depths."""
        wanted = np.asarray(md, dtype=float)
        return np.stack([np.interp(wanted, self.md, axis) for axis in self.points.T], axis=-1)

    def between(self, top: float, bottom: float) -> Floats:
        """The points (m, 3) that draw the hole between two measured depths."""
        inner = self.md[self.corners]
        return self.at([top, *inner[(inner > top) & (inner < bottom)], bottom])

    def on_map(self, map_axes: MapAxes | None) -> "Trajectory":
        """With x and y as easting and northing in the map's unit, and azimuths from north."""
        if map_axes is None:
            return self
        turn = map_axes.axes / np.linalg.norm(map_axes.axes[0])
        return replace(
            self,
            points=np.column_stack([map_axes.to_map(self.points[:, :2]), self.depth]),
            directions=np.column_stack([self.directions[:, :2] @ turn, self.directions[:, 2]]),
        )


def course_length(units: Units) -> float:
    """The length that a dogleg severity refers to: 100 ft, or 30 m."""
    return 100.0 if units.name == "FIELD" else 30.0 / units.metres


def along_arcs(legs: Sequence[arcs.Leg], targets: Floats, units: Units) -> Trajectory:
    """`targets` are measured depths. Stations are evenly spaced on each leg."""
    every = [arc for leg in legs for arc in leg]
    sharpest = max(arc.curvature for arc in every if arc.length > 0) or 1e-30
    step = min(STATION_METRES / units.metres, math.radians(_STATION_DEGREES) / sharpest)
    md, _, _ = _spaced(np.array([arcs.length_of(leg) for leg in legs]), step)
    points, directions = arcs.stations(every, md)
    angles = _angles(directions)
    dogleg = np.degrees(angles) / np.diff(md) * course_length(units)
    bent = np.concatenate([[True], angles > 1e-12, [True]])
    stations = _nearest(md, targets)
    corners = np.union1d(np.flatnonzero(bent[:-1] | bent[1:]), stations)
    return Trajectory(md, points, directions, np.append(0.0, dogleg.round(8)), stations, corners)


def along_lines(path: Floats, targets: Floats, units: Units) -> Trajectory:
    """A corner's angle is spread from the middle of one line to the middle of the next."""
    spans = np.diff(path, axis=0)
    lengths = np.linalg.norm(spans, axis=1)
    md, own, ends = _spaced(lengths, STATION_METRES / units.metres)
    points = np.column_stack([np.interp(md, md[ends], axis) for axis in path.T])
    points[ends] = path
    directions = spans / np.maximum(lengths, 1e-300)[:, None]
    real = lengths > 0
    middles = (md[ends[:-1]] + lengths / 2)[real]
    bends = np.degrees(_angles(directions[real])) / np.diff(middles) * course_length(units)
    dogleg = np.concatenate([[0.0], bends.round(8), [0.0]])[middles.searchsorted(md)]
    return Trajectory(md, points, directions[own], dogleg, _nearest(md, targets), np.unique(ends))


def turn_in_plan(paths: Floats, steepest: float = 0.0) -> Floats:
    """Degrees between the leftmost and the rightmost heading of paths (m, points, 3).

    Lines within `steepest` degrees of the vertical have no heading.
    """
    spans = np.diff(paths, axis=1)
    level = np.hypot(spans[..., 0], spans[..., 1])
    counts = level > 1e-6 + math.tan(math.radians(steepest)) * np.abs(spans[..., 2])
    latest = np.maximum.accumulate(counts * np.arange(counts.shape[1]), axis=1)
    latest = np.maximum(latest, counts.argmax(axis=1)[:, None])
    headings = np.take_along_axis(np.arctan2(spans[..., 0], spans[..., 1]), latest, axis=1)
    return np.asarray(np.degrees(np.ptp(np.unwrap(headings, axis=1), axis=1)))


def _spaced(lengths: Floats, step: float) -> tuple[Floats, Ints, Ints]:
    """Distances along legs, the leg that leads to each, and the positions of the legs' ends."""
    # A path may lie far outside the grid by mistake, and must not fill the memory.
    step = max(step, lengths.sum() / 1e5)
    counts = np.ceil(lengths / step * (1 - 1e-12)).astype(np.int64)
    own, numbers = ranges(np.ones_like(counts), counts)
    md = (lengths.cumsum() - lengths)[own] + lengths[own] * numbers / counts[own]
    return np.append(0.0, md), np.append(own[:1], own), np.append(0, counts.cumsum())


def _nearest(md: Floats, wanted: Floats) -> Ints:
    return np.asarray(((md[:-1] + md[1:]) / 2).searchsorted(wanted))


def _angles(directions: Floats) -> Floats:
    before, after = directions[:-1], directions[1:]
    apart, together = (np.linalg.norm(v, axis=1) for v in (after - before, after + before))
    return np.asarray(2 * np.arctan2(apart, together))
