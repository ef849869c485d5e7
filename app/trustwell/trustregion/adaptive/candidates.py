"""Points together with what the guide says of them."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.trustregion.problem import Problem


@dataclass(frozen=True, eq=False)
class Candidates:
    points: Floats
    features: Floats
    """Without a guide, one column of zeros."""

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, rows: Ints | Bools | slice) -> "Candidates":
        return Candidates(self.points[rows], self.features[rows])

    def __add__(self, other: "Candidates") -> "Candidates":
        points = np.vstack([self.points, other.points])
        return Candidates(points, np.vstack([self.features, other.features]))


def with_features(problem: Problem, points: Floats) -> Candidates:
    if problem.guide is None:
        return Candidates(points, np.zeros((len(points), 1)))
    return Candidates(points, problem.guide(points))


def squared_distances(first: Floats, second: Floats) -> Floats:
    """‖a − b‖² = a·a + b·b − 2 a·b between the rows of (m, n) and (m′, n), as (m, m′)."""
    sums = np.einsum("ij,ij->i", first, first)[:, None] + np.einsum("ij,ij->i", second, second)
    return np.asarray(np.maximum(sums - 2 * first @ second.T, 0.0))
