"""Well-poised interpolation points by LU pivoting on the natural basis.

Conn, Scheinberg and Vicente, Introduction to Derivative-Free Optimization, section 6.3. The pivot
polynomials are maximised over a list of feasible candidates rather than over the whole ball.
"""

import numpy as np

from trustwell.arrays import Floats
from trustwell.trustregion.feasible_region import Region
from trustwell.trustregion.quadratic_model import natural_basis, pairs

_SINGULAR = 1e-4


def poised_points(region: Region, threshold: float, known: Floats, failed: Floats) -> Floats:
    """Points that complete `known` to a poised set, avoiding the `failed` ones.

    Free of constraints, the set is the centre, ±eᵢ and −(eᵢ + eⱼ)/√2. It has fewer points
    where the constraints leave no room in some direction.
    """
    wanted = region.points(_pattern(region.problem.size))
    candidates = region.admit(wanted)
    if len(failed) or not np.array_equal(candidates, wanted):
        steps = region.steps(wanted)
        others = np.vstack([-steps[2 * region.problem.size :], _crossed(steps), steps / 2])
        candidates = np.vstack([candidates, region.admit(region.points(others))])
    for point in failed:
        candidates = candidates[(candidates != point).any(axis=1)]
    candidates = np.vstack([known, candidates])
    chosen = _pivot_rows(natural_basis(region.steps(candidates)), threshold)
    return candidates[[row for row in chosen if row >= len(known)]]


def _pattern(size: int) -> Floats:
    axes = np.eye(size)
    first, second = pairs(size)
    return np.vstack([axes, -axes, -(axes[first] + axes[second]) / np.sqrt(2)])


def _crossed(pattern: Floats) -> Floats:
    """The other diagonals, ±(eᵢ − eⱼ)/√2."""
    diagonals = pattern[2 * pattern.shape[1] :].copy()
    diagonals[np.arange(len(diagonals)), diagonals.argmin(axis=1)] *= -1
    return np.vstack([diagonals, -diagonals])


def _pivot_rows(matrix: Floats, threshold: float) -> list[int]:
    """Gaussian elimination that takes the first row with a pivot of `threshold`, or the best.

    `matrix` is (candidates, (n + 1)(n + 2) / 2), with M_ij = φ_j(sᵢ). After row r is taken for
    column j, M ← M − M[:, j] M[r, :] / M_rj, which leaves the next pivot polynomial's values.
    """
    chosen = []
    for column in range(matrix.shape[1]):
        pivots = np.abs(matrix[:, column])
        row = int(np.argmax(pivots >= min(threshold, pivots.max())))
        if pivots[row] < _SINGULAR:
            continue
        chosen.append(row)
        rows = np.flatnonzero(pivots > 1e-12)
        matrix[rows] -= np.outer(matrix[rows, column] / matrix[row, column], matrix[row])
    return chosen
