"""The deck's PVT tables as curves. A phase that the deck lacks gets a stand-in."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.engine.black_oil.gas_at_low_pressure import low_pressure_rows
from trustwell.engine.black_oil.interpolation import Curves, extended_lines
from trustwell.engine.black_oil.layout import FLUID, Records
from trustwell.engine.constants import ATMOSPHERE, GAS_UNIT, GRAVITY, PURE_WATER
from trustwell.engine.keywords import Omissions
from trustwell.engine.table_records import (
    by_region,
    columns,
    fill_defaults,
    one_of,
    slightly_compressible,
    surface_gradients,
)

SAMPLES = np.linspace(0.0, 1.0, 65) ** 1.5 * 1500
"""In atmospheres: where a formula is turned into a table, to a part in 10⁶ or better."""
_PHASES = (("oil", ("PVDO", "PVCDO"), "PVTO", "DISGAS"), ("gas", ("PVDG",), "PVTG", "VAPOIL"))


def read_fluids(
    deck: Deck, regions: int, curves: Curves, omissions: Omissions
) -> tuple[Records, dict[str, bool]]:
    """And for oil and gas, whether it can hold some of the other."""
    is_live = {"oil": False, "gas": False}
    fluids, units, props = np.zeros(regions, FLUID), deck.units.name, deck.header("PROPS")
    fluids["saturated_rs"] = fluids["saturated_rv"] = curves.add([0, 1], 0.0)
    fluids["oil"] = fluids["gas"] = curves.add([0, 1], 1.0)
    fluids["water_shrinkage"] = 1.0
    gradients = GRAVITY[units] * PURE_WATER[units] * np.array([[0.8, 1.0, GAS_UNIT[units] / 1e3]])
    with omissions.unless_possible(props, "took usual densities"):
        gradients = surface_gradients(deck, regions, omissions)
    fluids["oil_gradient"], fluids["water_gradient"], fluids["gas_gradient"] = gradients.T
    if "water" in deck.phases:
        _read_water(deck, fluids, omissions)
    for phase, dead, live, switch in (row for row in _PHASES if row[0] in deck.phases):
        with omissions.unless_possible(deck.last(live) or props, f"took a usual dead {phase}"):
            keyword = one_of(deck, *dead, live)
            is_live[phase] = keyword.name == live and deck.declares(switch)
            if keyword.name == "PVTO":
                for fluid, table in zip(fluids, _live_tables(keyword, regions), strict=True):
                    _add_live_oil(fluid, table, curves, is_live[phase])
            elif keyword.name == "PVTG":
                for fluid, table in zip(fluids, _live_tables(keyword, regions), strict=True):
                    _add_wet_gas(fluid, _padded(table, units), curves, is_live[phase])
            else:
                records = by_region(keyword, regions)
                fluids[phase] = [_add_dead(r, units, curves, omissions) for r in records]
            continue
        is_live[phase] = False
        # An ideal gas, or a liquid that expands a little.
        shrinkage = SAMPLES / GAS_UNIT[units] if phase == "gas" else 1 + 1e-4 * SAMPLES
        viscosity = 0.02 if phase == "gas" else 1.0
        fluids[phase] = curves.add(SAMPLES * ATMOSPHERE[units], shrinkage, shrinkage / viscosity)
    return fluids, is_live


def _read_water(deck: Deck, fluids: Records, omissions: Omissions) -> None:
    units = deck.units.name
    rows: list[tuple[float, ...]] = [(ATMOSPHERE[units], 1.0, 4e-5 / ATMOSPHERE[units], 0.5, 0.0)]
    with omissions.unless_possible(deck.last("PVTW") or deck.header("PROPS"), "took usual water"):
        records = by_region(one_of(deck, "PVTW"), len(fluids))
        rows = [slightly_compressible(record, units, omissions) for record in records]
    reference, factor, compressibility, viscosity, change = np.transpose(rows)
    fluids["reference"], fluids["water_shrinkage"] = reference, 1 / factor
    fluids["water_compressibility"], fluids["water_viscosibility"] = compressibility, change
    fluids["water_mobility"] = 1 / (factor * viscosity)


def exponential(x: Floats) -> Floats:
    """To second order, as simulators have it."""
    return 1 + x + x * x / 2


def _add_dead(record: Record, units: str, curves: Curves, omissions: Omissions) -> int:
    if record.keyword != "PVCDO":
        pressure, factor, viscosity = columns(record, 3)
        rows = np.array([pressure, *_inverted(record, factor, viscosity)])
        if record.keyword == "PVDG":
            rows = np.hstack([low_pressure_rows(rows, units), rows])
        return curves.add(*rows)
    reference, volume, compressibility, thickness, change = slightly_compressible(
        record, units, omissions
    )
    above = SAMPLES * ATMOSPHERE[units] - reference
    fluidity = exponential((compressibility - change) * above) / (volume * thickness)
    return curves.add(above + reference, exponential(compressibility * above) / volume, fluidity)


def _inverted(record: Record, factor: Floats, viscosity: Floats) -> tuple[Floats, Floats]:
    if not min(factor.min(), viscosity.min()) > 0:
        raise record.error("volume factors and viscosities must be given, and over 0")
    return 1 / factor, 1 / (factor * viscosity)


_Branch = tuple[float, Floats]
"""A record of PVTO or PVTG: its Rs or pressure; and rows of pressure or Rv, b and fluidity."""


def _live_tables(keyword: Keyword, regions: int) -> list[list[_Branch]]:
    """An empty record ends a region's table, and an empty table repeats the one before."""
    tables: list[list[_Branch]] = []
    records: list[Record] = []
    for record in keyword.records:
        if record.items:
            records.append(record)
        elif records or tables:
            tables.append(_branches(keyword, records) if records else tables[-1])
            records = []
    tables += [_branches(keyword, records)] if records else []
    if len(tables) < regions:
        raise keyword.error(f"cells use region {regions}, but there are {len(tables)} tables")
    return tables[:regions]


def _branches(keyword: Keyword, records: list[Record]) -> list[_Branch]:
    """A record with only its saturated row changes by the ratios of the next that has more."""
    branches: list[_Branch] = []
    for record in reversed(records):
        numbers = record.numbers()
        if len(numbers) < 4 or len(numbers) % 3 != 1:
            raise record.error("a record needs one number and then rows of three")
        rows, way = numbers[1:].reshape(-1, 3).T.copy(), 1 if keyword.name == "PVTO" else -1
        if np.isnan([numbers[0], *rows[0]]).any():
            raise record.error("pressures, Rs and Rv must be given")
        if (np.diff(rows[0]) * way <= 0).any() or (branches and numbers[0] >= branches[0][0]):
            raise record.error("the rows are out of order")
        fill_defaults(record, rows[:, ::way])
        rows[1:] = _inverted(record, *rows[1:])
        if rows.shape[1] == 1:
            if not branches:
                raise record.error("the last record of a table needs undersaturated rows")
            rows = _extended(rows, branches[0][1])
        branches.insert(0, (float(numbers[0]), rows))
    if len(branches) < 2:
        raise keyword.error("a table needs two or more records")
    if keyword.name == "PVTO" and not (np.diff([rows[0, 0] for _, rows in branches]) > 0).all():
        raise keyword.error("the bubble point must rise with Rs")
    return branches


def _extended(saturated: Floats, guide: Floats) -> Floats:
    steps, ratios = guide[0] - guide[0, 0], guide[1:] / guide[1:, :1]
    return np.vstack([saturated[0] + steps, saturated[1:] * ratios])


def _padded(table: list[_Branch], units: str) -> list[_Branch]:
    saturated = np.array([[pressure, *rows[1:, 0], rows[0, 0]] for pressure, rows in table]).T
    added = [
        (float(pressure), _extended(np.array([[rv], [shrinkage], [fluidity]]), table[0][1]))
        for pressure, shrinkage, fluidity, rv in low_pressure_rows(saturated, units).T
    ]
    return added + table


def _without_gas(first: _Branch, second: _Branch) -> Floats:
    """The first two branches of PVTO, extended to an Rs of 0."""
    share = first[0] / (first[0] - second[0])
    above = np.union1d(*(rows[0] - rows[0, 0] for _, rows in (first, second)))
    above = above[np.diff(above, prepend=-1.0) > 1e-6]
    one, other = (
        np.vstack([rows[0, 0] + above, extended_lines(rows, rows[0, 0] + above)])
        for _, rows in (first, second)
    )
    return np.asarray(one + share * (other - one))


def _add_live_oil(fluid: Records, table: list[_Branch], curves: Curves, dissolves: bool) -> None:
    if not dissolves:
        fluid["oil"] = curves.add(*_without_gas(*table[:2]))
        return
    rs, (pressure, *saturated) = [rs for rs, _ in table], np.array([r[:, 0] for _, r in table]).T
    first = len(curves)
    for _, (above, shrinkage, fluidity) in table:
        curves.add(above - above[0], shrinkage, fluidity)
    fluid["bubble_point"] = curves.add(rs, pressure, first + np.arange(len(rs)), first)
    fluid["saturated_rs"], fluid["oil"] = curves.add(pressure, rs), curves.add(pressure, *saturated)


def _add_wet_gas(fluid: Records, table: list[_Branch], curves: Curves, vaporises: bool) -> None:
    pressure, (rv, *saturated) = [p for p, _ in table], np.array([r[:, 0] for _, r in table]).T
    if not vaporises:
        dry = np.hstack([extended_lines(rows[:, ::-1], np.zeros(1)) for _, rows in table])
        fluid["gas"] = curves.add(pressure, *dry)
        return
    first = len(curves)
    for _, rows in table:
        if rows[0, 0] > 0:
            curves.add(rows[0, ::-1] / rows[0, 0], *rows[1:, ::-1])
        else:
            curves.add([0, 1], *rows[1:, 0])
    fluid["saturated_rv"] = curves.add(pressure, rv, first + np.arange(len(rv)), first)
    fluid["gas"] = curves.add(pressure, *saturated)
