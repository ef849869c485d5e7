"""The way in: an ask/tell optimizer by name, or a whole minimisation in one call."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import SupportsFloat

import numpy as np

from trustwell.arrays import Floats
from trustwell.trustregion.adaptive import adaptive
from trustwell.trustregion.classic import classic
from trustwell.trustregion.ledger import Ledger
from trustwell.trustregion.optimizer import Optimizer
from trustwell.trustregion.problem import Problem
from trustwell.trustregion.records import IterationRecord
from trustwell.trustregion.settings import Settings

METHODS = {"adaptive": adaptive, "classic": classic}


@dataclass(frozen=True, eq=False)
class Minimization:
    """`points` in the order asked, and their `values`, NaN for a failure."""

    iterations: list[IterationRecord]
    points: Floats
    values: Floats
    stop_reason: str | None


def create_optimizer(problem: Problem, settings: Settings) -> Optimizer:
    ledger = Ledger(problem.size, settings.max_evaluations)
    return Optimizer(METHODS[settings.method](problem, settings, ledger), ledger)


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
