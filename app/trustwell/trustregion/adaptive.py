"""The adaptive method: a trust region whose model learns from every evaluation."""

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.trustregion.choice import choose
from trustwell.trustregion.exploration import Exploration
from trustwell.trustregion.ledger import Ledger, Search, Trial
from trustwell.trustregion.neighbourhood import RoughNeighbourhood, SmoothNeighbourhood
from trustwell.trustregion.opening import opening
from trustwell.trustregion.problem import Problem
from trustwell.trustregion.radius import Radius
from trustwell.trustregion.records import BUDGET, CONVERGED, EXHAUSTED
from trustwell.trustregion.region import Region
from trustwell.trustregion.settings import Settings
from trustwell.trustregion.sites import survey
from trustwell.trustregion.surrogate import Forecast, Surrogate

_MOST_IDLE = 60
"""Iterations in a row without a new feasible point, after which there is taken to be none."""


def adaptive(problem: Problem, settings: Settings, ledger: Ledger) -> Search:
    random, radius = np.random.default_rng(settings.seed), Radius(problem, settings)
    explores = settings.explore and np.isfinite(problem.diameter)
    exploration = Exploration(problem, settings, ledger, random) if explores else None
    region = Region(problem, problem.start, radius.value)
    yield from opening(region, exploration, settings, ledger, random)
    if (centre := ledger.best) is None:
        return EXHAUSTED
    trial = Trial("opening", "satisfactory", centre) if centre else Trial("opening", "poor")
    ledger.record(region, (0, centre), radius.value, None, trial)

    known, model, idle = survey(problem, ledger.points), None, 0
    neighbourhood = (
        RoughNeighbourhood(known[:0], random) if problem.roughness else SmoothNeighbourhood(random)
    )
    while ledger.left and idle < _MOST_IDLE:
        if exploration and (restart := exploration.restart(centre, radius.value)):
            region = Region(problem, ledger.points[centre], radius.value)
            ledger.record(region, (centre, restart[0]), restart[1], None, Trial("restart", "restart"))
            centre = restart[0]
            radius.reset(restart[1])
        if radius.value < settings.min_radius:
            return CONVERGED
        region = Region(problem, ledger.points[centre], radius.value)
        model = Surrogate(region, known, ledger.values, centre, model)

        count = min(settings.batch_size, ledger.left)
        clearances = exploration.jumps(count, model) if exploration else []
        jumps = len(clearances)
        near = neighbourhood.candidates(model, count - jumps)
        sites = near + exploration.sites if exploration and jumps else near
        forecast, local = model.forecast(sites), np.arange(len(sites)) < len(near)
        slots = [local] * (count - jumps) + [~local & (forecast.clearance > c) for c in clearances]
        quadratic = neighbourhood.quadratic(model, forecast)
        rows = choose(model, forecast, slots, _lead(problem, forecast, radius))
        idle = 0 if len(rows) else idle + 1
        if idle:
            radius.contract()
            continue
        indices = yield _facing(region, sites.points[rows])
        known += sites[rows]

        trial, row = _judge(ledger, settings, centre, indices, rows, forecast, radius)
        improved = trial.index is not None and ledger.values[trial.index] < ledger.values[centre]
        next_centre = trial.index if improved and trial.index is not None else centre
        if exploration and jumps:
            exploration.learn(jumps, won=improved and not local[row])
        if improved and trial.step == "jump":
            radius.reset(max(radius.value, settings.initial_radius))
        else:
            length = float(np.linalg.norm(forecast.inputs.steps[row]))
            radius.follow(trial.verdict, length, count - jumps, model.steps[~model.failed])
        ledger.record(region, (centre, next_centre), radius.value, quadratic, trial)
        centre = next_centre
    return EXHAUSTED if ledger.left else BUDGET


def _lead(problem: Problem, forecast: Forecast, radius: Radius) -> int | None:
    """On a smooth function: where the model is least sure if it needs repair, else its best."""
    if problem.roughness or not np.isfinite(forecast.log_success).any():
        return None
    if radius.needs_geometry:
        return int((np.log(forecast.variance + 1e-300) + forecast.log_success).argmax())
    return 0 if forecast.change[0] < 0 and forecast.log_success[0] > -2 else None


def _facing(region: Region, points: Floats) -> Floats:
    """Each point's twin nearest the centre where that is feasible, so that wells move least."""
    twins = region.problem.align(points, region.centre)
    if np.array_equal(twins, points):
        return points
    restored, feasible = region.problem.restore(twins)
    return np.where((feasible & (restored == twins).all(axis=1))[:, None], twins, points)


def _judge(
    ledger: Ledger,
    settings: Settings,
    centre: int,
    indices: Ints,
    rows: Ints,
    forecast: Forecast,
    radius: Radius,
) -> tuple[Trial, int]:
    """The best point of the batch stands for it; also returns that point's row in the forecast."""
    best = ledger.best_of(indices)
    index = int(indices[0]) if best is None else best
    row = int(rows[index - indices[0]])
    predicted = -float(forecast.change[row])
    if np.linalg.norm(forecast.inputs.steps[row]) > 1.001:
        step = "jump"
    else:
        step = "geometry" if radius.needs_geometry else "model" if predicted > 0 else "probe"
    if best is None:
        return Trial(step, "failed", index, predicted), row
    gain = float(ledger.values[centre] - ledger.values[index])
    if predicted <= 0:  # The point was tried for what it might teach, and ρ means nothing.
        return Trial(step, "satisfactory" if gain > 0 else "poor", index, predicted), row
    return Trial(step, settings.verdict(gain / predicted), index, predicted, gain / predicted), row
