"""How the adaptive method's radius follows the outcome of its steps."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.trustregion.kernels import K
from trustwell.trustregion.problem import Problem
from trustwell.trustregion.settings import Settings

_NEAR = 3.0
"""Points within this many radii count towards the model's geometry."""
_WELL_SPREAD = 0.1
"""The least singular value of their steps, for the geometry to be good."""


class Radius:
    """A poor step may be the fault of roughness or of the points' geometry, not of the radius."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self._problem, self._settings = problem, settings
        self._largest = settings.largest_radius(problem.diameter)
        self.reset(settings.initial_radius)

    def reset(self, value: float) -> None:
        self.value, self._misses = min(value, self._largest), 0
        self.needs_geometry = False

    def contract(self) -> None:
        self.reset(self.value * self._settings.contraction)

    def follow(self, verdict: str, length: float, tried: int, known: Floats) -> None:
        """`length` is the step's, and `known` are the steps to the points with values, in radii."""
        settings, roughness = self._settings, self._problem.roughness
        if self.needs_geometry:
            self.needs_geometry = False
        elif verdict in ("good", "satisfactory"):
            factor = settings.expansion if verdict == "good" and length > 0.7 else 1.0
            if roughness and K["grow"] and length > 0.5:
                factor = settings.expansion
            if not roughness:  # Short steps near a minimum draw the radius in after them.
                factor = min(factor, max(settings.contraction, length * (4 if verdict == "good" else 1)))
            self.reset(self.value * factor)
        elif roughness:
            self._misses += min(tried, 2 + tried // 4)
            patience = K["pat"] * np.sqrt(self._problem.size / 4)
            if self._misses >= patience * (1 if self.value > roughness else 1.5):
                self.contract()
        else:
            self._misses += 1
            blamed = _well_spread(known) and (verdict != "failed" or self._misses > 1)
            if blamed or self._misses > self._problem.size:
                self.contract()
            else:
                self.needs_geometry = True


def _well_spread(steps: Floats) -> bool:
    near = steps[np.linalg.norm(steps, axis=1) < _NEAR]
    return len(near) > steps.shape[1] and np.linalg.svd(near, compute_uv=False)[-1] > _WELL_SPREAD
