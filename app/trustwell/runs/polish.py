"""A few runs of an accurate simulator, steered by a cheap one that they correct.

This is the adaptive method with the cheap simulator in the place of the flow proxy: its
model is the cheap value plus what the accurate runs have shown of the difference.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from trustwell.arrays import Floats
from trustwell.search.search_space import SearchSpace
from trustwell.trustregion.methods import create_optimizer

Values = Callable[[Floats], list[float | None]]
"""Takes points as rows; gives their values to be minimised, None for a failure."""


def polish(space: SearchSpace, start: Floats, cheap: Values, accurate: Values, budget: int) -> None:
    """Asks `accurate` for `start`, which it knows, and for at most `budget` points near it."""
    [value] = cheap(start[None])
    if value is None:
        return

    def guide(points: Floats) -> Floats:
        # Where the cheap simulator fails, a bad estimate keeps the accurate one away.
        estimates = [value + abs(value) if each is None else each for each in cheap(points)]
        return np.array(estimates).reshape(-1, 1)

    problem, settings = replace(space.problem, start=start, guide=guide), space.settings(1)
    settings = replace(
        settings,
        method="adaptive",
        explore=False,
        initial_radius=settings.refining_radius(problem.roughness),
        max_evaluations=budget + 1,
    )
    optimizer = create_optimizer(problem, settings)
    while len(points := optimizer.ask()):
        optimizer.tell(accurate(points))
