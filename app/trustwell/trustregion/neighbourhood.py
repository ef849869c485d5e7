"""Candidates inside the trust region, and the model there as a quadratic."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.trustregion.choice import merit
from trustwell.trustregion.kernels import K
from trustwell.trustregion.quadratic import Quadratic, interpolate
from trustwell.trustregion.region import Region, into_ball, random_directions
from trustwell.trustregion.sites import Sites, survey
from trustwell.trustregion.steps import exact
from trustwell.trustregion.surrogate import Forecast, Surrogate


class SmoothNeighbourhood:
    """The quadratic's best feasible point comes first, then points beside it and on the boundary."""

    def __init__(self, random: np.random.Generator) -> None:
        self._random = random

    def candidates(self, model: Surrogate, wanted: int) -> Sites:
        region, quadratic = model.region, model.taylor()
        point = region.feasible_step(quadratic, exact(quadratic)[0])[0]
        step, count = region.steps(point), 16 + 2 * len(point) + 3 * wanted
        around = self._random.normal(size=(count, len(point)))
        around /= np.linalg.norm(around, axis=1, keepdims=True)
        beside = step * self._random.uniform(0.3, 1, (8 + wanted, 1))
        beside += 0.2 * np.linalg.norm(step) * around[: len(beside)]
        return survey(region.problem, point[None]) + _sites_at(region, np.vstack([around, beside]))

    def quadratic(self, model: Surrogate, forecast: Forecast) -> Quadratic:
        return model.taylor()


class RoughNeighbourhood:
    """A rough model has no slope to follow, so new candidates gather about the best so far.

    They are kept from one iteration to the next, as asking the guide has its price.
    """

    def __init__(self, empty: Sites, random: np.random.Generator) -> None:
        self._stock, self._inside, self._random = empty, empty, random
        self._stocked_for: tuple[bytes, float] | None = None
        self._taken = 0

    def candidates(self, model: Surrogate, wanted: int) -> Sites:
        region = model.region
        place = region.centre.tobytes(), region.radius
        self._taken += wanted
        if place != self._stocked_for or self._taken >= K["stale"] + wanted:
            self._stock = self._restocked(model, wanted)
            self._inside = self._stock[_reach(region, self._stock) <= 1 + 1e-6]
            self._stocked_for, self._taken = place, wanted
        return self._inside

    def quadratic(self, model: Surrogate, forecast: Forecast) -> Quadratic:
        """The nearest to the model, at the candidates with which the forecast begins."""
        count = len(self._inside)
        return interpolate(forecast.inputs.steps[:count], forecast.change[:count])

    def _restocked(self, model: Surrogate, wanted: int) -> Sites:
        region, size = model.region, model.region.problem.size
        count = K["local"] + K["localn"] * size + 3 * wanted
        stock = self._stock[_reach(region, self._stock) <= 1.5]
        if len(stock) < count:
            stock += _sites_at(region, self._spread(count, size, 0.3, 1.2))
        forecast, steps = model.forecast(stock), region.steps(stock.points)
        newton = exact(interpolate(steps, forecast.change))[0]
        order, half = np.argsort(-merit(forecast), kind="stable"), count // 2
        leaders = np.vstack([newton, steps[order[:3]]])
        near = leaders[np.arange(half) % len(leaders)] + self._spread(half, size, 0.1, 0.5)
        anywhere = self._spread(half - 2, size, 0.2, 1.2)
        if K["de"]:
            m = int(K["de"] * len(anywhere))
            elite = model.steps[model.ranking[: 3 * size]]
            ways = self._random.normal(size=(m, len(elite))) @ into_ball(elite / 3)
            ways /= np.linalg.norm(ways, axis=1, keepdims=True) + 1e-12
            anywhere[:m] = ways * self._random.uniform(0.5, 1.2, (m, 1)) + 0.15 * anywhere[:m]
        fresh = _sites_at(region, np.vstack([newton, newton / 2, near, anywhere]))
        return stock[order[: 3 * count]] + fresh

    def _spread(self, count: int, size: int, least: float, most: float) -> Floats:
        lengths = self._random.uniform(least, most, (count, 1))
        return random_directions(self._random, count, size) * lengths


def _sites_at(region: Region, steps: Floats) -> Sites:
    problem = region.problem
    return survey(problem, region.admit(problem.snap(region.points(into_ball(steps)))))


def _reach(region: Region, sites: Sites) -> Floats:
    return np.asarray(np.linalg.norm(region.steps(sites.points), axis=1))
