"""The trust-region subproblem: five ways to minimise g·s + s·Bs / 2 over ‖s‖ ≤ 1.

g and s are (n,), and B is (n, n). Each returns the step and the name of the point taken. See
Nocedal and Wright, Numerical Optimization, chapters 4 and 7.
"""

from collections.abc import Callable

import numpy as np

from trustwell.arrays import Floats
from trustwell.trustregion.quadratic_model import Quadratic

Step = tuple[Floats, str]


def cauchy(model: Quadratic) -> Step:
    """The model's lowest point along the steepest descent.

    s_C = −τ g / ‖g‖, with τ = min(‖g‖³ / g·Bg, 1), or 1 where g·Bg ≤ 0.
    """
    slope = np.linalg.norm(model.gradient)
    if slope == 0:
        return np.zeros_like(model.gradient), "Cauchy"
    direction = -model.gradient / slope
    curvature = direction @ model.hessian @ direction
    return direction * (slope / curvature if curvature > slope else 1.0), "Cauchy"


def dogleg(model: Quadratic) -> Step:
    """Powell's path from the Cauchy point s_C to the Newton point s_N = −B⁻¹g.

    s = s_C + t (s_N − s_C), with the largest t ≤ 1 for which ‖s‖ ≤ 1; s_C unless B is definite.
    """
    return _dogleg(model, double=False)


def double_dogleg(model: Quadratic) -> Step:
    """Dennis and Mei's path, which turns towards the Newton direction sooner.

    It runs from s_C to (0.8 γ + 0.2) s_N and on to s_N, with γ = ‖g‖⁴ / ((g·Bg)(g·B⁻¹g)).
    """
    return _dogleg(model, double=True)


def _dogleg(model: Quadratic, double: bool) -> Step:
    gradient, hessian = model.gradient, model.hessian
    first, _ = cauchy(model)
    curvatures = np.linalg.eigvalsh(hessian)
    if curvatures[0] <= 1e-14 * abs(curvatures[-1]):
        return first, "Cauchy"
    newton = np.asarray(-np.linalg.solve(hessian, gradient), dtype=float)
    length = np.linalg.norm(newton)
    if length <= 1:
        return newton, "Newton"
    if np.linalg.norm(first) >= 1 - 1e-12:
        return first, "Cauchy"
    if not double:
        return _to_boundary(first, newton - first), "dogleg"
    gamma = (gradient @ gradient) ** 2 / ((gradient @ hessian @ gradient) * -(gradient @ newton))
    bias = 0.8 * gamma + 0.2
    if bias * length <= 1:
        return newton / length, "scaled Newton"
    return _to_boundary(first, bias * newton - first), "double dogleg"


def steihaug(model: Quadratic) -> Step:
    """Steihaug's conjugate gradients on Bs = −g from s = 0, stopped at ‖s‖ = 1 or at d·Bd ≤ 0."""
    step, residual = np.zeros_like(model.gradient), model.gradient
    direction, tolerance = -residual, 1e-10 * np.linalg.norm(residual)
    for _ in range(2 * len(step)):
        if np.linalg.norm(residual) <= tolerance:
            break
        change = model.hessian @ direction
        curvature = direction @ change
        if curvature <= 0:
            return _to_boundary(step, direction), "negative curvature"
        squared = residual @ residual
        advance = squared / curvature
        if np.linalg.norm(step + advance * direction) >= 1:
            return _to_boundary(step, direction), "truncated CG"
        step, residual = step + advance * direction, residual + advance * change
        direction = direction * (residual @ residual) / squared - residual
    return step, "Newton"


def exact(model: Quadratic) -> Step:
    """Moré and Sorensen's solution, found in the eigenvectors of B.

    (B + λI) s = −g, with λ ≥ 0, λ (1 − ‖s‖) = 0 and B + λI positive semidefinite.
    """
    curvatures, vectors = np.linalg.eigh(model.hessian)
    slopes = vectors.T @ model.gradient
    size = max(np.abs(curvatures).max(), float(np.linalg.norm(slopes)))
    if size == 0:
        return slopes, "Newton"
    slopes, curvatures = slopes / size, curvatures / size
    # The shift is counted from the least one that makes B + λI positive semidefinite.
    gaps = curvatures - min(curvatures[0], 0.0)
    shift = 1e-15
    step = -slopes / (gaps + shift)
    if step @ step <= 1:
        if curvatures[0] >= 0:
            return vectors @ step, "Newton"
        step[0] = np.copysign(np.sqrt(1 - step[1:] @ step[1:]), step[0])
        return vectors @ step, "hard case"
    for _ in range(100):  # Newton's method on 1/‖s‖ − 1 rises to the root monotonically.
        length = np.linalg.norm(step)
        if length <= 1 + 1e-12:
            break
        shift += (length - 1) * length**2 / (step**2 / (gaps + shift)).sum()
        step = -slopes / (gaps + shift)
    return vectors @ step / np.linalg.norm(step), "exact"


def _to_boundary(start: Floats, direction: Floats) -> Floats:
    """start + t · direction, with the t ≥ 0 that gives it length 1."""
    direction = direction / np.linalg.norm(direction)
    along = start @ direction
    return np.asarray(start + direction * (np.sqrt(along**2 + 1 - start @ start) - along))


STEPS: dict[str, Callable[[Quadratic], Step]] = {
    "cauchy": cauchy,
    "dogleg": dogleg,
    "double-dogleg": double_dogleg,
    "steihaug": steihaug,
    "exact": exact,
}
