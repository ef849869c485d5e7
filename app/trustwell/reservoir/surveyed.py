"""A hole that is given station by station, and the few targets that stand for it."""

from collections.abc import Sequence

import numpy as np

from trustwell.arrays import Floats
from trustwell.reservoir.cell_index import ranges
from trustwell.reservoir.grid import Grid
from trustwell.reservoir.trajectory import STATION_METRES, Trajectory, course_length
from trustwell.reservoir.units import Units

_MOST_BENDS = 3
_STRAY_CELLS = 0.25


def along_stations(
    stations: Sequence[Sequence[float]] | Floats, targets: Floats | None, units: Units
) -> Trajectory:
    """`stations` are rows of md, x, y, depth, inclination and azimuth; straight in between.

    Each of the `targets` (m, 3) is taken for the station nearest to it. Unset: the two ends.
    """
    given = np.asarray(stations, dtype=float)
    steps, tangents = np.diff(given[:, 0]), directions(given[:, 4], given[:, 5])
    counts = np.ceil(steps * units.metres / STATION_METRES - 1e-4).clip(1, 1e4).astype(np.int64)
    leg, numbers = ranges(np.ones_like(counts), counts)
    md = np.append(given[0, 0], given[leg + 1, 0] - steps[leg] * (1 - numbers / counts[leg]))
    filled = np.column_stack([np.interp(md, given[:, 0], v) for v in (*given.T[1:4], *tangents.T)])
    ways = filled[:, 3:] / np.linalg.norm(filled[:, 3:], axis=1, keepdims=True).clip(1e-12)
    dogleg = (np.degrees(turns(tangents)) / steps * course_length(units))[leg].round(4)
    corners = np.append(0, counts.cumsum())
    wanted = given[[0, -1], 1:4] if targets is None else targets
    nearest = np.linalg.norm(given[:, 1:4] - wanted[:, None], axis=2).argmin(axis=1)
    return Trajectory(md, filled[:, :3], ways, np.append(0.0, dogleg), corners[nearest], corners)


def few_targets(points: Floats, grid: Grid) -> Floats:
    """The first and last of these points, and those between that stray furthest, in cells."""
    scaled, kept = points / grid.cell_size, [0, len(points) - 1]
    for _ in range(_MOST_BENDS):
        leg = (np.searchsorted(kept, np.arange(len(points))) - 1).clip(0)
        offsets, chords = scaled - scaled[kept][leg], np.diff(scaled[kept], axis=0)[leg]
        shares = (offsets * chords).sum(axis=1) / (chords**2).sum(axis=1).clip(1e-300)
        stray = np.linalg.norm(offsets - shares.clip(0, 1)[:, None] * chords, axis=1)
        if stray.max() > _STRAY_CELLS:
            kept = sorted([*kept, int(stray.argmax())])
    return points[kept]


def directions(inclination: Floats, azimuth: Floats) -> Floats:
    """Unit vectors (n, 3) along x, y and down, from angles in degrees."""
    tilt, bearing = np.radians(inclination), np.radians(azimuth)
    level = np.sin(tilt)
    return np.column_stack([level * np.sin(bearing), level * np.cos(bearing), np.cos(tilt)])


def turns(tangents: Floats) -> Floats:
    """The angles, in radians, from each of n directions to the next: (n − 1,)."""
    half_chords = np.linalg.norm(np.diff(tangents, axis=0), axis=1) / 2
    return np.asarray(2 * np.arcsin(half_chords.clip(0, 1)))
