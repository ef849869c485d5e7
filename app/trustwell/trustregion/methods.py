"""The way in: an ask/tell optimizer by name, or a whole minimisation in one call."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import SupportsFloat

import numpy as np

from trustwell.arrays import Floats
from trustwell.trustregion.adaptive.adaptive_method import adaptive
from trustwell.trustregion.ask_tell import Optimizer
from trustwell.trustregion.classic.classic_method import classic
from trustwell.trustregion.evaluated_points import EvaluatedPoints
from trustwell.trustregion.iteration_record import IterationRecord
from trustwell.trustregion.parameters import Settings
from trustwell.trustregion.problem import Problem

METHODS = {"adaptive": adaptive, "classic": classic}


@dataclass(frozen=True, eq=False)
class Minimization:
    """`points` in the order asked, and their `values`, NaN for a failure."""

    iterations: list[IterationRecord]
    points: Floats
    values: Floats
    stop_reason: str | None


def create_optimizer(problem: Problem, settings: Settings) -> Optimizer:
    evaluated = EvaluatedPoints(problem.size, settings.max_evaluations)
    return Optimizer(METHODS[settings.method](problem, settings, evaluated), evaluated)


def minimize(
    function: Callable[[Floats], SupportsFloat | None], problem: Problem, settings: Settings
) -> Minimization:
    """`function` takes one point, and returns None where it fails."""
    optimizer = create_optimizer(problem, settings)
    iterations, points, values = [], [], []
    while len(batch := optimizer.ask()):
        told = [None if value is None else float(value) for value in map(function, batch)]
        iterations += optimizer.tell(told)
        points.append(batch)
        values += told
    return Minimization(
        iterations, np.vstack(points), np.array(values, dtype=float), optimizer.stop_reason
    )
