"""The depths of a well that follows a surface, as closely as its dogleg allows."""

import numpy as np

from trustwell.arrays import Floats

_MOST_ROUNDS = 200


def smoothed(along: Floats, depths: Floats, curvature: float) -> Floats:
    """Depths near the given ones whose second derivative along the well is at most `curvature`.

    Whittaker's smoother minimises Σ (z − depth)² + Σ w·z″². Each weight w is raised only while
    its own bend is too sharp, so a fault is ramped over and the rest stays on the surface.
    """
    from scipy.linalg import solveh_banded

    if len(depths) < 3:
        return depths
    before, after = np.diff(along)[:-1], np.diff(along)[1:]
    stencil = 2 / np.array([before * (before + after), -before * after, after * (before + after)])
    count, mean = len(before), depths.mean()
    least = 0.01 / stencil[1] ** 2
    weights, fitted = np.zeros(count), depths - mean
    for _ in range(_MOST_ROUNDS):
        excess = np.abs(sum(stencil[n] * fitted[n : n + count] for n in range(3))) / curvature
        if excess.max() <= 1:
            return np.asarray(fitted + mean)
        weights = np.where(excess > 0.98, np.maximum(weights, least) * 1.2 * excess**2, weights)
        bands = np.zeros((3, len(depths)))
        bands[0] = 1
        for row in range(3):
            for column in range(row + 1):
                bands[row - column, column : column + count] += (
                    weights * stencil[row] * stencil[column]
                )
        weights = np.minimum(weights, 1e12 * least)
        fitted = solveh_banded(bands, depths - mean, lower=True, check_finite=False)
    return np.asarray(np.polyval(np.polyfit(along, depths, 1), along))
