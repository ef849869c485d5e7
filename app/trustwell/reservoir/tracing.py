"""Cuts a straight line into the pieces that lie in each cell.

The line is cut wherever it meets a face, and each piece goes to one cell that holds its middle.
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
    """In order along the line, as fractions of it. A cell may have several."""

    cells: Ints
    enter: Floats
    leave: Floats


_ORIGIN = np.zeros(3)
_NONE = Pieces(np.empty(0, np.int64), np.empty(0), np.empty(0))


def trace(pillars: Pillars, index: CellIndex, start: Floats, end: Floats) -> Pieces:
    tolerance, whole = index.tolerance, end - start
    first, last = within_boxes(start, whole, *index.surroundings)
    if first >= last or not whole.any():
        return _NONE
    origin, step = start + first * whole, (last - first) * whole
    cells = index.cells_near(origin, step)
    corners = pillars.corners(cells) - origin
    by_corner = np.ascontiguousarray(corners.transpose(1, 0, 2))
    low, high = by_corner.min(axis=0), by_corner.max(axis=0)
    around = within_boxes(_ORIGIN, step, low - tolerance, high + tolerance)

    if are_boxes(corners):
        moving = np.abs(step) > tolerance
        cuts = _cuts(np.array([low, high])[..., moving] / step[moving], step, tolerance)
        middles = (cuts[:-1] + cuts[1:]) / 2
        owners = _owners(len(middles), *_pairs(middles, *around))
    else:
        met = around[0] <= around[1]
        cells, corners = cells[met], corners[met]
        crossings = face_crossings(corners, step)
        cuts = _cuts(crossings, step, tolerance)
        middles = (cuts[:-1] + cuts[1:]) / 2
        near, piece = _pairs(middles, np.fmin.reduce(crossings), np.fmax.reduce(crossings))
        inside = _holds(corners[near], middles[piece, None] * step, tolerance)
        owners = _owners(len(middles), near[inside], piece[inside])
        if not pillars.vertical and len(lost := np.flatnonzero(owners < 0)):
            near, piece = _pairs(middles[lost], around[0][met], around[1][met])
            points = origin + middles[lost[piece], None] * step
            inside = _between_pillars(pillars, cells[near], points, tolerance)
            owners[lost] = _owners(len(lost), near[inside], piece[inside])
    kept = owners >= 0
    cuts = first + (last - first) * cuts
    return Pieces(cells[owners[kept]], cuts[:-1][kept], cuts[1:][kept])


def cell_at(pillars: Pillars, index: CellIndex, point: Floats) -> int | None:
    cells = index.cells_near(point, np.zeros(3))
    points = np.broadcast_to(point, (len(cells), 3))
    inside = _holds(pillars.corners(cells), points, index.tolerance)
    if not inside.any() and not pillars.vertical:
        inside = _between_pillars(pillars, cells, points, index.tolerance)
    return int(cells[inside][-1]) if inside.any() else None


def _cuts(crossings: Floats, step: Floats, tolerance: Floats) -> Floats:
    """The line's ends and the crossings between. Those that only rounding sets apart become one."""
    blur = 2 / (np.abs(step) / tolerance).max()
    cuts = np.concatenate([[0.0], np.sort(crossings[(crossings > 0) & (crossings < 1 - blur)])])
    return np.concatenate([[0.0], cuts[1:][cuts[1:] - cuts[:-1] > blur], [1.0]])


def _pairs(middles: Floats, enter: Floats, leave: Floats) -> tuple[Ints, Ints]:
    """Each cell with each piece whose middle lies between its `enter` and `leave`."""
    begin = middles.searchsorted(enter)
    return ranges(begin, np.maximum(middles.searchsorted(leave, "right") - begin, 0))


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
