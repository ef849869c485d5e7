"""Every point evaluated so far, and the records of the iterations that asked for them."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.trustregion.feasible_region import Region
from trustwell.trustregion.iteration_record import IterationRecord
from trustwell.trustregion.quadratic_model import Quadratic

Search = Generator[Floats, Ints, str]
"""A method yields batches, is sent the indices of their points, and returns why it stopped.

It is sent fewer indices than it yielded points if the budget ends within the batch.
"""


@dataclass(frozen=True)
class Trial:
    """A step that was tried; `index` is None where there was no point worth evaluating."""

    step: str
    verdict: str
    index: int | None = None
    predicted_gain: float | None = None
    ratio: float | None = None


class EvaluatedPoints:
    """A failed point has the value NaN, which no model ever takes in."""

    def __init__(self, size: int, budget: int) -> None:
        self.points: Floats = np.empty((0, size))
        self.values: Floats = np.empty(0)
        self.ahead: Floats = np.empty((0, size))
        """Points that the method has settled on, and will yield next in this order."""
        self.records: list[IterationRecord] = []
        self.budget = budget
        self.spent = 0
        self._recorded = 0

    @property
    def left(self) -> int:
        return self.budget - self.spent

    @property
    def best(self) -> int | None:
        return self.best_of(np.arange(len(self.values)))

    def best_of(self, indices: Ints) -> int | None:
        indices = self.successes(indices)
        return int(indices[self.values[indices].argmin()]) if len(indices) else None

    def successes(self, indices: Ints) -> Ints:
        return indices[~np.isnan(self.values[indices])]

    def value(self, index: int | None) -> float | None:
        if index is None or np.isnan(self.values[index]):
            return None
        return float(self.values[index])

    def add(self, points: Floats, values: Floats, spent: int) -> None:
        self.points = np.vstack([self.points, points])
        self.values = np.append(self.values, np.where(np.isfinite(values), values, np.nan))
        self.spent += spent

    def record(
        self,
        region: Region,
        centres: tuple[int, int],
        next_radius: float,
        model: Quadratic | None,
        trial: Trial,
    ) -> None:
        """Close an iteration that moved from one of `centres` to the other.

        Iterations are reported from the first success on, as each names the best point.
        """
        best = self.best
        if best is None:
            return
        before, after = self.value(centres[0]), self.value(trial.index)
        model = model and model.stretched(region.widths)
        record = IterationRecord(
            number=len(self.records) + 1,
            radius=region.radius,
            next_radius=next_radius,
            centre=region.centre,
            next_centre=self.points[centres[1]].copy(),
            centre_value=before,
            gradient=model.gradient if model else None,
            hessian=model.hessian if model else None,
            samples=tuple(range(self._recorded, len(self.values))),
            trial_point=None if trial.index is None else self.points[trial.index].copy(),
            trial=trial.index,
            current=None if self.value(centres[1]) is None else centres[1],
            step=trial.step,
            predicted_gain=trial.predicted_gain,
            actual_gain=None if before is None or after is None else before - after,
            ratio=trial.ratio,
            verdict=trial.verdict,
            best=best,
            best_value=float(self.values[best]),
        )
        self.records.append(record)
        self._recorded = len(self.values)
