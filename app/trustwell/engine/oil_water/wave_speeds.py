"""How fast a change of saturation can travel, from the slopes of the tables.

The viscous speed is that of Buckley and Leverett (Transactions of the AIME 146, 1942), f′(S).
Gravity and capillarity act through Λ = λ_w λ_o / (λ_w + λ_o). Bounding by bands is our own.
"""

import numpy as np

from trustwell.engine.jit import kernel
from trustwell.engine.oil_water.records import BANDS, Records, State, Tables, TransportWork
from trustwell.engine.oil_water.relative_permeability_and_pvt import (
    capillary_pressure,
    relative_permeabilities,
    saturation_piece,
)

_TINY = 1e-100
_SLOWEST = 1 / 32
"""The least speed that is assumed anywhere, as a share of the greatest."""


@kernel
def in_series(first: float, second: float) -> float:
    """Λ = λ₁ λ₂ / (λ₁ + λ₂), the mobility of counter-current flow."""
    return first * second / (first + second + _TINY)


@kernel
def band(saturation: float) -> int:
    # The mask keeps even a NaN inside the table.
    return int(min(max(saturation, 0.0), 0.999) * BANDS) & (BANDS - 1)


@kernel
def bound_speeds(tables: Tables, state: State, work: TransportWork) -> None:
    """For each saturation region, the steepest slopes of the water flux at present viscosities.

        viscous = max f′
        water = max ∂Λ/∂S where water leaves,    oil = max −∂Λ/∂S where oil does

    Each is over all saturations from a band up. Writes `speeds` (r, BANDS) and `capillary_speed`
    (r,).
    """
    water, oil, thinnest, thickest = 0.0, 0.0, np.inf, 0.0
    for at in range(len(state.cells)):
        mobility = state.mobilities[at]
        water, oil = max(water, mobility.water_fluidity), max(oil, mobility.oil_fluidity)
        ratio = mobility.water_fluidity / mobility.oil_fluidity
        thinnest, thickest = min(thinnest, ratio), max(thickest, ratio)
    for region in range(len(work.speeds)):
        pieces = tables.saturation[tables.regions[region] : tables.regions[region + 1]]
        speeds = work.speeds[region]
        most_water = _steepest_slopes(pieces, water, oil, thinnest, thickest, speeds)
        _bound_from_each_band_up(speeds)
        for at in range(BANDS):
            # Where neither side has much mobile oil, little can make way for sinking water.
            piece = saturation_piece(tables, region, at / BANDS)
            wet, dry = relative_permeabilities(piece, at / BANDS)
            oil_share = dry / (thinnest * wet + dry + _TINY) if at else 1.0
            speed = speeds[at]
            speed.water = min(speed.water * oil_share**2, most_water)
            speed.viscous = max(speed.viscous, _SLOWEST * speeds[0].viscous)
            speed.water = max(speed.water, _SLOWEST * speeds[0].water)
            speed.oil = max(speed.oil, _SLOWEST * speeds[0].oil)
            speed.share = speed.viscous / (speeds[0].viscous + _TINY)
        work.capillary_speed[region] = _bound_capillary_speed(pieces, water, oil)


@kernel
def _bound_from_each_band_up(speeds: Records) -> None:
    for at in range(BANDS - 2, -1, -1):
        speed, above = speeds[at], speeds[at + 1]
        speed.viscous = max(speed.viscous, above.viscous)
        speed.water, speed.oil = max(speed.water, above.water), max(speed.oil, above.oil)


@kernel
def _steepest_slopes(
    pieces: Records, water: float, oil: float, thinnest: float, thickest: float, speeds: Records
) -> float:
    """In each band of saturation: of the fractional flow, of water's mobility, and of the
    counter-current flux by the side that gives oil. Returns that by the side that gives water.
    """
    for at in range(BANDS):
        speeds[at].viscous = speeds[at].water = speeds[at].oil = 0.0
    most_water, most_oil, steepest = water * pieces[-1].water, oil * pieces[0].oil, 0.0
    for at in range(len(pieces)):
        piece = pieces[at]
        # Chords over quarters of a piece: a slope confined to less does no harm.
        width = 0.25 * (piece.end - piece.start)
        for quarter in range(4):
            low = piece.start + quarter * width
            w0, o0 = relative_permeabilities(piece, low)
            w1, o1 = relative_permeabilities(piece, low + width)
            viscous = 0.0
            for ratio in (thinnest, thickest):
                rise = w1 / (ratio * w1 + o1 + _TINY) - w0 / (ratio * w0 + o0 + _TINY)
                viscous = max(viscous, ratio * rise / (width + _TINY))
            rise = in_series(water * w1, most_oil) - in_series(water * w0, most_oil)
            steepest = max(steepest, rise / (width + _TINY))
            rise = in_series(oil * o0, most_water) - in_series(oil * o1, most_water)
            speed = speeds[band(low + width)]
            speed.viscous = max(speed.viscous, viscous)
            speed.water = max(speed.water, water * piece.water_slope)
            speed.oil = max(speed.oil, rise / (width + _TINY))
    return steepest


@kernel
def _bound_capillary_speed(pieces: Records, water: float, oil: float) -> float:
    """The steepest chord of the capillary flux between a dry cell and a wetter one.

    max over S_dry < S_wet of Λ(λ_w(S_wet), λ_o(S_dry)) |Pc(S_dry) − Pc(S_wet)| / (S_wet − S_dry)
    """
    capillary_speed = 0.0
    for at in range(len(pieces)):
        piece = pieces[at]
        if piece.capillary_slope != 0.0:
            dry = oil * relative_permeabilities(piece, piece.start)[1]
            for other in range(at, len(pieces)):
                wet = pieces[other]
                mobility = in_series(water * relative_permeabilities(wet, wet.end)[0], dry)
                chord = abs(piece.capillary - capillary_pressure(wet, wet.end))
                capillary_speed = max(
                    capillary_speed, mobility * chord / (wet.end - piece.start + _TINY)
                )
    return capillary_speed
