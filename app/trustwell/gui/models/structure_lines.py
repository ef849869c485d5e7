"""Where faults and fluid contacts cross a map or a section."""

from dataclasses import dataclass, field

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.deck.faults_and_contacts import Fault
from trustwell.gui.models.cuts import Cut, Shapes
from trustwell.gui.models.loaded_field import AROUND, Field
from trustwell.gui.models.section_line import Trace


@dataclass(frozen=True, eq=False)
class Structure:
    """By name, line segments (n, 2, 2) in the picture's coordinates."""

    faults: dict[str, Floats] = field(default_factory=dict)
    contacts: dict[str, Floats] = field(default_factory=dict)


def structure_of(field: Field, cut: Cut, shapes: Shapes) -> Structure:
    """On a map of whole columns, both are drawn where they meet the top of the reservoir."""
    faults = {fault.name: _fault_lines(field, fault, cut) for fault in field.faults}
    contacts = {}
    if field.contacts:
        cells = field.top_cells[shapes.cells] if cut.of_columns else shapes.cells
        depths = shapes.quads[..., 1]
        if cut.trace is None:
            corners = field.grid.corners(cells)[..., 2]
            depths = corners[:, :4] if cut.of_columns else (corners[:, :4] + corners[:, 4:]) / 2
            depths = depths[:, AROUND]
        for name, levels in field.contacts.items():
            below = depths - levels[field.grid.active_index[cells], None]
            contacts[name] = _zero_lines(shapes.quads, below)
    return Structure(*({k: v for k, v in found.items() if len(v)} for found in (faults, contacts)))


def fault_faces(field: Field, cells: Ints, sides: Ints) -> Floats:
    """(n, 2, 2, 3): the top and the bottom edge of each face."""
    ends = np.array(AROUND)[(sides[:, None] + (0, 1)) % 4]
    corners = ends[:, None, :] + np.array([[0], [4]])
    return np.asarray(field.grid.corners(cells)[np.arange(len(cells))[:, None, None], corners])


def topmost(field: Field, fault: Fault) -> Ints:
    """Indices of the fault's highest face in each column."""
    nx, ny, _ = field.grid.dimensions
    return np.unique(4 * (fault.cells % (nx * ny)) + fault.sides, return_index=True)[1]


def _fault_lines(field: Field, fault: Fault, cut: Cut) -> Floats:
    if cut.trace is not None:
        return _in_section(fault_faces(field, fault.cells, fault.sides), cut.trace)
    nx, ny, _ = field.grid.dimensions
    if cut.of_columns:
        chosen = topmost(field, fault)
        columns, sides = fault.cells[chosen, None] % (nx * ny), fault.sides[chosen, None]
        return np.asarray(field.footprints[1][columns, (sides + np.array([0, 1])) % 4])
    chosen = np.flatnonzero(fault.cells // (nx * ny) == cut.index)
    faces = fault_faces(field, fault.cells[chosen], fault.sides[chosen])
    return np.asarray(faces.mean(axis=1)[..., :2])


def _in_section(faces: Floats, trace: Trace) -> Floats:
    lines = []
    for leg, origin in enumerate(trace.points[:-1]):
        first, last = trace.distances[leg : leg + 2]
        forward = (trace.points[leg + 1] - origin) / (last - first)
        left = (faces.mean(axis=1)[..., :2] - origin) @ (-forward[1], forward[0])
        crossed = (left[:, 0] > 0) != (left[:, 1] > 0)
        share = (left[crossed, 0] / (left[crossed, 0] - left[crossed, 1]))[:, None, None]
        points = faces[crossed, :, 0] * (1 - share) + faces[crossed, :, 1] * share
        along = first + (points[..., :2] - origin) @ forward
        on_leg = (first <= along[:, 0]) & (along[:, 0] <= last)
        lines.append(np.stack([along, points[..., 2]], axis=2)[on_leg])
    return np.concatenate(lines)


def _zero_lines(quads: Floats, values: Floats) -> Floats:
    """Marching squares: where values (n, 4), given at the corners, change sign."""
    ahead = np.roll(values, -1, axis=1)
    rows, edges = np.nonzero((values > 0) != (ahead > 0))
    share = (values[rows, edges] / (values - ahead)[rows, edges])[:, None]
    points = quads[rows, edges] * (1 - share) + quads[rows, (edges + 1) % 4] * share
    return np.asarray(points.reshape(-1, 2, 2))
