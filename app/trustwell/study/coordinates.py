"""Between a study's x and y, which may be the map's, and the grid's own."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from trustwell.arrays import Floats
from trustwell.errors import InputError
from trustwell.reservoir.grid import Grid, MapAxes
from trustwell.study.schema import Limits, Polygon, Study, WellPath

_MAP_SIZED = 1e5
"""Eastings and northings are this large; a grid's own coordinates seldom are."""


@dataclass(frozen=True, eq=False)
class Frame:
    """A study's coordinates. Points are (..., 2) or (..., 3); a depth passes unchanged."""

    map_axes: MapAxes | None = None
    """None where the study's coordinates are the grid's."""

    @cached_property
    def axes(self) -> Floats:
        """Rows: a unit step along the grid's x and y, in the study's coordinates."""
        return np.eye(2) if self.map_axes is None else self.map_axes.axes

    @cached_property
    def inverse(self) -> Floats:
        """Rows: a unit step along the study's x and y, in the grid's coordinates."""
        return np.asarray(np.linalg.inv(self.axes))

    @property
    def is_turned(self) -> bool:
        """Whether the study's x and y run otherwise than along the grid's x and y."""
        return bool(np.abs(self.axes[[0, 1], [1, 0]]).max() > 1e-9)

    def to_grid(self, points: ArrayLike) -> Floats:
        moved = np.array(points, dtype=float)
        if self.map_axes is not None and moved.size:
            moved[..., :2] = _times(moved[..., :2] - self.map_axes.origin, self.inverse)
        return moved

    def from_grid(self, points: ArrayLike) -> Floats:
        moved = np.array(points, dtype=float)
        if self.map_axes is not None and moved.size:
            moved[..., :2] = self.map_axes.origin + _times(moved[..., :2], self.axes)
        return moved

    def moves_from_grid(self, moves: Floats) -> Floats:
        if self.map_axes is None:
            return moves
        return np.concatenate([_times(moves[..., :2], self.axes), moves[..., 2:]], axis=-1)

    def path_to_grid(self, path: WellPath) -> WellPath:
        return path if self.map_axes is None else _as_path(self.to_grid(path))

    def path_from_grid(self, path: WellPath) -> WellPath:
        return path if self.map_axes is None else _as_path(self.from_grid(path))

    def bounds_of(self, grid: Grid) -> Floats:
        """The least and the greatest x, y and depth of the grid's box: (2, 3)."""
        (left, front, top), (right, back, bottom) = grid.bounds
        corners = (left, front, top), (right, front, top), (left, back, top), (right, back, bottom)
        return np.sort(self.from_grid(corners), axis=0)[[0, -1]]

    def azimuths_in_grid(self, limits: tuple[float, float]) -> tuple[float, float]:
        """The same directions, clockwise from the grid's y axis."""
        if self.map_axes is None or limits[1] - limits[0] >= 360:
            return limits
        angles = np.radians(limits)
        x, y = (np.column_stack([np.sin(angles), np.cos(angles)]) @ self.inverse).T
        first, last = (np.degrees(np.arctan2(x, y)).round(9) % 360).tolist()
        return (first, last) if np.linalg.det(self.axes) > 0 else (last, first)


def frame_of(study: Study, grid: Grid) -> Frame:
    return frame_on(study, grid.map_axes)


def map_of(study: Study, grid: Grid) -> Frame:
    """The map of the study's surveys, also where its other coordinates are the grid's."""
    return Frame(frame_of(study, grid).map_axes or grid.map_axes)


def frame_on(study: Study, map_axes: MapAxes | None) -> Frame:
    if map_axes is None or study.coordinates == "grid":
        return Frame()
    return Frame(map_axes.by_mapunits if study.coordinates == "mapunits" else map_axes)


def in_grid(study: Study, grid: Grid) -> Study:
    """The study with every x, y and azimuth in the grid's coordinates.

    A box that is not square to the grid becomes an area, and `free` then names the grid's axes.
    """
    if study.coordinates == "grid":
        return study
    frame, shared = frame_of(study, grid), study.constraints
    wells = []
    for well in study.wells:
        placed: Limits = well
        if frame.is_turned and (well.box or well.area):
            placed = well.changed(box=well.box or shared.box, area=well.area or shared.area)
        path = frame.path_to_grid(well.path)
        wells.append(well.model_copy(update={"path": path, **_limits_in_grid(placed, frame)}))
    platforms = [p.changed(position=frame.to_grid(p.position).tolist()) for p in study.platforms]
    no_go = [frame.to_grid(polygon).tolist() for polygon in shared.no_go]
    constraints = shared.changed(no_go=no_go, **_limits_in_grid(shared, frame))
    changes = {"wells": tuple(wells), "platforms": tuple(platforms), "constraints": constraints}
    return study.model_copy(update={"coordinates": "grid", **changes})


def check_coordinates(study: Study, grid: Grid) -> None:
    """Tells a well or a platform in the wrong coordinates from one that merely misses the grid."""
    for n, well in enumerate(study.wells):
        if well.path:
            _check(study, grid, well.path, f"{well.name}: its path", f"wells.{n}.path")
    for n, platform in enumerate(study.platforms):
        subject = f"platform {platform.name}: its position"
        _check(study, grid, (platform.position,), subject, f"platforms.{n}.position")


def _check(study: Study, grid: Grid, path: WellPath, subject: str, key: str) -> None:
    given = np.array([point[:2] for point in path], float)
    points = frame_of(study, grid).to_grid(given)
    low, high = grid.bounds[:, :2]
    if (np.maximum(low - points, points - high).max(axis=1) <= (high - low).max()).any():
        return
    on_map = study.coordinates != "grid"
    for word in ("grid",) if on_map else ("map", "mapunits"):
        other = frame_of(study.changed(coordinates=word), grid).to_grid(given)
        if fits := ((low <= other) & (other <= high)).all(axis=1).any():
            break
    if on_map and fits:
        cause = f"{subject} seems to be in the grid's coordinates"
        raise InputError(f'{cause}, but coordinates = "{study.coordinates}"', key=key)
    if not fits and not np.abs(points).max() >= _MAP_SIZED > np.abs([low, high]).max():
        return
    if on_map:
        low, high = frame_of(study, grid).bounds_of(grid)
    spans = f"x from {low[0]:.0f} to {high[0]:.0f} and y from {low[1]:.0f} to {high[1]:.0f}"
    if on_map:
        lacking = "" if grid.has_map_axes else ", as the deck has no MAPAXES"
        raise InputError(f"{subject} is far from the grid, which has {spans}{lacking}", key=key)
    cause = (
        f"{subject} seems to be in map coordinates. This study uses the grid's own, with {spans}"
    )
    if fits:
        cause += f"; by MAPAXES, its first point is [{other[0, 0]:.1f}, {other[0, 1]:.1f}] there"
        cause += f'. Or set coordinates = "{word}"'
    raise InputError(cause, key=key)


def _limits_in_grid(limits: Limits, frame: Frame) -> dict[str, object]:
    box, area = limits.box, limits.area
    if box and frame.is_turned:
        (west, east), (south, north) = box
        corners = (west, south), (east, south), (east, north), (west, north)
        area = _clipped(area, box) or corners if area else corners
        box = None
    return {
        "box": box and _as_path(np.sort(frame.to_grid(np.transpose(box)), axis=0).T),
        "area": area and _as_path(frame.to_grid(area)),
        "azimuth": limits.azimuth and frame.azimuths_in_grid(limits.azimuth),
    }


def _clipped(polygon: Polygon, box: tuple[tuple[float, float], ...]) -> Polygon:
    """The part of a polygon within a box, by Sutherland and Hodgman's method."""
    points = list(np.array(polygon))
    for axis, sides in enumerate(box):
        for side, inward in zip(sides, (1, -1), strict=True):
            edges, points = zip(points, [*points[1:], *points[:1]], strict=True), []
            for start, end in edges:
                before, after = inward * (start[axis] - side), inward * (end[axis] - side)
                points += [start] if before >= 0 else []
                if before * after < 0:
                    points.append(start + (end - start) * before / (before - after))
    return tuple((float(x), float(y)) for x, y in points) if len(points) > 2 else ()


def _times(points: Floats, matrix: Floats) -> Floats:
    """Written out, so that a point gives the same digits alone as in a batch."""
    return np.asarray(points[..., :1] * matrix[0] + points[..., 1:] * matrix[1])


def _as_path(points: Floats) -> WellPath:
    return tuple(map(tuple, points.tolist()))
