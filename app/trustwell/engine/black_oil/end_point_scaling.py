"""End-point scaling: from a cell's end points to the coefficients of `scaled_curve`.

Saturations are mapped linearly through two points or, with SCALECRS, three; values are scaled by
their greatest and, with KRWR and its kin, by that at the other phase's critical saturation. The
points are those of the OPM Flow Reference Manual, under ENDSCALE and SCALECRS.
"""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.engine.black_oil.layout import SATURATION_CURVES, SCALING, Records
from trustwell.engine.black_oil.saturation_tables import SaturationTable
from trustwell.engine.deck_arrays import UNSET
from trustwell.reservoir.model import Reservoir

EndPoints = Mapping[str, Floats]
"""By keyword. Those of KRWR and its kin are there only if the deck scales by them."""

_GREATEST = ("KRW", "KRO", "KRO", "KRG", "PCW", "PCG")
_AT_MIDDLE = ("KRWR", "KRORW", "KRORG", "KRGR", "", "")


def _three_points(p: EndPoints) -> list[tuple[Floats, Floats, Floats]]:
    most_oil = 1 - p["SWL"] - p["SGL"]
    return [
        (p["SWCR"], 1 - p["SOWCR"] - p["SGL"], p["SWU"]),
        (p["SOWCR"], 1 - p["SWCR"] - p["SGL"], most_oil),
        (p["SOGCR"], 1 - p["SGCR"] - p["SWL"], most_oil),
        (p["SGCR"], 1 - p["SOGCR"] - p["SWL"], p["SGU"]),
        (p["SWL"], p["SWL"], p["SWU"]),
        (p["SGL"], p["SGL"], p["SGU"]),
    ]


def table_end_points(tables: Sequence[SaturationTable]) -> dict[str, Floats]:
    """An entry for each region."""
    each = [table.end_points() for table in tables]
    points = {name: np.array([own[name] for own in each]) for name in each[0]}
    for curve, (_, middle, _) in enumerate(_three_points(points)[:4]):
        values = [
            np.interp(s, *table.curves[curve]) for s, table in zip(middle, tables, strict=True)
        ]
        points[_AT_MIDDLE[curve]] = np.array(values)
    return points


def given_end_points(
    reservoir: Reservoir, names: Collection[str], in_tables: EndPoints, region: Ints
) -> dict[str, Floats]:
    """For each cell, those with an effect among the arrays that the deck sets.

    FILLEPS writes the others too. SWATINIT's PPCW replaces PCW.
    """
    given, arrays = {}, {**reservoir.properties, **reservoir.initial_extras}
    for name, by_region in in_tables.items():
        is_matched = name == "PCW" and "SWATINIT" in names and "PPCW" in arrays
        if is_matched or (name in names and name in arrays):
            values, usual = arrays["PPCW" if is_matched else name], by_region[region]
            values = np.where(values > UNSET, values, usual)
            if name in _AT_MIDDLE or not np.allclose(values, usual, rtol=1e-6, atol=1e-7):
                given[name] = values.astype(float)
    return given


def scaling(given: EndPoints, in_tables: EndPoints, region: Ints, by_three: bool) -> Records:
    """(len(region), SATURATION_CURVES) coefficients."""
    table = {name: values[region] for name, values in in_tables.items()}
    own = {**table, **given}
    rows = np.zeros((len(region), SATURATION_CURVES), SCALING)
    for curve, (scaled, unscaled) in enumerate(
        zip(_three_points(own), _three_points(table), strict=True)
    ):
        (low, middle, top), (table_low, table_middle, table_top) = scaled, unscaled
        middle, row = np.clip(middle, low, top), rows[:, curve]
        slope = _ratio(table_top - table_low, top - low)
        if by_three and curve < 4:
            table_middle = np.clip(table_middle, table_low, table_top)
            row["below"] = _ratio(table_middle - table_low, middle - low)
            row["above"] = _ratio(table_top - table_middle, top - middle)
        else:
            row["below"] = row["above"] = slope
            table_middle = table_low + slope * (middle - low)
        row["middle"], row["table_middle"], row["top"] = middle, table_middle, top
        greatest, table_greatest = own[_GREATEST[curve]], table[_GREATEST[curve]]
        row["factor_below"] = row["factor_above"] = _ratio(greatest, table_greatest)
        if (name := _AT_MIDDLE[curve]) in given:
            rise, table_rise = greatest - own[name], table_greatest - table[name]
            factor = _ratio(rise, table_rise, 0.0)
            row["factor_below"], row["factor_above"] = _ratio(own[name], table[name]), factor
            row["offset"] = own[name] - factor * table[name]
            row["ramp"] = np.where(table_rise > 1e-9, 0.0, _ratio(rise, top - middle, 0.0))
    return rows


def _ratio(upper: Floats, lower: Floats, otherwise: float = 1.0) -> Floats:
    return np.asarray(
        np.divide(upper, lower, np.full(len(lower), otherwise), where=abs(lower) > 1e-6)
    )
