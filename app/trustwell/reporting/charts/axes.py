"""A plot's axes: their names, their ranges and the round numbers along them."""

import math
from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats

Span = tuple[float, float]
_POWERS = {0: "", 3: "10³", 6: "10⁶", 9: "10⁹", 12: "10¹²"}


@dataclass(frozen=True)
class Axis:
    name: str
    unit: str = ""
    whole: bool = False
    """Only whole numbers make sense along it."""
    names: tuple[str, ...] = ()
    """What stands at 0, 1, 2, ..., in place of numbers."""

    def ticks(self, span: Span, most: float) -> list[float]:
        if not self.names:
            return ticks(span, most, self.whole)
        places = [float(n) for n in range(len(self.names)) if min(span) <= n <= max(span)]
        # Names can stand about twice as close as numbers.
        return places[:: max(math.ceil(len(places) / max(2 * most, 1)), 1)]

    def tick_labels(self, values: list[float], power: int = 0) -> list[str]:
        return [self.names[round(v)] for v in values] if self.names else tick_labels(values, power)

    def label(self, power: int = 0) -> str:
        unit = f"{_POWERS[power]} {self.unit}".strip()
        return f"{self.name} ({unit})" if unit else self.name


def span_of(arrays: list[Floats], margin: float = 0.04) -> Span:
    """A range around all the finite values, never empty."""
    values = np.concatenate([np.empty(0), *arrays])
    values = values[np.isfinite(values)]
    if not values.size:
        return 0.0, 1.0
    low, high = float(values.min()), float(values.max())
    flat = high - low <= 1e-9 * abs(high)
    room = (0.01 * abs(high) or 1.0) if flat else margin * (high - low)
    return low - room, high + room


def power_of(span: Span) -> int:
    """The power of ten that an axis is counted in, to keep its tick labels short."""
    largest = max(abs(span[0]), abs(span[1]))
    return 0 if largest < 2e4 else min(3 * int(np.log10(largest) // 3), max(_POWERS))


def ticks(span: Span, most: float, whole: bool = False) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten inside the span, about `most` at most."""
    low, high = sorted(span)
    rough = max((high - low) / max(most, 2.5), 1.0 if whole else 1e-300)
    decade = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= rough)
    return [index * step for index in range(math.ceil(low / step), math.floor(high / step) + 1)]


def tick_labels(values: list[float], power: int = 0) -> list[str]:
    """In units of 10^power, with as many decimals as tell neighbours apart."""
    scaled = [value / 10**power for value in values]
    if len(scaled) < 2 or scaled[1] == scaled[0]:
        return [f"{value:.8g}".replace("-", "−") for value in scaled]
    decimals = max(0, math.ceil(-math.log10(abs(scaled[1] - scaled[0])) - 1e-6))
    return [f"{value:.{decimals}f}".replace("-", "−") for value in scaled]
