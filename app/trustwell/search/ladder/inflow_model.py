"""A guess at the cheap model's value for new wells, from its runs of wells with like inflow.

A metre's move may take a well into another layer, and a hundred metres along itself may change
nothing. So this Gaussian process compares wells by where their connections lie, not by their
points: as the mean of random waves over them (Rahimi and Recht, NIPS 2007).
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from trustwell.arrays import Floats
from trustwell.reservoir.connections import connect
from trustwell.reservoir.model import Reservoir
from trustwell.search.ladder.blocks import Place
from trustwell.search.ladder.remaining_oil import USUAL_BORE

_WAVES, _CELLS_ALIKE = 128, 3.0
"""Connections are alike within about so many columns or layers."""
_WELLS_ALIKE, _NEARLY_SAME = 0.4, 0.05
"""Distances between two wells' inflows, which is about 1 for wells far apart."""
_NOISE = 0.008
_LEAST_RUNS, _MOST_RUNS = 24, 500
_HOPE = 2.0
"""Standard deviations."""


class InflowModel:
    """For a search in which only `places` change."""

    def __init__(self, reservoir: Reservoir, places: Sequence[Place]) -> None:
        self._reservoir, self._places = reservoir, places
        random = np.random.default_rng(0)
        # With Cauchy's frequencies, the likeness of two cells is exp(−distance).
        widths = _CELLS_ALIKE * abs(random.normal(size=_WAVES))
        self._frequencies = random.normal(size=(3, _WAVES)) / widths
        self._known: dict[tuple[str, bytes], Floats] = {}
        self._runs: dict[bytes, tuple[Floats, float]] = {}
        self._count = 0

    @property
    def is_ready(self) -> bool:
        """A run tells of one well, and the moves of the others blur what it tells."""
        return self._count >= _LEAST_RUNS * len(self._places) ** 2

    def learn(self, points: Floats, values: Floats) -> None:
        for point, value in zip(points, values, strict=True):
            if np.isfinite(value):
                self._runs[point.tobytes()] = self._features(point), float(value)
                self._count += 1
        if len(self._runs) > _MOST_RUNS:  # The latest stay, and the best of the others.
            older = list(self._runs)[: -_MOST_RUNS // 2]
            for key in sorted(older, key=lambda key: self._runs[key][1])[: -_MOST_RUNS // 2]:
                del self._runs[key]

    def is_like(self, point: Floats, others: Sequence[Floats]) -> bool:
        """Whether each well has nearly the same inflow as in one of these."""
        own = self._features(point)
        apart = (np.linalg.norm(self._features(other) - own, axis=1).max() for other in others)
        return any(distance < _NEARLY_SAME for distance in apart)

    def ranked(self, points: Floats, worth: Callable[[Floats], Floats]) -> Iterator[int]:
        """The rows of `points` by their `worth`, if their values are as high as may be hoped.

        Each is chosen as if those before it had been run, which keeps them unlike each other
        (Desautels, Krause and Burdick, JMLR 15, 2014).
        """
        features, values = map(np.array, zip(*self._runs.values(), strict=True))
        known = len(values)
        # On this scale it matters little how bad a bad well is.
        ceiling = 2 * values.max() - np.median(values) + 1e-9 * (abs(values.max()) or 1.0)
        scores = -np.log(ceiling - values)
        kernel = _kernel(np.array([*features, *map(self._features, points)]))
        factor = cholesky(kernel[:known, :known] + _NOISE * np.eye(known), lower=True)
        residuals = solve_triangular(factor, scores - scores.mean(), lower=True)
        shared = solve_triangular(factor, kernel[:known, known:], lower=True)
        expected = scores.mean() + residuals @ shared
        covariance = kernel[known:, known:] - shared.T @ shared
        order: list[int] = []
        for _ in points:
            doubts = residuals.std() * np.sqrt(np.maximum(covariance.diagonal(), 0))
            hopes = worth(ceiling - np.exp(-expected - _HOPE * doubts))
            hopes[order] = -np.inf
            order.append(row := int(hopes.argmax()))
            yield row
            told = covariance[row] / np.sqrt(covariance[row, row] + _NOISE)
            covariance -= np.outer(told, told)

    def _features(self, point: Floats) -> Floats:
        """Shape (wells, features)."""
        if len(self._known) > 4 * _MOST_RUNS:
            self._known.clear()
        keys = [(place.well, point[place.indices].tobytes()) for place in self._places]
        for key, place in zip(keys, self._places, strict=True):
            if key not in self._known:
                self._known[key] = self._inflow(place.space.grid_path(point, place.well))
        return np.array([self._known[key] for key in keys])

    def _inflow(self, path: Floats) -> Floats:
        connections = connect(self._reservoir, path.tolist(), USUAL_BORE)
        # The root, as a tight cell matters more than its share of the inflow.
        weights, phases = np.sqrt(connections.factor), connections.ijk @ self._frequencies
        waves = np.hstack([np.cos(phases), np.sin(phases)]) / np.sqrt(_WAVES)
        return np.asarray(weights @ waves / (weights.sum() or 1.0))


def _kernel(features: Floats) -> Floats:
    """A level, and Matérn's of order 3/2 for each well alone and for all together."""
    products = np.array([each @ each.T for each in features.transpose(1, 0, 2)])
    norms = products.diagonal(axis1=1, axis2=2)
    squares = np.maximum(norms[:, :, None] + norms[:, None] - 2 * products, 0)
    if len(squares) > 1:
        squares = np.concatenate([squares, squares.mean(axis=0)[None]])
    apart = np.sqrt(squares) / _WELLS_ALIKE
    return np.asarray(1 + ((1 + apart) * np.exp(-apart)).mean(axis=0))
