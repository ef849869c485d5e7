"""The cells' first state, from the restart file; for screening, a guess at what that lacks."""

from collections.abc import Sequence

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.deck.model import Deck
from trustwell.engine.black_oil import layout
from trustwell.engine.black_oil.saturation_tables import SaturationTable
from trustwell.engine.black_oil.state import CellState
from trustwell.engine.constants import ATMOSPHERE
from trustwell.reservoir.model import Reservoir

_USUAL_PRESSURE = 200
"""In atmospheres."""


def curve_values(tables: layout.Tables, curves: Ints, x: Floats) -> Floats:
    """The first function of each cell's curve, without waiting for a kernel to compile."""
    values = np.empty(len(x))
    for curve in np.unique(curves):
        pieces, cells = tables.pieces[tables.bins[curve * layout.BINS] :], curves == curve
        ends = pieces["end"][: np.isinf(pieces["end"]).argmax()]
        found = pieces[np.searchsorted(ends, x[cells])]
        values[cells] = found["first"] + found["first_slope"] * x[cells]
    return values


def initial_state(
    deck: Deck,
    reservoir: Reservoir,
    model: layout.Properties,
    tables: Sequence[SaturationTable],
    connate: Floats,
    is_known: bool,
) -> CellState:
    """`is_known`: whether the restart file has the pressure and the saturations."""
    if is_known:
        pressure = reservoir.initial["PRESSURE"].astype(float)
        water, gas = (
            reservoir.initial.get(name, 0 * pressure).astype(float) for name in ("SWAT", "SGAS")
        )
    else:
        pressure, water, gas = _by_contacts(deck, reservoir, model, tables, connate)
    # Single precision leaves traces of a phase that is not there.
    water = np.where(water > 1 - 1e-6, 1.0, water) * model.has_water
    gas = np.where((gas > 1 - water - 1e-6) | (not model.has_oil), 1 - water, gas) * model.has_gas

    def ratio(name: str, curve: str) -> Floats:
        if name in reservoir.initial_extras:
            return reservoir.initial_extras[name].astype(float)
        curves = model.fluids[curve][model.cells["fluid"]]
        return np.maximum(curve_values(model.tables, curves, pressure), 0.0)

    rs = ratio("RS", "saturated_rs") if model.dissolves else 0 * pressure
    rv = ratio("RV", "saturated_rv") if model.vaporises else 0 * pressure
    return CellState(pressure, water, gas, rs, rv)


def _by_contacts(
    deck: Deck,
    reservoir: Reservoir,
    model: layout.Properties,
    tables: Sequence[SaturationTable],
    connate: Floats,
) -> tuple[Floats, Floats, Floats]:
    """Capillary equilibrium, Pc(S) = Δρ g h at the height h above a contact, with unscaled tables
    and each phase as heavy as at the datum. Without EQUIL, all is oil."""
    depth, keyword = reservoir.properties["DEPTH"].astype(float), deck.last("EQUIL")
    usual = [float(depth.mean()), _USUAL_PRESSURE * ATMOSPHERE[deck.units.name], 1e9, -1e9]
    rows = [
        [record.number(item, default) for item, default in zip((1, 2, 3, 5), usual, strict=True)]
        for record in (keyword.records if keyword else ())
        if record.items
    ]
    region = reservoir.properties.get("EQLNUM", np.ones(len(depth), int)) - 1
    datum, pressure, bottom, top = np.array(rows or [usual]).take(region, 0, mode="clip").T
    if not model.has_water:
        bottom = np.full(len(depth), 1e9)
    top = bottom if not model.has_oil else top if model.has_gas else np.full(len(depth), -1e9)
    of_water, of_oil, of_gas = _gradients(model, pressure)
    pressure += of_oil * (depth.clip(top, bottom) - datum.clip(top, bottom))
    pressure += of_water * (np.maximum(depth, bottom) - np.maximum(datum, bottom))
    pcow = (of_water - (of_oil if model.has_oil else of_gas)) * (bottom - depth)
    pcgo = (of_oil - of_gas) * (top - depth)
    water, gas = np.ones((2, len(depth)))
    for number, table in enumerate(tables):
        at = model.cells["curves"] == number * layout.SATURATION_CURVES
        (sw, against_water), (sg, against_gas) = table.curves[layout.PCOW :]
        water[at] = np.interp(pcow[at], against_water[::-1], sw[::-1], left=1.0, right=0.0)
        gas[at] = np.interp(pcgo[at], against_gas, sg, left=0.0, right=1.0)
    water = np.maximum(water, connate if model.has_oil or model.has_gas else 1.0)
    return reservoir.initial.get("PRESSURE", pressure).astype(float), water, gas.clip(0, 1 - water)


def _gradients(model: layout.Properties, pressure: Floats) -> tuple[Floats, Floats, Floats]:
    """ρ g of water, saturated oil and dry gas."""
    fluid = model.fluids[model.cells["fluid"]]
    bo, bg, rs = (
        curve_values(model.tables, fluid[name], pressure) for name in ("oil", "gas", "saturated_rs")
    )
    oil = fluid["oil_gradient"] + fluid["gas_gradient"] * rs * model.dissolves
    return fluid["water_gradient"] * fluid["water_shrinkage"], oil * bo, fluid["gas_gradient"] * bg
