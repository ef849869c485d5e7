"""The adaptive method's model: the guide's estimate, corrected by the evaluations so far."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.trustregion.adaptive import gaussian_process
from trustwell.trustregion.adaptive.candidates import Candidates, squared_distances
from trustwell.trustregion.adaptive.covariances import Inputs, Rough, Smooth
from trustwell.trustregion.feasible_region import Region
from trustwell.trustregion.quadratic_model import Quadratic

_FEW = 4
"""With fewer values than this, nothing can be learnt of the kernels' weights."""


@dataclass(frozen=True, eq=False)
class Prediction:
    """For each candidate: the change expected from the centre, and how sure that is."""

    inputs: Inputs
    change: Floats
    variance: Floats
    whitened: Floats
    """Shape (data, candidates): the part of the prior covariance that the data explain."""
    log_success: Floats
    """Of the chance that an evaluation gives a value, and a new one."""
    clearance: Floats
    """The distance from the nearest point evaluated."""


class Surrogate:
    """Takes in the points nearest the centre, and of a rough function also the best elsewhere."""

    def __init__(
        self,
        region: Region,
        known: Candidates,
        values: Floats,
        centre: int,
        last: "Surrogate | None",
    ) -> None:
        problem = region.problem
        self.region, self.failed = region, np.isnan(values)
        self.steps = region.steps(problem.align(known.points, region.centre))
        """To every point evaluated."""
        self.ranking = np.argsort(values, kind="stable")[: (~self.failed).sum()]
        """The points that have a value, the best first."""
        self.centre_is_best = values[centre] <= values[self.ranking[0]]
        self._kernels = (
            Rough(problem.size, problem.roughness / region.radius, problem.diameter / region.radius)
            if problem.roughness
            else Smooth(problem.size)
        )
        rows = self._select(values)
        changes = values[rows] - values[centre]
        self._origin = known.features[centre]
        offsets = known.features[rows] - self._origin
        self._spreads = np.maximum(_typical(offsets), 1e-3 * np.abs(self._origin) + 1e-300)
        # Together the other features weigh a little less than the guide's estimate.
        self._spreads[1:] *= np.sqrt(len(self._spreads) + 1)
        self._data = Inputs(self.steps[rows], offsets / self._spreads)
        typical = float(_typical(changes if problem.roughness else changes[: problem.size + 1]))
        guessed = self._spreads[0] * (len(rows) < _FEW)
        self._unit: float = max(typical, guessed, 1e-9 * np.abs(changes).max(), 1e-100)
        self._fit: gaussian_process.Kriging = self._fitted(changes, offsets[:, 0], last)

    def _fitted(
        self, changes: Floats, estimates: Floats, last: "Surrogate | None"
    ) -> gaussian_process.Kriging:
        count, usual = len(changes), self._kernels.usual
        noise = self._kernels.noise(self._data, (changes - changes.min()) / self._unit)
        shared = self._kernels.between(self._data, self._data)
        kernels = np.concatenate([shared, noise[:, :, None] * np.eye(count)])
        weights, rounds = usual, 5 * (count >= _FEW)
        # Rough kernels do not depend on the radius, so their learning goes on from where it was.
        if last and self.region.problem.roughness and count > 3 * _FEW:
            weights = last._fit.weights * (last._unit / self._unit) ** 2
            weights, rounds = np.clip(weights, 1e-6 * usual, 1e6 * usual), 1
        return gaussian_process.fit(
            kernels, (changes - estimates) / self._unit, weights, usual, rounds
        )

    def predict(self, candidates: Candidates) -> Prediction:
        """The posterior at m′ candidates x, from m data (Rasmussen and Williams, chapter 2).

            change = guide(x) − guide(centre) + k·α,    variance = k(x, x) − ‖L⁻¹k‖²

        k (m, m′) is the covariance of the data with x, and α and L are the fit's.
        """
        region = self.region
        offsets = candidates.features - self._origin
        steps = region.steps(region.problem.align(candidates.points, region.centre))
        inputs = Inputs(steps, np.clip(offsets / self._spreads, -5, 5))
        shared = self.covariance(self._data, inputs)
        whitened = self._fit.whitener @ shared / self._unit
        prior = self._weighted(self._kernels.variances(inputs))
        variance = np.maximum(prior - (whitened**2).sum(axis=0), 1e-14 * prior)
        change = offsets[:, 0] + self._fit.coefficients @ shared / self._unit
        squares = squared_distances(steps, self.steps)
        nearest = squares.min(axis=1)
        repeated = nearest <= 1e-10 * (1e-4 + (steps**2).sum(axis=1))
        log_success = np.where(repeated, -np.inf, self._log_success(squares, nearest))
        clearance = np.sqrt(nearest) * region.radius
        return Prediction(inputs, change, variance, whitened, log_success, clearance)

    def taylor(self) -> Quadratic:
        """The slope and curvature at the centre, of a smooth function without a guide.

        g = w₁ Σ αᵢ sᵢ and B = 2 w₂ Σ αᵢ sᵢsᵢᵀ: the first two terms of the posterior mean.
        """
        steps, weights = self._data.steps, self._unit * self._fit.coefficients
        slope, curvature = self._fit.weights[:2]
        return Quadratic(slope * weights @ steps, 2 * curvature * steps.T * weights @ steps)

    def covariance(self, first: Inputs, second: Inputs) -> Floats:
        """Before any data."""
        return self._weighted(self._kernels.between(first, second))

    def _weighted(self, kernels: Floats) -> Floats:
        weights = self._unit**2 * self._fit.weights[: len(kernels)]
        return np.asarray(weights @ kernels.reshape(len(kernels), -1)).reshape(kernels.shape[1:])

    def _select(self, values: Floats) -> Ints:
        order = np.argsort((self.steps**2).sum(axis=1), kind="stable")
        order = order[~self.failed[order]]
        most = self._kernels.most_points
        if not self.region.problem.roughness:
            return order[:most]
        near, far = order[: most * 2 // 3], order[most * 2 // 3 :]
        # An even spread over the ranks keeps both the rival hills and the places that disappointed.
        far = far[np.argsort(values[far], kind="stable")]
        picks = np.linspace(0, len(far) - 1, min(len(far), most - len(near))).astype(np.int64)
        return np.concatenate([near, far[picks]])

    def _log_success(self, squares: Floats, nearest: Floats) -> Floats | float:
        """A vote of the points evaluated, in which the nearest count most.

        chance = Σ succeededᵢ dᵢ⁻⁶ / Σ dᵢ⁻⁶; `squares` holds d² as (candidates, points).
        """
        if not self.failed.any():
            return 0.0
        votes = ((nearest[:, None] + 1e-20) / (squares + 1e-20)) ** 3
        chance = votes @ ~self.failed / votes.sum(axis=1)
        # Failures teach the model nothing, so its hopes for their places never fade. A rough
        # search is slow to shrink, so it overrules them, the more firmly after recent failures.
        wanted = 0.6 + 0.39 * self.failed[-6:].mean() if self.region.problem.roughness else 0.0
        return np.asarray(3 * np.log(chance + 1e-9) - 1e9 * np.maximum(wanted - chance, 0))


def _typical(offsets: Floats) -> Floats:
    """The size of most of the rows, which a few very bad points do not set."""
    sizes = np.sort(np.abs(offsets), axis=0)
    return np.asarray(sizes[(3 * len(sizes)) // 4])
