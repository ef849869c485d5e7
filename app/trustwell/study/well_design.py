"""How a well is drilled: from its path, in the grid's coordinates, to its whole hole."""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise

import numpy as np

from trustwell.arrays import Floats
from trustwell.errors import InfeasibleError
from trustwell.reservoir import arcs, following
from trustwell.reservoir.extent import extent_in
from trustwell.reservoir.grid import Grid
from trustwell.reservoir.model import Reservoir
from trustwell.reservoir.paths import PathPoints, polyline
from trustwell.reservoir.surveyed import along_stations
from trustwell.reservoir.trajectory import Trajectory, along_arcs, along_lines, course_length
from trustwell.study.coordinates import frame_of
from trustwell.study.schema import Study, Well

USUAL_DOGLEG = 6.0
"""Of a well from a platform that is given none: the most that is called long-radius drilling."""

_IN_PLAN, _IN_DEPTH = 0.8, 0.55
"""Shares of its curvature that a following well may use; their squares add up to less than 1."""
_SHARPEST = 1e4
_REMEMBERED = 128


class WellDesign:
    """All about a well's shape that stays as its targets move."""

    def __init__(self, study: Study, well: Well, reservoir: Callable[[], Reservoir]) -> None:
        """The reservoir is asked for each time, as an ensemble's may have to leave memory."""
        self.name, self._reservoir, self._units = well.name, reservoir, reservoir().units
        self.platform = platform = study.platform_of(well)
        self.follows = well.follow_layer is not None or well.below_top is not None
        usual = USUAL_DOGLEG if platform else None
        self.dogleg = well.dogleg or study.constraints.dogleg or usual
        self.is_curved = platform is not None or (self.follows and self.dogleg is not None)
        """Whether it is made of arcs, and so may be unable to reach its targets."""
        self.is_plain = platform is None and not self.follows and not well.stations
        """Whether the hole is its path's straight lines."""
        self._layer, self._below_top = well.follow_layer, well.below_top
        self.kick_off = np.zeros(3)
        if platform:
            x, y = frame_of(study, self._grid).to_grid(platform.position)
            self.kick_off = np.array([x, y, platform.kick_off])
        self._remembered = lru_cache(_REMEMBERED)(self._drilled)
        self._surveyed: Trajectory | None = None
        if well.stations:
            self._as_surveyed = frame_of(study, self._grid).to_grid(well.path)
            self._surveyed = along_stations(well.stations, self._as_surveyed, self._units)

    @property
    def _grid(self) -> Grid:
        return self._reservoir().grid

    @property
    def radius(self) -> float:
        """Of the sharpest arc allowed."""
        return self._radius(self.dogleg) if self.dogleg else 0.0

    def trajectory(self, path: PathPoints) -> Trajectory:
        """Raises InfeasibleError, with the dogleg that it would need, for a target out of reach."""
        if (found := self.attempt(path)) is None:
            raise InfeasibleError(self.refusal(path))
        return found

    def attempt(self, path: PathPoints) -> Trajectory | None:
        return self._survey_at(path) or self._remembered(self._targets(path).tobytes())

    def reaches(self, path: PathPoints) -> bool:
        """Quicker than `attempt`."""
        return bool(self._survey_at(path)) or self._missed(self._targets(path), self.radius) is None

    def needed_dogleg(self, path: PathPoints) -> float | None:
        """The least that reaches all targets, rounded up to two digits; None if none does."""
        targets, low, high = self._targets(path), self.dogleg or 1e-3, _SHARPEST
        if self._missed(targets, self._radius(high)) is not None:
            return None
        while high > 1.0001 * low:
            middle = math.sqrt(low * high)
            reached = self._missed(targets, self._radius(middle)) is None
            low, high = (low, middle) if reached else (middle, high)
        digit = 10.0 ** min(math.floor(math.log10(high)) - 1, -1)
        steps = math.ceil(low / digit)
        while steps * digit < _SHARPEST:
            if self._missed(targets, self._radius(round(steps * digit, 9))) is None:
                break
            steps += 1 + steps // 200
        return round(steps * digit, 9)

    def refusal(self, path: PathPoints) -> str:
        targets, unit = self._targets(path), self._units.length
        number = (self._missed(targets, self.radius) or 0) + 1
        source = f" from platform {self.platform.name}" if self.platform else ""
        cause = f"{self.name} cannot reach its target {number}{source}"
        per = f"° per {course_length(self._units):g} {unit}"
        if needed := self.needed_dogleg(path):
            return (
                f"{cause}: it would need a dogleg of {needed:g}{per}, and may have {self.dogleg:g}"
            )
        if self.platform and not self.follows and targets[0, 2] <= self.kick_off[2]:
            depth = f"{self.kick_off[2]:g} {unit}"
            return f"{cause} with any dogleg: it is not below the kick-off at {depth}"
        return f"{cause} with any dogleg: the well would have to climb to it, or double back"

    def depths(self, plan: Floats) -> Floats:
        """Of the surface that the well follows, under points (..., 2)."""
        extent = extent_in(self._grid, (self._layer, self._layer) if self._layer else None)
        points = np.concatenate([plan, np.full((*plan.shape[:-1], 1), np.nan)], axis=-1)
        for _ in range(1 if self._grid.pillars.vertical else 2):
            place = extent.place(points)
            below = (place.bottom - place.top) / 2 if self._below_top is None else self._below_top
            points[..., 2] = place.top + below
        return points[..., 2]

    def _survey_at(self, path: PathPoints) -> Trajectory | None:
        """A surveyed hole holds for as long as its targets have not moved."""
        if self._surveyed is None or np.shape(path) != self._as_surveyed.shape:
            return None
        return self._surveyed if np.abs(self._as_surveyed - path).max() < 1e-6 else None

    def _targets(self, path: PathPoints) -> Floats:
        if self.follows:
            return np.array([(*point[:2], 0.0) for point in path])
        return polyline(self._grid, path)

    def _radius(self, dogleg: float) -> float:
        return course_length(self._units) / math.radians(dogleg)

    def _missed(self, targets: Floats, radius: float) -> int | None:
        try:
            if self.is_curved:
                self._legs(targets, radius)
        except arcs.UnreachableError as error:
            return error.target
        return None

    def _drilled(self, stored: bytes) -> Trajectory | None:
        targets = np.frombuffer(stored).reshape(-1, 3)
        try:
            if self.is_curved:
                return along_arcs(*self._legs(targets, self.radius), self._units)
            if self.follows:
                return along_lines(*self._on_surface(targets), self._units)
        except arcs.UnreachableError:
            return None
        return along_lines(targets, _along(targets), self._units)

    def _legs(self, targets: Floats, radius: float) -> tuple[list[arcs.Leg], Floats]:
        """From the top of the hole; and the measured depth of each target."""
        new = np.append(True, np.linalg.norm(np.diff(targets, axis=0), axis=1) > 1e-6)
        if new.sum() < 2:
            raise arcs.UnreachableError(1)
        if self.follows:
            legs, from_heel = self._following(targets[new], radius)
        else:
            legs = arcs.from_kick_off(self.kick_off, targets[new], radius)
            from_heel = np.cumsum([0.0, *map(arcs.length_of, legs[1:])])
        if self.platform:
            top = np.array([*self.kick_off[:2], self.platform.depth])
            legs = [[arcs.line(top, self.kick_off)._replace(direction=arcs.DOWN)], *legs]
        heel = sum(map(arcs.length_of, legs[:2])) if self.platform else 0.0
        return legs, heel + from_heel[new.cumsum() - 1]

    def _following(self, plan: Floats, radius: float) -> tuple[list[arcs.Leg], Floats]:
        legs = arcs.through(plan, radius / _IN_PLAN)
        ends = np.cumsum([0.0, *map(arcs.length_of, legs)])
        along = self._samples(0.0, ends[-1], radius / 10)
        points, _ = arcs.stations([arc for leg in legs for arc in leg], along)
        points[:, 2] = following.smoothed(along, self.depths(points[:, :2]), _IN_DEPTH / radius)
        section = arcs.rounded(points)
        if max(arc.curvature for arc in section) * radius > 1:
            raise arcs.UnreachableError(len(plan) - 1)
        from_heel = np.interp(ends, along, _along(points))
        if not self.platform:
            return [section], from_heel
        if landing := arcs.land(self.kick_off, points[0], section[0].direction, radius):
            return [landing, section], from_heel
        raise arcs.UnreachableError(0)

    def _on_surface(self, plan: Floats) -> tuple[Floats, Floats]:
        """Without a dogleg limit: points on the surface, and the measured depth of each target."""
        ends = _along(plan)
        if not ends[-1]:
            raise arcs.UnreachableError(1)
        along = np.unique(np.concatenate([self._samples(*pair) for pair in pairwise(ends)]))
        points = np.column_stack([np.interp(along, ends, axis) for axis in plan.T])
        points[:, 2] = self.depths(points[:, :2])
        return points, np.interp(ends, along, _along(points))

    def _samples(self, start: float, end: float, most: float = math.inf) -> Floats:
        step = min(min(self._grid.cell_size[:2]) / 4, most)
        return np.linspace(start, end, min(math.ceil((end - start) / step), 2000) + 1)


def _along(points: Floats) -> Floats:
    return np.append(0.0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
