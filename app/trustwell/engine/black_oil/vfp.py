"""Tubing-head pressure by VFP tables: the BHP that a THP limit allows, and a well's THP.

A table is linear along each axis, and beyond. Its pressure holds at its datum, from
which the fluid at the first connection leads to the well's reference depth, as in OPM Flow.
"""

from typing import NamedTuple

import numpy as np

from trustwell.arrays import Floats
from trustwell.engine.black_oil.dual_numbers import Dual, constant, dual, load, store, times, total
from trustwell.engine.black_oil.layout import LIMIT_ROWS, TUBING, Unknowns, Wells
from trustwell.engine.black_oil.wellbore import flow_at, still_pressures
from trustwell.engine.jit import entry, kernel
from trustwell.engine.schedule.settings import Tubing


class Table(NamedTuple):
    """For one well's quantity of lift."""

    datum: float
    counted: Floats
    """(5, 4), as in `VfpTable`."""
    thp: Floats
    water: Floats
    gas: Floats
    flow: Floats
    bhp: Floats


def table_of(tubing: Tubing) -> Table:
    table = tubing.table
    thp, water, gas, lifts, flow = table.axes
    at = int(np.clip(np.searchsorted(lifts, tubing.lift) - 1, 0, max(len(lifts) - 2, 0)))
    bhp = table.bhp[:, :, :, at].copy()
    if len(lifts) > 1:
        share = (tubing.lift - lifts[at]) / (lifts[at + 1] - lifts[at])
        bhp += share * (table.bhp[:, :, :, at + 1] - bhp)
    return Table(table.datum, np.pad(table.counted, ((0, 0), (1, 0))), thp, water, gas, flow, bhp)


@kernel
def _place(axis: Floats, x: float) -> tuple[int, int, float]:
    """The two values around x, and the second's weight."""
    at = 0
    while at < len(axis) - 2 and x > axis[at + 1]:
        at += 1
    if len(axis) == 1:
        return 0, 0, 0.0
    return at, at + 1, (max(x, 0.0) - axis[at]) / (axis[at + 1] - axis[at])


@kernel
def _counted(table: Table, row: int, rates: Dual) -> float:
    return max(float(total(times(load(table.counted, row), rates))), 0.0)


@kernel
def _pressure(table: Table, thp: float, rates: Dual, mixture: Dual) -> float:
    """At the datum, for rates that are positive in the well's own direction.

    The ratios are those of `mixture`, unless that is nothing.
    """
    mixture = mixture if total(mixture) > 0.0 else rates
    t = _place(table.thp, thp)
    w = _place(table.water, _counted(table, 1, mixture) / max(_counted(table, 2, mixture), 1e-12))
    g = _place(table.gas, _counted(table, 3, mixture) / max(_counted(table, 4, mixture), 1e-12))
    first, second, share = _place(table.flow, _counted(table, 0, rates))
    pressure = 0.0
    for corner in range(8):
        i, a = (t[1], t[2]) if corner & 1 else (t[0], 1.0 - t[2])
        j, b = (w[1], w[2]) if corner & 2 else (w[0], 1.0 - w[2])
        k, c = (g[1], g[2]) if corner & 4 else (g[0], 1.0 - g[2])
        low, high = table.bhp[i, j, k, first], table.bhp[i, j, k, second]
        pressure += a * b * c * (low + share * (high - low))
    return pressure


@entry
def tubing_head_pressure(table: Table, wells: Wells, number: int, efficiency: float) -> float:
    well = wells.records[number]
    rates = load(wells.rates, number) * (well["sign"] / efficiency)
    bhp = well["bhp"] + well["gradient"] * (table.datum - well["depth"])
    thp, low, high = table.thp, 0.0, 0.0
    for at in range(len(thp)):
        low, high = high, _pressure(table, thp[at], rates, rates)
        if at > 0 and (bhp <= high or at == len(thp) - 1) and high != low:
            return float(thp[at - 1] + (bhp - low) / (high - low) * (thp[at] - thp[at - 1]))
    return float(thp[-1])


@entry
def limit_by_tubing(
    table: Table,
    unknowns: Unknowns,
    wells: Wells,
    number: int,
    efficiency: float,
    thp: float,
    limit: float,
    held: Floats,
) -> float:
    """Tighten the BHP `limit` to the highest rate at which p = table(THP, q(p)) − head.

    `held`, of shape (4,), is 0 or a mixture whose ratios count in place of those of q.

    The well's row TUBING gets ∂p/∂q. If inflow and tubing do not meet, the well gets the pressure
    that the tubing needs where they are closest, so that its cells can recover. Returns by what
    share of the BHP they miss there, or 1 if that is not at no flow: such a well dies at once.
    """
    well, rows, mixture = wells.records[number], unknowns.properties, load(held, 0)
    sign, head = well["sign"], well["gradient"] * (table.datum - well["depth"])
    still = still_pressures(rows, wells, number)[2]
    well["bhp_limit"], still = limit, still * (1.0 - sign * 1e-6)
    store(wells.limits, number * LIMIT_ROWS + TUBING, constant(0.0))
    if not sign * (still - limit) > 0.0:
        return 0.0
    # Scan in eighths, ever closer to the least miss; once past a root, go by false position.
    start, width, step = limit, (still - limit) / 8, 0
    closest, best = limit, -np.inf
    bad, under, good, over, side = limit, 0.0, limit, -1.0, 0
    bhp, rates = limit, constant(0.0)
    for trial in range(80):
        flow_at(rows, wells, number, bhp, well["crossflow"] != 0)
        rates = load(wells.rates, number) * (sign / efficiency)
        spare = sign * (bhp + head - _pressure(table, thp, rates, mixture))
        if trial == 0 and spare >= 0.0:
            return 0.0
        if abs(spare) < 1e-9 * bhp or (over >= 0.0 and abs(good - bad) < 1e-9 * bhp):
            break
        if spare > 0.0:
            good, over, under, side = bhp, spare, under * (0.5 if side > 0 else 1.0), 1
        elif over >= 0.0:
            bad, under, over, side = bhp, spare, over * (0.5 if side < 0 else 1.0), -1
        else:
            bad, under, step = bhp, spare, step + 1
            if spare > best:
                closest, best = bhp, spare
            if step > 8 and abs(width) < 1e-4 * closest:
                well["bhp_limit"] = closest + sign * min(-best, abs(still - closest))
                return 1.0 if abs(still - closest) > 2 * abs(width) else -best / closest
            if step > 8:
                start = closest - width if sign * (closest - width - limit) > 0.0 else limit
                end = closest + width if sign * (still - closest - width) > 0.0 else still
                width, step = (end - start) / 8, 0
        bhp = (bad * over - good * under) / (over - under) if over >= 0.0 else start + step * width
    well["bhp_limit"], nudge, slopes = bhp, 1e-7 * abs(total(rates)) + 1e-9, constant(0.0)
    for lane in range(4):
        unit = dual(1.0 * (lane == 0), 1.0 * (lane == 1), 1.0 * (lane == 2), 1.0 * (lane == 3))
        nudged = _pressure(table, thp, rates + unit * nudge, mixture)
        slopes += unit * nudged if lane else dual(0.0, -nudged, -nudged, -nudged)
    store(wells.limits, number * LIMIT_ROWS + TUBING, slopes * (sign / (efficiency * nudge)))
    return 0.0
