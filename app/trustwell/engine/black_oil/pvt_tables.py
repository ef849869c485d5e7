"""The deck's PVT and rock tables as curves. A phase that the deck lacks gets a stand-in."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.engine.black_oil.interpolation import Curves
from trustwell.engine.black_oil.layout import FLUID, Records
from trustwell.engine.constants import ATMOSPHERE
from trustwell.engine.keywords import declined
from trustwell.engine.table_records import (
    by_region,
    columns,
    one_of,
    slightly_compressible,
    surface_gradients,
)

_SAMPLES = np.linspace(0.0, 1.0, 65) ** 1.5 * 1500
"""In atmospheres: where a formula is turned into a table, to a part in 10⁶ or better."""


def read_fluids(deck: Deck, regions: int, curves: Curves) -> Records:
    fluids = np.zeros(regions, FLUID)
    gradients = surface_gradients(deck, regions).T
    fluids["oil_gradient"], fluids["water_gradient"], fluids["gas_gradient"] = gradients
    fluids["water_shrinkage"] = 1.0
    fluids["oil"] = fluids["gas"] = curves.add([0, 1], 1.0)
    fluids["saturated_rs"] = fluids["saturated_rv"] = curves.add([0, 1], 0.0)
    if "water" in deck.phases:
        for fluid, record in zip(fluids, by_region(one_of(deck, "PVTW"), regions), strict=True):
            reference, factor, compressibility, viscosity, change = slightly_compressible(record)
            fluid["reference"], fluid["water_shrinkage"] = reference, 1 / factor
            fluid["water_compressibility"], fluid["water_viscosibility"] = compressibility, change
            fluid["water_mobility"] = 1 / (factor * viscosity)
    for phase, dead, live, switch in (
        ("oil", ("PVDO", "PVCDO"), "PVTO", "DISGAS"),
        ("gas", ("PVDG",), "PVTG", "VAPOIL"),
    ):
        if phase not in deck.phases:
            continue
        keyword = one_of(deck, *dead, live)
        if (keyword.name == live) != deck.declares(switch):
            raise declined(
                keyword, f"this table {'without' if keyword.name == live else 'with'} {switch}"
            )
        if keyword.name == live:
            add_live = _add_live_oil if phase == "oil" else _add_wet_gas
            for fluid, table in zip(fluids, _live_tables(keyword, regions), strict=True):
                add_live(fluid, table, curves)
        else:
            atmosphere = ATMOSPHERE[deck.units.name]
            fluids[phase] = [_add_dead(r, atmosphere, curves) for r in by_region(keyword, regions)]
    return fluids


def read_rock(deck: Deck, regions: int, curves: Curves) -> list[int]:
    """For each rock region, the curve of the multipliers of pore volume and transmissibility."""
    if deck.declares("ROCKCOMP"):
        return [curves.add(*columns(r, 3)) for r in by_region(one_of(deck, "ROCKTAB"), regions)]
    keyword, surface = deck.last("ROCK"), ATMOSPHERE[deck.units.name]
    if keyword is None:
        return [curves.add([0, 1], 1.0, 1.0)] * regions
    pressure = _SAMPLES * surface
    return [
        curves.add(pressure, _exponential(r.number(2, 0) * (pressure - r.number(1, surface))), 1.0)
        for r in by_region(keyword, regions)
    ]


def _exponential(x: Floats) -> Floats:
    """To second order, as simulators have it."""
    return 1 + x + x * x / 2


def _add_dead(record: Record, atmosphere: float, curves: Curves) -> int:
    if record.keyword != "PVCDO":
        pressure, factor, viscosity = columns(record, 3)
        return curves.add(pressure, *_inverted(record, factor, viscosity))
    reference, volume, compressibility, thickness, change = slightly_compressible(record)
    above = _SAMPLES * atmosphere - reference
    fluidity = _exponential((compressibility - change) * above) / (volume * thickness)
    return curves.add(above + reference, _exponential(compressibility * above) / volume, fluidity)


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
