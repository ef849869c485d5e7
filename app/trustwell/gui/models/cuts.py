"""Flat pictures of a grid: its cells as quadrilaterals in a layer or a vertical section."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.gui.models.loaded_field import AROUND, Field, outlines
from trustwell.gui.models.section_line import Trace


@dataclass(frozen=True)
class Cut:
    """A layer, whole columns, an I or J slice (`index` from 0), or the curtain under `trace`."""

    kind: Literal["layer", "sum", "average", "I", "J", "curtain"]
    index: int = 0
    trace: Trace | None = None

    @property
    def of_columns(self) -> bool:
        return self.kind in ("sum", "average")


@dataclass(frozen=True, eq=False)
class Shapes:
    """`quads` is (n, 4, 2). For whole columns, `cells` are those of the first layer."""

    cells: Ints
    quads: Floats


def shapes_of(field: Field, cut: Cut) -> Shapes:
    grid = field.grid
    nx, ny, nz = grid.dimensions
    if cut.of_columns:
        columns = np.flatnonzero(grid.active.reshape(nz, -1).any(axis=0))
        return Shapes(columns, field.footprints[1, columns])
    if cut.trace is None:
        cells = _active(field, np.arange(nx * ny) + cut.index * nx * ny)
        return Shapes(cells, outlines(grid.corners(cells)))
    if cut.kind == "curtain":
        parts = [_curtain(field, cut.trace, leg) for leg in range(len(cut.trace.corners) - 1)]
        return Shapes(
            np.concatenate([part.cells for part in parts]),
            np.concatenate([part.quads for part in parts]),
        )
    columns = cut.index + nx * np.arange(ny) if cut.kind == "I" else cut.index * nx + np.arange(nx)
    cells = _under(field, columns)
    corners = grid.corners(cells)
    near, step = (np.array([0, 2, 6, 4]), 1) if cut.kind == "I" else (np.array([0, 1, 5, 4]), 2)
    middle = (corners[:, near] + corners[:, near + step]) / 2
    return Shapes(cells, cut.trace.project(middle.reshape(-1, 3)).reshape(-1, 4, 2))


def _active(field: Field, cells: Ints) -> Ints:
    return cells[field.grid.active[cells]]


def _under(field: Field, columns: Ints) -> Ints:
    nx, ny, nz = field.grid.dimensions
    return _active(field, (columns + nx * ny * np.arange(nz)[:, None]).ravel())


def _curtain(field: Field, trace: Trace, leg: int) -> Shapes:
    origin, (first, last) = trace.points[leg], trace.distances[leg : leg + 2]
    forward = (trace.points[leg + 1] - origin) / (last - first)
    left = np.array([-forward[1], forward[0]])
    sides = (field.footprints - origin) @ left
    cells = _under(field, np.flatnonzero((sides.min((0, 2)) <= 0) & (sides.max((0, 2)) > 0)))
    corners = field.grid.corners(cells)
    here = (outlines(corners) - origin) @ left
    ahead = np.roll(here, -1, axis=1)
    # A corner on the line counts as right of it, so a line along a face shows one row of cells.
    crosses = (here > 0) != (ahead > 0)
    cut = crosses.sum(axis=1) == 2
    rows, edges = np.nonzero(crosses & cut[:, None])
    faces = []
    for face in (corners[:, :4][:, AROUND], corners[:, 4:][:, AROUND]):
        # Each face is cut where the line meets it, or layers would part where pillars slope.
        start, end = face[rows, edges], face[rows, (edges + 1) % 4]
        off, run = (start[:, :2] - origin) @ left, (start - end)[:, :2] @ left
        share = np.divide(off, run, out=np.full(len(off), 0.5), where=run != 0).clip(0, 1)
        points = start + share[:, None] * (end - start)
        along = first + (points[:, :2] - origin) @ forward
        faces.append(_clipped(along.reshape(-1, 2), points[:, 2].reshape(-1, 2), first, last))
    quads = np.concatenate([faces[0], faces[1][:, ::-1]], axis=1)
    on_leg = np.ptp(quads[..., 0], axis=1) > 0
    return Shapes(cells[cut][on_leg], quads[on_leg])


def _clipped(along: Floats, depth: Floats, first: float, last: float) -> Floats:
    """Edges (n, 2) cut off where the leg ends: (n, 2, 2)."""
    width = np.diff(along, axis=1)
    slope = np.divide(np.diff(depth, axis=1), width, out=np.zeros_like(width), where=width != 0)
    inside = np.clip(along, first, last)
    return np.stack([inside, depth + (inside - along) * slope], axis=2)
