"""A rough function of four variables with a known best point, in place of a reservoir."""

import numpy as np

from trustwell.trustregion.parameters import Settings
from trustwell.trustregion.problem import Problem

SUMMIT, FOOTHILL = np.array([780.0, 240, 660, 820]), np.array([200.0, 700, 250, 300])
CELL = 20.0


def hills(points, summit=1.0):
    """Two pits, of depth `summit` and 0.7, with a ripple at the size of a cell."""
    points = np.asarray(points)
    deep, shallow = (
        np.exp(-((points - centre) ** 2).sum(axis=-1) / 300**2) for centre in (SUMMIT, FOOTHILL)
    )
    return -summit * deep - 0.7 * shallow + 1e-3 * np.sin(points * 6 / CELL).sum(axis=-1)


def landscape(**changes):
    return Problem(FOOTHILL + 90, 0, 1000, roughness=CELL, **changes)


def rough(**changes):
    return Settings(**{"initial_radius": 100, "min_radius": 5, "max_evaluations": 120} | changes)


def best_point(result):
    return result.points[np.nanargmin(result.values)]
