"""Test functions of two or more variables, vectorised over all but the last axis."""

import numpy as np
from numpy.typing import ArrayLike

from trustwell.arrays import Floats


def matyas(points: ArrayLike) -> Floats:
    """A quadratic valley with its minimum, 0, at the origin."""
    x, y = np.moveaxis(np.asarray(points, dtype=float), -1, 0)
    return np.asarray(0.26 * (x**2 + y**2) - 0.48 * x * y)


def rosenbrock(points: ArrayLike) -> Floats:
    """A curved valley with its minimum, 0, where every variable is 1."""
    x = np.asarray(points, dtype=float)
    terms = 100 * (x[..., 1:] - x[..., :-1] ** 2) ** 2 + (1 - x[..., :-1]) ** 2
    return np.asarray(terms.sum(axis=-1))
