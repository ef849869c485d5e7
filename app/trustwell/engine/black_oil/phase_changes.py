"""Applies a change to the unknowns, in which oil or gas may appear or vanish."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.engine.black_oil.dual_numbers import constant, dual, lane, load, store, value
from trustwell.engine.black_oil.layout import (
    GAS,
    NO_GAS,
    NO_OIL,
    PRESSURE,
    PROPERTIES,
    SATURATED,
    VOLUME_FACTORS,
    Properties,
    Unknowns,
)
from trustwell.engine.black_oil.pvt import saturated_ratio
from trustwell.engine.jit import entry, kernel

LARGEST_CHANGE = 0.2
"""Of a saturation in one iteration."""
_LARGEST_PRESSURE_CHANGE = 0.3
_JUST_MOBILE = 0.003
_MOST_DAMPING = 50.0
_TRACE = 1e-7
"""Less oil and gas than this cannot say what is dissolved in them."""


@kernel
def _short_of(critical: float, saturation: float, change: float, share: float) -> float:
    """The share of a change that stops it just above the critical saturation, unless it is there.

    Below, Newton's method is blind to the phase's flow; far above, the flow has levelled off.
    """
    stop = critical + _JUST_MOBILE
    is_clear = saturation < critical or saturation > stop + _JUST_MOBILE
    crosses = (saturation - stop) * (saturation + share * change - stop) < 0.0
    return (stop - saturation) / change if is_clear and crosses else share


@entry
def update(model: Properties, unknowns: Unknowns, change: Floats) -> None:
    """x ← x + θ · change, for `change` of shape (cells, 4); then choose each cell's third unknown.

    θ keeps saturations from moving by more than the cell's bound, which halves whenever they turn
    back. The third unknown is Sg where oil and gas are both present, else Rs or Rv (variable
    substitution: Aziz and Settari, 1979). A switch keeps the cell's gas and oil to first order.
    """
    for cell in range(len(model.cells)):
        state, step = load(unknowns.state, cell), load(change, cell)
        last, kind = load(unknowns.last_change, cell), value(state)
        dw, dg = lane(step, 2), lane(step, 3) if kind == SATURATED else 0.0
        size, bound = max(abs(dw), abs(dg), abs(dw + dg)), value(last)
        if dw * lane(last, 2) + dg * lane(last, 3) < -0.25 * size * size and size > 1e-4:
            bound = max(0.5 * min(bound, size), 1e-4)
        else:
            bound = min(2.0 * bound, LARGEST_CHANGE)
        share = min(1.0, bound / size) if size > 0.0 else 1.0
        points = np.uint32(model.cells[cell]["scaling"])
        if kind == SATURATED:
            share = _short_of(model.critical_gas[points], lane(state, 3), dg, share)
        damping = min((1.0 + lane(last, 1)) * max(size / LARGEST_CHANGE, 0.2) - 1.0, _MOST_DAMPING)
        store(unknowns.last_change, cell, dual(bound, max(damping, 0.0), share * dw, share * dg))

        most = _LARGEST_PRESSURE_CHANGE * abs(lane(state, 1))
        dp = min(max(lane(step, 1), -most), most)
        pressure, third = lane(state, 1) + dp, lane(state, 3) + share * lane(step, 3)
        # Only an aquifer can take it below 0, as in Flow, and an update first stops there.
        driest = 0.0 if lane(state, 2) > 0.0 else -1.0
        water = min(max(lane(state, 2) + share * dw, driest), 1.0) if model.has_water else 0.0
        connate = model.connate_water[points]
        if water < connate < lane(state, 2) - 1e-3:
            # Nothing but compression takes it lower, and capillary pressure is blind there.
            water = connate + 0.1 * (lane(state, 2) - connate)
        room = 1.0 - water
        if kind != SATURATED and room > 1.0 - lane(state, 2):
            # Amounts are what the update predicts well, and more of a phase dilutes the change.
            third = lane(state, 3) + share * lane(step, 3) * (1.0 - lane(state, 2)) / room
        if room < _TRACE:
            kind, water, third = SATURATED, 1.0, 0.0
        elif not model.has_gas:
            third = 0.0
        elif not model.has_oil:
            third = room
        else:
            fluid = model.fluids[np.uint32(model.cells[cell]["fluid"])]
            factors = load(unknowns.properties, cell * PROPERTIES + VOLUME_FACTORS)
            oil_per_gas = lane(factors, 2) / lane(factors, 3)
            rs, rv, least = 0.0, 0.0, 0.95 if 1.0 - lane(state, 2) > _JUST_MOBILE else 0.5
            if model.dissolves and (kind == NO_GAS or third < 0.0):
                rs = value(saturated_ratio(model.tables, fluid["saturated_rs"], constant(pressure)))
                rs = min(rs, unknowns.most_dissolved[cell, 0])
            if model.vaporises and (kind == NO_OIL or (kind == SATURATED and third > room)):
                own = constant(value(load(unknowns.properties, cell * PROPERTIES + PRESSURE + GAS)))
                rv = value(saturated_ratio(model.tables, fluid["saturated_rv"], own + dp))
                rv = min(rv, unknowns.most_dissolved[cell, 1])
            if kind == NO_GAS and third > rs:
                kind, third = SATURATED, min((third - rs) / oil_per_gas, 0.02) * room
            elif kind == NO_OIL and third > rv:
                kind, third = SATURATED, (1.0 - min((third - rv) * oil_per_gas, 0.02)) * room
            elif kind == SATURATED and third < 0.0 and model.dissolves:
                kind, third = NO_GAS, max(rs + third / (room - third) * oil_per_gas, least * rs)
            elif kind == SATURATED and third > room and model.vaporises:
                kind, third = NO_OIL, max(rv - (third - room) / third / oil_per_gas, least * rv)
            if value(state) == kind != SATURATED and 1.0 - lane(state, 2) > _JUST_MOBILE:
                third = max(third, 0.8 * lane(state, 3))
            third = min(max(third, 0.0), room if kind == SATURATED else np.inf)
        store(unknowns.state, cell, dual(kind, pressure, water, third))
