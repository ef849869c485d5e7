"""What the dear model has shown of the cheap one's error.

With f the dear value and s the cheap one, f − s is a Gaussian process: a level, a multiple of s,
a sum over the wells of functions of each well alone (wells far apart hardly interact), a function
of all together, and noise. The weights of the parts are learnt, so a cheap model that misleads is
cancelled by its own multiple. This is the auto-regressive model of Kennedy and O'Hagan
(Biometrika 87, 2000), with the additive kernel of Duvenaud, Nickisch and Rasmussen (NIPS 2011).
"""

import numpy as np

from trustwell.arrays import Floats
from trustwell.search.ladder.blocks import indices_of
from trustwell.search.search_space import SearchSpace
from trustwell.trustregion.adaptive.gaussian_process import fit

_USUAL = np.array([10.0, 0.1, 0.01, 0.03, 0.03, 0.0005])
"""Level, multiple of s, each well near, each well far, all together, noise."""
_MOST_POINTS = 120


class Distances:
    """Between two sets of wells, for each well's place and for its controls."""

    def __init__(self, space: SearchSpace, radius: float) -> None:
        wells = dict.fromkeys(variable.well for variable in space.variables)
        self._order, self._drilled = indices_of(space, "order"), indices_of(space, "drilled")
        groups = [indices_of(space, kind, well) for kind in ("place", "control") for well in wells]
        groups += [self._order, *self._drilled[:, None]]
        self._groups = [group for group in groups if len(group)]
        self._scale, self._radius = space.problem.scale, radius

    def between(self, first: Floats, second: Floats) -> Floats:
        """Shape (groups, m, m′): the root mean square over the group, in first radii."""
        squares = (self._features(first)[:, None] - self._features(second)) ** 2
        return np.sqrt([2 * squares[..., group].mean(axis=-1) for group in self._groups])

    def _features(self, points: Floats) -> Floats:
        features = points / self._scale / self._radius
        features[:, self._order] = points[:, self._order].argsort(axis=1).argsort(axis=1)
        features[:, self._drilled] = 4.0 * (points[:, self._drilled] > 0.5)
        return features


class Correction:
    """Fitted to `points` (m, n), with their `dear` and `cheap` values; the first is the centre."""

    def __init__(self, distances: Distances, points: Floats, dear: Floats, cheap: Floats) -> None:
        near = np.argsort(distances.between(points[:1], points).sum(axis=0)[0], kind="stable")
        rows = near[:_MOST_POINTS]
        self._distances, self._points = distances, points[rows]
        dear, cheap = dear[rows] - dear[0], cheap[rows] - cheap[0]
        self._unit = float(max(np.abs(dear).max(), np.abs(cheap).max())) or 1.0
        trait = cheap / (np.abs(cheap).max() or 1.0)
        # Bad wells are far off in both models, and should not bend the fit where the good ones are.
        noise = np.diag(1 + 100 * (np.minimum(dear, 0) / self._unit) ** 2)
        shared = [np.ones_like(noise), np.outer(trait, trait), *self._kernels(self._points)]
        errors = (dear - cheap) / self._unit
        rounds = 6 if len(rows) > 3 and errors.any() else 0
        self._fit = fit(np.array([*shared, noise]), errors, _USUAL, _USUAL, rounds)
        weights, coefficients = self._fit.weights, self._fit.coefficients
        multiple = weights[1] * (coefficients @ trait) * self._unit / (np.abs(cheap).max() or 1.0)
        self.trust = 1 + float(multiple)
        """The dear gain to expect for each unit of cheap gain."""
        # The centre was chosen for its cheap value, so the cheap model's noise may flatter it.
        self._flattery = max(-float(weights[5] * coefficients[0]), 0.0)
        self._at_centre = self._covariances(self._points[:1])[0]

    def gains(self, points: Floats, cheap_gains: Floats) -> Floats:
        """The dear model's expected gain over the centre; −∞ where the cheap one failed."""
        errors = (self._covariances(points) - self._at_centre) @ self._fit.coefficients
        known = np.isfinite(cheap_gains)
        expected = self.trust * np.where(known, cheap_gains, 0) + self._unit * (
            errors + self._flattery
        )
        return np.where(known, expected, -np.inf)

    def doubts(self, points: Floats) -> Floats:
        """The standard deviations of those gains."""
        covariances = self._covariances(points)
        prior = 2 * (self._fit.weights[2:5].sum() - covariances[:, 0])
        explained = (((covariances - self._at_centre) @ self._fit.whitener.T) ** 2).sum(axis=1)
        return np.asarray(self._unit * np.sqrt(np.maximum(prior - explained, 0)))

    def _covariances(self, points: Floats) -> Floats:
        return np.asarray(np.tensordot(self._fit.weights[2:5], self._kernels(points), 1))

    def _kernels(self, points: Floats) -> Floats:
        """Matérn's of order 3/2, (1 + r) e⁻ʳ. Shape (3, points, fitted points)."""
        apart = self._distances.between(points, self._points)
        near, far, together = apart / 0.25, apart / 1.5, np.sqrt((apart**2).mean(axis=0))[None]
        return np.array([((1 + r) * np.exp(-r)).mean(axis=0) for r in (near, far, together)])
