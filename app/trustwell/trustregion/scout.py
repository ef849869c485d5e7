"""A search of the whole domain that costs no evaluation: evolution on the guide or the model."""

from collections.abc import Callable

import numpy as np

from trustwell.arrays import Floats
from trustwell.trustregion.kernels import K
from trustwell.trustregion.problem import Problem
from trustwell.trustregion.region import random_directions
from trustwell.trustregion.sites import Sites, squared_distances, survey


class Scout:
    """Keeps `sites`: promising feasible points, best first, each some way from the others."""

    def __init__(self, problem: Problem, spacing: float, batch: int, random: np.random.Generator):
        self._problem, self._random = problem, random
        self.spacing = spacing
        self._kept = 48 + 2 * batch
        self._brood = 40 + 3 * problem.size + batch
        points = np.tile(problem.start, (4 * self._brood, 1))
        for share in range(1, 2 + problem.size):  # From one part moved to nearly all.
            moved = len(points) * share // (2 + problem.size)
            points[-moved:] = self._scatter(points[-moved:])
        self.sites = self._feasible(points)

    def breed(self, merit: Callable[[Sites], Floats], centre: Floats, offspring=True) -> None:
        """One generation, from the sites kept and from the search's centre."""
        problem, random, count = self._problem, self._random, self._brood
        parents = np.vstack([self.sites.points, centre])
        children = parents[(len(parents) * random.random(count) ** 3).astype(int)]
        children[: count // 8] = centre
        redrawn = count // 4
        children[:redrawn] = self._scatter(children[:redrawn])
        lengths = self.spacing * 2 ** random.uniform(-2, 2, (count - redrawn, 1))
        children[redrawn:] += (
            random_directions(random, count - redrawn, problem.size) * lengths * problem.scale
        )
        sites = self.sites + self._feasible(children) if offspring else self.sites
        sites = sites[np.argsort(-merit(sites), kind="stable")]
        if len(sites):
            self.sites = self._thinned(sites)

    def _thinned(self, sites: Sites) -> Sites:
        problem = self._problem
        scaled = (problem.align(sites.points, sites.points[0]) - sites.points[0]) / problem.scale
        crowded = squared_distances(scaled, scaled) < self.spacing**2
        dropped, kept = np.zeros(len(sites), dtype=bool), []
        for row in range(len(sites)):
            if not dropped[row] and len(kept) < self._kept:
                kept.append(row)
                dropped |= crowded[row]
        return sites[np.array(kept)]

    def _scatter(self, points: Floats) -> Floats:
        problem = self._problem
        if problem.guide is not None:
            return problem.guide.scatter(points, self._random)
        anywhere = self._random.uniform(problem.lower, problem.upper, points.shape)
        return np.where(random_directions(self._random, *points.shape) != 0, anywhere, points)

    def _feasible(self, points: Floats) -> Sites:
        problem = self._problem
        points = problem.snap(np.clip(points, problem.lower, problem.upper))
        points, feasible = problem.restore(points)
        return survey(problem, points[feasible])
