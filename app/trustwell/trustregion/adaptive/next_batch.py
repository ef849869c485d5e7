"""The adaptive method's next batch: steps inside the trust region, and jumps out of it."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.trustregion.adaptive.candidates import Candidates
from trustwell.trustregion.adaptive.expected_improvement import choose
from trustwell.trustregion.adaptive.exploration import Exploration
from trustwell.trustregion.adaptive.local_candidates import RoughNeighbourhood, SmoothNeighbourhood
from trustwell.trustregion.adaptive.surrogate import Prediction, Surrogate
from trustwell.trustregion.feasible_region import Region
from trustwell.trustregion.problem import Problem
from trustwell.trustregion.quadratic_model import Quadratic

_INSIDE = 1.001
"""The longest step, in radii, that is no jump."""


@dataclass(frozen=True, eq=False)
class Proposal:
    candidates: Candidates
    kinds: list[str]
    """`model`, `probe` where no gain is predicted, `geometry` or `jump`."""
    gains: Floats
    """As predicted."""
    lengths: Floats
    """Of the steps, in radii."""
    jumps: int
    """How many of the batch's places were meant for jumps."""
    steps: int
    """How many of the others put the radius to the test."""

    def seen_by(self, prediction: Prediction, rows: Ints) -> "Proposal":
        """As a later model has it, whose centre and radius may be others."""
        gains, lengths = _gains_and_lengths(prediction, rows)
        kinds = [
            kind if kind in ("jump", "geometry") else _model_or_probe(gain)
            for kind, gain in zip(self.kinds, gains, strict=True)
        ]
        steps = min(self.steps, int((lengths <= _INSIDE).sum()))
        return Proposal(self.candidates, kinds, gains, lengths, self.jumps, steps)


class Proposer:
    """Keeps the proposals that await their values, oldest first."""

    def __init__(
        self, problem: Problem, exploration: Exploration | None, random: np.random.Generator
    ) -> None:
        self.pending: list[Proposal] = []
        self._exploration = exploration
        self._neighbourhood = (
            RoughNeighbourhood(random) if problem.roughness else SmoothNeighbourhood(random)
        )

    def propose(self, model: Surrogate, count: int, for_geometry: bool) -> Quadratic:
        """Add up to `count` feasible points that are new; returns the model as a quadratic."""
        exploration, region = self._exploration, model.region
        clearances = exploration.jumps(count, model) if exploration else []
        steps = count - len(clearances)
        near = self._neighbourhood.candidates(model, steps)
        candidates = near + exploration.candidates if exploration and clearances else near
        offered = len(candidates)
        for proposal in self.pending:
            candidates += proposal.candidates
        prediction, local = model.predict(candidates), np.arange(len(candidates)) < len(near)
        slots = [local] * steps + [~local & (prediction.clearance > least) for least in clearances]
        lead = None if region.problem.roughness else _smooth_lead(prediction, for_geometry)
        taken = np.arange(offered, len(candidates))
        rows = choose(model, prediction, slots, lead, taken)
        if self.pending:
            oldest = self.pending[0]
            self.pending[0] = oldest.seen_by(prediction, taken[: len(oldest.candidates)])
        if len(rows):
            gains, lengths = _gains_and_lengths(prediction, rows)
            inside = ["geometry" if for_geometry else _model_or_probe(gain) for gain in gains]
            kinds = np.where(lengths > _INSIDE, "jump", inside).tolist()
            chosen = Candidates(_facing(region, candidates.points[rows]), candidates.features[rows])
            self.pending.append(Proposal(chosen, kinds, gains, lengths, len(clearances), steps))
        return self._neighbourhood.quadratic(model, prediction)


def _model_or_probe(gain: float) -> str:
    return "model" if gain > 0 else "probe"


def _gains_and_lengths(prediction: Prediction, rows: Ints) -> tuple[Floats, Floats]:
    return -prediction.change[rows], np.linalg.norm(prediction.inputs.steps[rows], axis=1)


def _smooth_lead(prediction: Prediction, for_geometry: bool) -> int | None:
    """Where the model is least sure if it needs repair, else its best point if that is safe."""
    if not np.isfinite(prediction.log_success).any():
        return None
    if for_geometry:
        return int((np.log(prediction.variance + 1e-300) + prediction.log_success).argmax())
    return 0 if prediction.change[0] < 0 and prediction.log_success[0] > -2 else None


def _facing(region: Region, points: Floats) -> Floats:
    """Each point's twin nearest the centre where that is feasible, so that wells move least."""
    twins = region.problem.align(points, region.centre)
    if np.array_equal(twins, points):
        return points
    restored, feasible = region.problem.restore(twins)
    return np.where((feasible & (restored == twins).all(axis=1))[:, None], twins, points)
