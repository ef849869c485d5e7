"""The moves that are offered to the cheap model: as they are drawn, or the best of many."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from trustwell.arrays import Floats
from trustwell.search.ladder.blocks import Block, Place
from trustwell.search.ladder.correction import Correction
from trustwell.search.ladder.inflow_model import InflowModel
from trustwell.search.ladder.move_choice import Move, MoveChoice
from trustwell.search.ladder.remaining_oil import RemainingOil
from trustwell.search.search_space import SearchSpace

_JUMPS_BY_OIL, _SIFTED_JUMPS_BY_OIL, _STEPS_BY_OIL = 20, 3, 3
"""Of so many moves of a producer, the one towards the most oil is taken."""
_FIRST_MOVES, _LEADERS, _SECOND_MOVES = 3, 8, 5
"""The inflow model sees some moves for each that is wanted, then more from each that leads."""

Offer = tuple[Move, Floats]
Offers = Callable[[int], list[Offer]]
"""Gives as many more as it is asked for, while it has them."""


@dataclass(frozen=True, eq=False)
class MoveOffers:
    """From `start`, within the `radius` of `anchor`."""

    space: SearchSpace
    random: np.random.Generator
    oil: Callable[[], RemainingOil | None]
    start: Floats
    anchor: Floats
    radius: float

    def drawn(self, draw: Callable[[], Move]) -> Offers:
        def offers(count: int) -> list[Offer]:
            moves = [draw() for _ in range(count)]
            return [
                (m, self._moved(m, _JUMPS_BY_OIL if m.is_far else _STEPS_BY_OIL)) for m in moves
            ]

        return offers

    def sifted(
        self,
        draw: Callable[[], Move],
        size: int,
        choice: MoveChoice,
        inflow: InflowModel,
        correction: Correction,
    ) -> Offers:
        def ranked(offers: list[Offer]) -> Iterator[Offer]:
            points = np.array([point for _, point in offers])
            errors = correction.gains(points, np.zeros(len(points)))
            rows = inflow.ranked(points, lambda values: errors + correction.trust * values)
            return (offers[row] for row in rows)

        moves = [draw() for _ in range(32 + _FIRST_MOVES * size)]
        offers = [
            (move, self._moved(move, _SIFTED_JUMPS_BY_OIL if move.is_far else 1)) for move in moves
        ]
        for move, point in list(islice(ranked(offers), _LEADERS)):
            onward = replace(self, start=point, anchor=anchor_after(self.anchor, [move], point))
            for _ in range(_SECOND_MOVES):
                second = choice.draw([move.block], [1.0], self.radius, far=False)
                offers.append((move, onward._moved(second, 1)))
        left = ranked(offers)
        return lambda count: list(islice(left, count))

    def confine(self, point: Floats, block: Block) -> None:
        """No point of a well, and no control, goes further from the anchor than the radius."""
        space, indices, anchor, radius = self.space, block.indices, self.anchor, self.radius
        steps = (point - anchor)[indices]
        owners = (
            [space.variables[i].point for i in indices]
            if isinstance(block, Place)
            else range(len(indices))
        )
        # Depth is left out: it follows the layers, however steeply they dip.
        flat = [not isinstance(block, Place) or space.variables[i].axis < 2 for i in indices]
        squares = np.bincount(owners, flat * (steps / space.problem.scale[indices]) ** 2)
        shares = radius / np.maximum(np.sqrt(squares)[list(owners)], radius)
        point[indices] = np.where(shares < 1, anchor[indices] + shares * steps, point[indices])

    def _moved(self, move: Move, tries: int) -> Floats:
        point, block = self.start.copy(), move.block
        asked = self.start, move.kind, move.step, self.random
        if move.seeks_oil and isinstance(block, Place) and (oil := self.oil()):
            point[block.indices] = block.moved_to_oil(*asked, oil, tries)
        else:
            point[block.indices] = block.moved(*asked)
        if not move.is_far:
            self.confine(point, block)
        return point


def anchor_after(anchor: Floats, moves: Sequence[Move], point: Floats) -> Floats:
    """A block that has jumped takes the middle of the trust region with it."""
    anchor = anchor.copy()
    for move in moves:
        if move.is_far:
            anchor[move.block.indices] = point[move.block.indices]
    return anchor
