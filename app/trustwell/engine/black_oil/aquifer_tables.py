"""Reads AQUCT, AQUTAB, AQUFETP and AQUANCON as OPM Flow understands them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.engine.black_oil.layout import Records
from trustwell.engine.constants import CUBE
from trustwell.engine.keywords import Omissions
from trustwell.engine.table_records import columns
from trustwell.reservoir.hexahedra import cell_axes, extents
from trustwell.reservoir.model import Reservoir

_INFINITE_AQUIFER = np.array(
    [
        """.01 .05 .1 .15 .2 .25 .3 .4 .5 .6 .7 .8 .9 1 1.5 2 2.5 3 4 5 6 7 8 9 10 15 20 25 30 40 50
        60 70 80 90 100 150 200 250 300 400 500 600 700 800 900 1000 2000 5000 8000
        10000""".split(),  # noqa: SIM905
        """.112 .229 .315 .376 .424 .469 .503 .564 .616 .659 .702 .735 .772 .802 .927 1.02 1.101
        1.169 1.275 1.362 1.436 1.5 1.556 1.604 1.651 1.829 1.96 2.067 2.147 2.282 2.388 2.476 2.55
        2.615 2.672 2.723 2.921 3.064 3.173 3.263 3.406 3.516 3.608 3.684 3.75 3.809
        3.86 4.1802 4.635 4.8731 4.9815""".split(),  # noqa: SIM905
    ],
    float,
)
"""Dimensionless time and pressure at a constant rate: van Everdingen and Hurst (1949).

The rows beyond 1000 are where Flow has them."""
_FETKOVICH = np.array([[0.0, 1.0], [1.0, 2.0]])
"""A tank behind a productivity index is the Carter–Tracy aquifer whose influence is 1 + t."""
_FACES = {
    name + sign: (axis, -1 if sign == "-" else 1)
    for axis, names in enumerate(("IX", "JY", "KZ"))
    for name in names
    for sign in ("", "+", "-")
}


@dataclass(frozen=True, eq=False)
class Aquifer:
    """Arrays have an entry for each connected cell."""

    capacity: float
    """The influx constant β: volume for each unit of pressure."""
    time_constant: float
    influence: Floats
    """(2, rows): dimensionless time and pressure."""
    cells: Ints
    shares: Floats
    at_rest: Floats
    """The water pressure at which the cell takes nothing from the untouched aquifer."""


def read_aquifers(
    deck: Deck, reservoir: Reservoir, fluids: Records, water: Floats, omissions: Omissions
) -> tuple[Aquifer, ...]:
    """`water` is (2, cells): the initial pressure and gradient of the water."""
    records = [record for keyword in deck.find("AQUFETP", "AQUCT") for record in keyword.records]
    aquifers = []
    for record in records:
        with omissions.unless_possible(record, "left out this aquifer"):
            if "water" not in deck.phases:
                raise record.error("an aquifer needs the phase WATER")
            if sum(other.integer(1) == record.integer(1) for other in records) > 1:
                raise record.error(f"the aquifer {record.integer(1)} is defined twice")
            areas = _areas(deck, reservoir, record.integer(1, 0), omissions)
            if areas.any():
                aquifers.append(_aquifer(deck, record, reservoir, areas, fluids, water))
    return tuple(aquifers)


def _aquifer(
    deck: Deck, record: Record, reservoir: Reservoir, areas: Floats, fluids: Records, water: Floats
) -> Aquifer:
    cells, is_tank = np.flatnonzero(areas), record.keyword == "AQUFETP"
    shares, datum = areas[cells] / areas.sum(), record.number(2)
    table = record.integer(7 if is_tank else 10, 1)
    if datum is None or not 1 <= table <= len(fluids):
        raise record.error("an aquifer needs a datum depth, and a table of PVTW that is there")
    fluid, below = fluids[table - 1], reservoir.properties["DEPTH"][cells].astype(float) - datum
    pressure = record.number(3, float(shares @ (water[0, cells] - water[1, cells] * below)))
    above = pressure - fluid["reference"]
    shrinkage = fluid["water_shrinkage"] / (1 - fluid["water_compressibility"] * above)
    at_rest = pressure + fluid["water_gradient"] * shrinkage * below
    if is_tank:
        capacity = _positive(record, 4) * _positive(record, 5)
        return Aquifer(
            capacity, capacity / _positive(record, 6), _FETKOVICH, cells, shares, at_rest
        )
    viscosity = fluid["water_shrinkage"] / fluid["water_mobility"]
    viscosity *= 1 + fluid["water_viscosibility"] * above
    storage = _positive(record, 5, 1.0) * _positive(record, 6) * _positive(record, 7) ** 2
    storage *= CUBE[deck.units.name]
    capacity = np.radians(_positive(record, 9, 360.0)) * _positive(record, 8) * storage
    time_constant = viscosity * storage / (_positive(record, 4) * deck.units.darcy)
    return Aquifer(capacity, time_constant, _influence(deck, record), cells, shares, at_rest)


def _positive(record: Record, item: int, default: float = 0.0) -> float:
    if not (number := record.number(item, default)) > 0:
        raise record.error(f"item {item} must be a number over 0")
    return number


def _influence(deck: Deck, record: Record) -> Floats:
    """Table 1 is built in, so AQUTAB begins with table 2."""
    number, keyword = record.integer(11, 1), deck.last("AQUTAB")
    if number == 1:
        return _INFINITE_AQUIFER
    given = keyword.records[: max(number - 1, 0)] if keyword else ()
    if len(given) != number - 1 or not any(table.items for table in given):
        raise record.error(f"AQUTAB has no influence table {number}")
    table = next(table for table in reversed(given) if table.items)
    influence = columns(table, 2)
    if (np.diff(influence[1]) < 0).any() or not influence[1, 1] > 0:
        raise table.error("the dimensionless pressure must rise with time")
    return influence


def _areas(deck: Deck, reservoir: Reservoir, number: int, omissions: Omissions) -> Floats:
    """Each cell's influx coefficient. A second record for a cell adds only an area it gives."""
    count = len(reservoir.grid.active_cells)
    areas, is_connected = np.zeros(count), np.zeros(count, bool)
    for record, cells, face_areas in _faces(deck, reservoir, number, omissions):
        given, multiplier = record.number(9), record.number(10, 1.0)
        if min(given or 0.0, multiplier) < 0:
            raise record.error("items 9 and 10 must not be negative")
        added = face_areas * ~is_connected[cells] if given is None else given
        areas[cells], is_connected[cells] = (areas[cells] + added) * multiplier, True
    if "AQUIFERA" in reservoir.properties and 0 < number < 31:
        # Flow connects cells before MINPV removes their neighbours, and marks them bit by bit.
        areas *= reservoir.properties["AQUIFERA"] >> (number - 1) & 1
    return areas


def _faces(
    deck: Deck, reservoir: Reservoir, number: int, omissions: Omissions
) -> Iterator[tuple[Record, Ints, Floats]]:
    """For each of the aquifer's records, the active cells whose face is free, and its area."""
    grid = reservoir.grid
    ijk, is_active = grid.ijk(grid.active_cells), grid.active.reshape(grid.dimensions[::-1]).T
    for record in (r for k in deck.find("AQUANCON") for r in k.records if r.integer(1) == number):
        first, last = np.reshape([record.integer(n, 0) - 1 for n in range(2, 8)], (3, 2)).T
        if (first < 0).any() or (first > last).any() or (last >= grid.dimensions).any():
            raise record.error("items 2 to 7 must be a box inside the grid")
        if record.word(8, "") not in _FACES:
            raise record.error("item 8 must be a face: I+, I-, J+, J-, K+ or K-")
        axis, way = _FACES[record.word(8, "")]
        cells = np.flatnonzero(((ijk >= first) & (ijk <= last)).all(axis=1))
        beyond = ijk[cells] + way * np.eye(3, dtype=int)[axis]
        is_inside = np.pad(is_active, 1)[tuple(beyond.T + 1)]
        if is_inside.any() and record.word(11, "NO").startswith("Y"):
            omissions.decline(record, "an aquifer's connection between two active cells")
        cells = cells[~is_inside]
        if axis == 2:
            cells = cells[~_is_bridged(reservoir, way)[cells]]
        sizes = extents(cell_axes(grid.corners(grid.active_cells[cells])))
        yield record, cells, np.delete(sizes, axis, 1).prod(axis=1)


def _is_bridged(reservoir: Reservoir, way: int) -> Bools:
    """Whether PINCH joins each cell to the next below (1) or above (−1), which covers its face."""
    grid, nnc = reservoir.grid, reservoir.nnc
    layer = grid.dimensions[0] * grid.dimensions[1]
    order = np.argsort(grid.active_cells % layer, kind="stable")
    upper, lower = grid.active_cells[order[:-1]], grid.active_cells[order[1:]]
    pairs = np.minimum(nnc.first, nnc.second) * grid.active.size + np.maximum(nnc.first, nnc.second)
    joined = np.isin(upper * grid.active.size + lower, pairs)
    joined |= reservoir.properties["TRANZ"][order[:-1]] > 0
    bridged = np.zeros(len(order), bool)
    bridged[order[:-1] if way > 0 else order[1:]] = joined & (upper % layer == lower % layer)
    return bridged
