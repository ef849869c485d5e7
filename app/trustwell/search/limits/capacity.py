"""Keeps the rates that the search sets within the field's capacities.

The simulator limits what flows. This only spares the search the targets that alone exceed it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.deck.capacity import CAPACITIES
from trustwell.study.control_keys import ControlChange
from trustwell.study.schema import Study
from trustwell.study.timetable import Periods, varied_controls

_SLACK = 1e-9


@dataclass(frozen=True, eq=False)
class SumLimit:
    """One capacity, over a time in which no control changes. Wells go by their numbers."""

    key: str
    most: float
    until: float
    """The day on which that time ends. Every well that opens before it counts."""
    variables: Ints
    wells: Ints
    """The well of each variable."""


def sum_limits(
    study: Study,
    given: Sequence[Sequence[ControlChange]],
    periods: Sequence[Periods],
    variables: Sequence[dict[tuple[float, str], int]],
    forecast: tuple[float, float],
) -> list[SumLimit]:
    """From each well's given controls, periods, and variables by their day and key."""
    limits, (first, end) = [], forecast
    for key, most in study.capacity.limits.items():
        role, rate = CAPACITIES[key]
        wells = [number for number, well in enumerate(study.wells) if well.role == role]
        controls = {n: varied_controls(given[n], periods[n]) for n in wells}
        days = {
            max(c.day_number, first)
            for each in controls.values()
            for c in each
            if c.day_number < end
        }
        for day, until in pairwise([*sorted(days), end]):
            free = {}
            for number in wells:
                begun = [control for control in controls[number] if control.day_number <= day]
                if begun and (begun[-1].day_number, rate) in variables[number]:
                    free[variables[number][begun[-1].day_number, rate]] = number
            indices, owners = np.array([list(free), list(free.values())], dtype=np.int64)
            limits.append(SumLimit(key, most, until, indices, owners))
    return limits


def lowered(limit: SumLimit, rates: Floats, is_open: Bools, low: Floats, high: Floats) -> Floats:
    """The nearest rates, measured in shares of their ranges, or else the least.

    They are max(rate − λ·range², low), with the least λ ≥ 0 that meets it. Each pass spreads the
    excess over the rates that can still fall (Michelot, J. Optim. Theory Appl. 50, 1986).
    `rates` has shape (m, variables), and `is_open` (m, wells).
    """
    counts, slack = is_open[:, limit.wells], _SLACK * max(limit.most, 1.0)
    for _ in range(len(low) + 1):
        excess = (rates * counts).sum(axis=1) - limit.most
        shares = (counts & (rates > low) & (excess > slack)[:, None]) * (high - low) ** 2
        if not shares.any():
            break
        cuts = excess[:, None] * (shares / np.maximum(shares.sum(axis=1, keepdims=True), 1e-300))
        rates = np.where(shares > 0, np.maximum(rates - cuts, low), rates)
    return rates
