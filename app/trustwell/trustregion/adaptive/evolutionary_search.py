"""A search of the whole domain that costs no evaluation: evolution on the guide or the model."""

from collections.abc import Callable
from itertools import chain, zip_longest

import numpy as np

from trustwell.arrays import Bools, Floats
from trustwell.trustregion.adaptive.candidates import Candidates, squared_distances, with_features
from trustwell.trustregion.feasible_region import random_directions
from trustwell.trustregion.problem import Problem

_HILL = 5.0
"""Candidates this many spacings apart are taken to lie on different hills."""


class EvolutionarySearch:
    """Keeps `candidates`: promising feasible points, each at least `spacing` from the others.

    The best of other hills take turns with the best overall, or one hill would crowd them out.
    """

    def __init__(
        self, problem: Problem, batch: int, random: np.random.Generator, effort: int = 1
    ) -> None:
        self._problem, self._random = problem, random
        self.spacing = max(2 * problem.roughness, problem.diameter / 30)
        self._length = min(effort, 3)
        self._kept = 48 + 2 * batch
        self._offspring = 40 + 3 * problem.size + batch
        # Populations that begin apart end on different hills; then they breed together.
        populations = [self._population() for _ in range(effort if problem.guide else 1)]
        if len(populations) > 1:
            self.candidates = sum(populations[1:], populations[0])
            self._follow_guide(2)

    def _population(self) -> Candidates:
        problem = self._problem
        points = np.tile(problem.start, (4 * self._offspring, 1))
        for share in range(1, 2 + problem.size):  # From one part moved to nearly all.
            moved = len(points) * share // (2 + problem.size)
            points[-moved:] = self._scatter(points[-moved:])
        self.candidates = self._feasible(points)
        self._follow_guide(self._length)
        return self.candidates

    def _follow_guide(self, length: int) -> None:
        problem = self._problem
        for _ in range(length * (14 + problem.size) if problem.guide else 0):
            self.breed(lambda candidates: -candidates.features[:, 0], problem.start)

    def breed(self, merit: Callable[[Candidates], Floats], centre: Floats) -> None:
        """One generation, from the candidates kept and from the search's centre."""
        problem, random, count = self._problem, self._random, self._offspring
        parents = np.vstack([self.candidates.points, centre])
        children = parents[(len(parents) * random.random(count) ** 3).astype(int)]
        children[: count // 8] = centre
        redrawn = count // 4
        children[:redrawn] = self._scatter(children[:redrawn])
        lengths = self.spacing * 2 ** random.uniform(-2, 2, (count - redrawn, 1))
        directions = random_directions(random, count - redrawn, problem.size)
        children[redrawn:] += directions * lengths * problem.scale
        candidates = self.candidates + self._feasible(children)
        if len(candidates):
            self.candidates = self._thinned(
                candidates[np.argsort(-merit(candidates), kind="stable")]
            )

    def _thinned(self, ranked: Candidates) -> Candidates:
        problem, first = self._problem, ranked.points[0]
        scaled = (problem.align(ranked.points, first) - first) / problem.scale
        squares = squared_distances(scaled, scaled) / self.spacing**2
        turns = zip_longest(_apart(squares < 1), _apart(squares < _HILL**2), fillvalue=0)
        return ranked[np.array(list(dict.fromkeys(chain(*turns)))[: self._kept])]

    def _scatter(self, points: Floats) -> Floats:
        problem = self._problem
        if problem.scatter is not None:
            return problem.scatter(points, self._random)
        anywhere = self._random.uniform(problem.lower, problem.upper, points.shape)
        return np.where(random_directions(self._random, *points.shape) != 0, anywhere, points)

    def _feasible(self, points: Floats) -> Candidates:
        problem = self._problem
        points = problem.snap(np.clip(points, problem.lower, problem.upper))
        points, feasible = problem.restore(points)
        return with_features(problem, points[feasible])


def _apart(close: Bools) -> list[int]:
    """The rows that are not close to an earlier one of those returned."""
    dropped, kept = np.zeros(len(close), dtype=bool), []
    for row in range(len(close)):
        if not dropped[row]:
            kept.append(row)
            dropped |= close[row]
    return kept
