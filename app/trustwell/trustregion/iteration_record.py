"""What an optimizer reports of each iteration."""

from dataclasses import dataclass

from trustwell.arrays import Floats

CONVERGED = "converged"
"""The radius fell below its minimum."""
BUDGET = "budget"
"""Every evaluation allowed has been spent."""
EXHAUSTED = "exhausted"
"""The search finds no feasible point that it has not already tried."""


@dataclass(frozen=True, eq=False)
class IterationRecord:
    """Indices count all points asked so far, from 0. A positive gain lowers the function."""

    number: int
    radius: float
    next_radius: float
    centre: Floats
    next_centre: Floats
    centre_value: float | None
    gradient: Floats | None
    """Of the model at `centre`, in unscaled variables, as is `hessian`."""
    hessian: Floats | None
    samples: tuple[int, ...]
    """The points asked in this iteration, the trial point among them."""
    trial_point: Floats | None
    trial: int | None
    current: int | None
    """Index of `next_centre`, unless it has no value."""
    step: str
    predicted_gain: float | None
    actual_gain: float | None
    ratio: float | None
    verdict: str
    best: int
    best_value: float
