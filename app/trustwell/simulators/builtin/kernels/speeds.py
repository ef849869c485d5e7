"""How fast a change of saturation can travel, from the slopes of the tables."""

import numpy as np

from trustwell.simulators.builtin.kernels.jit import inlined, kernel
from trustwell.simulators.builtin.kernels.lookup import capillary_pressure, relative_permeabilities
from trustwell.simulators.builtin.layout import BANDS, Record, Records, State, Sweep, Tables

_TINY = 1e-100
_SLOWEST = 1 / 8
"""The least speed that is assumed anywhere, as a share of the greatest."""


@inlined
def in_series(first: float, second: float) -> float:
    return first * second / (first + second + _TINY)


@inlined
def band(saturation: float) -> int:
    # The mask keeps even a NaN inside the table.
    return int(min(max(saturation, 0.0), 0.999) * BANDS) & (BANDS - 1)


@kernel
def bound_speeds(tables: Tables, state: State, sweep: Sweep) -> None:
    """For each saturation region, the steepest slopes of the water flux at present viscosities."""
    water, oil, thinnest, thickest = 0.0, 0.0, np.inf, 0.0
    for at in range(len(state.cells)):
        cell = state.cells[at]
        water, oil = max(water, cell.water_fluidity), max(oil, cell.oil_fluidity)
        ratio = cell.water_fluidity / cell.oil_fluidity
        thinnest, thickest = min(thinnest, ratio), max(thickest, ratio)
    for region in range(len(sweep.speeds)):
        pieces = tables.saturation[tables.regions[region] : tables.regions[region + 1]]
        _bound_viscous(pieces, thinnest, thickest, sweep.steepest[region])
        _bound_segregation(pieces, water, oil, sweep.speeds[region])


@kernel
def _bound_viscous(pieces: Records, thinnest: float, thickest: float, steepest: Records) -> None:
    """The steepest slope of the fractional flow in each band of saturation or above it."""
    steepest[:] = 0.0
    for at in range(len(pieces)):
        piece = pieces[at]
        # Chords over quarters of a piece: a slope confined to less does no harm.
        width = 0.25 * (piece.end - piece.start)
        for quarter in range(4):
            low = piece.start + quarter * width
            w0, o0 = relative_permeabilities(piece, low)
            w1, o1 = relative_permeabilities(piece, low + width)
            top = band(low + width)
            for ratio in (thinnest, thickest):
                rise = w1 / (ratio * w1 + o1 + _TINY) - w0 / (ratio * w0 + o0 + _TINY)
                steepest[top] = max(steepest[top], ratio * rise / (width + _TINY))
    for at in range(BANDS - 2, -1, -1):
        steepest[at] = max(steepest[at], steepest[at + 1])
    for at in range(1, BANDS):
        steepest[at] = max(steepest[at], _SLOWEST * steepest[0])


@kernel
def _bound_segregation(pieces: Records, water: float, oil: float, speeds: Record) -> None:
    """Of the counter-current flux, by the side that gives water or oil, and by capillarity."""
    speeds.water = speeds.oil = speeds.capillary = 0.0
    most_water, most_oil = water * pieces[-1].water, oil * pieces[0].oil
    for at in range(len(pieces)):
        piece = pieces[at]
        width = 0.25 * (piece.end - piece.start)
        for quarter in range(4):
            low = piece.start + quarter * width
            w0, o0 = relative_permeabilities(piece, low)
            w1, o1 = relative_permeabilities(piece, low + width)
            rise = in_series(water * w1, most_oil) - in_series(water * w0, most_oil)
            speeds.water = max(speeds.water, rise / (width + _TINY))
            rise = in_series(oil * o0, most_water) - in_series(oil * o1, most_water)
            speeds.oil = max(speeds.oil, rise / (width + _TINY))
        if piece.capillary_slope != 0.0:
            dry = oil * relative_permeabilities(piece, piece.start)[1]
            for other in range(at, len(pieces)):
                wet = pieces[other]
                mobility = in_series(water * relative_permeabilities(wet, wet.end)[0], dry)
                chord = abs(piece.capillary - capillary_pressure(wet, wet.end))
                chord /= wet.end - piece.start + _TINY
                speeds.capillary = max(speeds.capillary, mobility * chord)
