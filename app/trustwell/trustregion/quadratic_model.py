"""Quadratic models, and their interpolation in the natural basis 1, xᵢ, xᵢ²/2, xᵢxⱼ."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from trustwell.arrays import Floats, Ints

_FREE_SLOPE = 1e4
"""How much cheaper a slope is than a curvature, where the points leave a choice."""


@dataclass(frozen=True, eq=False)
class Quadratic:
    """m(s) = g·s + s·Bs / 2: the change in the function for a step s from the centre."""

    gradient: Floats
    hessian: Floats

    def __call__(self, steps: Floats) -> Floats:
        return np.asarray(((self.gradient + steps @ self.hessian / 2) * steps).sum(axis=-1))

    def stretched(self, widths: Floats) -> "Quadratic":
        """The same model in the variables s × widths."""
        return Quadratic(self.gradient / widths, self.hessian / np.outer(widths, widths))


@cache
def pairs(size: int) -> tuple[Ints, Ints]:
    """The indices i and j of every product xᵢxⱼ with i < j."""
    first, second = np.triu_indices(size, 1)
    return first, second


def natural_basis(points: Floats) -> Floats:
    """Shape (m, (n + 1)(n + 2) / 2) for points of shape (m, n)."""
    first, second = pairs(points.shape[1])
    products = points[:, first] * points[:, second]
    return np.hstack([np.ones((len(points), 1)), points, points**2 / 2, products])


def interpolate(steps: Floats, changes: Floats) -> Quadratic:
    """The quadratic with g·sᵢ + sᵢ·Bsᵢ / 2 = changesᵢ, or the nearest in least squares.

    `steps` is (m, n) and `changes` (m,). With fewer than n (n + 3) / 2 points it is the one whose
    Hessian has the least Frobenius norm: B = Σ λᵢ sᵢsᵢᵀ and g = κ Σ λᵢ sᵢ, where
    Σⱼ (κ sᵢ·sⱼ + (sᵢ·sⱼ)² / 2) λⱼ = changesᵢ. A large κ stands in for a free slope. Conn,
    Scheinberg and Vicente, Introduction to Derivative-Free Optimization, chapters 3 to 5.
    """
    count, size = steps.shape
    if count < size * (size + 3) // 2:
        products = steps @ steps.T
        system = _FREE_SLOPE * products + products**2 / 2 + 1e-9 * np.eye(count)
        weights = np.linalg.solve(system, changes)
        return Quadratic(_FREE_SLOPE * weights @ steps, steps.T * weights @ steps)
    coefficients = np.linalg.lstsq(natural_basis(steps)[:, 1:], changes, rcond=1e-9)[0]
    hessian = np.zeros((size, size))
    hessian[pairs(size)] = coefficients[2 * size :]
    hessian += hessian.T + np.diag(coefficients[size : 2 * size])
    return Quadratic(coefficients[:size].astype(float), hessian)
