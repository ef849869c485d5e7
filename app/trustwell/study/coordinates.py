"""Tells a well given in map coordinates from one that merely misses the grid."""

import numpy as np

from trustwell.errors import InputError
from trustwell.reservoir.grid import Grid
from trustwell.study.schema import Well

_MAP_SIZED = 1e5
"""Eastings and northings are this large; a grid's own coordinates seldom are."""


def check_coordinates(well: Well, key: str, grid: Grid) -> None:
    if not well.path:
        return
    points = np.array([point[:2] for point in well.path], float)
    low, high = grid.bounds[:, :2]
    size = float((high - low).max())
    if (np.maximum(low - points, points - high).max(axis=1) <= size).any():
        return
    advice = ""
    if grid.map_axes is not None:
        own = (points - grid.map_axes.origin) @ np.linalg.pinv(grid.map_axes.axes)
        if ((low <= own) & (own <= high)).all(axis=1).any():
            advice = f"; by MAPAXES, its first point is [{own[0, 0]:.1f}, {own[0, 1]:.1f}] there"
    if advice or np.abs(points).max() >= _MAP_SIZED > np.abs([low, high]).max():
        cause = (
            f"{well.name}: its path seems to be in map coordinates. A study uses the grid's own,"
            f" with x from {low[0]:.0f} to {high[0]:.0f} and y from {low[1]:.0f} to {high[1]:.0f}"
        )
        raise InputError(cause + advice, key=f"{key}.path")
