"""How the adaptive method's radius follows the outcome of its steps."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.trustregion.parameters import Settings
from trustwell.trustregion.problem import Problem

_NEAR = 3.0
"""Points within this many radii count towards the model's geometry."""
_WELL_SPREAD = 0.1
"""The least singular value of their steps, for the geometry to be good."""
_MOST_WIDENINGS = 4
"""Without a gain between them."""


class Radius:
    """A poor step may be the fault of roughness or of the points' geometry, not of the radius."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self._problem, self._settings = problem, settings
        self._largest = settings.largest_radius(problem.diameter)
        self._widenings = 0
        self.reset(settings.initial_radius)

    def reset(self, value: float) -> None:
        self.value, self._misses = min(value, self._largest), 0
        self.needs_geometry = False

    def found_nothing(self) -> None:
        """The region has no new point. It may lie within one plateau, so look just beyond."""
        wide = min(1.5 * self._problem.roughness, self._largest)
        if self.value < wide and self._widenings < _MOST_WIDENINGS:
            self._widenings += 1
            self.reset(wide)
        else:
            self._contract()

    def follow(self, verdict: str, length: float, tried: int, known: Floats) -> None:
        """Δ′ = Δ · expansion after a long step that gains; Δ · contraction after enough misses.

        After Conn, Scheinberg and Vicente (Introduction to Derivative-Free Optimization,
        chapter 10), geometry is mended before contracting; counting misses is our own.
        `length` is the step's, and `known` (m, n) the steps to the points with values, in radii.
        """
        if self._problem.roughness:
            self._follow_rough(verdict, length, tried)
        else:
            self._follow_smooth(verdict, length, known)

    def _follow_rough(self, verdict: str, length: float, tried: int) -> None:
        """ρ is noisy here: any long step that gains expands, and only several misses contract."""
        if verdict in ("good", "satisfactory"):
            self.reset(self.value * (self._settings.expansion if length > 0.5 else 1.0))
            self._widenings = 0
            return
        self._misses += min(tried, 2 + tried // 4)
        patience = 1.5 * np.sqrt(self._problem.size)
        if self._misses >= patience * (1 if self.value > self._problem.roughness else 1.5):
            self._contract()

    def _follow_smooth(self, verdict: str, length: float, known: Floats) -> None:
        settings = self._settings
        if self.needs_geometry:
            self.needs_geometry = False
        elif verdict in ("good", "satisfactory"):
            most = settings.expansion if verdict == "good" and length > 0.7 else 1.0
            # Short steps near a minimum draw the radius in after them.
            wanted = length * (4 if verdict == "good" else 1)
            self.reset(self.value * min(most, max(settings.contraction, wanted)))
        else:
            self._misses += 1
            blamed = _well_spread(known) and (verdict != "failed" or self._misses > 1)
            if blamed or self._misses > self._problem.size:
                self._contract()
            else:
                self.needs_geometry = True

    def _contract(self) -> None:
        self.reset(self.value * self._settings.contraction)


def _well_spread(steps: Floats) -> bool:
    near = steps[np.linalg.norm(steps, axis=1) < _NEAR]
    if len(near) <= steps.shape[1]:
        return False
    return bool(np.linalg.svd(near, compute_uv=False)[-1] > _WELL_SPREAD)
