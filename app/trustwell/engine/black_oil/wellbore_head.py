"""The weight of the fluid in a well's bore."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.engine.black_oil.dual_numbers import (
    Dual,
    constant,
    dual,
    lane,
    load,
    magnitudes,
    total,
    value,
)
from trustwell.engine.black_oil.interpolation import interpolate
from trustwell.engine.black_oil.layout import (
    GRADIENT,
    MOBILITY,
    PROPERTIES,
    STOPPED,
    VOLUME_FACTORS,
    Properties,
    Unknowns,
    Wells,
)
from trustwell.engine.black_oil.pvt import (
    saturated_ratio,
    undersaturated_gas,
    undersaturated_oil,
    water_properties,
)
from trustwell.engine.black_oil.wellbore import free_phases, injected, productivity
from trustwell.engine.jit import entry, kernel


@kernel
def shrinkages(
    model: Properties, region: int, p: float, rs: float, rv: float
) -> tuple[Dual, float, float]:
    """(0, bw, bo, bg) at a pressure, and the Rs and Rv given but no higher than at saturation."""
    fluid, tables, pressure = model.fluids[region], model.tables, constant(p)
    bo = interpolate(tables, fluid["oil"], pressure)[0]
    bg = interpolate(tables, fluid["gas"], pressure)[0]
    most_rs = value(saturated_ratio(tables, fluid["saturated_rs"], pressure))
    most_rv = value(saturated_ratio(tables, fluid["saturated_rv"], pressure))
    if rs < most_rs:
        bo = undersaturated_oil(tables, fluid, pressure, constant(rs))[0]
    if rv < most_rv:
        bg = undersaturated_gas(tables, fluid, pressure, constant(rv))[0]
    bw = water_properties(fluid, pressure)[0]
    return dual(0.0, value(bw), value(bo), value(bg)), min(rs, most_rs), min(rv, most_rv)


@entry
def reservoir_volumes(
    model: Properties, region: int, pressure: float, rs: float, rv: float
) -> tuple[float, float, float]:
    """What a surface unit of water, oil and gas adds to the volume at these conditions.

    Vw = Bw, Vo = (Bo − Rs Bg) / (1 − Rs Rv), Vg = (Bg − Rv Bo) / (1 − Rs Rv).
    """
    b, rs, rv = shrinkages(model, region, pressure, rs, rv)
    return _volumes(b, rs, rv)


@kernel
def _volumes(b: Dual, rs: float, rv: float) -> tuple[float, float, float]:
    bo, bg, rest = 1.0 / lane(b, 2), 1.0 / lane(b, 3), max(1.0 - rs * rv, 1e-3)
    return 1.0 / lane(b, 1), (bo - rs * bg) / rest, (bg - rv * bo) / rest


@kernel
def _dissolving(model: Properties, region: int, p: float, rates: Dual) -> tuple[Dual, float, float]:
    oil, gas = lane(rates, 2), lane(rates, 3)
    rs, rv = gas / oil if oil > 0.0 else np.inf, oil / gas if gas > 0.0 else np.inf
    return shrinkages(model, region, p, rs, rv)


@kernel
def _mobile_gradient(rows: Floats, cell: int, default: float) -> float:
    """Of a cell's phases, weighted by kr/μ."""
    at, weight, mobile = cell * PROPERTIES, 0.0, 0.0
    factors = load(rows, at + VOLUME_FACTORS)
    for phase in range(3):
        mobility = value(load(rows, at + MOBILITY + phase)) * lane(factors, phase + 1)
        weight += mobility * value(load(rows, at + GRADIENT + phase))
        mobile += mobility
    return weight / mobile if mobile > 0.0 else default


@entry
def set_heads(model: Properties, unknowns: Unknowns, wells: Wells) -> None:
    """Hᵢ = Hᵢ₋₁ + ρᵢ g (zᵢ − zᵢ₋₁) from the reference depth down the connections, as in OPM Flow.

    ρᵢ is the density of all that passes connection i, at the mean pressure of that stretch, with
    the volume factors of the whole well's oil and gas. Where nothing passes, it is that of the
    stretch above, or of what the well would produce or inject. In a stopped producer it is that of
    what can flow in the cell.
    """
    for number in range(len(wells.records)):
        well = wells.records[number]
        passing = usual = whole = constant(0.0)
        for at in range(well["start"], well["end"]):
            connection = wells.connections[at]
            water, oil, gas, _ = productivity(unknowns.properties, connection["cell"])
            usual += dual(0.0, value(water), value(oil), value(gas)) * connection["factor"]
            passing += load(wells.inflow, at)
        usual = usual if well["sign"] > 0 and total(usual) > 0.0 else injected(well)
        least, head, depth = 1e-9 * total(magnitudes(passing)), 0.0, well["depth"]
        above = 0.0
        for at in range(well["start"], well["end"] if well["sign"] else well["start"]):
            connection = wells.connections[at]
            if total(magnitudes(passing)) > least and not (well["stopped"] or well["idle"]):
                usual = magnitudes(passing)
            region = model.cells[connection["cell"]]["fluid"]
            oil, gas = lane(usual, 2), lane(usual, 3)
            whole = usual if at == well["start"] else whole
            pressure = max(well["bhp"] + 0.5 * (above + connection["head"]), 0.1 * well["bhp"])
            _, rs, rv = _dissolving(model, region, pressure, usual)
            vw, vo, vg = _volumes(_dissolving(model, region, pressure, whole)[0], rs, rv)
            fluid, water = model.fluids[region], lane(usual, 1)
            weight = water * fluid["water_gradient"] + oil * fluid["oil_gradient"]
            weight += gas * fluid["gas_gradient"]
            gradient = weight / (water * vw + oil * vo + gas * vg)
            if well["sign"] > 0 and well["mode"] == STOPPED:
                gradient = _mobile_gradient(unknowns.properties, connection["cell"], gradient)
            if at == well["start"]:
                well["gradient"] = gradient
            head += gradient * (connection["depth"] - depth)
            above, depth, connection["head"] = connection["head"], connection["depth"], head
            passing -= load(wells.inflow, at)
            if well["sign"] > 0 and well["mode"] != STOPPED:
                # Like Flow, fill the bore below the last inflow with its phases, degassed.
                phases = free_phases(usual, rs, rv)
                usual = phases if total(phases) > 0.0 else usual
