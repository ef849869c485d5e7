"""The classic method: a new, fully determined quadratic model in every iteration.

L. Wang, Implementation of Trust-region Algorithm for Well Placement Optimization in FieldOpt
Framework, MSc thesis, NTNU, 2017.
"""

from collections.abc import Generator

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.trustregion.classic.poised_points import poised_points
from trustwell.trustregion.classic.radius_update import next_radius
from trustwell.trustregion.evaluated_points import EvaluatedPoints, Search, Trial
from trustwell.trustregion.feasible_region import Region
from trustwell.trustregion.iteration_record import BUDGET, CONVERGED, EXHAUSTED
from trustwell.trustregion.parameters import Settings
from trustwell.trustregion.problem import Problem
from trustwell.trustregion.quadratic_model import Quadratic, interpolate
from trustwell.trustregion.subproblem import STEPS


def classic(problem: Problem, settings: Settings, evaluated: EvaluatedPoints) -> Search:
    centre, radius = 0, settings.initial_radius
    largest = settings.largest_radius(problem.diameter)
    while evaluated.left and radius >= settings.min_radius:
        region = Region(problem, evaluated.points[centre] if centre else problem.start, radius)
        samples = yield from _sample(region, settings, evaluated)
        model, next_centre = None, centre

        if evaluated.value(centre) is None:  # The start failed: move to a sample, or look further.
            found = evaluated.best_of(samples)
            if found is None and radius >= largest:
                return EXHAUSTED
            trial, next_centre = Trial("recovery", "failed", found), found or centre
            radius = radius if found else min(2 * radius, largest)
        elif not evaluated.left:
            trial = Trial("samples", "unfinished")
        else:
            changes = evaluated.values[samples] - evaluated.values[centre]
            model = interpolate(region.steps(evaluated.points[samples]), changes)
            trial = yield from _try_step(
                region, model, evaluated.values[centre], settings, evaluated
            )
            if trial.index is not None and trial.verdict in ("good", "satisfactory"):
                next_centre = trial.index
            radius = next_radius(radius, trial.verdict, largest, settings)

        evaluated.record(region, (centre, next_centre), radius, model, trial)
        centre = next_centre
    return CONVERGED if evaluated.left else BUDGET


def _sample(
    region: Region, settings: Settings, evaluated: EvaluatedPoints
) -> Generator[Floats, Ints, Ints]:
    """Evaluate a poised set about the centre, with one round of stand-ins for failed points."""
    centre = region.centre[None]
    points = poised_points(region, settings.pivot_threshold, centre, centre[:0])
    if len(evaluated.values):
        asked = yield points
    else:
        asked = (yield np.vstack([centre, points]))[1:]
    good = evaluated.successes(asked)
    if len(good) < len(asked):
        known = np.vstack([centre, evaluated.points[good]])
        failed = evaluated.points[np.setdiff1d(asked, good)]
        more = yield poised_points(region, settings.pivot_threshold, known, failed)
        good = np.append(good, evaluated.successes(more))
    return good


def _try_step(
    region: Region, model: Quadratic, value: float, settings: Settings, evaluated: EvaluatedPoints
) -> Generator[Floats, Ints, Trial]:
    step, name = STEPS[settings.step](model)
    point, limited = region.feasible_step(model, step)
    name += " at a limit" if limited else ""
    predicted = -float(model(region.steps(point)))
    if predicted <= 1e-14 * abs(value):
        return Trial(name, "poor", predicted_gain=0.0)
    index = int((yield point[None])[0])
    if evaluated.value(index) is None:
        return Trial(name, "failed", index, predicted)
    ratio = float(value - evaluated.values[index]) / predicted
    return Trial(name, settings.verdict(ratio), index, predicted, ratio)
