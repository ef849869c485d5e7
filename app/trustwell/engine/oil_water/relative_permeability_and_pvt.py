"""Relative permeability, capillary pressure and PVT at one saturation or pressure.

Each kernel takes and gives scalars, from the pieces that `tables` makes. The interpolation is
Flow's; the OPM Flow Reference Manual describes SWOF, PVDO, PVCDO, PVTW and ROCK.
"""

import numpy as np

from trustwell.engine.jit import kernel
from trustwell.engine.oil_water.records import BINS, Record, Records, Tables


@kernel
def saturation_piece(tables: Tables, region: int, saturation: float) -> Record:
    """The linear piece of a region's table that holds a saturation between 0 and 1."""
    # The mask keeps even a NaN inside the table.
    at = tables.bins[np.uint64(region * BINS + (int(saturation * (BINS - 1)) & (BINS - 1)))]
    while saturation > tables.saturation[at].end:
        at = np.uint32(at + 1)
    return tables.saturation[at]


@kernel
def relative_permeabilities(piece: Record, saturation: float) -> tuple[float, float]:
    """Of water and oil. Measured from the end where each is least, so that zero is exact.

    krw = krw(start) + krw′ (S − start),    kro = kro(end) + kro′ (S − end)
    """
    return (
        piece.water + piece.water_slope * (saturation - piece.start),
        piece.oil + piece.oil_slope * (saturation - piece.end),
    )


@kernel
def capillary_pressure(piece: Record, saturation: float) -> float:
    """Pc = Pc(start) + Pc′ (S − start)."""
    pressure: float = piece.capillary + piece.capillary_slope * (saturation - piece.start)
    return pressure


@kernel
def pressure_piece(pieces: Records, near: int, pressure: float) -> int:
    """The piece of a fluid's table that holds a pressure, searching from the piece `near`."""
    at = np.uint32(near)
    while pressure > pieces[at].end:
        at = np.uint32(at + 1)
    while pressure < pieces[at].start:
        at = np.uint32(at - 1)
    return at  # type: ignore[return-value]


@kernel
def shrinkage(piece: Record, pressure: float) -> tuple[float, float]:
    """1/B = b0 + b1 x + b2 x² and its derivative, for x = p − reference."""
    x = pressure - piece.reference
    return piece.b0 + x * (piece.b1 + x * piece.b2), piece.b1 + 2.0 * x * piece.b2


@kernel
def shrinkage_over_viscosity(piece: Record, pressure: float) -> float:
    """1/(Bμ) = m0 + m1 x + m2 x², for x = p − reference."""
    x = pressure - piece.reference
    value: float = piece.m0 + x * (piece.m1 + x * piece.m2)
    return value
