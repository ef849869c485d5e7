"""The adaptive method: a trust region whose model learns from every evaluation."""

import numpy as np

from trustwell.arrays import Ints
from trustwell.trustregion.exploration import Exploration
from trustwell.trustregion.ledger import Ledger, Search, Trial
from trustwell.trustregion.opening import opening
from trustwell.trustregion.problem import Problem
from trustwell.trustregion.proposal import Proposal, Proposer
from trustwell.trustregion.radius import Radius
from trustwell.trustregion.records import BUDGET, CONVERGED, EXHAUSTED
from trustwell.trustregion.region import Region
from trustwell.trustregion.settings import Settings
from trustwell.trustregion.sites import survey
from trustwell.trustregion.surrogate import Surrogate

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
    proposer = Proposer(problem, exploration, random)
    while ledger.left and idle < _MOST_IDLE:
        if exploration and (restart := exploration.restart(centre, radius.value)):
            region, left = Region(problem, ledger.points[centre], radius.value), centre
            centre = restart[0]
            radius.reset(restart[1])
            ledger.record(region, (left, centre), radius.value, None, Trial("restart", "restart"))
        if radius.value < settings.min_radius:
            return CONVERGED

        region = Region(problem, ledger.points[centre], radius.value)
        model = Surrogate(region, known, ledger.values, centre, model)
        count = min(settings.batch_size, ledger.left)
        proposal = proposer.propose(model, count, radius.needs_geometry)
        idle = 0 if len(proposal.sites) else idle + 1
        if idle:
            radius.found_nothing()
            continue
        indices = yield proposal.sites.points
        known += proposal.sites

        trial, row = _judge(proposal, indices, centre, ledger, settings)
        improved = ledger.values[indices[row]] < ledger.values[centre]
        if exploration:
            exploration.learn(proposal.jumps, won=improved and trial.step == "jump")
        if improved and trial.step == "jump":
            radius.reset(max(radius.value, settings.initial_radius))
        else:
            tried, steps = count - proposal.jumps, model.steps[~model.failed]
            radius.follow(trial.verdict, proposal.lengths[row], tried, steps)
        next_centre = int(indices[row]) if improved else centre
        ledger.record(region, (centre, next_centre), radius.value, proposal.quadratic, trial)
        centre = next_centre
    return EXHAUSTED if ledger.left else BUDGET


def _judge(
    proposal: Proposal, indices: Ints, centre: int, ledger: Ledger, settings: Settings
) -> tuple[Trial, int]:
    """The best point of the batch stands for it; also returns that point's row in the batch."""
    best = ledger.best_of(indices)
    row = 0 if best is None else int(best - indices[0])
    step, predicted = proposal.kinds[row], float(proposal.gains[row])
    if best is None:
        return Trial(step, "failed", int(indices[0]), predicted), row
    gain = float(ledger.values[centre] - ledger.values[best])
    if predicted <= 0:  # The point was tried for what it might teach, and ρ means nothing.
        return Trial(step, "satisfactory" if gain > 0 else "poor", best, predicted), row
    return Trial(step, settings.verdict(gain / predicted), best, predicted, gain / predicted), row
