"""The adaptive method: a trust region whose model learns from every evaluation."""

from dataclasses import replace

import numpy as np

from trustwell.arrays import Ints
from trustwell.trustregion.adaptive.candidates import with_features
from trustwell.trustregion.adaptive.exploration import Exploration
from trustwell.trustregion.adaptive.initial_points import initial_points
from trustwell.trustregion.adaptive.next_batch import Proposal, Proposer
from trustwell.trustregion.adaptive.radius_update import Radius
from trustwell.trustregion.adaptive.surrogate import Surrogate
from trustwell.trustregion.evaluated_points import EvaluatedPoints, Search, Trial
from trustwell.trustregion.feasible_region import Region
from trustwell.trustregion.iteration_record import BUDGET, CONVERGED, EXHAUSTED
from trustwell.trustregion.parameters import Settings
from trustwell.trustregion.problem import Problem
from trustwell.trustregion.quadratic_model import Quadratic

_MOST_IDLE = 60
"""Iterations in a row without a new feasible point, after which there is taken to be none."""


def adaptive(problem: Problem, settings: Settings, evaluated: EvaluatedPoints) -> Search:
    if not problem.roughness:  # There each step's outcome decides the kind of the next.
        settings = replace(settings, overlap=False)
    random, radius = np.random.default_rng(settings.seed), Radius(problem, settings)
    explores = settings.explore and np.isfinite(problem.diameter)
    exploration = Exploration(problem, settings, evaluated, random) if explores else None
    region = Region(problem, problem.start, radius.value)
    yield from initial_points(region, exploration, settings, evaluated, random)
    if (centre := evaluated.best) is None:
        return EXHAUSTED
    trial = Trial("opening", "satisfactory", centre) if centre else Trial("opening", "poor")
    evaluated.record(region, (0, centre), radius.value, None, trial)

    known, model, idle = with_features(problem, evaluated.points), None, 0
    proposer, restart = Proposer(problem, exploration, random), None
    while evaluated.left and idle < _MOST_IDLE:
        restart = restart or (exploration.restart(centre, radius.value) if exploration else None)
        # Steps still pending on a better hill would draw the new centre straight back.
        if restart and not (
            proposer.pending and evaluated.values[restart[0]] > evaluated.values[centre]
        ):
            region, left = Region(problem, evaluated.points[centre], radius.value), centre
            radius.reset(restart[1])
            centre, restart = restart[0], None
            evaluated.record(
                region, (left, centre), radius.value, None, Trial("restart", "restart")
            )
        if radius.value < settings.min_radius and not proposer.pending:
            return CONVERGED

        region = Region(problem, evaluated.points[centre], radius.value)
        model = Surrogate(region, known, evaluated.values, centre, model)
        draining = restart or radius.value < settings.min_radius
        quadratic = _top_up(proposer, model, radius, settings, 0 if draining else evaluated.left)
        idle = 0 if proposer.pending else idle + 1
        if idle:
            radius.found_nothing()
            continue
        proposal = proposer.pending.pop(0)
        evaluated.ahead = np.vstack(
            [evaluated.ahead[:0], *(p.candidates.points for p in proposer.pending)]
        )
        indices = yield proposal.candidates.points
        known += proposal.candidates

        trial, row = _judge(proposal, indices, centre, evaluated, settings)
        improved = evaluated.values[indices[row]] < evaluated.values[centre]
        if exploration:
            exploration.learn(proposal.jumps, won=improved and trial.step == "jump")
        if improved and trial.step == "jump":
            radius.reset(max(radius.value, settings.initial_radius))
        else:
            steps = model.steps[~model.failed]
            radius.follow(trial.verdict, proposal.lengths[row], proposal.steps, steps)
        next_centre = int(indices[row]) if improved else centre
        evaluated.record(region, (centre, next_centre), radius.value, quadratic, trial)
        centre = next_centre
    return EXHAUSTED if evaluated.left else BUDGET


def _top_up(
    proposer: Proposer, model: Surrogate, radius: Radius, settings: Settings, left: int
) -> Quadratic:
    """Propose until enough points await their values, but no more than are `left`."""
    pending = proposer.pending
    while True:
        before, room = len(pending), left - sum(len(proposal.candidates) for proposal in pending)
        count = max(min(settings.part_size, room), 0)
        quadratic = proposer.propose(model, count, radius.needs_geometry)
        if len(pending) in (before, settings.parts_at_once):
            return quadratic


def _judge(
    proposal: Proposal, indices: Ints, centre: int, evaluated: EvaluatedPoints, settings: Settings
) -> tuple[Trial, int]:
    """The best point of the batch stands for it; also returns that point's row in the batch."""
    best = evaluated.best_of(indices)
    row = 0 if best is None else int(best - indices[0])
    step, predicted = proposal.kinds[row], float(proposal.gains[row])
    if best is None:
        return Trial(step, "failed", int(indices[0]), predicted), row
    gain = float(evaluated.values[centre] - evaluated.values[best])
    if predicted <= 0:  # The point was tried for what it might teach, and ρ means nothing.
        return Trial(step, "satisfactory" if gain > 0 else "poor", best, predicted), row
    return Trial(step, settings.verdict(gain / predicted), best, predicted, gain / predicted), row
