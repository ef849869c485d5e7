"""Escape from local optima: jumps to far places, and restarts from the best of them."""

from itertools import cycle, islice

import numpy as np

from trustwell.arrays import Floats
from trustwell.trustregion.choice import merit
from trustwell.trustregion.kernels import K
from trustwell.trustregion.ledger import Ledger
from trustwell.trustregion.problem import Problem
from trustwell.trustregion.scout import Scout
from trustwell.trustregion.settings import Settings
from trustwell.trustregion.sites import Sites
from trustwell.trustregion.surrogate import Surrogate

_CLOSING = 0.15
"""The share of the budget, at its end, that is kept for refining the best point."""
_MOST_FRUITLESS = 10
"""Restarts in a row that find nothing better, after which the search has converged."""


class Exploration:
    """The share of jumps among the evaluations falls while they lose, and rises when one wins."""

    def __init__(
        self, problem: Problem, settings: Settings, ledger: Ledger, random: np.random.Generator
    ) -> None:
        self._problem, self._settings, self._ledger = problem, settings, ledger
        self._scout = Scout(problem, settings.batch_size, random)
        self._clearances = cycle(K["clear"])
        self._share, self._jumps_due, self._breeding_due = 1.0, 0.0, 0.0
        self._finished: list[int] = []
        self._bests: list[int] = []

    @property
    def sites(self) -> Sites:
        """The places worth a jump, the most promising first."""
        return self._scout.sites

    def jumps(self, count: int, model: Surrogate) -> list[float]:
        """For those of the next `count` evaluations that should jump: how far from all others."""
        if self._is_closing or not self._problem.roughness:
            return []
        self._jumps_due += min(self._share, K["farmax"]) * count
        jumps = min(int(self._jumps_due), count)
        self._jumps_due -= jumps
        self._breeding_due += jumps * self._share
        if self._breeding_due >= 1:
            self._breeding_due %= 1
            self._scout.breed(lambda sites: self._merit(model, sites), model.region.centre)
        return [self._scout.spacing * share for share in islice(self._clearances, jumps)]

    def learn(self, jumps: int, won: bool) -> None:
        factor = 1.5 if won else K["fardecay"] ** min(jumps, 2)
        self._share = min(max(self._share * factor, K["farmin"]), 1.0)

    def restart(self, centre: int, radius: float) -> tuple[int, float] | None:
        """A new centre and radius, if the search about this one is over and another is worth it.

        Only the best point is refined below the roughness.
        """
        ledger, settings, roughness = self._ledger, self._settings, self._problem.roughness
        best = ledger.best or 0
        leads = ledger.values[centre] <= ledger.values[best]
        least = max(settings.min_radius, roughness * (K["floor"] * (not self._is_closing) if leads else 1))
        if radius >= least and (leads or not self._is_closing):
            return None
        if self._bests.count(best) >= _MOST_FRUITLESS:
            return None
        self._finished.append(centre)
        self._bests.append(best)
        self._share = max(self._share, 0.5)
        if self._is_closing:
            return best, float(np.clip(2 * roughness, settings.min_radius, settings.initial_radius))
        rival = ledger.best_of(np.flatnonzero(self._from_finished() > 2 * self._scout.spacing))
        if rival is None or len(self._finished) % K["back"] == 0 or (K["back"] == 2 and not leads):
            return best, K["wide"] * settings.initial_radius
        return rival, settings.initial_radius

    @property
    def _is_closing(self) -> bool:
        return self._ledger.left <= _CLOSING * self._ledger.budget

    def _merit(self, model: Surrogate, sites: Sites) -> Floats:
        forecast = model.forecast(sites)
        return merit(forecast) - 1e3 * (forecast.clearance < self._scout.spacing / 2)

    def _from_finished(self) -> Floats:
        """Each evaluated point's distance from the nearest centre whose search is over."""
        problem, points = self._problem, self._ledger.points
        gaps = [problem.align(points, points[end]) - points[end] for end in set(self._finished)]
        return np.asarray(np.linalg.norm(gaps / problem.scale, axis=2).min(axis=0))
