"""The arrays that Python fills and the kernels work on. All quantities are in the deck's units.

Cells are numbered in the solver's order. Shrinkage is 1/B, fluidity is 1/viscosity, a gradient is
density × gravity, and a capacity is the surface volume of one phase that would fill a cell.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Floats, Ints

Record = Any
Records = Any
"""An array of one of the record types below, whose fields kernels read as attributes."""
Indices = NDArray[np.uint32]

BINS = 1024
"""Equal intervals of saturation that index a region's table; a power of two."""
BANDS = 64
"""The same for the bounds on speed."""
LEVELS = 24
ON_BHP, ON_RATE, IDLE = 0, 1, 2


def _record(floats: str, indices: str = "", integers: str = "") -> np.dtype[np.void]:
    kinds = ((floats, np.float64), (indices, np.uint32), (integers, np.int32))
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


CELL = _record(
    "pressure mid_pressure saturation trend pace water oil water_capacity oil_capacity "
    "free_water free_oil next_water_capacity next_oil_capacity "
    "water_capacity_slope oil_capacity_slope "
    "water_permeability oil_permeability water_fluidity oil_fluidity",
    "oil_piece",
)
"""`water` and `oil` are the ledger: surface volumes, changed only by what flows in and out.

`free_water` and `free_oil` are the part of it that the present step must find room for. `trend`
is the saturation's rate of change over the last step, and `pace` that at the step's end.
"""
FLUID = _record(
    "pressure depth capillary water_gradient oil_gradient water_mobility oil_mobility "
    "water_shrinkage oil_shrinkage water_gain oil_gain"
)
"""A cell at mid-step, as its faces and wells see it."""
FLOW = _record("flux last_flux water_shrinkage oil_shrinkage", "link")
WELL = _record(
    "oil_limit water_limit liquid_limit reservoir_limit bhp_limit depth efficiency "
    "bhp flux last_flux water_share water_volume_factor oil_volume_factor "
    "oil_rate water_rate injection_rate",
    integers="start end sign stopped crossflow shuts closed mode last_mode",
)
"""`sign` is 1 for a producer, −1 for an injector, 0 if shut. Rates include the efficiency.

A well that could not flow is `closed`: shut if it `shuts`, else stopped.
"""
CONNECTION = _record("factor head conductance flux water oil", "cell link")
CLOCK = _record(
    "day step last_step next_step shortest_step longest_step reach "
    "face_throughput well_throughput trickle least_flux mean_pressure mean_pressure_slope "
    "growth flux_change rate_change saturation_change rate_miss switch_error solver_tolerance",
    integers="restart switched",
)
"""`reach` extrapolates from mid-step to the end; it is 0 on a `restart` after a control change."""
FIELD_ROW = _record("day pressure water oil")
WELL_ROW = _record("oil water injected bhp efficiency")


class State(NamedTuple):
    cells: Records
    fluids: Records
    flows: Records
    wells: Records
    connections: Records
    clock: Records


class Equations(NamedTuple):
    """All multigrid levels end to end, finest first. A level's nodes are cells, then wells."""

    levels: Ints
    rows: Indices
    """Where each node's edges to earlier nodes start."""
    lower: Indices
    parent: Indices
    merged: Indices
    """Each edge's edge on the next level; one past all edges if it is inside an aggregate."""
    weight: Floats
    storage: Floats
    diagonal: Floats
    inverse: Floats
    right: Floats
    correction: Floats
    upper: Floats
    solution: Floats
    direction: Floats
    image: Floats


class Skyline(NamedTuple):
    """Entry (i, j) of the coarsest matrix is `tiles[origin[i // 8] + 8 * j + i % 8]`."""

    first: Ints
    origin: Ints
    tiles: Floats
    vector: Floats
    scratch: Floats


MOVER = _record("start last drift per_capacity water_fluidity oil_fluidity", "region")
"""A cell during transport. `drift` is the water it gains in the step other than through links."""
MOBILITY = _record("water oil capillary")
LINK = _record("flux carried", "up down")
"""A face during transport: surface volumes of water in a sub-step if pure, and in all so far."""
PULL = _record("transmissibility buoyancy")
SPEEDS = _record("water oil capillary")


class Sweep(NamedTuple):
    """Work space for transport."""

    speeds: Records
    steepest: Floats
    """By region and band of saturation; `assumed` is the one that each cell's level rests on."""
    assumed: Floats
    turnover: Floats
    level: NDArray[np.uint8]
    needed: Floats
    held: Floats
    place: Indices
    movers: Records
    mover_ends: Indices
    gains: Floats
    fractions: Floats
    mobilities: Records
    links: Records
    link_ends: Indices
    pulls: Records
