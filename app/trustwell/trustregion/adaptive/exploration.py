"""Escape from local optima: jumps to far places, and restarts from the best of them."""

from itertools import cycle, islice

import numpy as np

from trustwell.arrays import Floats
from trustwell.trustregion.adaptive.candidates import Candidates
from trustwell.trustregion.adaptive.evolutionary_search import EvolutionarySearch
from trustwell.trustregion.adaptive.expected_improvement import merit
from trustwell.trustregion.adaptive.surrogate import Surrogate
from trustwell.trustregion.evaluated_points import EvaluatedPoints
from trustwell.trustregion.parameters import Settings
from trustwell.trustregion.problem import Problem

_CLEARANCES = (0.5, 3.0, 1.0, 6.0)
"""How far jumps land from every point evaluated, in turn, in the evolutionary search's spacings.

A cycle of distances is Regis and Shoemaker's way to mix near and far search (CORS, 2005).
"""
_LEAST_SHARE, _MOST_SHARE = 0.25, 0.7
_CLOSING = 0.15
"""The share of the budget, at its end, that is kept for refining the best point."""
_LAST_RESTARTS, _NEGLIGIBLE = 10, 1e-3
"""When so many restarts together add only this share to the gain, the search closes early."""


class Exploration:
    """The share of jumps among the evaluations falls while they lose, and rises when one wins."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        evaluated: EvaluatedPoints,
        random: np.random.Generator,
    ) -> None:
        self._problem, self._settings, self._evaluated = problem, settings, evaluated
        self._evolution = EvolutionarySearch(problem, settings.batch_size, random, settings.effort)
        self._clearances = cycle(_CLEARANCES)
        self._share, self._jumps_due, self._breeding_due = 1.0, 0.0, 0.0
        self._finished: list[int] = []
        self._gains: list[float] = []
        self._settled = False

    @property
    def candidates(self) -> Candidates:
        """The places worth a jump, the most promising first."""
        return self._evolution.candidates

    def jumps(self, count: int, model: Surrogate) -> list[float]:
        """For those of the next `count` evaluations that should jump: how far from all others."""
        # From a rival's hill, the most promising jump would be back to the best one.
        if self._is_closing or not self._problem.roughness or not model.centre_is_best:
            return []
        self._jumps_due += min(self._share, _MOST_SHARE) * count
        jumps = min(int(self._jumps_due), count)
        self._jumps_due -= jumps
        self._breeding_due += jumps * self._share
        if self._breeding_due >= 1:
            self._breeding_due %= 1
            for _ in range(self._settings.effort):
                self._evolution.breed(lambda each: self._merit(model, each), model.region.centre)
        return [self._evolution.spacing * share for share in islice(self._clearances, jumps)]

    def learn(self, jumps: int, won: bool) -> None:
        factor = 1.5 if won else 0.8 ** min(jumps, 2)
        self._share = min(max(self._share * factor, _LEAST_SHARE), 1.0)

    def restart(self, centre: int, radius: float) -> tuple[int, float] | None:
        """A new centre and radius, if the search about this one is over and another is worth it.

        Only the best point is refined below the roughness, and only at the close.
        """
        evaluated, settings, roughness = self._evaluated, self._settings, self._problem.roughness
        best = evaluated.best or 0
        leads = evaluated.values[centre] <= evaluated.values[best]
        if self._is_closing:
            over = radius < settings.min_radius or not leads
        else:
            over = radius < max(settings.min_radius, min(roughness, settings.initial_radius / 4))
        if not over or self._settled:
            return None
        self._finished.append(centre)
        self._gains.append(
            evaluated.values[~np.isnan(evaluated.values)][0] - evaluated.values[best]
        )
        earlier = self._gains[-_LAST_RESTARTS - 1] if len(self._gains) > _LAST_RESTARTS else -1
        self._settled = earlier >= (1 - _NEGLIGIBLE) * self._gains[-1]
        if self._is_closing:
            return best, settings.refining_radius(roughness)
        self._share = max(self._share, 0.5)
        # A search may stall on a ridge, so the best hill is left only once two end at one place.
        confirmed = self._distance(best, self._finished[:-1]) < self._evolution.spacing
        rival = self._rival() if confirmed and leads else None
        return best if rival is None else rival, max(settings.initial_radius, 1.5 * roughness)

    @property
    def _is_closing(self) -> bool:
        return self._settled or self._evaluated.left <= _CLOSING * self._evaluated.budget

    def _merit(self, model: Surrogate, candidates: Candidates) -> Floats:
        prediction = model.predict(candidates)
        return merit(prediction) - 1e3 * (prediction.clearance < self._evolution.spacing / 2)

    def _rival(self) -> int | None:
        """The best point that has no better one, and no finished search, anywhere near it."""
        order = self._evaluated.successes(
            np.argsort(self._evaluated.values, kind="stable")
        ).tolist()
        for rank, index in enumerate(order):
            if self._distance(index, order[:rank] + self._finished) > 3 * self._evolution.spacing:
                return int(index)
        return None

    def _distance(self, index: int, others: list[int]) -> float:
        """From one evaluated point to the nearest of some others."""
        problem, points = self._problem, self._evaluated.points
        gaps = (problem.align(points[others], points[index]) - points[index]) / problem.scale
        return float(np.linalg.norm(gaps, axis=1).min(initial=np.inf))
