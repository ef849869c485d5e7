"""Candidates inside the trust region, and the model there as a quadratic."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.trustregion.adaptive.candidates import Candidates, with_features
from trustwell.trustregion.adaptive.expected_improvement import merit
from trustwell.trustregion.adaptive.surrogate import Prediction, Surrogate
from trustwell.trustregion.feasible_region import Region, into_ball, random_directions
from trustwell.trustregion.quadratic_model import Quadratic, interpolate
from trustwell.trustregion.subproblem import exact

_MOST_TAKEN = 4
"""How many points may be taken from a stock of candidates before it is renewed."""


class SmoothNeighbourhood:
    """First the quadratic's best feasible point, then points on the boundary and beside it."""

    def __init__(self, random: np.random.Generator) -> None:
        self._random = random

    def candidates(self, model: Surrogate, wanted: int) -> Candidates:
        region, quadratic = model.region, model.taylor()
        point = region.feasible_step(quadratic, exact(quadratic)[0])[0]
        step, count = region.steps(point), 16 + 2 * len(point) + 3 * wanted
        around = self._random.normal(size=(count, len(point)))
        around /= np.linalg.norm(around, axis=1, keepdims=True)
        beside = step * self._random.uniform(0.3, 1, (8 + wanted, 1))
        beside += 0.2 * np.linalg.norm(step) * around[: len(beside)]
        return with_features(region.problem, point[None]) + _candidates_at(
            region, np.vstack([around, beside])
        )

    def quadratic(self, model: Surrogate, prediction: Prediction) -> Quadratic:
        return model.taylor()


class RoughNeighbourhood:
    """A rough model has no slope to follow, so new candidates gather about the best so far.

    They are kept from one iteration to the next, as asking the guide has its price.
    """

    def __init__(self, random: np.random.Generator) -> None:
        self._random = random
        self._stock: Candidates | None = None
        self._stocked_for: tuple[bytes, float] | None = None
        self._inside = self._taken = 0

    def candidates(self, model: Surrogate, wanted: int) -> Candidates:
        region = model.region
        place = region.centre.tobytes(), region.radius
        if self._stock is None or place != self._stocked_for or self._taken >= _MOST_TAKEN:
            stock = self._restocked(model, wanted)
            outside = region.reach(stock.points) > 1 + 1e-6
            self._stock, self._inside = stock[outside.argsort(kind="stable")], (~outside).sum()
            self._stocked_for, self._taken = place, 0
        self._taken += wanted
        return self._stock[: self._inside]

    def quadratic(self, model: Surrogate, prediction: Prediction) -> Quadratic:
        """The nearest to the model, at the candidates with which the prediction begins."""
        return interpolate(
            prediction.inputs.steps[: self._inside], prediction.change[: self._inside]
        )

    def _restocked(self, model: Surrogate, wanted: int) -> Candidates:
        region, size = model.region, model.region.problem.size
        count = 8 + 2 * size + 3 * wanted
        stock = self._stock[region.reach(self._stock.points) <= 1.5] if self._stock else None
        if stock is None or len(stock) < count:
            more = _candidates_at(region, self._spread(count, size, 0.3, 1.2))
            stock = stock + more if stock else more
        prediction, steps = model.predict(stock), region.steps(stock.points)
        newton = exact(interpolate(steps, prediction.change))[0]
        order, half = np.argsort(-merit(prediction), kind="stable"), count // 2
        leaders = np.vstack([newton, steps[order[:3]]])
        near = leaders[np.arange(half) % len(leaders)] + self._spread(half, size, 0.1, 0.5)
        further = self._spread(half - 2, size, 0.2, 1.2)
        ridge = self._along_ridge(model, 2 * len(further) // 3)
        further[: len(ridge)] = ridge + 0.15 * further[: len(ridge)]
        fresh = _candidates_at(region, np.vstack([newton, newton / 2, near, further]))
        return stock[order[: 3 * count]] + fresh

    def _spread(self, count: int, size: int, least: float, most: float) -> Floats:
        lengths = self._random.uniform(least, most, (count, 1))
        return random_directions(self._random, count, size) * lengths

    def _along_ridge(self, model: Surrogate, count: int) -> Floats:
        """Steps in the directions in which the best points lie from each other."""
        best = model.steps[model.ranking[: 3 * model.region.problem.size]]
        ways = self._random.normal(size=(count, len(best))) @ into_ball(best / 3)
        lengths = self._random.uniform(0.5, 1.2, (count, 1))
        return np.asarray(ways * lengths / (np.linalg.norm(ways, axis=1, keepdims=True) + 1e-12))


def _candidates_at(region: Region, steps: Floats) -> Candidates:
    problem = region.problem
    return with_features(problem, region.admit(problem.snap(region.points(into_ball(steps)))))
