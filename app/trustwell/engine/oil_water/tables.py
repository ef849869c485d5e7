"""The deck's fluid, rock and saturation tables as the pieces that kernels look up."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.engine.keywords import declined
from trustwell.engine.oil_water.records import (
    BINS,
    PRESSURE_PIECE,
    SATURATION_PIECE,
    Records,
    Tables,
)
from trustwell.engine.table_records import (
    IMMOBILE,
    by_region,
    columns,
    one_of,
    rock_compressibilities,
    slightly_compressible,
    surface_gradients,
)


def read_tables(deck: Deck, fluid_regions: int, saturation_regions: int) -> Tables:
    gradients = surface_gradients(deck, fluid_regions)[:, :2]
    water, oil = (
        [_liquid(record, deck.units.name) for record in by_region(keyword, fluid_regions)]
        for keyword in (one_of(deck, "PVTW"), one_of(deck, "PVDO", "PVCDO"))
    )
    for region in range(fluid_regions):
        oil[region]["gradient"], water[region]["gradient"] = gradients[region]
    saturation = [_pieces(table) for table in _saturation_tables(deck, saturation_regions)]
    rock = rock_compressibilities(deck, fluid_regions)
    starts = np.cumsum([0, *map(len, saturation)])
    edges = np.arange(BINS) / (BINS - 1) - 1e-12
    bins = [s + np.searchsorted(p["end"], edges) for s, p in zip(starts, saturation, strict=False)]
    return Tables(
        water=np.concatenate(water),
        oil=np.concatenate(oil),
        rock=np.concatenate([_exponential(reference, 1.0, c) for reference, c in rock]),
        saturation=np.concatenate(saturation),
        regions=starts,
        bins=np.concatenate(bins).astype(np.uint32),
    )


def _exponential(reference: float, value: float, compressibility: float) -> Records:
    """value × exp(compressibility × (p − reference)) to second order, as simulators have it."""
    piece = np.zeros(1, PRESSURE_PIECE)
    piece["start"], piece["end"], piece["reference"] = -np.inf, np.inf, reference
    piece["b0"], piece["b1"] = value, value * compressibility
    piece["b2"] = value * compressibility**2 / 2
    return piece


def _liquid(record: Record, units: str) -> Records:
    """PVTW, PVCDO or PVDO."""
    if record.keyword == "PVDO":
        return _dead_oil(record)
    reference, factor, compressibility, viscosity, change = slightly_compressible(record, units)
    piece = _exponential(reference, 1 / factor, compressibility)
    mobile = _exponential(reference, 1 / (factor * viscosity), compressibility - change)
    for order in "012":
        piece["m" + order] = mobile["b" + order]
    return piece


def _dead_oil(record: Record) -> Records:
    """PVDO: linear in 1/B and 1/(Bμ), also beyond both ends of the table."""
    pressure, factor, viscosity = columns(record, 3)
    if min(factor.min(), viscosity.min()) <= 0:
        raise record.error("volume factors and viscosities must be over 0")
    if (np.diff(factor) > 0).any():
        raise declined(record, "a volume factor that grows with pressure")
    shrinkage, mobile = 1 / factor, 1 / (factor * viscosity)
    if mobile[-1] < mobile[-2]:
        # The viscosity would pass through infinity, so hold it once it is tenfold the last.
        span = 0.9 * mobile[-1] / (mobile[-2] - mobile[-1]) * np.array([1.0, 2.0])
        pressure, shrinkage = (
            np.append(values, values[-1] + span * (values[-1] - values[-2]))
            for values in (pressure, shrinkage)
        )
        mobile = np.append(mobile, [0.1 * mobile[-1]] * 2)
    pieces = np.zeros(len(pressure) - 1, PRESSURE_PIECE)
    pieces["reference"] = pressure[:-1]
    pieces["start"], pieces["end"] = [-np.inf, *pressure[1:-1]], [*pressure[1:-1], np.inf]
    for name, values in (("b", shrinkage), ("m", mobile)):
        pieces[name + "0"], pieces[name + "1"] = values[:-1], np.diff(values) / np.diff(pressure)
    return pieces


def _saturation_tables(deck: Deck, regions: int) -> list[Floats]:
    """For each region the columns of SWOF, from a saturation of 0 to 1."""
    keyword = one_of(deck, "SWOF", "SWFN")
    tables = []
    for region, record in enumerate(by_region(keyword, regions)):
        if keyword.name == "SWOF":
            wet, water, oil, capillary = columns(record, 4)
            dry = wet
        else:
            wet, water, capillary = columns(record, 3)
            oil_saturation, oil = columns(by_region(one_of(deck, "SOF2"), regions)[region], 2)
            dry, oil = 1 - oil_saturation[::-1], oil[::-1]
        nodes = np.unique(np.concatenate([[0, 1], wet, dry]).clip(0, 1).round(12))
        water = np.interp(nodes, wet.round(12), np.where(water > IMMOBILE, water, 0))
        oil = np.interp(nodes, dry.round(12), np.where(oil > IMMOBILE, oil, 0))
        capillary = np.interp(nodes, wet, capillary)
        if min(np.diff(water).min(), -np.diff(oil).max(), -np.diff(capillary).max()) < -1e-12:
            raise declined(record, "a table that is not monotonic")
        if water[0] > 0 or oil[-1] > 0 or not (water + oil).all():
            raise declined(record, "a phase that is always mobile, or a range where neither is")
        tables.append(np.array([nodes, water, oil, capillary]))
    return tables


def _pieces(table: Floats) -> Records:
    nodes, water, oil, capillary = table
    pieces = np.zeros(len(nodes) - 1, SATURATION_PIECE)
    pieces["start"], pieces["end"] = nodes[:-1], nodes[1:]
    pieces["water"], pieces["oil"], pieces["capillary"] = water[:-1], oil[1:], capillary[:-1]
    for name, values in (("water", water), ("oil", oil), ("capillary", capillary)):
        pieces[name + "_slope"] = np.diff(values) / np.diff(nodes)
    return pieces
