"""The adaptive method's first points."""

from collections.abc import Generator

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.trustregion.adaptive.exploration import Exploration
from trustwell.trustregion.evaluated_points import EvaluatedPoints
from trustwell.trustregion.feasible_region import Region, random_directions
from trustwell.trustregion.parameters import Settings

_FIRST_PLACES = 3


def initial_points(
    region: Region,
    exploration: Exploration | None,
    settings: Settings,
    evaluated: EvaluatedPoints,
    random: np.random.Generator,
) -> Generator[Floats, Ints, None]:
    """Whole batches: the start with the guide's best places, or else with a step along each axis.

    If all of them fail it looks ever further afield.
    """
    problem, batch = region.problem, settings.batch_size
    if exploration and problem.guide:
        others, count = exploration.candidates.points, _FIRST_PLACES
    else:
        axes = np.eye(problem.size)
        axes[(region.points(axes) > problem.upper).any(axis=1)] *= -1
        steps = np.vstack([axes, -axes, random_directions(random, 3 * batch, problem.size)])
        others = region.admit(problem.snap(region.points(steps)))
        count = 0 if problem.guide else problem.size
    points = np.vstack([problem.start, others])
    distinct = np.sort(np.unique(points, axis=0, return_index=True)[1])
    yield points[distinct[: (count // batch + 1) * batch]]

    reach, largest = region.radius, settings.largest_radius(problem.diameter)
    for _ in range(100 + evaluated.budget):
        if evaluated.best is not None or not evaluated.left:
            return
        reach = min(1.5 * reach, largest)
        steps = random_directions(random, 16 * batch, problem.size) * random.uniform(0.3, 1)
        points, feasible = problem.restore(problem.start + steps * reach * problem.scale)
        yield points[feasible][:batch]
