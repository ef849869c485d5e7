"""Quadratic models, and their interpolation in the natural basis 1, xᵢ, xᵢ²/2, xᵢxⱼ."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats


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


def natural_basis(points: Floats) -> Floats:
    """Shape (m, (n + 1)(n + 2) / 2) for points of shape (m, n)."""
    first, second = np.triu_indices(points.shape[1], 1)
    products = points[:, first] * points[:, second]
    return np.hstack([np.ones((len(points), 1)), points, points**2 / 2, products])


def interpolate(steps: Floats, changes: Floats) -> Quadratic:
    """The quadratic that changes so from the origin; with too few points, the least curved."""
    size = steps.shape[1]
    basis = natural_basis(steps)[:, 1:]
    weights = np.ones(basis.shape[1])
    if len(steps) < len(weights):
        weights[:size] = 1e3  # A slope is a thousand times cheaper than a curvature.
    coefficients = weights * np.linalg.lstsq(basis * weights, changes, rcond=1e-10)[0]
    hessian = np.zeros((size, size))
    hessian[np.triu_indices(size, 1)] = coefficients[2 * size :]
    hessian += hessian.T + np.diag(coefficients[size : 2 * size])
    return Quadratic(coefficients[:size], hessian)
