"""Cuts a straight line into the pieces that lie in each cell.

The line is cut wherever it meets a face, and each piece goes to one cell that holds its middle.
So a piece on a face, an edge or the grid's boundary is counted once, and cells need not be convex.
"""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.reservoir.hexahedra import face_crossings, local_coordinates
from trustwell.reservoir.index import CellIndex, ranges, within_boxes
from trustwell.reservoir.pillars import Pillars


@dataclass(frozen=True, eq=False)
class Pieces:
    """In order along the line, as fractions of it. A cell may have several."""

    cells: Ints
    enter: Floats
    leave: Floats


_NONE = Pieces(np.empty(0, np.int64), np.empty(0), np.empty(0))


def trace(pillars: Pillars, index: CellIndex, start: Floats, end: Floats) -> Pieces:
    tolerance = index.tolerance
    margin = 0.01 * (index.bounds[1] - index.bounds[0])
    first, last = within_boxes(
        start, end - start, index.bounds[0] - margin, index.bounds[1] + margin
    )
    if first >= last or (start == end).all():
        return _NONE
    origin, step = start + first * (end - start), (last - first) * (end - start)
    cells = index.cells_near(origin, step)
    corners = pillars.corners(cells) - origin
    by_corner = np.ascontiguousarray(corners.transpose(1, 0, 2))
    low, high = by_corner.min(axis=0) - tolerance, by_corner.max(axis=0) + tolerance
    enter, leave = within_boxes(np.zeros(3), step, low, high)
    met = enter <= leave
    if not met.any():
        return _NONE
    cells, corners, enter, leave = cells[met], corners[met], enter[met], leave[met]

    cuts = _cuts(corners, step, tolerance)
    middles = (cuts[:-1] + cuts[1:]) / 2
    begin = middles.searchsorted(enter)
    near, piece = ranges(begin, middles.searchsorted(leave, "right") - begin)
    points = middles[piece, None] * step
    inside = _holds(corners[near], points, tolerance)
    # Among cells that share a piece the last wins, as if cells were half-open.
    owners = np.full(len(middles), -1)
    np.maximum.at(owners, piece[inside], near[inside])
    if not pillars.vertical and (lost := owners[piece] < 0).any():
        near, piece = near[lost], piece[lost]
        inside = _between_pillars(pillars, cells[near], origin + points[lost], tolerance)
        np.maximum.at(owners, piece[inside], near[inside])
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


def _cuts(corners: Floats, step: Floats, tolerance: Floats) -> Floats:
    """Where the line meets faces, and its ends. Cuts that only rounding sets apart become one."""
    length = float(np.linalg.norm(step))
    crossings = face_crossings(corners, step / length) / length
    blur = 2 / (np.abs(step) / tolerance).max()
    cuts = np.concatenate([[0.0], np.sort(crossings[(crossings > 0) & (crossings < 1 - blur)])])
    return np.concatenate([[0.0], cuts[1:][cuts[1:] - cuts[:-1] > blur], [1.0]])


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
