"""Points together with what the guide says of them."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.trustregion.problem import Problem


@dataclass(frozen=True, eq=False)
class Sites:
    points: Floats
    features: Floats
    """Without a guide, one column of zeros."""

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, rows: Ints | Bools | slice) -> "Sites":
        return Sites(self.points[rows], self.features[rows])

    def __add__(self, other: "Sites") -> "Sites":
        points = np.vstack([self.points, other.points])
        return Sites(points, np.vstack([self.features, other.features]))


def survey(problem: Problem, points: Floats) -> Sites:
    if problem.guide is None:
        return Sites(points, np.zeros((len(points), 1)))
    return Sites(points, problem.guide(points))


def squared_distances(first: Floats, second: Floats) -> Floats:
    """Between every row of `first` and every row of `second`."""
    sums = np.einsum("ij,ij->i", first, first)[:, None] + np.einsum("ij,ij->i", second, second)
    return np.asarray(np.maximum(sums - 2 * first @ second.T, 0.0))
