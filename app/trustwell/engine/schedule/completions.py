"""A well's connections, as COMPDAT gives them and COMPORD orders them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from trustwell.deck.record import Record
from trustwell.deck.schedule.connection_records import ConnectionRecord, read_compdat
from trustwell.engine.keywords import Omissions
from trustwell.reservoir.model import Reservoir

_ACROSS = {"X": "YZ", "Y": "ZX", "Z": "XY"}
_LEAST_RESISTANCE = 0.1


@dataclass
class Completion:
    """`ijk` counts from 1, and `cell` is the position among the active cells."""

    ijk: tuple[int, int, int]
    cell: int
    depth: float
    factor: float
    is_open: bool
    number: int = 0
    """By the order in which the well got its connections, unless COMPLUMP gives another."""


def read_completions(
    record: Record, head: tuple[int, int], reservoir: Reservoir, omissions: Omissions
) -> Iterator[Completion]:
    """Those of one COMPDAT record. Simulators drop the ones in inactive cells."""
    given, (nx, ny, nz) = read_compdat(record), reservoir.grid.dimensions
    for i, j, k in given.cells_within(head, (nx, ny, nz), record):
        cell = int(reservoir.grid.active_index[i - 1 + nx * (j - 1 + ny * (k - 1))])
        if cell < 0:
            continue
        if given.table > 0 and given.table != _value(reservoir, "SATNUM", cell, 1):
            omissions.decline(record, "a saturation table (item 7) other than the cell's own")
        factor = given.factor or _peaceman(record, given, reservoir, cell, omissions)
        depth = _value(reservoir, "DEPTH", cell)
        yield Completion((i, j, k), cell, depth, factor, given.status != "SHUT")


def _value(reservoir: Reservoir, name: str, cell: int, default: float = math.nan) -> float:
    values = reservoir.properties.get(name)
    return default if values is None else float(values[cell])


def _peaceman(
    record: Record, given: ConnectionRecord, reservoir: Reservoir, cell: int, omissions: Omissions
) -> float:
    axis = given.direction if given.direction in _ACROSS else "Z"
    size = {name: _value(reservoir, "D" + name, cell) for name in "XYZ"}
    size["Z"] *= _value(reservoir, "NTG", cell, 1.0)
    (k1, d1), (k2, d2) = ((_value(reservoir, "PERM" + n, cell), size[n]) for n in _ACROSS[axis])
    if math.isnan(k1 + k2 + d1 + d2):
        omissions.decline(record, "a default connection factor without cell sizes in the INIT file")
        return 0.0
    if k1 * k2 <= 0:
        return 0.0
    kh = given.kh or math.sqrt(k1 * k2) * size[axis]
    ratio = math.sqrt(k2 / k1)
    outer = 0.28 * math.sqrt(ratio * d1**2 + d2**2 / ratio) / (ratio**0.5 + ratio**-0.5)
    outer = outer if given.outer_radius is None else given.outer_radius
    radius = (0.3048 / reservoir.units.metres if given.diameter is None else given.diameter) / 2
    if min(radius, outer) <= 0:
        raise record.error("the diameter and the equivalent radius must be over 0")
    resistance = math.log(outer / min(radius, outer)) + given.skin
    if resistance <= 0:
        omissions.decline(record, "a bore or a negative skin that is too large for its cell")
        resistance = _LEAST_RESISTANCE
    return reservoir.units.darcy * 2 * math.pi * kh / resistance


def in_order(completions: list[Completion], order: str, head: tuple[int, int]) -> list[Completion]:
    """From the heel. TRACK goes to the nearest column each time, then to the nearest depth."""
    if order == "INPUT":
        return completions
    if order == "DEPTH":
        return sorted(completions, key=lambda completion: completion.depth)
    left, path = list(completions), []
    (i, j), depth = head, 0.0
    while left:
        gaps = [((c.ijk[0] - i) ** 2 + (c.ijk[1] - j) ** 2, abs(c.depth - depth)) for c in left]
        path.append(left.pop(gaps.index(min(gaps))))
        (i, j, _), depth = path[-1].ijk, path[-1].depth
    return path
