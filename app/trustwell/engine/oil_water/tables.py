"""The deck's fluid, rock and saturation tables as the pieces that kernels look up."""

from collections.abc import Sequence

import numpy as np

from trustwell.arrays import Floats
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.engine.constants import ATMOSPHERE, GRAVITY, PURE_WATER
from trustwell.engine.keywords import declined
from trustwell.engine.oil_water.records import (
    BINS,
    PRESSURE_PIECE,
    SATURATION_PIECE,
    Records,
    Tables,
)
from trustwell.errors import InputError

_IMMOBILE = 1e-6
"""Simulators take a relative permeability up to this as zero: the default of TOLCRIT."""


def read_tables(deck: Deck, fluid_regions: int, saturation_regions: int) -> Tables:
    gradients = _surface_densities(deck, fluid_regions) * GRAVITY[deck.units.name]
    water = [_slightly_compressible(r) for r in _by_region(_one_of(deck, "PVTW"), fluid_regions)]
    keyword = _one_of(deck, "PVDO", "PVCDO")
    read_oil = _dead_oil if keyword.name == "PVDO" else _slightly_compressible
    oil = [read_oil(record) for record in _by_region(keyword, fluid_regions)]
    for region in range(fluid_regions):
        oil[region]["gradient"], water[region]["gradient"] = gradients[region]
    saturation = [_pieces(table) for table in _saturation_tables(deck, saturation_regions)]
    starts = np.cumsum([0, *map(len, saturation)])
    edges = np.arange(BINS) / (BINS - 1) - 1e-12
    bins = [s + np.searchsorted(p["end"], edges) for s, p in zip(starts, saturation, strict=False)]
    return Tables(
        water=np.concatenate(water),
        oil=np.concatenate(oil),
        rock=_rock(deck, fluid_regions),
        saturation=np.concatenate(saturation),
        regions=starts,
        bins=np.concatenate(bins).astype(np.uint32),
    )


def _one_of(deck: Deck, *names: str) -> Keyword:
    found = deck.find(*names)
    if not found:
        raise InputError(f"the PROPS section has no {' or '.join(names)}", deck.path)
    if found[0].name != found[-1].name:
        raise declined(found[-1], f"this keyword together with {found[0].name}")
    return found[-1]


def _by_region(keyword: Keyword, count: int) -> Sequence[Record]:
    """A record that is empty or all defaults repeats the one before."""
    records: list[Record] = []
    for record in keyword.records[:count]:
        records.append(record if any(record.items) or not records else records[-1])
    if len(records) < count:
        raise keyword.error(f"cells use region {count}, but there are {len(records)} tables")
    return records


def _surface_densities(deck: Deck, regions: int) -> Floats:
    """Of oil and water, a row for each region."""
    keyword, water = _one_of(deck, "DENSITY", "GRAVITY"), PURE_WATER[deck.units.name]
    records = _by_region(keyword, regions)
    if keyword.name == "DENSITY":
        return np.array(
            [(r.number(1, 0.6 * water), r.number(2, 0.999014 * water)) for r in records]
        )
    gravities = [(141.5 / (r.number(1, 45.5) + 131.5), r.number(2, 1)) for r in records]
    return np.asarray(np.multiply(water, gravities))


def _exponential(reference: float, value: float, compressibility: float) -> Records:
    """value × exp(compressibility × (p − reference)) to second order, as simulators have it."""
    piece = np.zeros(1, PRESSURE_PIECE)
    piece["start"], piece["end"], piece["reference"] = -np.inf, np.inf, reference
    piece["b0"], piece["b1"] = value, value * compressibility
    piece["b2"] = value * compressibility**2 / 2
    return piece


def _slightly_compressible(record: Record) -> Records:
    """PVTW or PVCDO."""
    for item in (1, 2, 3, 4):
        if record.number(item) is None:
            raise declined(record, f"a default for item {item}")
    reference, factor, compressibility, viscosity, viscosibility = (
        record.number(item, 0.0) for item in range(1, 6)
    )
    if min(factor, viscosity) <= 0 or compressibility < 0:
        raise record.error("volume factor and viscosity must be over 0, compressibility not under")
    piece = _exponential(reference, 1 / factor, compressibility)
    mobile = _exponential(reference, 1 / (factor * viscosity), compressibility - viscosibility)
    for order in "012":
        piece["m" + order] = mobile["b" + order]
    return piece


def _rock(deck: Deck, regions: int) -> Records:
    keyword, surface = deck.last("ROCK"), ATMOSPHERE[deck.units.name]
    if keyword is None:
        return np.repeat(_exponential(surface, 1.0, 0.0), regions)
    records = _by_region(keyword, regions)
    return np.concatenate([_exponential(r.number(1, surface), 1, r.number(2, 0)) for r in records])


def _columns(record: Record, count: int) -> Floats:
    """A table's columns, with defaults filled in linearly."""
    values = record.numbers()
    if len(values) % count or len(values) < 2 * count:
        raise record.error(f"a table needs two or more rows of {count} numbers")
    columns = values.reshape(-1, count).T.copy()
    if not (np.diff(columns[0]) > 0).all():
        raise record.error("the first column must increase")
    for column in columns[1:]:
        known = ~np.isnan(column)
        if not known.any():
            raise record.error("a column has nothing but defaults")
        column[~known] = np.interp(columns[0, ~known], columns[0, known], column[known])
    return columns


def _dead_oil(record: Record) -> Records:
    """PVDO: linear in 1/B and 1/(Bμ), also beyond both ends of the table."""
    pressure, factor, viscosity = _columns(record, 3)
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
    keyword = _one_of(deck, "SWOF", "SWFN")
    tables = []
    for region, record in enumerate(_by_region(keyword, regions)):
        if keyword.name == "SWOF":
            wet, water, oil, capillary = _columns(record, 4)
            dry = wet
        else:
            wet, water, capillary = _columns(record, 3)
            oil_saturation, oil = _columns(_by_region(_one_of(deck, "SOF2"), regions)[region], 2)
            dry, oil = 1 - oil_saturation[::-1], oil[::-1]
        nodes = np.unique(np.concatenate([[0, 1], wet, dry]).clip(0, 1).round(12))
        water = np.interp(nodes, wet.round(12), np.where(water > _IMMOBILE, water, 0))
        oil = np.interp(nodes, dry.round(12), np.where(oil > _IMMOBILE, oil, 0))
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
