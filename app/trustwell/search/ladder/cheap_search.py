"""One iteration's search on the corrected cheap model, from the centre.

Each candidate moves one block. Those that gain are then tried together, since the gains of wells
far apart add up.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from trustwell.arrays import Floats
from trustwell.search.ladder.blocks import Block, Controls, Place, indices_of, jump_of
from trustwell.search.ladder.correction import Correction
from trustwell.search.ladder.inflow_model import InflowModel
from trustwell.search.ladder.move_choice import Move, MoveChoice
from trustwell.search.ladder.move_offers import MoveOffers, anchor_after
from trustwell.search.ladder.remaining_oil import RemainingOil
from trustwell.search.ladder.rungs import OilLeft, Rung, overall
from trustwell.search.search_space import SearchSpace
from trustwell.study.schema import Study

_DRAWS = 4
"""Times that a batch is filled up, as some moves break a limit or lead to a known point."""
_MARKING_DOWN = 0.5
"""The share of the way to the best neighbour."""


@dataclass(frozen=True, eq=False)
class Rated:
    point: Floats
    gain: float
    """Expected of the dear model, over the centre."""
    anchor: Floats
    """The middle of the trust region: the centre, but for wells that have jumped."""


@dataclass(frozen=True, eq=False)
class Tools:
    """What stays the same from one iteration to the next."""

    study: Study
    space: SearchSpace
    blocks: list[Block]
    cheap: Rung
    oil_left: OilLeft
    choice: MoveChoice
    random: np.random.Generator
    batch_size: int
    inflow: InflowModel | None

    @property
    def sifts(self) -> InflowModel | None:
        """The inflow model, once it knows enough."""
        return self.inflow if self.inflow and self.inflow.is_ready else None


class CheapSearch:
    def __init__(
        self, tools: Tools, correction: Correction, centre: Floats, realizations: Sequence[int]
    ) -> None:
        self._tools, self._correction, self._realizations = tools, correction, list(realizations)
        ratings = tools.cheap(centre[None], realizations)
        self._at_centre, self._volumes = ratings.gains[0], ratings.volumes[0]
        if (works := np.isfinite(self._at_centre)).any():
            self._realizations = np.array(realizations)[works].tolist()
            self._at_centre = self._at_centre[works]
        self.centre = Rated(centre, 0.0, centre)
        self.rated = {centre.tobytes(): self.centre}
        self._by_realization = {centre.tobytes(): self._at_centre}

    def improve(self, base: Rated, radius: float, only: Block | None = None) -> Rated:
        """The best of one batch of moves from `base`, and of their winners together."""
        tools = self._tools
        blocks = [only] if only else [b for b in tools.blocks if self.is_drilled(b, base.point)]
        priors = [self.prior(block) for block in blocks]
        draw = partial(tools.choice.draw, blocks, priors, radius, not only)
        size = tools.batch_size if blocks else 0
        moves, points = self._batch(base, radius, draw, size)
        anchors = [anchor_after(base.anchor, [m], p) for m, p in zip(moves, points, strict=True)]
        tried = self.rate(points, anchors, base)
        if not only:
            tools.choice.learn(moves, np.array([each.gain - base.gain for each in tried]))
        pairs = sorted(zip(moves, tried, strict=True), key=lambda pair: -pair[1].gain)
        winners = [(move, each) for move, each in pairs if each.gain > base.gain]
        tried += self._together(base, winners, radius) if winners else []
        best = max(tried, key=lambda each: each.gain, default=base)
        if best.gain > base.gain or best.gain == -np.inf:
            return max([base, best], key=lambda each: each.gain)
        # A point that no neighbour beats may owe that to noise, so it is marked down.
        return replace(base, gain=base.gain + _MARKING_DOWN * (best.gain - base.gain))

    def jumped(self, base: Rated, block: Block, batches: int, radius: float) -> list[Rated]:
        """`base` with one block drawn anew in many ways, the best first."""
        kind = jump_of(block) or ""
        switch = indices_of(self._tools.space, "drilled", block.well)
        if not self.is_drilled(block, base.point):
            point = base.point.copy()
            point[switch] = 1.0
            base = Rated(point, base.gain, point)

        def draw() -> Move:
            return Move(block, kind, 0, 0.0, self._tools.random.random() < 0.85)

        moves, points = self._batch(base, radius, draw, batches * self._tools.batch_size)
        tried = self.rate(points, [anchor_after(base.anchor, moves[:1], p) for p in points], None)
        return sorted((each for each in tried if each.gain > -np.inf), key=lambda each: -each.gain)

    def rate(self, points: list[Floats], anchors: list[Floats], rival: Rated | None) -> list[Rated]:
        """With several realizations, only the points that lead on one are tried on the others."""
        if not points:
            return []
        stack, count = np.array(points), len(self._realizations)
        values, leading = np.full((len(points), count), np.nan), np.arange(len(points))
        rest = list(range(count))
        if count > 1 and len(points) > 2:
            first = rest.pop(self._tools.random.integers(count))
            values[:, first] = self._tools.cheap(stack, [self._realizations[first]]).gains[:, 0]
            gains = self._correction.gains(stack, values[:, first] - self._at_centre[first])
            leading = np.argsort(-gains, kind="stable")[: -(-len(points) // 3)]
            if rival and (own := self._by_realization.get(rival.point.tobytes())) is not None:
                ahead = np.array([own[first] - self._at_centre[first]])
                leading = leading[gains[leading] > self._correction.gains(rival.point[None], ahead)]
        if len(leading):
            ratings = self._tools.cheap(stack[leading], [self._realizations[n] for n in rest])
            values[leading[:, None], rest] = ratings.gains
        if self._tools.inflow:
            self._tools.inflow.learn(stack, values[:, 0])
        objective = self._tools.study.objective
        level = overall(objective, self._at_centre[None])[0]
        # Where the cheap model fails at the centre, the correction alone ranks.
        cheap = overall(objective, values) - level if level > -np.inf else np.zeros(len(points))
        tried = list(map(Rated, points, self._correction.gains(stack, cheap).tolist(), anchors))
        for each, row in zip(tried, values, strict=True):
            self.rated[each.point.tobytes()], self._by_realization[each.point.tobytes()] = each, row
        return tried

    def admitted(self, points: Floats, base: Rated) -> list[Floats | None]:
        """Each of these changes of `base` within the limits; None if that fails or is known."""
        space, problem = self._tools.space, self._tools.space.problem
        points = problem.snap(np.clip(points, problem.lower, problem.upper))
        points, feasible = space.restore(points, base.point)
        known, admitted = set(self.rated), list[Floats | None]()
        for point, is_feasible in zip(points, feasible, strict=True):
            admitted.append(point if is_feasible and point.tobytes() not in known else None)
            known.add(point.tobytes())
        return admitted

    def is_drilled(self, block: Block, point: Floats) -> bool:
        return bool((point[indices_of(self._tools.space, "drilled", block.well)] > 0.5).all())

    def prior(self, block: Block) -> float:
        """A well that does less than the others of its role has more to gain."""
        wells = self._tools.study.wells
        if isinstance(block, Controls):
            return float(np.sqrt(len(block.indices)))
        if not isinstance(block, Place):
            return len(block.indices) / 8
        number = [well.name for well in wells].index(block.well)
        mean = self._volumes[[well.role == wells[number].role for well in wells]].mean()
        share = self._volumes[number] / mean if mean > 0 else 1.0
        return float(np.clip(1.7 - 0.7 * share, 0.6, 1.7))

    @cached_property
    def _oil(self) -> RemainingOil | None:
        realization = int(self._tools.random.choice(self._realizations))
        return self._tools.oil_left(self.centre.point, realization)

    def _offers(self, base: Rated, radius: float) -> MoveOffers:
        tools = self._tools
        return MoveOffers(
            tools.space, tools.random, lambda: self._oil, base.point, base.anchor, radius
        )

    def _batch(
        self, base: Rated, radius: float, draw: Callable[[], Move], size: int
    ) -> tuple[list[Move], list[Floats]]:
        """Up to `size` moves that keep to the limits, and where they lead."""
        source = self._offers(base, radius)
        if (inflow := self._tools.sifts) and size:
            offers = source.sifted(draw, size, self._tools.choice, inflow, self._correction)
        else:
            offers = source.drawn(draw)
        moves, points = list[Move](), list[Floats]()
        for _ in range(_DRAWS):
            if not (offered := offers(size - len(moves))):
                break
            admitted = self.admitted(np.array([point for _, point in offered]), base)
            for (move, _), point in zip(offered, admitted, strict=True):
                if point is not None and not any(np.array_equal(point, p) for p in points):
                    moves.append(move)
                    points.append(point)
        return moves, points

    def _together(
        self, base: Rated, winners: list[tuple[Move, Rated]], radius: float
    ) -> list[Rated]:
        """All that do not touch each other's variables; and the same again, half as far more."""
        point, taken = base.point.copy(), list[Move]()
        for move, winner in winners:
            changed = winner.point != base.point
            if (point[changed] == base.point[changed]).all():
                point[changed] = winner.point[changed]
                taken.append(move)
        further = point.copy()
        for block in dict.fromkeys(move.block for move in taken if not move.is_far):
            further[block.indices] += 0.7 * (point - base.point)[block.indices]
            self._offers(base, radius).confine(further, block)
        points = [p for p in self.admitted(np.array([point, further]), base) if p is not None]
        return self.rate(points, [anchor_after(base.anchor, taken, p) for p in points], base)
