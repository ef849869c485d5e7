"""Each cell's properties and the accumulation term of its balances."""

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
    value,
)
from trustwell.engine.black_oil.interpolation import interpolate
from trustwell.engine.black_oil.layout import (
    GAS,
    GRADIENT,
    KRG,
    KRW,
    MOBILITY,
    NO_GAS,
    NO_OIL,
    OIL,
    PCGO,
    PCOW,
    PRESSURE,
    PROPERTIES,
    RS,
    RV,
    VOLUME_FACTORS,
    WATER,
    Jacobian,
    Properties,
    Unknowns,
)
from trustwell.engine.black_oil.pvt import (
    saturated_ratio,
    undersaturated_gas,
    undersaturated_oil,
    water_properties,
)
from trustwell.engine.black_oil.relative_permeability import oil_permeability, scaled_curve
from trustwell.engine.jit import entry, kernel

_LEAST_COMPRESSIBILITY = 1e-11
"""In the Jacobian alone, so that a sealed, rigid compartment has a pressure."""
_LEAST_OPENING = 1e-9


@entry
def accumulate(
    model: Properties,
    unknowns: Unknowns,
    jacobian: Jacobian,
    storage: Floats,
    before: Floats,
    days: float,
) -> None:
    """Begin the residuals with (M − before) / days, where `before` is (cells, 4) and

        Mw = V Sw bw,    Mo = V (So bo + Rv Sg bg),    Mg = V (Sg bg + Rs So bo)

    for the pore volume V(p). Each phase's b is taken at its own pressure (Aziz and Settari, 1979).
    Where the last update was cut short, the derivatives by saturation are raised, so that the next
    one asks no more of the pressures than it will get (pseudo-transient continuation).
    Also sets the properties, the pressure equation's weights and its `storage`, of shape (cells,).
    """
    tables, rows, nothing = model.tables, unknowns.properties, constant(0.0)
    for cell in range(len(model.cells)):
        own, state = model.cells[cell], load(unknowns.state, cell)
        fluid, kind = model.fluids[np.uint32(own["fluid"])], value(state)
        pressure, water = dual(lane(state, 1), 1.0, 0.0, 0.0), dual(lane(state, 2), 0.0, 1.0, 0.0)
        third = dual(lane(state, 3), 0.0, 0.0, 1.0)
        gas = nothing if kind == NO_GAS else 1.0 - water if kind == NO_OIL else third
        oil = nothing if kind == NO_OIL else 1.0 - water - gas

        water_pressure = pressure - scaled_curve(model, cell, PCOW, water)
        gas_pressure = pressure + scaled_curve(model, cell, PCGO, gas)
        bw, water_fluidity = water_properties(fluid, water_pressure)
        rs, rv, oil_is_saturated, gas_is_saturated = nothing, nothing, True, True
        if model.dissolves:
            most = unknowns.most_dissolved[cell, 0]
            rs = (
                third
                if kind == NO_GAS
                else saturated_ratio(tables, fluid["saturated_rs"], pressure)
            )
            oil_is_saturated = kind != NO_GAS and value(rs) <= most
            rs = rs if oil_is_saturated or kind == NO_GAS else constant(most)
        if model.vaporises:
            most, curve = unknowns.most_dissolved[cell, 1], fluid["saturated_rv"]
            rv = third if kind == NO_OIL else saturated_ratio(tables, curve, gas_pressure)
            gas_is_saturated = kind != NO_OIL and value(rv) <= most
            rv = rv if gas_is_saturated or kind == NO_OIL else constant(most)
        if oil_is_saturated:
            bo, oil_fluidity, _ = interpolate(tables, fluid["oil"], pressure)
        else:
            bo, oil_fluidity = undersaturated_oil(tables, fluid, pressure, rs)
        if gas_is_saturated:
            bg, gas_fluidity, _ = interpolate(tables, fluid["gas"], gas_pressure)
        else:
            bg, gas_fluidity = undersaturated_gas(tables, fluid, gas_pressure, rv)

        krw = scaled_curve(model, cell, KRW, water) if value(water) > 0.0 else nothing
        krg = scaled_curve(model, cell, KRG, gas) if value(gas) > 0.0 else nothing
        kro = oil_permeability(model, cell, water, gas, krw, krg) if value(oil) > 0.0 else nothing
        swelling, opening, _ = interpolate(tables, own["rock"], pressure)
        if len(unknowns.openings):
            opening = opening if value(opening) > _LEAST_OPENING else constant(_LEAST_OPENING)
            store(unknowns.openings, cell, opening)

        at = cell * PROPERTIES
        store(rows, at + PRESSURE + WATER, water_pressure)
        store(rows, at + PRESSURE + OIL, pressure)
        store(rows, at + PRESSURE + GAS, gas_pressure)
        store(rows, at + GRADIENT + WATER, bw * fluid["water_gradient"])
        store(rows, at + GRADIENT + OIL, bo * (rs * fluid["gas_gradient"] + fluid["oil_gradient"]))
        store(rows, at + GRADIENT + GAS, bg * (rv * fluid["oil_gradient"] + fluid["gas_gradient"]))
        store(rows, at + MOBILITY + WATER, _positive(krw * water_fluidity * opening))
        store(rows, at + MOBILITY + OIL, _positive(kro * oil_fluidity * opening))
        store(rows, at + MOBILITY + GAS, _positive(krg * gas_fluidity * opening))
        store(rows, at + RS, rs)
        store(rows, at + RV, rv)
        factors = dual(value(gas), 1.0 / value(bw), 1.0 / value(bo), 1.0 / value(bg))
        store(rows, at + VOLUME_FACTORS, factors)

        volume = swelling * own["volume"]
        liquid, vapour = volume * oil * bo, volume * gas * bg
        mw = volume * water * bw + dual(0.0, _LEAST_COMPRESSIBILITY * own["volume"], 0.0, 0.0)
        mo, mg = liquid + rv * vapour, vapour + rs * liquid
        store(unknowns.amounts, cell, dual(value(volume), value(mw), value(mo), value(mg)))
        old = load(before, cell)
        weight = 1.0 + lane(load(unknowns.last_change, cell), 1)
        damped = dual(1.0, 1.0, weight, weight)
        amounts = times(mw, damped), times(mo, damped), times(mg, damped)
        for row in range(3):
            store(jacobian.accumulation, 3 * cell + row, amounts[row])
            store(jacobian.diagonal, 3 * cell + row, (amounts[row] - lane(old, row + 1)) / days)
        ww = lane(factors, 1)
        wo, wg = _pressure_weights(mw * ww, mo, mg)
        store(jacobian.weights, cell, dual(0.0, ww, wo, wg))
        slope = lane(mw * ww + mo * wo + mg * wg, 1)
        storage[cell] = max(abs(slope), _LEAST_COMPRESSIBILITY * own["volume"]) / days


@kernel
def _positive(mobility: Dual) -> Dual:
    """An extended table can take a fluidity below 0."""
    return mobility if value(mobility) > 0.0 else constant(0.0)


@kernel
def _pressure_weights(water: Dual, oil: Dual, gas: Dual) -> tuple[float, float]:
    """wo and wg such that water + wo · oil + wg · gas depends on pressure alone (true IMPES)."""
    determinant = lane(oil, 2) * lane(gas, 3) - lane(oil, 3) * lane(gas, 2)
    wo = (lane(water, 3) * lane(gas, 2) - lane(water, 2) * lane(gas, 3)) / determinant
    return wo, (lane(water, 2) * lane(oil, 3) - lane(water, 3) * lane(oil, 2)) / determinant
