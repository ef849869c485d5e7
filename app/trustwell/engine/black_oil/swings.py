"""Oil rates that swing from one step to the next.

A well's head is that of the step before. Where the well draws gently on gas and on the oil below
it, the two alternate, and what it gives then depends on the length of the steps. It does in Flow
too, so the engine takes Flow's own steps for as long as that lasts.
"""

import numpy as np

from trustwell.arrays import Floats

_SWING = 0.1
"""Of the field's oil rate."""
_CALM_STEPS = 20


class Swings:
    def __init__(self, wells: int) -> None:
        self._oil, self._change, self._turn = (
            np.full(wells, np.nan),
            np.zeros(wells),
            np.zeros(wells),
        )
        self._steps_left = 0

    def __bool__(self) -> bool:
        return self._steps_left > 0

    def follow(self, oil: Floats) -> None:
        """Each well's rate of production in the step just taken. A swing is two turns in a row."""
        change = oil - self._oil
        turn = np.where(change * self._change < 0, np.minimum(abs(change), abs(self._change)), 0.0)
        swing, mean = np.minimum(turn, self._turn).sum(), (oil + self._oil).sum() / 2
        self._oil, self._change, self._turn = oil, change, turn
        is_swinging = swing > (0.1 if self else 1.0) * _SWING * mean
        self._steps_left = _CALM_STEPS if is_swinging else self._steps_left - 1
