"""Escape from local optima: jumps to far places, and restarts from the best of them."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.trustregion.choice import merit
from trustwell.trustregion.kernels import K
from trustwell.trustregion.ledger import Ledger
from trustwell.trustregion.problem import Problem
from trustwell.trustregion.scout import Scout
from trustwell.trustregion.settings import Settings
from trustwell.trustregion.sites import Sites, squared_distances
from trustwell.trustregion.surrogate import Surrogate


class Exploration:
    """The share of jumps among the evaluations falls while they lose, and rises when one wins."""

    def __init__(
        self, problem: Problem, settings: Settings, ledger: Ledger, random: np.random.Generator
    ) -> None:
        self._problem, self._settings, self._ledger = problem, settings, ledger
        self._spacing = K["niche"] * max(2 * problem.roughness, problem.diameter / 30)
        self.scout = Scout(problem, self._spacing, settings.batch_size, random)
        for _ in range(K["gens"] + K["gensn"] * problem.size if problem.guide else 0):
            self.scout.breed(lambda sites: -sites.features[:, 0], problem.start)
        self._share, self._credit, self._breeding = 1.0, 0.0, 0.0
        self._finished: list[int] = []

    def jumps(self, count: int) -> int:
        """How many of the next `count` evaluations should be far from the centre."""
        if self._is_closing or not self._problem.roughness:
            return 0
        self._credit += min(self._share, K["farmax"]) * count
        jumps = min(int(self._credit), count)
        self._credit -= jumps
        return jumps

    def candidates(self, model: Surrogate, jumps: int) -> Sites:
        """Places that the model finds promising, away from all that were evaluated."""

        def far_merit(sites: Sites) -> Floats:
            forecast = model.forecast(sites)
            nearest = squared_distances(forecast.inputs.steps, model.steps).min(axis=1)
            explored = nearest < (self._spacing / 2 / model.region.radius) ** 2
            return merit(forecast) - 1e3 * explored

        self._breeding += jumps * self._share * K["breed"]
        self.scout.breed(far_merit, model.region.centre, self._breeding >= 1)
        self._breeding %= 1
        return self.scout.sites[: 8 + 4 * jumps]

    def learn(self, jumps: int, won: bool) -> None:
        factor = 1.5 if won else K["fardecay"] ** min(jumps, 2)
        self._share = min(max(self._share * factor, K["farmin"]), 1.0)

    def restart(self, centre: int, radius: float) -> tuple[int, float] | None:
        """A new centre and radius, if the search about this one is over.

        Only the best point is refined below the roughness, and the end of the budget is kept for it.
        """
        ledger, settings, roughness = self._ledger, self._settings, self._problem.roughness
        best = ledger.best or 0
        leads = ledger.values[centre] <= ledger.values[best]
        least = settings.min_radius if leads else max(settings.min_radius, roughness)
        if radius >= least and (leads or not self._is_closing):
            return None
        self._finished.append(centre)
        self._share = max(self._share, 0.5)
        if self._is_closing:
            return best, float(np.clip(2 * roughness, settings.min_radius, settings.initial_radius))
        rival = ledger.best_of(np.flatnonzero(self._from_finished() > 2 * self._spacing))
        return best if rival is None or len(self._finished) % 3 == 0 else rival, settings.initial_radius

    @property
    def _is_closing(self) -> bool:
        return self._ledger.left <= K["tail"] * self._ledger.budget

    def _from_finished(self) -> Floats:
        """Each evaluated point's distance from the nearest centre whose search is over."""
        problem, points = self._problem, self._ledger.points
        gaps = [problem.align(points, points[end]) - points[end] for end in set(self._finished)]
        return np.asarray(np.linalg.norm(gaps / problem.scale, axis=2).min(axis=0))
