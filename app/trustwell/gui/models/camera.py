"""How far a camera must stand from the reservoir to see all of it."""

import numpy as np

from trustwell.arrays import Floats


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
