"""The arrays that Python fills and the kernels work on. All quantities are in the deck's units.

Cells are numbered in the solver's order. Shrinkage is 1/B, fluidity is 1/viscosity, a gradient is
density × gravity, and a capacity is the surface volume of one phase that would fill a cell.

The kernels' docstrings count n cells, f faces, w wells, c connections and r saturation regions.
`Rock.cells` and the first five arrays of `State` have shape (n,); `Rock.faces`, `fluxes`,
`last_fluxes` and `flows` (f,); `wells` (w,); `connections` (c,); and `stepping` (1,).
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Floats, Ints
from trustwell.engine.solvers.equations import Indices

Record = Any
Records = Any
"""An array of one of the record types below, whose fields kernels read as attributes."""
Bytes = NDArray[np.uint8]

BINS = 1024
"""Equal intervals of saturation that index a region's table; a power of two."""
BANDS = 64
"""The same for the bounds on speed."""
LEVELS = 24
INFLOWS = 4
"""Few cells have more upstream neighbours than this."""
ON_BHP, ON_RATE, IDLE = 0, 1, 2


def _record(
    floats: str, indices: str = "", integers: str = "", singles: str = ""
) -> np.dtype[np.void]:
    kinds = ((floats, "f8"), (indices, "u4"), (integers, "i4"), (singles, "f4"))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


PORES = _record("volume conductance", "saturation_region fluid_region")
FACE = _record("transmissibility", "first second")


class Rock(NamedTuple):
    """Faces are sorted by `second`, which is the later of their two cells."""

    cells: Records
    faces: Records
    segregates: bool
    """Whether gravity or capillary pressure can drive the phases differently."""
    capillary: bool


PRESSURE_PIECE = _record("start end reference b0 b1 b2 m0 m1 m2 gradient")
"""Quadratics in pressure − reference: b is 1/B or the pore volume multiplier, m is 1/(Bμ)."""
SATURATION_PIECE = _record("start end water water_slope oil oil_slope capillary capillary_slope")
"""Linear in water saturation; `oil` is the value at the end, the others at the start."""


class Tables(NamedTuple):
    water: Records
    oil: Records
    rock: Records
    saturation: Records
    regions: Ints
    """Where each region's pieces start in `saturation`, and where the last end."""
    bins: Indices


# A cell is several records, so that a pass over a large grid reads only what it needs.
CELL = _record("pressure mid_pressure saturation trend end_trend")
"""`trend` is the saturation's rate of change over the last step, `end_trend` that at its end."""
IN_PLACE = _record("water oil")
"""Surface volumes, changed only by what flows in and out."""
CAPACITY = _record(
    "water_capacity oil_capacity next_water_capacity next_oil_capacity "
    "water_capacity_slope oil_capacity_slope water_to_fit oil_to_fit"
)
"""`water_to_fit` and `oil_to_fit` are what the step's pressures must fit into the pores."""
MOBILITY = _record(
    "", "oil_piece", singles="water_permeability oil_permeability water_fluidity oil_fluidity"
)
FLUID = _record(
    "pressure depth capillary water_gradient oil_gradient water_mobility oil_mobility "
    "water_shrinkage oil_shrinkage water_inflow oil_inflow"
)
"""A cell at mid-step, as its faces and wells see it."""
FLOW = _record("water_shrinkage oil_shrinkage")
"""Of what crosses a face."""
WELL = _record(
    "oil_limit water_limit liquid_limit reservoir_limit bhp_limit depth efficiency "
    "bhp flux last_flux water_share water_volume_factor oil_volume_factor "
    "oil_rate water_rate injection_rate reversal",
    integers="start end sign stopped crossflow shuts closed is_new mode last_mode",
)
"""`sign` is 1 for a producer, −1 for an injector, 0 if shut. Rates include the efficiency.

A well that could not flow is `closed`: shut if it `shuts`, else stopped. It `is_new` from a
change in the schedule until it has drawdown. `reversal` is how far past its limit it stood idle.
"""
CONNECTION = _record("factor head conductance flux water oil", "cell")
STEPPING = _record(
    "day step last_step next_step shortest_step longest_step extrapolation "
    "flow_step flow_step_end "
    "face_throughput well_throughput small_flux least_flux mean_pressure mean_pressure_slope "
    "growth flux_change rate_change saturation_change rate_miss switch_error solver_tolerance",
    integers="restart switched",
)
"""`extrapolation` leads from mid-step to the end; it is 0 on a `restart` after a control change.

`flow_step` is the first step that Flow would take after that change, up to day `flow_step_end`.
"""
FIELD_ROW = _record("day pressure water oil")
WELL_ROW = _record("oil water injected bhp efficiency")


class State(NamedTuple):
    cells: Records
    in_place: Records
    capacities: Records
    mobilities: Records
    fluids: Records
    fluxes: Floats
    last_fluxes: Floats
    flows: Records
    wells: Records
    connections: Records
    stepping: Records


TRANSPORT_NODE = _record(
    "offset rate last",
    "region",
    singles="outflow_share per_capacity water_fluidity oil_fluidity "
    "floor floor_slope water oil capillary",
)
"""A cell during transport, in which time runs from 0 to 1. It fills one cache line.

Its saturation is `offset` + `rate` × time, plus what its inflows have brought, less
`outflow_share` × the integral of its own fractional flow. It is held to at least
`floor` + `floor_slope` × that. `water` and `oil` are its mobilities.
"""
INFLOW = _record("", "source", singles="share")
"""Flow from an upstream cell, as the saturation that it would add in the step if all water."""
OUTFLOW = _record("offset fraction")
"""What leaves a cell: the integral of its `fraction` of water is `offset` + `fraction` × time."""
LINK = _record("buoyancy rate carried", "up down face", singles="flux transmissibility span")
"""A face across which water and oil flow counter-currently. `span` is its sub-step."""
SPEEDS = _record("viscous water oil share")


class TransportWork(NamedTuple):
    """Work space for transport. Nodes, inflows and outflows are in the order of `place`."""

    speeds: Records
    """By region and band of saturation; `assumed` is the band that each cell's level rests on."""
    capillary_speed: Floats
    assumed: Bytes
    cfl_flux: Floats
    level: Bytes
    face_level: Bytes
    """0 where nothing drives the phases apart."""
    needed: Floats
    held: Floats
    place: Indices
    nodes: Records
    node_ends: Indices
    inflows: Records
    """In rows of `INFLOWS`: one for each node, then further ones for those that need them."""
    filled: Bytes
    """How many inflows there are in a node's own row."""
    more: Indices
    """The next row of the same node, or 0."""
    saturations: Floats
    outflows: Records
    links: Records
    link_ends: Indices
