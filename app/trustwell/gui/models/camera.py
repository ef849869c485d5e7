"""What the map and the 3D view show when they are fitted."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.gui.models.loaded_field import Field

_MARGIN, _WORTH_ZOOMING = 0.08, 0.6
"""Shares of the oil's width, and of the grid's area on the map."""


def map_extent(field: Field, wells: Floats) -> Floats:
    """(2, 2): round the oil and the `wells`, (n, 2) on the map, if much of the grid is aquifer."""
    whole, (low, high) = field.map_bounds, field.oil_bounds
    margin = _MARGIN * (high - low).max()
    # In steps, so that the map stays still while a well moves a little.
    beyond = np.array([low - wells, wells - high]).max(axis=1, initial=0)
    steps = np.maximum(np.ceil(beyond / margin + 0.5), 1)
    extent = np.array([low - margin * steps[0], high + margin * steps[1]]).clip(*whole)
    is_small = np.ptp(extent, axis=0).prod() < _WORTH_ZOOMING * np.ptp(whole, axis=0).prod()
    return np.asarray(extent if is_small else whole)


def framed(seen: Floats, half_width: float, half_height: float) -> tuple[Floats, float]:
    """The point to look at, and the least distance from it at which all points are in view.

    `seen` (n, 3) and the point are along the camera's right, up and backward. The halves are the
    tangents of half the angles of view.
    """
    middle, distance = np.zeros(3), 0.0
    for axis, tangent in enumerate((half_width, half_height)):
        high = (seen[:, axis] + tangent * seen[:, 2]).max()
        low = (seen[:, axis] - tangent * seen[:, 2]).min()
        middle[axis] = (high + low) / 2
        distance = max(distance, float(high - low) / 2 / tangent)
    return middle, distance
