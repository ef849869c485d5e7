"""Relative permeabilities and capillary pressures, with scaled end points, as dual numbers.

The three-phase models are as in Aziz and Settari, *Petroleum Reservoir Simulation* (1979), for
Stone's, and Baker (SPE 17369, 1988) for the default.
"""

import numpy as np

from trustwell.engine.black_oil.dual_numbers import Dual, constant, value
from trustwell.engine.black_oil.interpolation import interpolate
from trustwell.engine.black_oil.layout import (
    KROG,
    KROW,
    SATURATION_CURVES,
    STONE1,
    STONE2,
    Properties,
)
from trustwell.engine.jit import kernel


@kernel
def scaled_curve(model: Properties, cell: int, curve: int, saturation: Dual) -> Dual:
    """f(S) = offset + factor · table(u) + ramp · (S − Sₘ), with u = uₘ + slope · (S − Sₘ).

    Slope and factor differ below and above the middle point Sₘ; offset and ramp hold above it.
    """
    own = model.cells[np.uint32(cell)]
    scaling = model.scaling[np.uint32(own["scaling"] * SATURATION_CURVES + curve)]
    above = saturation - np.float64(scaling["middle"])
    is_above = value(above) > 0.0
    slope = np.float64(scaling["above"] if is_above else scaling["below"])
    in_table = above * slope + np.float64(scaling["table_middle"])
    read = interpolate(model.tables, own["curves"] + curve, in_table)[0]
    if not is_above:
        return read * np.float64(scaling["factor_below"])
    read = read * np.float64(scaling["factor_above"]) + np.float64(scaling["offset"])
    if scaling["ramp"] != 0.0:
        most = np.float64(scaling["top"] - scaling["middle"])
        read += (above if value(above) < most else constant(most)) * np.float64(scaling["ramp"])
    return read


@kernel
def oil_permeability(
    model: Properties, cell: int, water: Dual, gas: Dual, krw: Dual, krg: Dual
) -> Dual:
    """kro from the two-phase curves, with Sw counted from connate water and krocw = krow there.

    default  (Sg krog(So) + Sw krow(So)) / (Sg + Sw)
    STONE1   krow(Sw) krog(Sg) / krocw · So / ((1 − Sw)(1 − Sg)), saturations over 1 − Swco
    STONE2   krocw ((krow / krocw + krw)(krog / krocw + krg) − krw − krg)
    """
    connate = model.connate_water[np.uint32(model.cells[np.uint32(cell)]["scaling"])]
    is_stone = model.three_phase_model in (STONE1, STONE2)
    mobile = water - connate if value(water) > connate else constant(0.0)
    oil = (1.0 - connate) - mobile - gas
    in_water = scaled_curve(model, cell, KROW, 1.0 - water if is_stone else oil)
    if value(gas) <= 0.0 and not is_stone:
        return in_water
    in_gas = scaled_curve(model, cell, KROG, (1.0 - connate) - gas if is_stone else oil)
    if not is_stone:
        return (gas * in_gas + mobile * in_water) / (gas + mobile)
    most = value(scaled_curve(model, cell, KROW, constant(1.0 - connate)))
    if model.three_phase_model == STONE2:
        kro = ((in_water / most + krw) * (in_gas / most + krg) - krw - krg) * most
    else:
        kro, room = in_water * in_gas / most, 1.0 - connate
        if value(mobile) > 0.0 and max(value(mobile), value(gas)) < room:
            kro *= oil * room / ((room - mobile) * (room - gas))
        kro = kro if value(kro) < 1.0 else constant(1.0)
    return kro if value(kro) > 0.0 else constant(0.0)
