"""Comparing simulations that do not cover the same realizations."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trustwell.arrays import Floats
from trustwell.runs.events import Simulation, Unseen
from trustwell.study.objective import combined
from trustwell.study.schema import Objective


def realizations_of(simulation: Simulation) -> tuple[int, ...]:
    """Those that its objectives and curves stand for, counted from 0."""
    return simulation.realizations or tuple(range(len(simulation.objectives)))


def on_shared(objective: Objective, simulations: Sequence[Simulation]) -> list[Simulation]:
    """Each cut to the realizations that all with a value cover. None shared leaves no value."""
    covered = {realizations_of(each) for each in simulations if each.objectives}
    if len(covered) < 2:
        return list(simulations)
    shared = tuple(sorted(set.intersection(*map(set, covered))))
    return [_cut(objective, each, shared) if each.objectives else each for each in simulations]


def filled_gains(simulation: Simulation, reference: Simulation, sign: float) -> Floats:
    """The signed objective on each of the reference's realizations; NaN without any in common.

    Where only this one failed, it gains nothing, or loses as on the others: a failure never pays.
    """
    own = dict(zip(realizations_of(simulation), simulation.objectives, strict=False))
    gains = sign * np.array([own.get(number, np.nan) for number in realizations_of(reference)])
    failed, before = np.isnan(gains), sign * np.array(reference.objectives)
    if not failed.all():
        gains[failed] = before[failed] + min((gains - before)[~failed].mean(), 0.0)
    return np.asarray(gains)


def gain_on_unseen(
    start: Simulation, best: Simulation, unseen: Sequence[int], sign: float
) -> Unseen | None:
    """`start` and `best` cover the same realizations."""
    numbers = np.array(realizations_of(best))
    is_unseen = np.isin(numbers, unseen)
    if not start.objectives or not best.objectives or is_unseen.all() or not is_unseen.any():
        return None
    gains = sign * (np.array(best.objectives) - start.objectives)
    means = float(gains[is_unseen].mean()), float(gains[~is_unseen].mean())
    return Unseen(tuple(numbers[is_unseen].tolist()), *means)


def _cut(objective: Objective, simulation: Simulation, numbers: tuple[int, ...]) -> Simulation:
    places = [realizations_of(simulation).index(number) for number in numbers]
    values = tuple(simulation.objectives[place] for place in places)
    return replace(
        simulation,
        objective=combined(objective, values) if values else None,
        objectives=values,
        curves=tuple(simulation.curves[place] for place in places if simulation.curves),
        realizations=numbers,
    )
