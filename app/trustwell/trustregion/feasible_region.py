"""The feasible part of a trust region, in coordinates that make the region a unit ball."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Bools, Floats
from trustwell.trustregion.problem import Problem
from trustwell.trustregion.quadratic_model import Quadratic

_DESCENT_ROUNDS = 30
_LINE = 2.0 ** -np.arange(-1, 15)[:, None]


@dataclass(frozen=True, eq=False)
class Region:
    problem: Problem
    centre: Floats
    radius: float

    @property
    def widths(self) -> Floats:
        return self.problem.scale * self.radius

    def points(self, steps: Floats) -> Floats:
        return self.centre + steps * self.widths

    def steps(self, points: Floats) -> Floats:
        return (points - self.centre) / self.widths

    def reach(self, points: Floats) -> Floats:
        """Each point's distance from the centre, in radii."""
        return np.asarray(np.linalg.norm(self.steps(points), axis=1))

    def admit(self, points: Floats) -> Floats:
        """The points moved to feasibility, without those that then lie outside the region."""
        points, feasible = self.problem.restore(points)
        inside: Bools = self.reach(points) <= 1 + 1e-6
        return points[feasible & inside]

    def feasible_step(self, model: Quadratic, step: Floats) -> tuple[Floats, bool]:
        """The point that `step` (n,) leads to, and whether the constraints changed it.

        If they do, projected gradient descent on the model goes on from the best projection of the
        step: s′ = P(s − t (g + Bs)), with the best t of a halving sequence (Conn, Gould and Toint,
        Trust-Region Methods, chapter 12).
        """
        wanted = self.points(step)
        if np.array_equal(self.admit(wanted[None]), wanted[None]):
            return wanted, False
        best, trials = self.centre, _LINE * step
        for done in range(_DESCENT_ROUNDS):
            points = np.vstack([best, self._project(trials)])
            values = model(self.steps(points))
            best = points[values.argmin()]
            if done and values[0] - values.min() <= 1e-5 * abs(values[0]):
                break
            step = self.steps(best)
            slope = model.gradient + model.hessian @ step
            slope[(best <= self.problem.lower) & (slope > 0)] = 0
            slope[(best >= self.problem.upper) & (slope < 0)] = 0
            trials = step - _LINE * slope / (np.linalg.norm(slope) or 1.0)
        return best, True

    def _project(self, steps: Floats) -> Floats:
        steps = self.steps(self.problem.restore(self.points(steps))[0])
        return self.admit(self.points(into_ball(steps)))


def into_ball(steps: Floats) -> Floats:
    """The steps, shortened where they are longer than 1."""
    return np.asarray(steps / np.maximum(np.linalg.norm(steps, axis=-1, keepdims=True), 1.0))


def random_directions(random: np.random.Generator, count: int, size: int) -> Floats:
    """Unit vectors; in many dimensions most of them move only a few neighbouring variables."""
    steps = random.normal(size=(count, size))
    moved = np.rint(size ** random.uniform(0.2, 1.2, (count, 1)))
    steps *= (np.arange(size) - random.integers(size, size=(count, 1))) % size < moved
    return np.asarray(steps / np.linalg.norm(steps, axis=1, keepdims=True))
