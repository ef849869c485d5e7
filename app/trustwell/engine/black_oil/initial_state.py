"""The cells' first state, from the restart file; for screening, a guess at what that lacks."""

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.deck.model import Deck
from trustwell.engine.black_oil import layout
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
    deck: Deck, reservoir: Reservoir, model: layout.Properties, connate: Floats, is_known: bool
) -> CellState:
    """`is_known`: whether the restart file has the pressure and the saturations."""
    if is_known:
        pressure = reservoir.initial["PRESSURE"].astype(float)
        water, gas = (
            reservoir.initial.get(name, 0 * pressure).astype(float) for name in ("SWAT", "SGAS")
        )
    else:
        pressure, water, gas = _by_contacts(deck, reservoir, model, connate)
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
    deck: Deck, reservoir: Reservoir, model: layout.Properties, connate: Floats
) -> tuple[Floats, Floats, Floats]:
    """Sharp contacts, and liquids as heavy as at the surface. Without EQUIL, all is oil."""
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
    fluid = model.fluids[model.cells["fluid"]]
    pressure += fluid["oil_gradient"] * (depth.clip(top, bottom) - datum.clip(top, bottom))
    pressure += fluid["water_gradient"] * (np.maximum(depth, bottom) - np.maximum(datum, bottom))
    water = np.where((depth > bottom) | (not (model.has_oil or model.has_gas)), 1.0, connate)
    return (
        reservoir.initial.get("PRESSURE", pressure).astype(float),
        water,
        (depth < top) * (1 - water),
    )
