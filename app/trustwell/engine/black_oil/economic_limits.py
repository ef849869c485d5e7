"""WECON: how far a producer is past its economic limits, and what is closed then."""

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.engine.black_oil.layout import COUNTED
from trustwell.engine.schedule.settings import Economics
from trustwell.engine.schedule.vfp_tables import GAS_RATIOS, WATER_RATIOS

_RATIOS = WATER_RATIOS | GAS_RATIOS


def rate_excess(economics: Economics, rates: Floats) -> float:
    """Over 0 if one of the rates of water, oil and gas, of shape (3,), is too low."""
    least = economics.least_rates.items()
    return max((1 - float(rates @ COUNTED[name]) / limit for name, limit in least), default=-1.0)


def ratio_excess(economics: Economics, rates: Floats) -> float:
    """Over 0 if a ratio is too high."""
    most = economics.most_ratios.items()
    return max((_ratio(name, rates) / limit - 1 for name, limit in most), default=-1.0)


def _ratio(name: str, rates: Floats) -> float:
    part, whole = np.dot(_RATIOS[name], np.maximum(rates, 0.0))
    return float(part / max(whole, 1e-30))


def worked_over(economics: Economics, rates: Floats, numbers: Ints, inflow: Floats) -> set[int]:
    """The completions to close, given the number and the inflow of each open connection.

    The worst is that which is farthest past one of the limits that the well is past. +CON also
    closes all that come after it on the way from the heel.
    """
    broken = {n: most for n, most in economics.most_ratios.items() if _ratio(n, rates) > most}

    def excess(number: int) -> float:
        own = inflow[numbers == number].sum(axis=0)
        return max(_ratio(name, own) / most for name, most in broken.items())

    path: list[int] = numbers.tolist()
    worst = max(sorted(set(path)), key=excess)
    return set(path[path.index(worst) :]) if economics.workover == "+CON" else {worst}
