"""Limits on the sum of a rate over wells, and the nearest rates that meet them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.deck.model import Deck
from trustwell.deck.references import as_unicode
from trustwell.deck.wells import deck_wells
from trustwell.errors import InputError
from trustwell.study.control_keys import CAPACITIES, ControlChange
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
    fixed: Floats
    """Each well's rate, or 0 where it is a variable or there is none."""
    variables: Ints
    wells: Ints
    """The well of each variable."""


def sum_limits(
    study: Study,
    given: Sequence[Sequence[ControlChange]],
    periods: Sequence[Periods],
    variables: Sequence[dict[tuple[float, str], int]],
    end: float,
) -> list[SumLimit]:
    """From each well's given controls, periods, and variables by their day and key."""
    limits = []
    for key, most in study.capacity.model_dump(exclude_none=True).items():
        role, rate = CAPACITIES[key]
        wells = [number for number, well in enumerate(study.wells) if well.role == role]
        controls = {n: varied_controls(given[n], periods[n]) for n in wells}
        if all(getattr(c, rate) is None for each in controls.values() for c in each):
            cause = f"capacity.{key}: the study gives no {role} a {rate}"
            raise InputError(cause, key=f"capacity.{key}")
        days = sorted({c.day for each in controls.values() for c in each if c.day < end})
        for day, until in pairwise([*days, end]):
            fixed, free = np.zeros(len(study.wells)), {}
            for number in wells:
                begun = [control for control in controls[number] if control.day <= day]
                if not begun or begun[-1].shut:
                    continue
                if (begun[-1].day, rate) in variables[number]:
                    free[variables[number][begun[-1].day, rate]] = number
                else:
                    fixed[number] = getattr(begun[-1], rate) or 0.0
            indices, owners = np.array([list(free), list(free.values())], dtype=np.int64)
            limits.append(SumLimit(key, most, until, fixed, indices, owners))
    return limits


def uncounted(study: Study, deck: Deck, limits: Sequence[SumLimit]) -> list[str]:
    """Notes on the wells that a capacity does not bind, as the study gives them no such rate."""
    notes, known = [], {name.upper() for name in (*study.paths, *study.undrilled)}
    for key in dict.fromkeys(limit.key for limit in limits):
        role, rate = CAPACITIES[key]
        names = [
            well.name
            for well in study.wells
            if well.role == role
            and all(getattr(each, rate) is None for each in (well, well.vary, *well.controls))
        ]
        others = (as_unicode(well.name) for well in deck_wells(deck) if well.role == role)
        if names := names + [name for name in others if name.upper() not in known]:
            notes.append(
                f"capacity.{key} leaves out {', '.join(names)}, with no {rate} in the study."
            )
    return notes


def lowered(
    limit: SumLimit, rates: Floats, is_open: Bools, low: Floats, high: Floats
) -> tuple[Floats, Bools]:
    """The nearest rates, measured in shares of their ranges, and where the limit is met.

    They are max(rate − λ·range², low), with the least λ ≥ 0 that meets it. Each pass spreads the
    excess over the rates that can still fall (Michelot, J. Optim. Theory Appl. 50, 1986).
    `rates` has shape (m, variables), and `is_open` (m, wells).
    """
    room, counts = limit.most - is_open @ limit.fixed, is_open[:, limit.wells]
    slack = _SLACK * max(limit.most, 1.0)
    for _ in range(len(low) + 1):
        excess = (rates * counts).sum(axis=1) - room
        shares = (counts & (rates > low) & (excess > slack)[:, None]) * (high - low) ** 2
        if not shares.any():
            break
        cuts = excess[:, None] * (shares / np.maximum(shares.sum(axis=1, keepdims=True), 1e-300))
        rates = np.where(shares > 0, np.maximum(rates - cuts, low), rates)
    return rates, excess <= slack
