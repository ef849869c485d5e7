"""What the search asks of a model, cheap or dear."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats
from trustwell.search.ladder.remaining_oil import RemainingOil
from trustwell.study.objective import combined
from trustwell.study.schema import Objective


@dataclass(frozen=True, eq=False)
class Ratings:
    gains: Floats
    """Shape (points, realizations): the objective, signed so that more is better; NaN if failed."""
    volumes: Floats
    """Shape (points, the study's wells): the oil that each produced, or the water it injected."""


Rung = Callable[[Floats, Sequence[int]], Ratings]
"""Simulates points, given as rows, on these realizations."""
OilLeft = Callable[[Floats, int], RemainingOil | None]
"""By one point's wells in one realization, if the cheap model can tell."""


def overall(objective: Objective, gains: Floats) -> Floats:
    """One figure for each row, by the study's measure of risk; −∞ if a realization failed."""
    sign = objective.sign
    return np.array(
        [
            -np.inf if np.isnan(row).any() else sign * combined(objective, sign * row)
            for row in gains
        ]
    )
