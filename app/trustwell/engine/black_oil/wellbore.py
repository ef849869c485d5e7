"""Flow through a well's connections, and the BHP at which it honours all of its limits.

The standard well model (Holmes, SPE 12259, 1983): the bore's contents are perfectly mixed, and a
connection's pressure is the BHP plus a head that is held through the time step.
"""

from typing import Any

import numpy as np

from trustwell.arrays import Floats
from trustwell.engine.black_oil.dual_numbers import (
    Dual,
    constant,
    dual,
    lane,
    load,
    store,
    times,
    total,
    value,
    with_value,
)
from trustwell.engine.black_oil.layout import (
    GAS,
    LIMIT_ROWS,
    LIMITS,
    MOBILITY,
    OIL,
    ON_BHP,
    PRESSURE,
    PROPERTIES,
    RS,
    RV,
    STOPPED,
    TUBING,
    VOLUME_FACTORS,
    WATER,
    Jacobian,
    Singles,
    Unknowns,
    Wells,
)
from trustwell.engine.jit import entry, kernel


@kernel
def productivity(rows: Floats, cell: int) -> tuple[Dual, Dual, Dual, Dual]:
    """Water, oil and gas for a unit of factor and drawdown; and the total mobility Σ kr/μ."""
    at = cell * PROPERTIES
    water, oil = load(rows, at + MOBILITY + WATER), load(rows, at + MOBILITY + OIL)
    gas, factors = load(rows, at + MOBILITY + GAS), load(rows, at + VOLUME_FACTORS)
    mobility = water * lane(factors, 1) + oil * lane(factors, 2) + gas * lane(factors, 3)
    return water, oil + gas * load(rows, at + RV), gas + oil * load(rows, at + RS), mobility


@kernel
def free_phases(mixture: Dual, rs: float, rv: float) -> Dual:
    """Its water, liquid and vapour at the surface, less what each holds of the other."""
    oil, gas = lane(mixture, 2), lane(mixture, 3)
    liquid, vapour = max(oil - rv * gas, 0.0), max(gas - rs * oil, 0.0)
    rest = max(1.0 - rs * rv, 1e-3)
    return dual(0.0, lane(mixture, 1), liquid / rest, vapour / rest)


@kernel
def _volume(rows: Floats, cell: int, mixture: Dual) -> float:
    """Of a mixture at a cell's pressure, with as much dissolved as the cell's own fluids hold."""
    at = cell * PROPERTIES
    phases = free_phases(mixture, value(load(rows, at + RS)), value(load(rows, at + RV)))
    return float(total(times(phases, load(rows, at + VOLUME_FACTORS))))


@kernel
def _drawdown(rows: Floats, connection: Any, bhp: float) -> Dual:
    pressure = load(rows, connection["cell"] * PROPERTIES + PRESSURE + OIL)
    return pressure - (bhp + connection["head"])


@kernel
def injected(well: Any) -> Dual:
    phase = well["injects"]
    return dual(0.0, 1.0 * (phase == WATER), 1.0 * (phase == OIL), 1.0 * (phase == GAS))


@kernel
def flow_at(rows: Floats, wells: Wells, number: int, bhp: float, crossflow: bool) -> None:
    """Set the well's rates at this BHP, with the mixture in its bore in the first row of coupling.

    A connection with drawdown d > 0 gives CF · d · (kr / Bμ). One with d < 0 takes the reservoir
    volume CF · |d| · Σ kr/μ of the mixture: all that enters the bore, from the surface too.
    """
    well = wells.records[number]
    takes, gives = crossflow or well["sign"] > 0, crossflow or well["sign"] < 0
    entering = mobile = constant(0.0)
    for at in range(well["start"], well["end"]):
        connection = wells.connections[at]
        water, oil, gas, mobility = productivity(rows, connection["cell"])
        each = dual(0.0, value(water), value(oil), value(gas)) * connection["factor"]
        drawdown, flow = value(_drawdown(rows, connection, bhp)), constant(0.0)
        if drawdown > 0.0 and takes:
            flow = each * drawdown
        elif drawdown < 0.0 and gives:
            flow = constant(-drawdown * connection["factor"] * value(mobility))
        entering, mobile = entering + flow, mobile + each
        store(wells.inflow, at, flow)
    leaving, entering = value(entering), with_value(entering, 0.0)
    mixture = entering + (mobile if well["sign"] > 0 else injected(well)) * 1e-12
    if well["sign"] < 0 and leaving > 0.0 and total(entering) > 0.0:
        surface, unit = 0.0, _volume(rows, wells.connections[well["start"]]["cell"], injected(well))
        for _ in range(8):
            share = 0.0
            for at in range(well["start"], well["end"]):
                volume = _volume(rows, wells.connections[at]["cell"], mixture)
                share += value(load(wells.inflow, at)) / volume
            surface = max(surface + (leaving - leaving / share) / unit, 0.0)
            mixture = entering + injected(well) * surface
    rates = constant(0.0)
    for at in range(well["start"], well["end"]):
        flow = load(wells.inflow, at)
        if value(flow) > 0.0:
            flow = mixture * (-value(flow) / _volume(rows, wells.connections[at]["cell"], mixture))
            store(wells.inflow, at, flow)
        rates += flow
    store(wells.rates, number, rates)
    store(wells.coupling, 2 * well["start"], mixture)


@kernel
def _meet(rows: Floats, wells: Wells, number: int, limit: Floats, bhp: float, far: float) -> float:
    """The BHP, from `bhp` towards `far`, at which the rate falls to `limit`, of shape (4,).

    By false position with the Illinois rule (Dowell and Jarratt, BIT 11, 1971).
    """
    well, weights, target = wells.records[number], load(limit, 0), limit[0]
    over = well["sign"] * total(times(weights, load(wells.rates, number))) - target
    under, guess, size, side = 0.0, far, over + target, 0
    for trial in range(60):
        flow_at(rows, wells, number, guess, well["crossflow"] != 0)
        miss = well["sign"] * total(times(weights, load(wells.rates, number))) - target
        if abs(miss) <= 1e-10 * target + 1e-13 * size or (trial == 0 and miss > 0.0):
            break
        if miss > 0.0:
            bhp, over, under, side = guess, miss, under * (0.5 if side > 0 else 1.0), 1
        else:
            far, under, over, side = guess, miss, over * (0.5 if side < 0 else 1.0), -1
        guess = (bhp * under - far * over) / (under - over)
    return guess


@kernel
def still_pressures(rows: Floats, wells: Wells, number: int) -> tuple[float, float, float]:
    """The BHPs at which the first connection turns round, the last one, and the well as a whole.

    In that order from the well's limit. The last is NaN if no connection can flow.
    """
    well = wells.records[number]
    weight, balance, lowest, highest = 0.0, 0.0, np.inf, -np.inf
    for at in range(well["start"], well["end"]):
        connection = wells.connections[at]
        share = connection["factor"] * value(productivity(rows, connection["cell"])[3])
        if share > 0.0:
            level = value(_drawdown(rows, connection, 0.0))
            lowest, highest = min(lowest, level), max(highest, level)
            weight, balance = weight + share, balance + share * level
    near, far = (lowest, highest) if well["sign"] > 0 else (highest, lowest)
    return near, far, balance / weight if well["crossflow"] or weight == 0.0 else far


@entry
def solve_wells(unknowns: Unknowns, wells: Wells) -> None:
    """Give each well the BHP at which it flows most within all limits, for the cells as they are.

    One that would flow backwards at its BHP limit does so here, so that Newton's method sees no
    flat stretch. Its `reversal` tells the caller to stop it if the converged state agrees.
    """
    rows = unknowns.properties
    for number in range(len(wells.records)):
        well = wells.records[number]
        store(wells.rates, number, constant(0.0))
        for at in range(well["start"], well["end"]):
            store(wells.inflow, at, constant(0.0))
        well["mode"], well["reversal"] = STOPPED, 0.0
        sign, bhp = well["sign"], well["bhp_limit"]
        near, far, still = still_pressures(rows, wells, number)
        if sign == 0 or np.isnan(still):
            continue
        well["reversal"] = max(sign * (bhp - still) / bhp, 0.0)
        if well["stopped"] or well["idle"]:
            well["bhp"] = far
            if well["crossflow"] and abs(far - near) > 1e-9 * far:
                flow_at(rows, wells, number, near, True)
                # A limit of 0 on reservoir volume, kept where the caller reads no limit.
                cell = wells.connections[well["start"]]["cell"]
                factors = load(rows, cell * PROPERTIES + VOLUME_FACTORS)
                store(wells.limits, number * LIMIT_ROWS + LIMITS, with_value(factors, 0.0))
                well["bhp"] = _meet(rows, wells, number, wells.limits[number, LIMITS], near, far)
            continue
        flow_at(rows, wells, number, bhp, well["crossflow"] != 0 or well["reversal"] > 0.0)
        well["mode"] = ON_BHP
        for row in range(LIMITS):
            limit = wells.limits[number, row]
            if sign * total(times(load(limit, 0), load(wells.rates, number))) > limit[0]:
                bhp, well["mode"] = _meet(rows, wells, number, limit, bhp, far), row
        well["bhp"] = bhp


@kernel
def _set_returns(rows: Floats, wells: Wells, well: Any, mixture: Dual, weights: Dual) -> Dual:
    """Returns what a unit of inflow counts towards the rate `weights` · q, net of crossflow."""
    net, enters = weights, False
    for at in range(well["start"], well["end"]):
        enters |= total(load(wells.inflow, at)) > 0.0
    for at in range(well["start"], well["end"]):
        flow, returns = load(wells.inflow, at), constant(0.0)
        if total(flow) < 0.0 and well["sign"] > 0 and enters:
            cell, size = wells.connections[at]["cell"], 1e-7 * total(mixture)
            volume, share = _volume(rows, cell, mixture), -total(flow) / total(mixture)
            water = _volume(rows, cell, mixture + dual(0.0, size, 0.0, 0.0)) - volume
            oil = _volume(rows, cell, mixture + dual(0.0, 0.0, size, 0.0)) - volume
            gas = _volume(rows, cell, mixture + dual(0.0, 0.0, 0.0, size)) - volume
            swelling = dual(0.0, water, oil, gas) / (size * volume)
            net -= weights * share + swelling * total(times(weights, flow))
            returns = with_value(swelling, share)
        store(wells.returns, at, returns)
    return net


@entry
def add_wells(
    unknowns: Unknowns, wells: Wells, jacobian: Jacobian, conductance: Singles, storage: Floats
) -> None:
    """Add the connections' rates q and their derivatives to the cells' residuals.

    A well on the rate a · q has δBHP = −Σ a · ∂q/∂x δx / Σ a · ∂q/∂BHP. On a THP, a is the
    tubing's ∂BHP/∂q and the divisor is less by 1. Volume factors and an injector's mixture count
    as constant. `conductance` (connections,) and `storage` (wells,) are the wells' part of the
    pressure equation.
    """
    rows, diagonal = unknowns.properties, jacobian.diagonal
    for number in range(len(wells.records)):
        well = wells.records[number]
        mixture = (
            load(wells.coupling, 2 * well["start"])
            if well["end"] > well["start"]
            else constant(0.0)
        )
        row = well["mode"] if well["mode"] >= 0 else TUBING if well["mode"] == ON_BHP else LIMITS
        weights, by_bhp, sum_conductance = load(wells.limits, number * LIMIT_ROWS + row), 0.0, 0.0
        of_outflow, of_inflow = weights, _set_returns(rows, wells, well, mixture, weights)
        for at in range(well["start"], well["end"]):
            connection, flow = wells.connections[at], load(wells.inflow, at)
            cell = connection["cell"]
            water, oil, gas, mobility = productivity(rows, cell)
            weights = of_outflow if total(flow) < 0.0 else of_inflow
            if total(flow) < 0.0:
                # In a producer, a mobility that crossflow itself raises would unsettle Newton.
                held = constant(value(mobility)) if well["sign"] > 0 else mobility
                each = held / _volume(rows, cell, mixture)
                water, oil, gas = (
                    each * lane(mixture, 1),
                    each * lane(mixture, 2),
                    each * lane(mixture, 3),
                )
            factor = connection["factor"] if total(flow) != 0.0 else 0.0
            drive = _drawdown(rows, connection, well["bhp"]) * factor
            slopes = dual(0.0, value(water), value(oil), value(gas)) * -factor
            by_cell, rates = constant(0.0), (water * drive, oil * drive, gas * drive)
            for phase in range(3):
                rate = with_value(rates[phase], lane(flow, phase + 1))
                store(diagonal, 3 * cell + phase, load(diagonal, 3 * cell + phase) + rate)
                store(wells.derivatives, 3 * at + phase, rate)
                by_cell += rate * lane(weights, phase + 1)
            store(wells.coupling, 2 * at, slopes)
            store(wells.coupling, 2 * at + 1, with_value(by_cell, 0.0))
            by_bhp += total(times(slopes, weights))
            conductance[at] = factor * value(mobility)
            sum_conductance += conductance[at]
        stiffness = 1e-12 if by_bhp < 0.0 else 1e6
        if well["mode"] == ON_BHP:
            stiffness, by_bhp = 1.0 / max(-by_bhp, 1e-6), min(by_bhp - 1.0, -0.5)
        for at in range(well["start"], well["end"]):
            by_cell = load(wells.coupling, 2 * at + 1)
            store(wells.coupling, 2 * at + 1, by_cell * (-1.0 / by_bhp if by_bhp < 0.0 else 0.0))
        storage[number] = sum_conductance * stiffness if sum_conductance else 1.0
