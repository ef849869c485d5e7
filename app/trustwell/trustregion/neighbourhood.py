"""Candidates inside the trust region, and the model there as a quadratic."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.trustregion.choice import merit
from trustwell.trustregion.kernels import K
from trustwell.trustregion.quadratic import Quadratic, interpolate
from trustwell.trustregion.region import Region, into_ball, random_directions
from trustwell.trustregion.sites import Sites, survey
from trustwell.trustregion.steps import exact
from trustwell.trustregion.surrogate import Surrogate


class Neighbourhood:
    """Candidates are kept from one iteration to the next, as asking the guide has its price."""

    def __init__(self, empty: Sites, random: np.random.Generator) -> None:
        self._stock, self._random = empty, random

    def candidates(self, model: Surrogate, wanted: int) -> tuple[Sites, Quadratic]:
        """For a smooth function the first is the quadratic's best feasible point."""
        if model.region.problem.roughness:
            return self._by_sampling(model, wanted)
        region, quadratic = model.region, model.taylor()
        point = region.feasible_step(quadratic, exact(quadratic)[0])[0]
        step, count = region.steps(point), 16 + 2 * len(point) + 3 * wanted
        around = self._random.normal(size=(count, len(point)))
        around /= np.linalg.norm(around, axis=1, keepdims=True)
        beside = step * self._random.uniform(0.3, 1, (8 + wanted, 1))
        beside += 0.2 * np.linalg.norm(step) * around[: len(beside)]
        others = _sites_at(region, np.vstack([around, beside]))
        return survey(region.problem, point[None]) + others, quadratic

    def _by_sampling(self, model: Surrogate, wanted: int) -> tuple[Sites, Quadratic]:
        """A rough model has no slope to follow, so new candidates gather about the best so far."""
        region, size = model.region, model.region.problem.size
        count = K["local"] + K["localn"] * size + 3 * wanted
        stock = self._stock[_reach(region, self._stock) <= 1.5]
        if len(stock) < count:
            stock += _sites_at(region, self._spread(count, size, 0.3, 1.2))
        forecast = model.forecast(stock)
        steps = region.steps(stock.points)
        quadratic = interpolate(steps, forecast.change)
        newton, order = exact(quadratic)[0], np.argsort(-merit(forecast), kind="stable")
        leaders = np.vstack([newton, steps[order[:3]]])
        near = leaders[np.arange(count // 2) % len(leaders)] + self._spread(count // 2, size, 0.1, 0.5)
        anywhere = self._spread(count // 2 - 2, size, 0.2, 1.2)
        fresh = _sites_at(region, np.vstack([newton, newton / 2, near, anywhere]))
        self._stock = stock[order[: 3 * count]] + fresh
        return self._stock[_reach(region, self._stock) <= 1 + 1e-6], quadratic

    def _spread(self, count: int, size: int, least: float, most: float) -> Floats:
        lengths = self._random.uniform(least, most, (count, 1))
        return random_directions(self._random, count, size) * lengths


def _sites_at(region: Region, steps: Floats) -> Sites:
    problem = region.problem
    return survey(problem, region.admit(problem.snap(region.points(into_ball(steps)))))


def _reach(region: Region, sites: Sites) -> Floats:
    return np.asarray(np.linalg.norm(region.steps(sites.points), axis=1))
