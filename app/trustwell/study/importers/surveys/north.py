"""The north from which a survey's azimuths count, and their correction to the map's."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.study.importers.surveys.context import BY_THE_STUDY, Context

_NORTHS = ("grid", "true", "magnetic")
_LEAST_REACH = 10.0
"""Metres. The direction of a shorter way says little."""
_UPRIGHT_REACH = 1.0
"""Metres. No north moves a hole that stays this near to its head."""
_MOST_TURN = {"grid": 10.0, "true": 10.0, "magnetic": 45.0}
"""Degrees between the angles and the places of one file."""


def correction_of(context: Context, by_angles: Floats, places: Floats | None) -> tuple[float, str]:
    """Degrees to add to each azimuth, and an account of that.

    `by_angles` and `places` are (n, 2): east and north in metres, by the angles and on the map.
    """
    if (given := context.keys.azimuth_correction) is not None:
        return given, f"turned by {given:g}°, {BY_THE_STUDY}"
    north, why, line = _north(context)
    turn = None if places is None else check_heading(context, by_angles, places, north)
    if north == "grid":
        return 0.0, f"the map's, {why}"
    if turn is not None:
        return turn, f"{north}, {why}; turned by {turn:.2f}° to fit x and y"
    convergences = context.stated("convergence")
    if north == "true" and len(convergences) == 1:
        turn, at = -convergences[0].value, convergences[0].line
        return turn, f"true, {why}; turned by {turn:g}° for the grid convergence of line {at}"
    if places is not None or np.abs(by_angles).max() < _UPRIGHT_REACH:
        return 0.0, f"{north}, {why}, which does not move this hole"
    cause = f"azimuths count from {north} north, and nothing says how the map's north differs"
    raise context.survey.question("azimuth_correction", cause, line)


def check_heading(
    context: Context, by_angles: Floats, places: Floats, north: str = "grid"
) -> float | None:
    """The degrees clockwise that best turn the one path onto the other, by least squares."""
    first, second = ((path - path[0]) @ np.array([1j, 1]) for path in (by_angles, places))
    if min(np.abs(first).max(), np.abs(second).max()) < _LEAST_REACH:
        return None
    turn = float(np.angle(np.vdot(first, second), deg=True))
    if abs(turn) > _MOST_TURN[north]:
        cause = f"the places lead {abs(turn):.0f}° away from where the azimuths do"
        raise context.survey.question("columns", cause)
    return turn


def _north(context: Context) -> tuple[str, str, int | None]:
    column, lines = context.columns.get("azimuth"), context.survey.header.lines
    if column and column.title.reference in _NORTHS:
        why = f"as the title {column.label} says"
        return column.title.reference, why, lines[0].number if lines else None
    match context.stated("north"):
        case []:
            return "grid", "as the file names no other", None
        case [said]:
            return said.word, f"as line {said.line} says", said.line
        case several:
            both = ", and ".join(f"line {said.line} says {said.word}" for said in several)
            raise context.survey.question("azimuth_correction", f"north is not clear: {both}")


def turned(ways: Floats, degrees: float) -> Floats:
    """East and north (..., 2), clockwise."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.asarray(ways @ np.array([[cos, -sin], [sin, cos]]))
