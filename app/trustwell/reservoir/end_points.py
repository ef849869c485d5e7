"""Connate water and residual oil for each cell, from an INIT file's arrays or tables."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.reservoir.egrid import Arrays

# Where TABDIMS gives a table's first item in TAB, its rows and its number of regions.
_WATER_TABLE = (20, 21, 22)
_OIL_TABLE = (26, 28, 29)


def connate_water(init: Arrays, properties: Arrays) -> Floats | float:
    table = _table(init, _WATER_TABLE)
    return _by_cell(None if table is None else table[0, :, 0], "SWL", properties)


def residual_oil(init: Arrays, properties: Arrays) -> Floats | float:
    table = _table(init, _OIL_TABLE)
    if table is None:
        return _by_cell(None, "SOWCR", properties)
    saturation, mobility = table
    immobile = (mobility == 0) & (saturation <= 1)
    return _by_cell(np.where(immobile, saturation, 0.0).max(axis=1), "SOWCR", properties)


def _table(init: Arrays, places: tuple[int, int, int]) -> Floats | None:
    """(2, regions, rows): saturation and relative permeability."""
    if "TAB" not in init or len(init.get("TABDIMS", ())) <= max(places):
        return None
    first, rows, regions = (int(init["TABDIMS"][place]) for place in places)
    values = init["TAB"][first - 1 : first - 1 + 2 * regions * rows]
    if min(first, rows, regions) < 1 or len(values) < 2 * regions * rows:
        return None
    return values.astype(float).reshape(2, regions, rows)


def _by_cell(by_region: Floats | None, scaled: str, properties: Arrays) -> Floats | float:
    values: Floats | float = 0.0
    if by_region is not None and len(by_region) > 1 and "SATNUM" in properties:
        values = by_region.take(properties["SATNUM"] - 1, mode="clip")
    elif by_region is not None:
        values = float(by_region[0])
    if scaled not in properties:
        return values
    # A scaled end point that the deck left to the table is written as −1e20.
    return np.where(properties[scaled] >= 0, properties[scaled], values)
