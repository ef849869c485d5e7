"""The arrays that the black-oil kernels share.

Rows of four hold a dual number, or water, oil and gas in lanes 1 to 3. Amounts and rates are in
surface volumes, and all is in the deck's units.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Floats

Records = NDArray[Any]
Indices = NDArray[np.uint32]
Singles = NDArray[np.float32]


def _record(numbers: str, integers: str = "", precision: type = np.float64) -> np.dtype[Any]:
    fields = [(name, precision) for name in numbers.split()]
    return np.dtype([*fields, *((name, np.int32) for name in integers.split())], align=True)


WATER, OIL, GAS = range(3)
"""The order of phases and components. Their lanes are one higher."""

SATURATED, NO_GAS, NO_OIL = 0.0, 1.0, 2.0
"""Lane 0 of a cell's state. Lanes 1 to 3 are oil pressure, Sw, and Sg, Rs or Rv accordingly."""

PRESSURE, GRADIENT, MOBILITY, RS, RV, VOLUME_FACTORS, PROPERTIES = 0, 3, 6, 9, 10, 11, 12
"""A cell's rows of properties. The first three have a row a phase; mobility is kr / (Bμ)."""

KRW, KROW, KROG, KRG, PCOW, PCGO, SATURATION_CURVES = range(7)
"""A saturation region's curves, each against its own phase's saturation."""

DEFAULT_MODEL, STONE1, STONE2 = range(3)

BINS = 64
PIECE = _record("end first first_slope second second_slope", "branch")
"""Two straight lines, given by their values at 0, that hold up to `end`."""
CURVE = _record("origin bins_per_unit")
FLUID = _record(
    "water_gradient oil_gradient gas_gradient reference water_shrinkage water_compressibility"
    " water_mobility water_viscosibility",
    "oil gas saturated_rs bubble_point saturated_rv",
)
"""A PVT region. Gradients are pressure per length at the surface; the integers name curves."""
SCALING = _record(
    "middle table_middle below above factor_below factor_above offset ramp top", "", np.float32
)
CELL = _record("volume", "fluid rock curves scaling")
FACE = _record("transmissibility drop threshold")
"""`drop` is the first cell's depth less the second's."""

ORAT, WRAT, GRAT, LRAT, RESV, GROUP, LIMITS, TUBING, LIMIT_ROWS = range(9)
"""A well's rows of rate limits: the limit, then what a unit of each component counts. GROUP is its
share of a group's. Row LIMITS holds a stopped well at no flow, and TUBING is ∂BHP/∂q on a THP."""
COUNTED = {
    "ORAT": (0, 1, 0),
    "WRAT": (1, 0, 0),
    "GRAT": (0, 0, 1),
    "LRAT": (1, 1, 0),
    "RESV": (1, 1, 1),
}
"""What a unit of water, oil and gas counts, in the order of those rows."""
ON_BHP, STOPPED = -1, -2
"""A well's mode, unless it is the row of the limit that it meets."""
WELL = _record(
    "bhp bhp_limit depth reversal gradient", "start end sign injects stopped crossflow idle mode"
)
"""`sign` is 1 for a producer, −1 for an injector and 0 if shut. `reversal` is how far past its BHP
limit the reservoir is, as a share of that limit, if it would flow backwards; an `idle` well is
stopped for that. `gradient` is that of the fluid at its first connection."""
CONNECTION = _record("factor depth head", "cell")


class Tables(NamedTuple):
    """Piecewise linear curves end to end. `bins` has the first piece for each part of a curve."""

    pieces: Records
    curves: Records
    bins: Indices


class Properties(NamedTuple):
    """What a cell's properties follow from."""

    tables: Tables
    fluids: Records
    scaling: Records
    """A row for each saturation curve, for each set of end points."""
    connate_water: Floats
    critical_gas: Floats
    """Both for each set of end points."""
    cells: Records
    has_water: bool
    has_oil: bool
    has_gas: bool
    dissolves: bool
    vaporises: bool
    three_phase_model: int


class Faces(NamedTuple):
    """Sorted by their second cell, which is the later of the two."""

    rows: Indices
    """Where each cell's faces to earlier cells start."""
    earlier: Indices
    upper_rows: Indices
    """The same for its faces to later cells, in an order of their own."""
    later: Indices
    mirror: Indices
    """Each face's place in that order."""
    records: Records
    offsets: Singles
    """(faces, 4) differences in potential that move nothing; or no rows, if there are none."""


class Unknowns(NamedTuple):
    state: Floats
    """(cells, 4)"""
    most_dissolved: Floats
    """(cells, 2): the highest Rs and Rv that DRSDT and DRVDT allow."""
    properties: Floats
    """(cells, PROPERTIES, 4)"""
    amounts: Floats
    """(cells, 4): what the state holds."""
    last_change: Floats
    """(cells, 4): the bound on a change of saturation, the damping, and the last update."""
    openings: Floats
    """(cells, 4): ROCKTAB's multiplier of transmissibility; or no rows, if there is none."""


class Jacobian(NamedTuple):
    """Blocks of shape (3, 4), a row for each component. Lane 0 of `diagonal` is the residual."""

    diagonal: Floats
    lower: Singles
    upper: Singles
    inverse: Floats
    accumulation: Floats
    """The derivatives of the cell's amounts."""
    weights: Floats
    """(cells, 4): what each component counts in the cell's pressure equation."""


class Wells(NamedTuple):
    records: Records
    limits: Floats
    """(wells, LIMIT_ROWS, 4)"""
    rates: Floats
    """(wells, 4): out of the reservoir."""
    connections: Records
    inflow: Floats
    """(connections, 4): out of the reservoir."""
    derivatives: Floats
    """(connections, 3, 4): of those rates, by the cell's unknowns."""
    returns: Floats
    """(connections, 4): the share s of a producer's inflow I that crossflow returns there, and u,
    the derivatives of the logarithm of I's volume."""
    coupling: Floats
    """(connections, 2, 4): the rates' derivatives by BHP, and BHP's by the cell's unknowns."""


class Krylov(NamedTuple):
    """Rows of shape (cells, 4)."""

    residual: Floats
    solution: Floats
    work: Floats
    directions: Floats
    images: Floats
