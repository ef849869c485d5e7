"""Wells that are given by a survey: their stations, their targets and where they start."""

from itertools import count

import numpy as np

from trustwell.arrays import Floats
from trustwell.errors import InputError
from trustwell.reservoir.crossings import crossings_of
from trustwell.reservoir.model import Reservoir
from trustwell.reservoir.surveyed import along_stations, few_targets
from trustwell.reservoir.trajectory import Trajectory
from trustwell.reservoir.units import UNITS
from trustwell.simulators.opening import Model
from trustwell.study.coordinates import Frame, frame_of
from trustwell.study.importers.surveys.stations import stations_of
from trustwell.study.importers.surveys.survey_file import Survey, read_surveys
from trustwell.study.perforations import within_limits
from trustwell.study.schema import Platform, Study, Well

_OVERBURDEN_METRES = 100.0
"""A hole that begins upright and this far above the grid comes from the surface."""
_UPRIGHT, _VERTICAL = 10.0, 0.5
"""Degrees of inclination."""
_SLOTS_METRES = 20.0
"""A hole that begins this near to a platform is one of its wells."""


def with_surveys_read(study: Study, model: Model) -> Study:
    """Each well with a `survey` gains its `stations`, and a `path` of its few targets.

    One from the surface also gains a platform, from which it is drilled if its targets move.
    """
    for index, well in enumerate(study.wells):
        if (well.survey and not well.stations) or (well.stations and not well.path):
            study = _with_survey_read(study, index, model)
    return study


def map_metres(reservoir: Reservoir) -> float:
    """Metres in a unit of easting and northing."""
    axes = reservoir.grid.map_axes
    lengths = {units.length: units.metres for units in UNITS.values()}
    return reservoir.units.metres if axes is None else lengths[axes.unit]


def _with_survey_read(study: Study, index: int, model: Model) -> Study:
    well, key, reservoir = study.wells[index], f"wells.{index}.survey", model.reservoir
    if well.path:
        raise InputError(f"{well.name} has both a path and a survey: remove one", key=key)
    if well.follow_layer is not None or well.below_top is not None:
        cause = f"{well.name} is where its survey says, so it cannot follow a layer or the top"
        raise InputError(cause, key=key)
    if well.platform and not study.platform_of(well):
        cause = f"{well.name}: there is no platform {well.platform!r}"
        raise InputError(cause, key=f"wells.{index}.platform")
    stations = np.array(well.stations) if well.stations else _read(study, well, key, reservoir)
    hole = along_stations(stations, None, reservoir.units)
    high = reservoir.grid.bounds[0, 2] - _OVERBURDEN_METRES / reservoir.units.metres
    from_surface = hole.depth[0] < high and hole.inclination[0] < _UPRIGHT
    if from_surface and not well.platform:
        study, well = _on_a_platform(study, well, hole, reservoir)
    by_depth = well.perforate and well.perforate.measured_depth
    if well.optimize and by_depth and hole.md[0] and not well.platform:
        cause = (
            f"{well.name}: its survey begins at a measured depth of {hole.md[0]:g}, which is lost"
            " if it moves. Give it a platform, or do not perforate by measured_depth"
        )
        raise InputError(cause, key=key)
    targets = few_targets(_in_reservoir(study, well, key, hole, model), reservoir.grid)
    path = frame_of(study, reservoir.grid).from_grid(targets).round(6)
    well = well.changed(stations=stations.tolist(), path=path.tolist())
    return study.changed(wells=[*study.wells[:index], well, *study.wells[index + 1 :]])


def _read(study: Study, well: Well, key: str, reservoir: Reservoir) -> Floats:
    """Rows of md, x, y, depth, inclination and azimuth, in the grid's coordinates and unit."""
    grid, metres, on_map = reservoir.grid, reservoir.units.metres, map_metres(reservoir)
    head = None
    if platform := study.platform_of(well):
        place = grid.to_map(frame_of(study, grid).to_grid(platform.position))
        head = np.append(place * on_map, platform.depth * metres)
    found, frame = stations_of(_chosen(well, key), metres, on_map, head), Frame(grid.map_axes)
    points = frame.to_grid(found.points / (on_map, on_map, metres))
    x, y = (found.tangents[:, :2] @ frame.inverse / np.linalg.norm(frame.inverse[0])).T
    tilt = np.degrees(np.arctan2(np.hypot(x, y), found.tangents[:, 2]))
    # Rounding puts a hole that was planned on a cell's face back on it.
    return np.column_stack(
        [(found.md / metres).round(7), points.round(5), tilt, np.degrees(np.arctan2(x, y)) % 360]
    ).round(7)


def _chosen(well: Well, key: str) -> Survey:
    assert well.survey is not None
    if not well.survey.is_file():
        raise InputError(f"{well.name}: there is no survey {well.survey}", key=key)
    surveys = read_surveys(well.survey)
    named = [each for each in surveys if each.name.upper() == well.name.upper()]
    if len(named or surveys) > 1:
        names = ", ".join(each.name for each in surveys[:20])
        cause = f"{well.survey.name} should hold one well named {well.name}, and has {names}"
        raise InputError(cause, key=key)
    return (named or surveys)[0]


def _on_a_platform(
    study: Study, well: Well, hole: Trajectory, reservoir: Reservoir
) -> tuple[Study, Well]:
    frame, head = frame_of(study, reservoir.grid), hole.points[0]
    depth, near = round(float(head[2] - hole.md[0]), 3), _SLOTS_METRES / reservoir.units.metres
    for platform in study.platforms:
        top = frame.to_grid((*platform.position, platform.depth))
        if np.linalg.norm(top - (*head[:2], depth)) < near:
            return study, well.changed(platform=platform.name)
    taken = {platform.name.upper() for platform in study.platforms}
    names = (well.name[:60] + f" {n}" * (n > 1) for n in count(1))
    deviated = np.flatnonzero(hole.inclination > _VERTICAL)
    kick_off = hole.depth[max(deviated[0] - 1, 0) if len(deviated) else 0]
    platform = Platform(
        name=next(name for name in names if name.upper() not in taken),
        position=tuple(frame.from_grid(head[:2]).round(6).tolist()),
        kick_off=max(round(float(kick_off), 1), depth),
        depth=depth,
    )
    study = study.changed(platforms=[*study.platforms, platform])
    return study, well.changed(platform=platform.name)


def _in_reservoir(study: Study, well: Well, key: str, hole: Trajectory, model: Model) -> Floats:
    """The stations from heel to toe: all of them, unless the well has a platform."""
    grid = model.reservoir.grid
    crossings = crossings_of(hole, grid)
    if not len(crossings.cells):
        (west, south), (east, north) = np.sort(_corners_on_map(model.reservoir), axis=0)[::3]
        x, y = grid.to_map(hole.points[-1, :2])
        cause = (
            f"{well.name}: its survey crosses no active cell. It ends at {x:.0f}, {y:.0f} and a"
            f" depth of {hole.depth[-1]:.0f}; on the map the grid has x from {west:.0f} to"
            f" {east:.0f}, y from {south:.0f} to {north:.0f} and depths from"
            f" {grid.bounds[0, 2]:.0f} to {grid.bounds[1, 2]:.0f}"
        )
        raise InputError(cause, key=key)
    if not well.platform:
        return hole.outline
    allowed = within_limits(study, well, model, hole, crossings)
    entry, md = crossings.top[allowed.argmax()], hole.md[hole.corners]
    heel = min(int(md.searchsorted(entry)), len(md) - 2)
    toe = int(md.searchsorted(crossings.bottom[-1] + 1e-3)) - 1
    return hole.outline[heel : max(toe, heel + 1) + 1]


def _corners_on_map(reservoir: Reservoir) -> Floats:
    low, high = reservoir.grid.bounds[:, :2]
    return reservoir.grid.to_map([low, high, (low[0], high[1]), (high[0], low[1])])
