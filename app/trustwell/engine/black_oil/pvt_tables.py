"""The deck's PVT tables as curves. A phase that the deck lacks gets a stand-in."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.engine.black_oil.interpolation import Curves
from trustwell.engine.black_oil.layout import FLUID, Records
from trustwell.engine.constants import ATMOSPHERE, GAS_UNIT, GRAVITY, PURE_WATER
from trustwell.engine.keywords import Omissions
from trustwell.engine.table_records import (
    by_region,
    columns,
    one_of,
    slightly_compressible,
    surface_gradients,
)

SAMPLES = np.linspace(0.0, 1.0, 65) ** 1.5 * 1500
"""In atmospheres: where a formula is turned into a table, to a part in 10⁶ or better."""


_USUAL = {"water": (4e-5, 0.5), "oil": (1e-4, 1.0)}
"""Compressibility in 1/atm and viscosity in cP, for screening where a table cannot be read."""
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
        gradients = surface_gradients(deck, regions)
    fluids["oil_gradient"], fluids["water_gradient"], fluids["gas_gradient"] = gradients.T
    if "water" in deck.phases:
        _read_water(deck, fluids, omissions)
    for phase, dead, live, switch in (row for row in _PHASES if row[0] in deck.phases):
        with omissions.unless_possible(deck.last(live) or props, f"took a usual dead {phase}"):
            keyword = one_of(deck, *dead, live)
            if (keyword.name == live) != deck.declares(switch):
                omissions.decline(
                    keyword, f"this table {'without' if keyword.name == live else 'with'} {switch}"
                )
            if keyword.name == live:
                add_live = _add_live_oil if phase == "oil" else _add_wet_gas
                for fluid, table in zip(fluids, _live_tables(keyword, regions), strict=True):
                    add_live(fluid, table, curves)
                is_live[phase] = True
            else:
                records = by_region(keyword, regions)
                fluids[phase] = [
                    _add_dead(r, ATMOSPHERE[units], curves, omissions) for r in records
                ]
            continue
        # An ideal gas, or a liquid that expands a little.
        shrinkage = SAMPLES / GAS_UNIT[units] if phase == "gas" else 1 + _USUAL["oil"][0] * SAMPLES
        viscosity = 0.02 if phase == "gas" else _USUAL["oil"][1]
        fluids[phase] = curves.add(SAMPLES * ATMOSPHERE[units], shrinkage, shrinkage / viscosity)
    return fluids, is_live


def _usual_liquid(phase: str, atmosphere: float) -> tuple[float, ...]:
    compressibility, viscosity = _USUAL[phase]
    return atmosphere, 1.0, compressibility / atmosphere, viscosity, 0.0


def _read_water(deck: Deck, fluids: Records, omissions: Omissions) -> None:
    usual = _usual_liquid("water", ATMOSPHERE[deck.units.name])
    rows = [usual]
    with omissions.unless_possible(deck.last("PVTW") or deck.header("PROPS"), "took usual water"):
        records = by_region(one_of(deck, "PVTW"), len(fluids))
        rows = [slightly_compressible(record, omissions, usual) for record in records]
    reference, factor, compressibility, viscosity, change = np.transpose(rows)
    fluids["reference"], fluids["water_shrinkage"] = reference, 1 / factor
    fluids["water_compressibility"], fluids["water_viscosibility"] = compressibility, change
    fluids["water_mobility"] = 1 / (factor * viscosity)


def exponential(x: Floats) -> Floats:
    """To second order, as simulators have it."""
    return 1 + x + x * x / 2


def _add_dead(record: Record, atmosphere: float, curves: Curves, omissions: Omissions) -> int:
    if record.keyword != "PVCDO":
        pressure, factor, viscosity = columns(record, 3)
        return curves.add(pressure, *_inverted(record, factor, viscosity))
    reference, volume, compressibility, thickness, change = slightly_compressible(
        record, omissions, _usual_liquid("oil", atmosphere)
    )
    above = SAMPLES * atmosphere - reference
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
        x, factor, viscosity = numbers[1:].reshape(-1, 3).T
        rows = np.array([x, *_inverted(record, factor, viscosity)])
        if len(x) == 1 and branches:
            guide = branches[0][1]
            rows = np.vstack([x + guide[0] - guide[0, 0], rows[1:] * guide[1:] / guide[1:, :1]])
        steps = np.diff(rows[0]) * (1 if keyword.name == "PVTO" else -1)
        if not len(steps):
            raise record.error("the last record of a table needs undersaturated rows")
        if not (steps > 0).all() or (branches and not numbers[0] < branches[0][0]):
            raise record.error("the rows are out of order")
        branches.insert(0, (float(numbers[0]), rows))
    if len(branches) < 2:
        raise keyword.error("a table needs two or more records")
    if keyword.name == "PVTO" and not (np.diff([rows[0, 0] for _, rows in branches]) > 0).all():
        raise keyword.error("the bubble point must rise with Rs")
    return branches


def _add_live_oil(fluid: Records, table: list[_Branch], curves: Curves) -> None:
    rs, (pressure, *saturated) = [rs for rs, _ in table], np.array([r[:, 0] for _, r in table]).T
    first = len(curves)
    for _, (above, shrinkage, fluidity) in table:
        curves.add(above - above[0], shrinkage, fluidity)
    fluid["bubble_point"] = curves.add(rs, pressure, first + np.arange(len(rs)), first)
    fluid["saturated_rs"], fluid["oil"] = curves.add(pressure, rs), curves.add(pressure, *saturated)


def _add_wet_gas(fluid: Records, table: list[_Branch], curves: Curves) -> None:
    pressure, (rv, *saturated) = [p for p, _ in table], np.array([r[:, 0] for _, r in table]).T
    first = len(curves)
    for _, rows in table:
        if rows[0, 0] > 0:
            curves.add(rows[0, ::-1] / rows[0, 0], *rows[1:, ::-1])
        else:
            curves.add([0, 1], *rows[1:, 0])
    fluid["saturated_rv"] = curves.add(pressure, rv, first + np.arange(len(rv)), first)
    fluid["gas"] = curves.add(pressure, *saturated)
