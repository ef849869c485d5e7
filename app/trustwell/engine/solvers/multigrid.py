"""Solves the pressure equations: directly if there is one level, else by conjugate gradients.

Every matrix is a weighted graph Laplacian plus `storage` s, and so symmetric positive definite:

    (A x)_i = s_i x_i + Σ_j w_ij (x_i − x_j)

The preconditioner is a W-cycle of aggregation multigrid with symmetric Gauss–Seidel smoothing
and a direct solve on the coarsest level. Below, A = D − W − Wᵀ with W strictly lower, and P
gives each node the value of its aggregate. `Equations` states the shapes.

Sources: Trottenberg, Oosterlee and Schüller, Multigrid (2001), for the cycle; Braess (Computing
55, 1995) for aggregation with over-correction.
"""

import numpy as np

from trustwell.engine.jit import entry, kernel
from trustwell.engine.solvers.cholesky import factorise, substitute
from trustwell.engine.solvers.equations import Equations, Skyline

# Piecewise constant interpolation underestimates smooth errors. Under 2 keeps the cycle definite.
_OVERCORRECTION = 1.5
_MOST_ITERATIONS = 400


@kernel
def prepare(equations: Equations, skyline: Skyline) -> None:
    """Form each coarser matrix Pᵀ A P, and factorise the coarsest.

    That sums `weight` over the edges between two aggregates and `storage` within each. The
    caller fills both for the finest level only.
    """
    levels, rows, lower = equations.levels, equations.rows, equations.lower
    weight, storage, diagonal = equations.weight, equations.storage, equations.diagonal
    coarsest, end = levels[-2], levels[-1]
    weight[rows[levels[1]] :] = 0.0
    storage[levels[1] :] = 0.0
    for edge in range(rows[coarsest]):
        weight[equations.merged[edge]] += weight[edge]
    for node in range(coarsest):
        storage[equations.parent[node]] += storage[node]
    for node in range(end):
        total = storage[node]
        for edge in range(rows[node], rows[node + 1]):
            total += weight[edge]
            diagonal[lower[edge]] += weight[edge]
        diagonal[node] = total
    for node in range(coarsest):
        equations.inverse[node] = 1.0 / diagonal[node]
    tiles = skyline.tiles
    tiles[:] = 0.0
    for row in range(len(skyline.vector)):
        node = coarsest + row
        origin = skyline.origin[row >> 3] + (row & 7)
        tiles[origin + 8 * row] = diagonal[node] if node < end else 1.0
        if node < end:
            for edge in range(rows[node], rows[node + 1]):
                tiles[origin + 8 * (lower[edge] - coarsest)] -= weight[edge]
    factorise(skyline)


@kernel
def _descend(equations: Equations, level: int, again: bool) -> None:
    """A forward sweep, from zero or `again` from the last visit; its residual goes down.

    x ← (D − W)⁻¹ (b + Wᵀ x),    b_coarse = Pᵀ (b − A x)
    """
    rows, lower, weight = equations.rows, equations.lower, equations.weight
    x, right, upper = equations.correction, equations.right, equations.upper
    start, end = np.uint64(equations.levels[level]), np.uint64(equations.levels[level + 1])
    right[end : equations.levels[level + 2]] = 0.0
    for node in range(start, end):
        before = upper[node] if again else 0.0
        total = right[node] + before
        for edge in range(rows[node], rows[node + np.uint64(1)]):
            total += weight[edge] * x[lower[edge]]
        total *= equations.inverse[node]
        x[node] = total
        upper[node] = -before
        for edge in range(rows[node], rows[node + np.uint64(1)]):
            upper[lower[edge]] += weight[edge] * total
    for node in range(start, end):
        right[equations.parent[node]] += upper[node]


@kernel
def _ascend(equations: Equations, level: int) -> None:
    """Add the coarse correction and sweep backward; `upper` keeps the sums over later nodes.

    x ← x + 1.5 P x_coarse,    x ← (D − Wᵀ)⁻¹ (b + W x)
    """
    rows, lower, weight = equations.rows, equations.lower, equations.weight
    x, right, upper = equations.correction, equations.right, equations.upper
    start, end = np.uint64(equations.levels[level]), np.uint64(equations.levels[level + 1])
    for node in range(start, end):
        x[node] += _OVERCORRECTION * x[equations.parent[node]]
        upper[node] = 0.0
    for back in range(np.uint64(1), end - start + np.uint64(1)):
        row = end - back
        total = right[row] + upper[row]
        for edge in range(rows[row], rows[row + np.uint64(1)]):
            total += weight[edge] * x[lower[edge]]
        total *= equations.inverse[row]
        x[row] = total
        for edge in range(rows[row], rows[row + np.uint64(1)]):
            upper[lower[edge]] += weight[edge] * total


@kernel
def cycle(equations: Equations, skyline: Skyline) -> None:
    """One W-cycle from zero, after `prepare`: `correction` ≈ A⁻¹ `right` on the finest level.

    It is exact if there is only one level.
    """
    coarsest = len(equations.levels) - 2
    start, end = equations.levels[-2], equations.levels[-1]
    level, revisiting = 0, 0  # A bit for each level that is on its second visit.
    while True:
        while level < coarsest:
            _descend(equations, level, revisiting >> level & 1 == 1)
            level += 1
        for node in range(start, end):
            skyline.vector[node - start] = equations.right[node]
        substitute(skyline)
        for node in range(start, end):
            equations.correction[node] = skyline.vector[node - start]
        while level == coarsest or revisiting >> level & 1:
            if level == 0:
                return
            revisiting &= ~(1 << level)
            level -= 1
            _ascend(equations, level)
        if level == 0:
            return
        revisiting |= 1 << level


@kernel
def _conjugate_gradients(equations: Equations, skyline: Skyline, tolerance: float) -> int:
    """Preconditioned conjugate gradients, with z = M⁻¹ r from one `cycle`:

        d ← z + (r·z / previous r·z) d,    α = r·z / d·A d,    x ← x + α d,    r ← r − α A d

    It ends once max(Σ|r|, 10 |Σ r|) ≤ `tolerance`. All vectors have the finest level's nodes.
    Source: Saad, Iterative Methods for Sparse Linear Systems (2003), chapter 9.
    """
    rows, lower, weight = equations.rows, equations.lower, equations.weight
    # A cycle has no more use for `upper` once it is over.
    x, direction, image = equations.solution, equations.direction, equations.upper
    residual, correction = equations.right, equations.correction
    x[:] = 0.0
    direction[:] = 0.0
    previous = 1.0
    for iteration in range(_MOST_ITERATIONS):
        cycle(equations, skyline)
        product = 0.0
        for node in range(len(x)):
            product += residual[node] * correction[node]
        if product == 0.0:
            return iteration
        curvature = 0.0
        for node in range(len(x)):
            value = correction[node] + product / previous * direction[node]
            direction[node] = value
            own = equations.diagonal[node] * value
            others = 0.0
            for edge in range(rows[node], rows[node + 1]):
                others += weight[edge] * direction[lower[edge]]
                image[lower[edge]] -= weight[edge] * value
            image[node] = own - others
            curvature += value * (own - 2.0 * others)
        length, previous = product / curvature, product
        size, net = 0.0, 0.0
        for node in range(len(x)):
            x[node] += length * direction[node]
            residual[node] -= length * image[node]
            size += abs(residual[node])
            net += residual[node]
        if not max(size, 10.0 * abs(net)) > tolerance:
            return iteration + 1
    return -1


@entry
def solve(equations: Equations, skyline: Skyline, tolerance: float) -> int:
    """Solve for `right`, which is used up, until the residuals' sizes sum to `tolerance`.

    Returns the number of iterations, or −1 if they did not converge.
    """
    prepare(equations, skyline)
    if len(equations.levels) > 2:
        return _conjugate_gradients(equations, skyline, tolerance)
    cycle(equations, skyline)
    for node in range(len(equations.solution)):
        equations.solution[node] = equations.correction[node]
    return 1
