"""Oil rates that swing from one step to the next.

A well's head is that of the step before. Where the well draws gently on gas and on the oil below
it, the two alternate, and what it gives then depends on the length of the steps. It does in Flow
too, so the engine takes Flow's own steps for as long as that lasts.
"""

from collections import deque

import numpy as np

from trustwell.arrays import Floats

_SWING = 0.1
"""Of the field's oil rate."""
_CALM_STEPS = 20


class Swings:
    def __init__(self) -> None:
        self._rates: deque[Floats] = deque(maxlen=4)
        self._steps_left = 0

    def __bool__(self) -> bool:
        return self._steps_left > 0

    def follow(self, oil: Floats) -> None:
        """Each well's rate of production in the step just taken."""
        self._rates.append(oil)
        self._steps_left -= 1
        if len(self._rates) == 4:
            changes = np.diff(self._rates, axis=0)
            turns = (changes[1:] * changes[:-1] < 0).all(axis=0)
            swing = abs(changes[:, turns]).min(axis=0).sum()
            if swing > (0.1 if self else 1.0) * _SWING * np.sum(self._rates) / 4:
                self._steps_left = _CALM_STEPS
