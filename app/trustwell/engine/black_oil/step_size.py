"""The length of time steps."""

import math

import numpy as np

from trustwell.arrays import Floats
from trustwell.engine.black_oil.accuracy import Accuracy

_GROWTH = 2.0
"""Second-order backward differences are stable while steps grow by less than 1 + √2."""


class StepSize:
    def __init__(self, accuracy: Accuracy, days: float, proposed: float) -> None:
        self._accuracy, self.longest = accuracy, accuracy.longest_step * days
        self.proposed = min(proposed, self.longest)
        self.tolerance = 2 * accuracy.bend * self.longest
        """The days by which a well may close early or late."""
        self._rates: list[tuple[float, Floats]] = []
        self._usual = np.zeros(4)

    def until(self, left: float) -> float:
        """The next step, such that even ones reach the next stop."""
        return left / math.ceil(left / self.proposed - 0.1) if left > self.proposed else left

    def restart(self, before: Floats, after: Floats) -> None:
        """The wells' controls have changed, and with them their rates, of shape (wells, 4)."""
        jump = self._share(after - before, after)
        share = min(
            max(self._accuracy.first_step / max(2 * jump, 1e-9), self._accuracy.first_step), 1.0
        )
        self.proposed, self._rates = min(self.proposed, share * self.longest), []

    def take_whole(self, days: float) -> None:
        """In one step, unless that would be much longer than any other."""
        if 0 < days <= _GROWTH * self.longest:
            self.proposed = days

    def take_longest(self) -> None:
        self.proposed = _GROWTH * self.longest

    def failed(self, size: float) -> None:
        self.proposed = size / 3

    def taken(self, day: float, size: float, rates: Floats, iterations: int) -> None:
        growth = _GROWTH if iterations < 8 else 1.0
        if len(self._rates) == 2:
            (first_day, first), (last_day, last) = self._rates
            line = last + (last - first) * size / (last_day - first_day)
            bend = self._share(rates - line, rates)
            growth = min(growth, max(math.sqrt(self._accuracy.bend / max(bend, 1e-12)), 0.5))
            self.proposed = max(
                size * growth, min(1.3 * size, self._accuracy.usual_step * self.longest)
            )
        else:
            self.proposed = size * growth
        self.proposed = min(self.proposed, self.longest)
        self._rates = [*self._rates[-1:], (day, rates.copy())]
        self._usual += (_field_rates(rates) - self._usual) * min(size / self.longest / 8, 1.0)

    def _share(self, change: Floats, rates: Floats) -> float:
        scale = np.maximum(np.maximum(_field_rates(rates), self._usual), 1e-30)
        return float(min((abs(change).sum(axis=0) / scale).max(), 1e6))


def _field_rates(rates: Floats) -> Floats:
    """Water counts against all liquid."""
    sizes: Floats = abs(rates).sum(axis=0)
    sizes[1] += sizes[2]
    return sizes
