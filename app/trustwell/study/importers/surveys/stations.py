"""From a survey's columns to its stations on the map, with an account of how they were read."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.reservoir.surveyed import directions, turns
from trustwell.study.importers.surveys import minimum_curvature
from trustwell.study.importers.surveys.context import Context
from trustwell.study.importers.surveys.datum import Datum, datum_of
from trustwell.study.importers.surveys.lengths import Lengths, lengths_of
from trustwell.study.importers.surveys.north import turned
from trustwell.study.importers.surveys.origin import places_of, reach_of
from trustwell.study.importers.surveys.survey import Survey
from trustwell.study.importers.surveys.unit_names import DEGREES, METRES

_STEP = 10.001
"""Metres. At 6° in 30 m, a chord of this length leaves its arc by 4 cm."""
_LONGEST = 1e5
_LOG_STATIONS, _LOG_STEP, _THINNED_STEP = 1000, 2.0, 5.0
"""So many stations so few metres apart are a log's samples, of which one in 5 m is kept."""
_STEEP = np.cos(np.radians(10))
_MOST_RANGES = 10


@dataclass(frozen=True, eq=False)
class Stations:
    """In metres."""

    md: Floats
    points: Floats
    """(n, 3): east, north and depth."""
    tangents: Floats
    """(n, 3): unit vectors."""
    datum: float | None
    """Its height above sea level, if that is known."""
    reading: dict[str, str]
    """How the file was read, by topic: well, columns, unit, datum, origin, north, passed over."""


def stations_of(context: Context) -> Stations:
    survey = context.survey
    if len(survey.rows) < 2:
        raise survey.error(0, f"{survey.name} has one station, and needs two or more")
    columns, lengths = context.columns, lengths_of(context)
    md = _measured_depths(context, lengths) if "md" in columns else None
    tangents = _directions(context) if md is not None and "inclination" in columns else None
    by_angles = None if md is None or tangents is None else _from_the_top(md, tangents)
    drop = None if by_angles is None else float(by_angles[-1, 2] - by_angles[0, 2])
    datum = datum_of(context, lengths, md, drop)
    depths = datum.depths
    if depths is None or not columns.keys() & {"x", "east"}:
        assert md is not None and tangents is not None and by_angles is not None
        if md[0] > 0 and tangents[0, 2] < _STEEP:
            cause = "the first station is deviated and below the surface, so nothing says where it"
            raise survey.error(0, f"{cause} is: begin at MD 0, or add columns for x, y and depth")
        depths = by_angles[:, 2] - (datum.height or 0) if depths is None else depths
    first = f"{len(survey.rows)} stations on lines {survey.rows[0].number}–{survey.rows[-1].number}"
    reading = {
        "well": f"{survey.name}, with {first}" if survey.names else f"not named, with {first}",
        "columns": columns.account,
        "unit": lengths.account,
        "datum": datum.account,
    }
    places, turn = places_of(context, lengths, reach_of(md, depths, datum), by_angles, reading)
    points = np.column_stack([places, depths])
    if md is None:
        md = _along_chords(points, datum, reading)
    else:
        _check_lengths(survey, md, points, by_angles)
    if survey.passed_over:
        reading["passed over"] = f"the text of {_ranges(survey.passed_over)}"
    if tangents is not None:
        tangents = np.column_stack([turned(tangents[:, :2], turn), tangents[:, 2]])
    if by_angles is not None and tangents is not None and md[0] > 0 and not _has_all(context):
        # A survey's first station is often some way down a hole that begins straight.
        top = points[0] - (*turned(by_angles[0, :2], turn), by_angles[0, 2])
        md, points = np.append(0, md), np.vstack([top, points])
        tangents = np.vstack([(0, 0, 1), tangents])
    kept = _apart(md, points)
    if len(kept) < 2:
        raise survey.error(0, f"the stations of {survey.name} are all at one place")
    md, points = md[kept], points[kept]
    if tangents is None:
        return Stations(
            md, points, minimum_curvature.tangents_through(points), datum.height, reading
        )
    filled = minimum_curvature.filled_in(md, tangents[kept], points, _STEP)
    return Stations(*filled, datum.height, reading)


def _has_all(context: Context) -> bool:
    keys = context.columns.keys()
    return bool(keys & {"x", "east"} and keys & {"tvd", "tvdss"})


def _measured_depths(context: Context, lengths: Lengths) -> Floats:
    md, survey = context.columns["md"].values, context.survey
    if (back := np.flatnonzero(np.diff(md) < 0)).size:
        before, after = md[back[0] : back[0] + 2]
        raise survey.error(back[0] + 1, f"the measured depth falls from {before:g} to {after:g}")
    if np.abs(lengths.metres("md")).max() > _LONGEST:
        raise survey.error(int(np.abs(md).argmax()), "no well has such a measured depth")
    return lengths.metres("md")


def _directions(context: Context) -> Floats:
    survey, angles = context.survey, []
    for key in ("inclination", "azimuth"):
        column = context.columns[key]
        if column.title.unit in METRES:
            raise survey.question("columns", f"{column.label} cannot be {key}, an angle")
        stated = next((said.word for said in context.stated("angle unit")), "deg")
        angles.append(column.values * DEGREES[column.title.unit or stated])
    tilt, azimuth = angles
    if (bad := np.flatnonzero((tilt < 0) | (tilt > 180) | (np.abs(azimuth) > 360))).size:
        cause = "an inclination lies between 0° and 180°, and an azimuth within 360°"
        raise survey.error(bad[0], cause)
    tangents = directions(tilt, azimuth)
    if (back := np.flatnonzero(turns(tangents) > np.radians(179))).size:
        raise survey.error(back[0] + 1, "the hole turns straight back here")
    return tangents


def _from_the_top(md: Floats, tangents: Floats) -> Floats:
    """(n, 3): east, north and down of where the measured depth is 0, and the hole upright."""
    top = tangents[0] if md[0] <= 0 or tangents[0, 2] < _STEEP else (0, 0, 1)
    return minimum_curvature.offsets(np.append(0, md), np.vstack([top, tangents]))[1:]


def _along_chords(points: Floats, datum: Datum, reading: dict[str, str]) -> Floats:
    """From the datum, if the hole comes straight down from one."""
    chords = np.linalg.norm(np.diff(points, axis=0), axis=1)
    md, moves = np.append(0, chords.cumsum()), np.flatnonzero(chords)
    is_upright = moves.size and np.diff(points[:, 2])[moves[0]] > _STEEP * chords[moves[0]]
    if datum.height and is_upright:
        reading["datum"] += "; measured depths are summed from there"
        return np.asarray(md + points[0, 2] + datum.height)
    reading["datum"] += "; measured depths are summed from the first station"
    return md


def _apart(md: Floats, points: Floats) -> Ints:
    """Without repeated stations."""
    moves = (np.diff(md) > 1e-5) & (np.abs(np.diff(points, axis=0)).max(axis=1) > 1e-5)
    kept = np.flatnonzero(np.append(True, moves))
    if len(kept) > _LOG_STATIONS and np.median(np.diff(md[kept])) < _LOG_STEP:
        firsts = np.unique((md[kept] - md[0]) // _THINNED_STEP, return_index=True)[1]
        return np.union1d(kept[firsts[:-1]], kept[[0, -1]])
    return kept


def _check_lengths(survey: Survey, md: Floats, points: Floats, by_angles: Floats | None) -> None:
    chords, steps = np.linalg.norm(np.diff(points, axis=0), axis=1), np.diff(md)
    advice = "check the columns and their units"
    if (bad := np.flatnonzero(chords > 1.05 * steps + 0.5)).size:
        cause = (
            f"this station lies {chords[bad[0]]:.1f} m from the last, but only"
            f" {steps[bad[0]]:.1f} m further along the hole: {advice}"
        )
        raise survey.error(bad[0] + 1, cause)
    if by_angles is not None:
        # Sideways by distance alone, as the two may count from different norths.
        own, other = (
            np.column_stack([np.linalg.norm(each[:, :2], axis=1), each[:, 2]])
            for each in (points - points[0], by_angles - by_angles[0])
        )
        misses = np.linalg.norm(own - other, axis=1)
        if (bad := np.flatnonzero(misses > 0.05 * (md - md[0]) + 2)).size:
            cause = f"this station lies {misses[bad[0]]:.0f} m from where the angles lead: {advice}"
            raise survey.error(bad[0], cause)


def _ranges(lines: list[int]) -> str:
    numbers = np.unique(lines)
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    shown = [f"{run[0]}" + f"–{run[-1]}" * (len(run) > 1) for run in runs[:_MOST_RANGES]]
    more = f" and {sum(map(len, runs[_MOST_RANGES:]))} more" if runs[_MOST_RANGES:] else ""
    return f"line{'s' * (len(numbers) > 1)} {', '.join(shown)}{more}"
