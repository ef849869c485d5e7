"""Reading the records of the PROPS section's tables."""

from collections.abc import Sequence

import numpy as np

from trustwell.arrays import Floats
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.engine.constants import AIR, ATMOSPHERE, GAS_UNIT, GRAVITY, PURE_WATER
from trustwell.engine.keywords import Omissions, declined
from trustwell.errors import InputError

IMMOBILE = 1e-6
"""Simulators take a relative permeability up to this as zero: the default of TOLCRIT."""


def one_of(deck: Deck, *names: str) -> Keyword:
    found = deck.find(*names)
    if not found:
        raise InputError(f"the PROPS section has no {' or '.join(names)}", deck.path)
    if found[0].name != found[-1].name:
        raise declined(found[-1], f"this keyword together with {found[0].name}")
    return found[-1]


def by_region(keyword: Keyword, count: int) -> Sequence[Record]:
    """A record that is empty or all defaults repeats the one before."""
    records: list[Record] = []
    for record in keyword.records[:count]:
        records.append(record if any(record.items) or not records else records[-1])
    if len(records) < count:
        raise keyword.error(f"cells use region {count}, but there are {len(records)} tables")
    return records


def columns(record: Record, count: int) -> Floats:
    """A table's columns, with defaults filled in linearly."""
    values = record.numbers()
    if len(values) % count or len(values) < 2 * count:
        raise record.error(f"a table needs two or more rows of {count} numbers")
    table = values.reshape(-1, count).T.copy()
    if not (np.diff(table[0]) > 0).all():
        raise record.error("the first column must increase")
    fill_defaults(record, table)
    return table


def fill_defaults(record: Record, table: Floats) -> None:
    """Linearly in the first column, which increases, and level beyond the values given."""
    for column in table[1:]:
        known = ~np.isnan(column)
        if not known.any():
            raise record.error("a column has nothing but defaults")
        column[~known] = np.interp(table[0, ~known], table[0, known], column[known])


def surface_gradients(deck: Deck, regions: int, omissions: Omissions | None = None) -> Floats:
    """(regions, 3): the pressure per length of oil, water and gas whose volume factor is 1."""
    keyword, units = deck.last("DENSITY") or one_of(deck, "DENSITY", "GRAVITY"), deck.units.name
    records, water = by_region(keyword, regions), PURE_WATER[units]
    if keyword.name == "DENSITY":
        usual = (0.6 * water, 0.999014 * water, 0.001 * water)
        densities = [[r.number(n, value) for n, value in enumerate(usual, 1)] for r in records]
    else:
        for record in (record for record in records if record.number(1) is None):
            # ECLIPSE takes 45.5, and Flow 0.
            (omissions or Omissions()).decline(record, "a default for item 1")
        densities = [
            [
                water * 141.5 / (r.number(1, 45.5) + 131.5),
                water * r.number(2, 1),
                AIR[units] * r.number(3, 0.7773),
            ]
            for r in records
        ]
    return np.asarray(np.multiply(densities, (1.0, 1.0, GAS_UNIT[units])) * GRAVITY[units])


def rock_compressibilities(deck: Deck, regions: int) -> list[tuple[float, float]]:
    """ROCK: each region's reference pressure and compressibility."""
    keyword, surface = deck.last("ROCK"), ATMOSPHERE[deck.units.name]
    if keyword is None:
        return [(surface, 0.0)] * regions
    return [(r.number(1, surface), r.number(2, 0.0)) for r in by_region(keyword, regions)]


def slightly_compressible(
    record: Record, units: str, omissions: Omissions | None = None
) -> tuple[float, ...]:
    """PVTW or PVCDO: reference pressure, B, compressibility, viscosity and viscosibility."""
    bar = ATMOSPHERE[units] / ATMOSPHERE["METRIC"]
    for item in (1,) if record.keyword == "PVTW" else (1, 2, 3, 4):
        if record.number(item) is None:
            (omissions or Omissions()).decline(record, f"a default for item {item}")
    defaults = (ATMOSPHERE[units], 1.0, 4e-5 / bar, 0.5, 0.0)
    values = tuple(record.number(item, default) for item, default in enumerate(defaults, 1))
    if min(values[1], values[3]) <= 0 or values[2] < 0:
        raise record.error("volume factor and viscosity must be over 0, compressibility not under")
    return values
