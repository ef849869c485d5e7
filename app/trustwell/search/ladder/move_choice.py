"""Which block to move, in what way and how far: by what has gained lately.

Probability matching (Thierens, An adaptive pursuit strategy for allocating operator
probabilities, GECCO 2005), with one table each for blocks, kinds of move and sizes of step.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats
from trustwell.search.ladder.blocks import FAR, Block, Place

_SIZES = 4
_SIZE_RATIO = 2.5
"""Between one size of step and the next; the greatest reaches the radius."""
_MEMORY = 0.995
"""What is left of a record after each further move."""
_FLOOR = 0.3
"""The chance of a choice that never gains, against 1 + this for one that does as the others."""


@dataclass(frozen=True, eq=False)
class Move:
    block: Block
    kind: str
    size: int
    step: float
    seeks_oil: bool = False
    """Whether it is chosen by the oil that is left."""

    @property
    def is_far(self) -> bool:
        return self.kind in FAR


class MoveChoice:
    def __init__(self, random: np.random.Generator) -> None:
        self._random = random
        self._records: defaultdict[Hashable, Floats] = defaultdict(lambda: np.zeros(2))
        """Rewards and tries."""
        self._usual_gain = 0.0

    def draw(
        self, blocks: Sequence[Block], priors: Sequence[float], radius: float, far: bool = True
    ) -> Move:
        block = blocks[self._pick(list(blocks), priors)]
        kinds = [kind for kind in block.kinds if far or kind not in FAR] or list(block.kinds)
        kind = kinds[self._pick(kinds, [block.kinds[kind] for kind in kinds])]
        size = self._pick([(block, size) for size in range(_SIZES)], [1.0, 1.0, 0.7, 0.4])
        step = radius / _SIZE_RATIO ** (size + self._random.random())
        is_far = kind in FAR
        if not isinstance(block, Place) or not (block.produces or is_far):
            return Move(block, kind, size, step)
        seeks_oil = self._pick([(is_far, False), (is_far, True)], [1.0, 5.0 if is_far else 1.5])
        return Move(block, kind, size, step, bool(seeks_oil))

    def learn(self, moves: Sequence[Move], gains: Floats) -> None:
        for move, gain in zip(moves, gains, strict=True):
            if gain > 0:
                self._usual_gain = 0.9 * (self._usual_gain or gain) + 0.1 * gain
            reward = min(np.sqrt(gain / self._usual_gain), 2.0) if gain > 0 else 0.0
            for record in self._records.values():
                record *= _MEMORY
            keys: list[Hashable] = [move.block, move.kind]
            keys += [] if move.is_far else [(move.block, move.size)]
            if isinstance(move.block, Place) and (move.block.produces or move.is_far):
                keys.append((move.is_far, move.seeks_oil))
            for key in keys:
                self._records[key] += reward, 1.0

    def _pick(self, keys: Sequence[Hashable], priors: Sequence[float]) -> int:
        rewards, tries = np.array([self._records[key] for key in keys]).T
        mean = (rewards.sum() + 0.2) / (tries.sum() + 1)
        chances = np.array(priors) * ((rewards + 3 * mean) / (tries + 3) / mean + _FLOOR)
        return int(self._random.choice(len(keys), p=chances / chances.sum()))
