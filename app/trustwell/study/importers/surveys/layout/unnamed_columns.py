"""What the columns of a table without titles hold, as far as their numbers show it."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.reservoir.surveyed import directions
from trustwell.study.importers.surveys.minimum_curvature import offsets

_RESINSIGHT = {"x": 0, "y": 1, "tvdss": 2, "md": 3}
_EVEREST = {"md": 0, "x": 1, "y": 2, "tvdss": 3}
_EVERESTS_ANGLES = {"azimuth": 6, "inclination": 7}
_ANGLES = {"md": 0, "inclination": 1, "azimuth": 2}
_UPRIGHT = 10.0
"""Degrees."""


def by_their_numbers(table: Floats) -> dict[str, int]:
    """The columns of `table` (n, m), in which NaN is a cell that is no number; or nothing."""
    table = np.column_stack([table, np.full((len(table), 9), np.nan)])
    has_four = np.isfinite(table[:, 3]).any()
    are_angles = not (np.abs(table[:, 1:3]) > (180, 360)).any() and not table[-1, 0] <= table[0, 0]
    if are_angles and _lead_to(table[:, :3], table[:, 3:4]):  # With TVD beside them.
        return _ANGLES
    if has_four and _is_measured(table[:, :3], table[:, 3]):
        return _RESINSIGHT
    if has_four and _is_measured(table[:, 1:4], table[:, 0]):
        return _EVEREST | (_EVERESTS_ANGLES if _lead_to(table[:, [0, 7, 6]], table[:, 1:4]) else {})
    if are_angles:  # A hole that begins upright only by its third column may have them swapped.
        return {} if table[0, 1] > _UPRIGHT >= table[0, 2] and table[:, 2].max() <= 180 else _ANGLES
    return _RESINSIGHT if has_four and not np.isfinite(table[:, 4]).any() else {}


def _is_measured(points: Floats, md: Floats) -> bool:
    """Whether `md` grows as the points lie apart."""
    chords = np.linalg.norm(np.diff(points, axis=0), axis=1)
    return bool(np.nansum(np.abs(chords - np.diff(md))) <= 0.05 * np.nansum(chords))


def _lead_to(angles: Floats, points: Floats) -> bool:
    """Whether MD, inclination and azimuth give these points, or depths, to a hundredth a step."""
    with np.errstate(all="ignore"):
        found = offsets(angles[:, 0], directions(angles[:, 1], angles[:, 2]))
    misses = np.linalg.norm(np.diff(found[:, -points.shape[1] :] - points, axis=0), axis=1)
    return bool((misses <= 0.01 * np.diff(angles[:, 0]) + 0.02).all())
