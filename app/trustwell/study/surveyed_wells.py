"""Wells that are given by a survey: their stations, their targets and where they start."""

from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from trustwell.arrays import Floats
from trustwell.errors import InputError
from trustwell.reservoir.crossings import crossings_of
from trustwell.reservoir.model import Reservoir
from trustwell.reservoir.surveyed import along_stations, few_targets
from trustwell.reservoir.trajectory import Trajectory
from trustwell.simulators.opening import Model
from trustwell.study.coordinates import Frame, frame_of, map_of
from trustwell.study.importers.surveys.context import Context, Site
from trustwell.study.importers.surveys.stations import stations_of
from trustwell.study.importers.surveys.survey import Question, Survey
from trustwell.study.importers.surveys.survey_file import chosen, read_surveys
from trustwell.study.importers.surveys.unit_names import METRES
from trustwell.study.perforations import within_limits
from trustwell.study.schema import Platform, Study, Well

_OVERBURDEN_METRES = 100.0
"""A hole that begins upright and this far above the grid comes from the surface."""
_UPRIGHT, _VERTICAL = 10.0, 0.5
"""Degrees of inclination."""
_SLOTS_METRES = 20.0
"""A hole that begins this near to a platform is one of its wells."""


@dataclass(frozen=True, eq=False)
class ReadSurvey:
    stations: Floats
    """Rows of md, x, y, depth, inclination and azimuth, in the grid's coordinates and unit."""
    top: float | None
    """The depth of its datum, if that is known."""
    reading: dict[str, str]
    """How the file was read, by topic."""


def with_surveys_read(study: Study, model: Model) -> Study:
    """Each well with a `survey` gains its `stations`, and a `path` of its few targets.

    One from the surface also gains a platform, from which it is drilled if its targets move.
    """
    for index, well in enumerate(study.wells):
        if (well.survey and not well.stations) or (well.stations and not well.path):
            study = with_survey_read(study, index, model)
    return study


def survey_notes(study: Study) -> list[str]:
    """How each survey was read."""
    return [f"{well.name}: {well.survey_reading}" for well in study.wells if well.survey_reading]


def map_metres(on_map: Frame, reservoir: Reservoir) -> float:
    """Metres in a unit of easting and northing."""
    return METRES[on_map.map_axes.unit if on_map.map_axes else reservoir.units.length]


def with_survey_read(
    study: Study, index: int, model: Model, read: ReadSurvey | None = None
) -> Study:
    """Of one well. Its file is read, unless that has been done."""
    well, key, reservoir = study.wells[index], f"wells.{index}.survey", model.reservoir
    if well.path:
        raise InputError(f"{well.name} has both a path and a survey: remove one", key=key)
    if well.follow_layer is not None or well.below_top is not None:
        cause = f"{well.name} is where its survey says, so it cannot follow a layer or the top"
        raise InputError(cause, key=key)
    if well.platform and not study.platform_of(well):
        cause = f"{well.name}: there is no platform {well.platform!r}"
        raise InputError(cause, key=f"wells.{index}.platform")
    if (keys := well.survey_keys) and not well.stations:
        read = read or _read(study, well, key, reservoir)
        topics = (f"{topic.capitalize()}: {text}." for topic, text in read.reading.items())
        account = f"Its survey is read from {keys.file.name}. {' '.join(topics)}"
        well = well.changed(stations=read.stations.tolist(), survey_reading=account)
    hole = along_stations(well.stations, None, reservoir.units)
    high = reservoir.grid.bounds[0, 2] - _OVERBURDEN_METRES / reservoir.units.metres
    from_surface = hole.depth[0] < high and hole.inclination[0] < _UPRIGHT
    if from_surface and not well.platform:
        top = hole.depth[0] - hole.md[0] if read is None or read.top is None else read.top
        study, well = _on_a_platform(study, well, hole, round(float(top), 3) + 0, reservoir)
    by_depth = well.perforate and well.perforate.measured_depth
    if well.optimize and by_depth and hole.md[0] and not well.platform:
        cause = (
            f"{well.name}: its survey begins at a measured depth of {hole.md[0]:g}, which is lost"
            " if it moves. Give it a platform, or do not perforate by measured_depth"
        )
        raise InputError(cause, key=key)
    targets = few_targets(_in_reservoir(study, well, key, hole, model), reservoir.grid)
    path = frame_of(study, reservoir.grid).from_grid(targets).round(6)
    well = well.changed(path=path.tolist())
    return study.changed(wells=[*study.wells[:index], well, *study.wells[index + 1 :]])


def _read(study: Study, well: Well, key: str, reservoir: Reservoir) -> ReadSurvey:
    keys = well.survey_keys
    assert keys is not None
    if not keys.file.is_file():
        raise InputError(f"{well.name}: there is no survey {keys.file}", key=key)
    try:
        surveys = read_surveys(keys.file, keys.columns.well)
        return read_survey(chosen(surveys, keys.well, well.name), study, well, reservoir)
    except Question as question:
        question.key = f"{key}.{question.key}"
        raise


def read_survey(survey: Survey, study: Study, well: Well, reservoir: Reservoir) -> ReadSurvey:
    """One well of a file, by the keys and from the platform of the study's `well`."""
    keys, site = well.survey_keys, _site(study, well, reservoir)
    assert keys is not None
    found, frame = stations_of(Context(survey, keys, site)), map_of(study, reservoir.grid)
    metres, on_map = reservoir.units.metres, map_metres(frame, reservoir)
    points = frame.to_grid(found.points / (on_map, on_map, metres))
    x, y = (found.tangents[:, :2] @ frame.inverse / np.linalg.norm(frame.inverse[0])).T
    tilt = np.degrees(np.arctan2(np.hypot(x, y), found.tangents[:, 2]))
    # Rounding puts a hole that was planned on a cell's face back on it.
    stations = np.column_stack(
        [(found.md / metres).round(7), points.round(5), tilt, np.degrees(np.arctan2(x, y)) % 360]
    )
    top = None if found.datum is None else -found.datum / metres
    return ReadSurvey(stations.round(7), top, found.reading)


def _site(study: Study, well: Well, reservoir: Reservoir) -> Site:
    grid, unit, platform = reservoir.grid, reservoir.units.length, study.platform_of(well)
    on_map, site = map_of(study, grid), Site(unit, unit)
    if axes := on_map.map_axes:
        site = Site(unit, axes.unit, axes.origin, axes.origin_unit)
    place = platform.position if platform else None
    if well.survey_keys and isinstance(well.survey_keys.origin, tuple):
        place = well.survey_keys.origin
    if platform:
        site = replace(site, platform=platform.name, depth=platform.depth)
    return replace(site, head=place and on_map.from_grid(frame_of(study, grid).to_grid(place)))


def _on_a_platform(
    study: Study, well: Well, hole: Trajectory, depth: float, reservoir: Reservoir
) -> tuple[Study, Well]:
    frame, head = frame_of(study, reservoir.grid), hole.points[0]
    near = _SLOTS_METRES / reservoir.units.metres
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
        (west, south, _), (east, north, _) = map_of(study, grid).bounds_of(grid)
        x, y = map_of(study, grid).from_grid(hole.points[-1, :2])
        cause = (
            f"{well.name}: its survey crosses no active cell. It ends at {x:.0f}, {y:.0f} and a"
            f" depth of {hole.depth[-1]:.0f}; on the map the grid has x from {west:.0f} to"
            f" {east:.0f}, y from {south:.0f} to {north:.0f} and depths from"
            f" {grid.bounds[0, 2]:.0f} to {grid.bounds[1, 2]:.0f}"
        )
        if well.survey_reading:
            cause += f". {well.survey_reading} The `survey` table can overrule each of these"
        raise InputError(cause, key=key)
    if not well.platform:
        return hole.outline
    allowed = within_limits(study, well, model, hole, crossings)
    entry, md = crossings.top[allowed.argmax()], hole.md[hole.corners]
    heel = min(int(md.searchsorted(entry)), len(md) - 2)
    toe = int(md.searchsorted(crossings.bottom[-1] + 1e-3)) - 1
    return hole.outline[heel : max(toe, heel + 1) + 1]
