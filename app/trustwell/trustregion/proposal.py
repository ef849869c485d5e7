"""The adaptive method's next batch: steps inside the trust region, and jumps out of it."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats
from trustwell.trustregion.choice import choose
from trustwell.trustregion.exploration import Exploration
from trustwell.trustregion.neighbourhood import RoughNeighbourhood, SmoothNeighbourhood
from trustwell.trustregion.problem import Problem
from trustwell.trustregion.quadratic import Quadratic
from trustwell.trustregion.region import Region
from trustwell.trustregion.sites import Sites
from trustwell.trustregion.surrogate import Forecast, Surrogate


@dataclass(frozen=True, eq=False)
class Proposal:
    sites: Sites
    kinds: list[str]
    """`model`, `probe` where no gain is predicted, `geometry` or `jump`."""
    gains: Floats
    """As predicted."""
    lengths: Floats
    """Of the steps, in radii."""
    jumps: int
    """How many of the batch's places were meant for jumps."""
    quadratic: Quadratic


class Proposer:
    def __init__(
        self, problem: Problem, exploration: Exploration | None, random: np.random.Generator
    ) -> None:
        self._exploration = exploration
        self._neighbourhood = (
            RoughNeighbourhood(random) if problem.roughness else SmoothNeighbourhood(random)
        )

    def propose(self, model: Surrogate, count: int, for_geometry: bool) -> Proposal:
        """Up to `count` feasible points that have not been evaluated."""
        exploration, region = self._exploration, model.region
        clearances = exploration.jumps(count, model) if exploration else []
        steps = count - len(clearances)
        near = self._neighbourhood.candidates(model, steps)
        sites = near + exploration.sites if exploration and clearances else near
        forecast, local = model.forecast(sites), np.arange(len(sites)) < len(near)
        slots = [local] * steps + [~local & (forecast.clearance > least) for least in clearances]
        lead = None if region.problem.roughness else _smooth_lead(forecast, for_geometry)
        rows = choose(model, forecast, slots, lead)
        gains, lengths = -forecast.change[rows], np.linalg.norm(forecast.inputs.steps[rows], axis=1)
        inside = "geometry" if for_geometry else np.where(gains > 0, "model", "probe")
        return Proposal(
            Sites(_facing(region, sites.points[rows]), sites.features[rows]),
            np.where(lengths > 1.001, "jump", inside).tolist(),
            gains,
            lengths,
            len(clearances),
            self._neighbourhood.quadratic(model, forecast),
        )


def _smooth_lead(forecast: Forecast, for_geometry: bool) -> int | None:
    """Where the model is least sure if it needs repair, else its best point if that is safe."""
    if not np.isfinite(forecast.log_success).any():
        return None
    if for_geometry:
        return int((np.log(forecast.variance + 1e-300) + forecast.log_success).argmax())
    return 0 if forecast.change[0] < 0 and forecast.log_success[0] > -2 else None


def _facing(region: Region, points: Floats) -> Floats:
    """Each point's twin nearest the centre where that is feasible, so that wells move least."""
    twins = region.problem.align(points, region.centre)
    if np.array_equal(twins, points):
        return points
    restored, feasible = region.problem.restore(twins)
    return np.where((feasible & (restored == twins).all(axis=1))[:, None], twins, points)
