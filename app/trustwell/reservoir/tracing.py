"""Cuts a path of straight lines into the pieces that lie in each cell.

A line is cut wherever it meets a face, and each piece goes to one cell that holds its middle.
So a piece on a face, an edge or the grid's boundary is counted once, and cells need not be convex.
"""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.reservoir.cell_index import CellIndex, ranges, within_boxes
from trustwell.reservoir.hexahedra import are_boxes, face_crossings, local_coordinates
from trustwell.reservoir.pillars import Pillars


@dataclass(frozen=True, eq=False)
class Pieces:
    """In order along the path, as fractions of their lines. A cell may have several."""

    cells: Ints
    enter: Floats
    leave: Floats
    lines: Ints
    """Which of the path's lines each piece is of."""


_ORIGIN = np.zeros(3)
_NONE = Pieces(np.empty(0, np.int64), np.empty(0), np.empty(0), np.empty(0, np.int64))


def trace(pillars: Pillars, index: CellIndex, path: Floats) -> Pieces:
    """All lines of the path (m, 3) at once, as a curve has hundreds."""
    tolerance, wholes = index.tolerance, path[1:] - path[:-1]
    first, last = within_boxes(path[:-1], wholes, *index.surroundings)
    numbers = np.flatnonzero((first < last) & wholes.any(axis=1))
    if not len(numbers):
        return _NONE
    first, share = first[numbers], (last - first)[numbers]
    origins = path[numbers] + first[:, None] * wholes[numbers]
    steps = share[:, None] * wholes[numbers]
    lines, cells = index.cells_near(origins, steps)
    corners, own_steps = pillars.corners(cells) - origins[lines, None], steps[lines]
    by_corner = np.ascontiguousarray(corners.transpose(1, 0, 2))
    low, high = by_corner.min(axis=0), by_corner.max(axis=0)
    around = within_boxes(_ORIGIN, own_steps, low - tolerance, high + tolerance)

    if are_boxes(corners):
        moving = np.where(np.abs(own_steps) > tolerance, own_steps, np.nan)
        crossings = np.hstack([low / moving, high / moving]).T
        of_line, enter, leave = _cuts(lines, crossings, steps, tolerance)
        owners = _owners(len(enter), *_pairs(of_line, (enter + leave) / 2, lines, *around))
    else:
        met = around[0] <= around[1]
        lines, cells, corners = lines[met], cells[met], corners[met]
        crossings = face_crossings(corners, own_steps[met])
        of_line, enter, leave = _cuts(lines, crossings, steps, tolerance)
        middles = (enter + leave) / 2
        offsets = middles[:, None] * steps[of_line]
        reach = np.fmin.reduce(crossings), np.fmax.reduce(crossings)
        near, piece = _pairs(of_line, middles, lines, *reach)
        inside = _holds(corners[near], offsets[piece], tolerance)
        owners = _owners(len(middles), near[inside], piece[inside])
        if not pillars.vertical and len(lost := np.flatnonzero(owners < 0)):
            reach = around[0][met], around[1][met]
            near, piece = _pairs(of_line[lost], middles[lost], lines, *reach)
            points = origins[lines[near]] + offsets[lost[piece]]
            inside = _between_pillars(pillars, cells[near], points, tolerance)
            owners[lost] = _owners(len(lost), near[inside], piece[inside])
    kept = owners >= 0
    of_line = of_line[kept]
    enter, leave = (first[of_line] + share[of_line] * ends[kept] for ends in (enter, leave))
    return Pieces(cells[owners[kept]], enter, leave, numbers[of_line])


def cell_at(pillars: Pillars, index: CellIndex, point: Floats) -> int | None:
    _, cells = index.cells_near(point[None], _ORIGIN[None])
    points = np.broadcast_to(point, (len(cells), 3))
    inside = _holds(pillars.corners(cells), points, index.tolerance)
    if not inside.any() and not pillars.vertical:
        inside = _between_pillars(pillars, cells, points, index.tolerance)
    return int(cells[inside][-1]) if inside.any() else None


def _cuts(
    lines: Ints, crossings: Floats, steps: Floats, tolerance: Floats
) -> tuple[Ints, Floats, Floats]:
    """Each piece's line, start and end. Crossings that only rounding sets apart become one."""
    blur = 2 / (np.abs(steps) / tolerance).max(axis=1)
    inner = (crossings > 0) & (crossings < 1 - blur[lines])
    of_line = np.concatenate([np.arange(len(steps)), lines[inner.nonzero()[1]]])
    cuts = np.concatenate([np.zeros(len(steps)), crossings[inner]])
    order = np.lexsort([cuts, of_line])
    of_line, cuts = of_line[order], cuts[order]
    kept = cuts == 0
    kept[1:] |= cuts[1:] - cuts[:-1] > blur[of_line[1:]]
    of_line, enter = of_line[kept], cuts[kept]
    leave = np.append(enter[1:], 0.0)
    return of_line, enter, np.where(leave == 0, 1.0, leave)


def _pairs(
    of_line: Ints, middles: Floats, lines: Ints, enter: Floats, leave: Floats
) -> tuple[Ints, Ints]:
    """Each cell with each piece of its line whose middle lies between its `enter` and `leave`."""
    places = 2 * of_line + middles
    begin = places.searchsorted(2 * lines + np.maximum(enter, 0))
    end = places.searchsorted(2 * lines + np.minimum(leave, 1), "right")
    return ranges(begin, np.maximum(end - begin, 0))


def _owners(count: int, cells: Ints, pieces: Ints) -> Ints:
    """Among cells that share a piece the last wins, as if cells were half-open. −1 for none."""
    owners = np.full(count, -1)
    np.maximum.at(owners, pieces, cells)
    return owners


def _holds(corners: Floats, points: Floats, tolerance: Floats) -> Bools:
    return np.asarray((np.abs(local_coordinates(corners, points)[1]) <= tolerance).all(axis=1))


def _between_pillars(pillars: Pillars, cells: Ints, points: Floats, tolerance: Floats) -> Bools:
    """Whether points lie in cells whose sides are ruled level from pillar to pillar.

    Across a fault between pillars that are not in one plane, the faces of the two sides do not
    quite meet. These sides do, so the sliver between the faces is given to a cell.
    """
    nx, ny, _ = pillars.dimensions
    corners = pillars.corners(cells)
    corners[:, :4, :2] = corners[:, 4:, :2] = pillars.plan(cells % (nx * ny), points[:, 2:])
    return _holds(corners, points, tolerance)
