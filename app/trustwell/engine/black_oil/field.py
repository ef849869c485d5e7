"""A deck's rock, fluids and initial state, cell by cell: what all of its simulations share."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.deck.model import Deck
from trustwell.engine.black_oil import layout
from trustwell.engine.black_oil.end_point_scaling import (
    EndPoints,
    given_end_points,
    table_end_points,
)
from trustwell.engine.black_oil.interpolation import Curves
from trustwell.engine.black_oil.pvt_tables import read_fluids, read_rock
from trustwell.engine.black_oil.saturation_tables import read_saturation_tables
from trustwell.engine.black_oil.state import CellState
from trustwell.errors import UnsupportedError
from trustwell.reservoir.model import Reservoir

_THREE_PHASE_MODELS = {"STONE1": layout.STONE1, "STONE2": layout.STONE2, "STONE": layout.STONE2}


@dataclass(frozen=True, eq=False)
class Field:
    """Arrays have an entry for each active cell, in natural order."""

    reservoir: Reservoir
    model: layout.Properties
    """Without scaling, which depends on how cells are merged."""
    saturation_region: Ints
    table_end_points: EndPoints
    end_points: EndPoints
    by_three_points: bool
    equilibration_region: Ints
    thresholds: Floats | None
    """By the regions on either side."""
    is_at_rest: bool
    initial: CellState


def read_field(deck: Deck, reservoir: Reservoir) -> Field:
    def regions(name: str) -> Ints:
        given = reservoir.properties.get(name, np.ones(len(reservoir.properties["PORV"])))
        return np.maximum(given.astype(np.int64), 1) - 1

    curves, fluid, saturation = Curves(), regions("PVTNUM"), regions("SATNUM")
    tables = read_saturation_tables(deck, int(saturation.max()) + 1)
    for table in tables:
        for number, curve in enumerate(table.curves):
            # Newton's method cycles unless a cell at an end point sees the capillary slope.
            curves.add_level(*curve, margin=1e-6 * (number >= layout.PCOW))
    options = deck.last("ROCKOPTS")
    by_rock = options.record.word(3, "PVTNUM") if options else "PVTNUM"
    rock = regions("ROCKNUM" if deck.declares("ROCKCOMP") and not options else by_rock)
    cells = np.zeros(len(fluid), layout.CELL)
    cells["volume"], cells["fluid"] = reservoir.properties["PORV"], fluid
    cells["rock"] = np.array(read_rock(deck, int(rock.max()) + 1, curves))[rock]
    cells["curves"] = saturation * layout.SATURATION_CURVES
    fluids = read_fluids(deck, int(fluid.max()) + 1, curves)
    stone = deck.find(*_THREE_PHASE_MODELS) if len(deck.phases) == 3 else []
    model = layout.Properties(
        tables=curves.tables(),
        fluids=fluids,
        scaling=np.empty(0, layout.SCALING),
        connate_water=np.empty(0),
        critical_gas=np.empty(0),
        cells=cells,
        has_water="water" in deck.phases,
        has_oil="oil" in deck.phases,
        has_gas="gas" in deck.phases,
        dissolves=deck.declares("DISGAS") and {"oil", "gas"} <= set(deck.phases),
        vaporises=deck.declares("VAPOIL") and {"oil", "gas"} <= set(deck.phases),
        three_phase_model=_THREE_PHASE_MODELS[stone[-1].name] if stone else layout.DEFAULT_MODEL,
    )
    in_tables, three = table_end_points(tables), deck.last("SCALECRS")
    scales = deck.declares("ENDSCALE") or "PPCW" in reservoir.initial_extras
    if "SWATINIT" in reservoir.properties:
        _extra(deck, reservoir, "PPCW")
    return Field(
        reservoir=reservoir,
        model=model,
        saturation_region=saturation,
        table_end_points=in_tables,
        end_points=given_end_points(reservoir, in_tables, saturation) if scales else {},
        by_three_points=three is not None and three.record.word(1, "NO").startswith("Y"),
        equilibration_region=regions("EQLNUM"),
        thresholds=_thresholds(deck, reservoir),
        is_at_rest=deck.has("EQUIL"),
        initial=_initial_state(deck, reservoir, model),
    )


def _extra(deck: Deck, reservoir: Reservoir, name: str) -> Floats:
    if name not in reservoir.initial_extras:
        raise UnsupportedError(f"the built-in engine needs {name} from the restart file", deck.path)
    return reservoir.initial_extras[name].astype(float)


def _thresholds(deck: Deck, reservoir: Reservoir) -> Floats | None:
    """As the simulator has set them, defaults included."""
    if not deck.has("THPRES"):
        return None
    values = _extra(deck, reservoir, "THRESHPR")
    return values.reshape(round(len(values) ** 0.5), -1)


def _initial_state(deck: Deck, reservoir: Reservoir, model: layout.Properties) -> CellState:
    pressure = reservoir.initial["PRESSURE"].astype(float)
    water, gas = (reservoir.initial.get(n, 0 * pressure).astype(float) for n in ("SWAT", "SGAS"))
    rs = _extra(deck, reservoir, "RS") if model.dissolves else 0 * pressure
    rv = _extra(deck, reservoir, "RV") if model.vaporises else 0 * pressure
    # Single precision leaves traces of a phase that is not there.
    water = np.where(water > 1 - 1e-6, 1.0, water)
    gas = np.where(gas > 1 - water - 1e-6, 1 - water, gas)
    return CellState(pressure, water, gas, rs, rv)
