"""The faces between a reservoir's active cells."""

from collections import Counter

import numpy as np

from trustwell.arrays import Ints
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.engine.keywords import Omissions
from trustwell.engine.solvers.hierarchy import Graph
from trustwell.reservoir.model import Reservoir


def faces_of(reservoir: Reservoir) -> tuple[Graph, Ints]:
    """In natural order, not yet unique or sorted; and the axis, 0 to 2, that each face crosses."""
    grid, nnc = reservoir.grid, reservoir.nnc
    nx, ny, nz = grid.dimensions
    index = np.asarray(grid.active_index, np.int64).reshape(nz, ny, nx)
    east, north, below = np.full((3, nz, ny, nx), -1)
    east[:, :, :-1], north[:, :-1] = index[:, :, 1:], index[:, 1:]
    # Flow writes a connection across pinched-out cells as the upper cell's TRANZ.
    for k in reversed(range(nz - 1)):
        below[k] = np.where(index[k + 1] >= 0, index[k + 1], below[k + 1])
    active, size = index >= 0, len(grid.active_cells)
    upper, lower = np.sort([index.ravel()[nnc.first], index.ravel()[nnc.second]], axis=0)
    # That TRANZ includes any NNC between the same two cells.
    is_bridge = (below[active][upper] == lower) & (abs(nnc.second - nnc.first) > nx * ny)
    is_counted = is_bridge & (reservoir.properties["TRANZ"][upper] > 0)
    first = np.concatenate([*[np.arange(size)] * 3, index.ravel()[nnc.first]])
    second = np.concatenate([east[active], north[active], below[active], index.ravel()[nnc.second]])
    regular = [reservoir.properties["TRAN" + axis] for axis in "XYZ"]
    weight = np.concatenate([*regular, nnc.transmissibility * ~is_counted], dtype=float)
    apart = grid.ijk(nnc.first) != grid.ijk(nnc.second)
    axis = np.concatenate([np.repeat(np.arange(3), size), apart.argmax(axis=1)])
    kept = (second >= 0) & (weight > 0)
    return Graph(size, first[kept], second[kept], weight[kept]), axis[kept].astype(np.int8)


def check_connections(deck: Deck, reservoir: Reservoir, omissions: Omissions) -> None:
    """Declines the NNCs that Flow simulates with one transmissibility and writes with another."""
    (nx, ny, _), nnc, active = reservoir.grid.dimensions, reservoir.nnc, reservoir.grid.active

    def pairs(name: str) -> list[tuple[tuple[int, int], Record]]:
        found = []
        for record in (record for keyword in deck.find(name) for record in keyword.records):
            ijk = [record.integer(item, 1) - 1 for item in range(1, 7)]
            first, second = sorted(i + nx * (j + ny * k) for i, j, k in (ijk[:3], ijk[3:]))
            distance = sum(abs(one - other) for one, other in zip(ijk[:3], ijk[3:], strict=True))
            is_inside = first >= 0 and second < len(active)
            if distance > 1 and is_inside and active[first] and active[second]:
                found.append(((first, second), record))
        return found

    given = [] if deck.has("NONNC") else pairs("NNC")
    edited = {pair for pair, _ in pairs("EDITNNC")} if given else set()
    counts = Counter((pair, record.number(7)) for pair, record in given if pair in edited)
    for pair, record in given:
        if counts[pair, record.number(7)] > 1:
            omissions.decline(record, "EDITNNC on a connection that is given twice alike")
        if pair in edited and deck.has("MULTREGT"):
            omissions.decline(record, "EDITNNC on a given connection, together with MULTREGT")
        column = active[pair[0] : pair[1] + 1 : nx * ny]
        if (pair[1] - pair[0]) % (nx * ny) == 0 and column.sum() == 2 and deck.has("PINCH"):
            omissions.decline(record, "a connection that PINCH may make too")
        is_next = pair[1] - pair[0] in (1, nx) and record.number(7, 0.0) > 0
        if is_next and not (np.isin(nnc.first, pair) & np.isin(nnc.second, pair)).any():
            omissions.decline(record, "a connection from the end of a row to the start of the next")
