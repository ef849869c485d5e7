"""Round numbers along an axis."""

import math

from trustwell.runs.report.chart import Span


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
