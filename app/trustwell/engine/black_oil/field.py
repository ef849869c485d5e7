"""A deck's rock, fluids and initial state, cell by cell: what all of its simulations share."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.deck.end_points import scales_end_points
from trustwell.deck.model import Deck
from trustwell.engine.black_oil import layout
from trustwell.engine.black_oil.aquifer_tables import Aquifer, read_aquifers
from trustwell.engine.black_oil.end_point_scaling import (
    EndPoints,
    given_end_points,
    scaling,
    table_end_points,
)
from trustwell.engine.black_oil.initial_state import curve_values, initial_state
from trustwell.engine.black_oil.interpolation import Curves
from trustwell.engine.black_oil.pvt_tables import read_fluids
from trustwell.engine.black_oil.rock_tables import set_rock
from trustwell.engine.black_oil.saturation_tables import read_saturation_tables
from trustwell.engine.black_oil.state import CellState
from trustwell.engine.coarsening.partition import Mergeable
from trustwell.engine.deck_arrays import arrays_set, has_thresholds, missing_arrays, regions_of
from trustwell.engine.keywords import Omissions
from trustwell.errors import InputError
from trustwell.reservoir.model import Reservoir

_TRACE = 1e-3
_THREE_PHASE_MODELS = {"STONE1": layout.STONE1, "STONE2": layout.STONE2, "STONE": layout.STONE2}
"""Of several, Flow takes the first."""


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
    compacts: bool
    """Whether transmissibilities follow the pressure."""
    is_at_rest: bool
    initial: CellState
    aquifers: tuple[Aquifer, ...] = ()
    water_pressure: Floats | None = None
    """At the start; only with aquifers."""

    @property
    def has_hydrocarbons(self) -> Bools:
        return self.initial.water < 1 - _TRACE

    @cached_property
    def mergeable(self) -> Mergeable:
        """Shared by the screening model and the full grid."""
        return Mergeable(self.reservoir, self.has_hydrocarbons)


def read_field(deck: Deck, reservoir: Reservoir, omissions: Omissions | None = None) -> Field:
    """Of a reservoir that `with_all_arrays` has passed."""
    omissions = omissions or Omissions()
    curves, fluid, saturation = (
        Curves(),
        regions_of(reservoir, "PVTNUM"),
        regions_of(reservoir, "SATNUM"),
    )
    tables = read_saturation_tables(deck, int(saturation.max()) + 1, omissions)
    for table in tables:
        for number, curve in enumerate(table.curves):
            # Newton's method cycles unless a cell at an end point sees the capillary slope.
            curves.add_level(*curve, margin=1e-6 * (number >= layout.PCOW))
    cells = np.zeros(len(fluid), layout.CELL)
    cells["volume"], cells["fluid"] = reservoir.properties["PORV"], fluid
    cells["curves"] = saturation * layout.SATURATION_CURVES
    set_rock(deck, reservoir, cells, curves, omissions)
    fluids, is_live = read_fluids(deck, _fluid_regions(deck, fluid), curves, omissions)
    stone = [model for name, model in _THREE_PHASE_MODELS.items() if deck.has(name)]
    mixes = {"oil", "gas"} <= set(deck.phases)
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
        dissolves=mixes and is_live["oil"],
        vaporises=mixes and is_live["gas"],
        three_phase_model=stone[0] if stone and len(deck.phases) == 3 else layout.DEFAULT_MODEL,
    )
    in_tables, three = table_end_points(tables), deck.last("SCALECRS")
    names = arrays_set(deck).keys() if scales_end_points(deck) else ()
    end_points = given_end_points(reservoir, names, in_tables, saturation)
    connate = end_points.get("SWL", in_tables["SWL"][saturation])
    is_known = not {"PRESSURE", "SWAT", "SGAS"} & missing_arrays(deck, reservoir).keys()
    field = Field(
        reservoir=reservoir,
        model=model,
        saturation_region=saturation,
        table_end_points=in_tables,
        end_points=end_points,
        by_three_points=three is not None and three.record.word(1, "NO").startswith("Y"),
        equilibration_region=regions_of(reservoir, "EQLNUM"),
        thresholds=_thresholds(deck, reservoir),
        compacts=deck.declares("ROCKCOMP"),
        is_at_rest=deck.has("EQUIL") and not deck.restart,
        initial=initial_state(deck, reservoir, model, tables, connate, is_known),
    )
    if not deck.find("AQUCT", "AQUFETP"):
        return field
    water = _initial_water(field)
    aquifers = read_aquifers(deck, reservoir, fluids, water, omissions)
    return replace(field, aquifers=aquifers, water_pressure=water[0])


def _fluid_regions(deck: Deck, of_cells: Ints) -> int:
    """An aquifer may have a table that no cell uses."""
    sizes = deck.last("TABDIMS") if deck.find("AQUCT", "AQUFETP") else None
    return max(int(of_cells.max()) + 1, sizes.record.integer(2, 1) if sizes else 1)


def _thresholds(deck: Deck, reservoir: Reservoir) -> Floats | None:
    """As the simulator has set them, defaults included."""
    if not has_thresholds(deck) or "THRESHPR" not in reservoir.initial_extras:
        return None
    values = reservoir.initial_extras["THRESHPR"].astype(float)
    count = math.isqrt(len(values))
    if count**2 != len(values) or count <= regions_of(reservoir, "EQLNUM").max():
        raise InputError("THRESHPR in the restart file does not fit the regions", deck.path)
    return values.reshape(count, count)


def _initial_water(field: Field) -> Floats:
    """(2, cells): its pressure and gradient."""
    model, state = field.model, field.initial
    row = scaling(field.end_points, field.table_end_points, field.saturation_region, False)
    row, fluid = row[:, layout.PCOW], model.fluids[model.cells["fluid"]]
    in_table = row["table_middle"] + row["above"] * (state.water - row["middle"])
    capillary = curve_values(model.tables, model.cells["curves"] + layout.PCOW, in_table)
    pressure = state.pressure - row["factor_above"] * capillary
    swelling = np.exp(fluid["water_compressibility"] * (pressure - fluid["reference"]))
    return np.array([pressure, fluid["water_gradient"] * fluid["water_shrinkage"] * swelling])
