"""From a survey's columns to its stations on the map."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.errors import InputError
from trustwell.reservoir.surveyed import directions, turns
from trustwell.study.importers.surveys import minimum_curvature
from trustwell.study.importers.surveys.survey_file import Survey

_STEP = 10.001
"""Metres. At 6° in 30 m, a chord of this length leaves its arc by 4 cm."""
_LONGEST = 1e5
_LOG_STATIONS, _LOG_STEP, _THINNED_STEP = 1000, 2.0, 5.0
"""So many stations so few metres apart are a log's samples, of which one in 5 m is kept."""
_STEEP = np.cos(np.radians(10))


@dataclass(frozen=True, eq=False)
class Stations:
    """In metres."""

    md: Floats
    points: Floats
    """(n, 3): east, north and depth."""
    tangents: Floats
    """(n, 3): unit vectors."""


def stations_of(survey: Survey, metres: float, map_metres: float, head: Floats | None) -> Stations:
    """`metres` and `map_metres` are the units of depths and of places where the file names none.

    `head` is the east, north and depth, in metres, of a well whose file does not say them.
    """
    along = "md" if survey.has("md") or not _depth_is_measured(survey) else "depth"
    said = (survey.unit(key) for key in (along, "depth", "z", "tvd"))
    metres = next(filter(None, said), metres)
    if "x" in survey.head and "y" in survey.head:
        place = [survey.head[key] * (survey.unit(key) or map_metres) for key in "xy"]
        head = np.array([*place, 0.0 if head is None else head[2]])
    datum = 0.0 if head is None else head[2]
    if "kb" in survey.head:
        datum = -survey.head["kb"] * (survey.unit("kb") or metres)
    md = _measured_depths(survey, along, metres) if survey.has(along) else None
    tangents = None if md is None else _directions(survey)
    points = _given_points(survey, metres, map_metres, head, datum) if along == "md" else None
    if points is None:
        if md is None or tangents is None:
            raise survey.error(0, "a survey needs MD, inclination and azimuth, or x, y and depth")
        md, tangents = _from_the_surface(survey, md, tangents)
        points = minimum_curvature.offsets(md, tangents) + np.append(_known(head, survey), datum)
    elif md is None:
        md = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
    else:
        _check_lengths(survey, md, points)
    kept = _apart(md, points)
    if len(kept) < 2:
        raise survey.error(0, f"the stations of {survey.name} are all at one place")
    md, points = md[kept], points[kept]
    if tangents is None:
        return Stations(md, points, minimum_curvature.tangents_through(points))
    return Stations(*minimum_curvature.filled_in(md, tangents[kept], points, _STEP))


def _apart(md: Floats, points: Floats) -> Ints:
    """Without repeated stations."""
    moves = (np.diff(md) > 1e-5) & (np.abs(np.diff(points, axis=0)).max(axis=1) > 1e-5)
    kept = np.flatnonzero(np.append(True, moves))
    if len(kept) > _LOG_STATIONS and np.median(np.diff(md[kept])) < _LOG_STEP:
        firsts = np.unique((md[kept] - md[0]) // _THINNED_STEP, return_index=True)[1]
        return np.union1d(kept[firsts[:-1]], kept[[0, -1]])
    return kept


def _depth_is_measured(survey: Survey) -> bool:
    return survey.has("depth", "inclination") and not survey.has("x")


def _measured_depths(survey: Survey, key: str, metres: float) -> Floats:
    md = survey.values(key)
    if (back := np.flatnonzero(np.diff(md) < 0)).size:
        before, after = md[back[0] : back[0] + 2]
        raise survey.error(back[0] + 1, f"the measured depth falls from {before:g} to {after:g}")
    if np.abs(md).max() * metres > _LONGEST:
        raise survey.error(int(np.abs(md).argmax()), "no well has such a measured depth")
    return md * metres


def _directions(survey: Survey) -> Floats | None:
    bearing = "grid_azimuth" if survey.has("grid_azimuth") else "azimuth"
    if not survey.has("inclination", bearing):
        return None
    tilt, azimuth = (survey.values(k) * (survey.unit(k) or 1) for k in ("inclination", bearing))
    if (bad := np.flatnonzero((tilt < 0) | (tilt > 180) | (np.abs(azimuth) > 360))).size:
        cause = "an inclination lies between 0° and 180°, and an azimuth within 360°"
        raise survey.error(bad[0], cause)
    tangents = directions(tilt, azimuth)
    if (back := np.flatnonzero(turns(tangents) > np.radians(179))).size:
        raise survey.error(back[0] + 1, "the hole turns straight back here")
    return tangents


def _given_points(
    survey: Survey, metres: float, map_metres: float, head: Floats | None, datum: float
) -> Floats | None:
    vertical = next((key for key in ("z", "depth", "tvd") if survey.has(key)), None)
    keys = next((pair for pair in (("x", "y"), ("dx", "dy")) if survey.has(*pair)), None)
    if vertical is None or keys is None:
        return None
    depth = survey.values(vertical) * (survey.unit(vertical) or metres)
    if vertical == "z" and depth[np.abs(depth).argmax()] < 0:
        depth = -depth  # An elevation, as Petrel's.
    places = np.column_stack([survey.values(key) for key in keys])
    if keys[0] == "dx" or (head is not None and not places[0].any()):
        places = places * (survey.unit(keys[0]) or metres) + _known(head, survey)
    else:
        places = places * (survey.unit("x") or map_metres)
    return np.column_stack([places, depth + (datum if vertical == "tvd" else 0)])


def _known(head: Floats | None, survey: Survey) -> Floats:
    if head is None:
        cause = f"the survey does not say where {survey.name} begins: give the well a platform"
        raise InputError(cause, survey.file)
    return head[:2]


def _from_the_surface(survey: Survey, md: Floats, tangents: Floats) -> tuple[Floats, Floats]:
    """A survey's first station is often some way down a hole that begins straight."""
    if md[0] <= 0:
        return md, tangents
    if tangents[0, 2] < _STEEP:
        cause = "the first station is deviated and below the surface, so nothing says where it is"
        raise survey.error(0, f"{cause}: begin at MD 0, or add columns for x, y and depth")
    return np.append(0, md), np.vstack([(0, 0, 1), tangents])


def _check_lengths(survey: Survey, md: Floats, points: Floats) -> None:
    chords, steps = np.linalg.norm(np.diff(points, axis=0), axis=1), np.diff(md)
    if (bad := np.flatnonzero(chords > 1.05 * steps + 0.5)).size:
        cause = (
            f"this station lies {chords[bad[0]]:.1f} m from the last, but only"
            f" {steps[bad[0]]:.1f} m further along the hole: check the columns and their units"
        )
        raise survey.error(bad[0] + 1, cause)
