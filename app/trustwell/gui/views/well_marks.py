"""How wells look, on the map and in the section alike."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

import numpy as np

from trustwell.arrays import Floats
from trustwell.gui.kit.theme import DARK
from trustwell.gui.models.picture import Picture
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views.map_furniture import Entry
from trustwell.gui.views.mark_layer import Mark, Marker, Stroke
from trustwell.gui.views.name_tags import Tag, Tags
from trustwell.gui.views.structure_marks import SAMPLE
from trustwell.study.schema import Well

# Marks have a dark halo and lie on the cells, so the bright colours suit either scheme.
WHITE, GREY, ALARM = "#ffffff", "#aab2bd", "#ff4d4d"
Drawn = list[tuple[Well, Floats]]
"""Wells with their points in plot coordinates."""


def role_colour(well: Well) -> str:
    return DARK.producer if well.role == "producer" else DARK.injector


def head_shape(well: Well) -> Literal["circle", "triangle"]:
    return "circle" if well.role == "producer" else "triangle"


def well_marks(
    workspace: Workspace, drawn: Drawn, run_shown: bool, curves: Mapping[str, Floats]
) -> Iterator[Mark]:
    """Wells that may move have handles; behind a run they are drawn faintly, as its start.

    Those that have `curves` are drawn by `hole_marks`, but for that start.
    """
    chosen = workspace.selected
    for well, points in sorted(drawn, key=lambda each: (each[0] is chosen, each[0].optimize)):
        is_start, selected = run_shown and well.optimize, well is chosen
        colour = GREY if is_start else role_colour(well)
        if workspace.checks.messages(well.name) and not run_shown:
            if well.name not in curves:
                yield Stroke(points, ALARM, 9)
            yield Marker(points[0], "circle", ALARM, ALARM, 10)
        if is_start or well.name not in curves:
            width = 1.5 if is_start else 4 if selected else 2.5
            yield Stroke(curves.get(well.name, points), colour, width, dashed=is_start)
        edge = WHITE if well.optimize or selected else colour
        size = 4 if is_start else 7 if selected else 5.5 if well.optimize else 4.5
        if well.optimize or selected:
            for point in points[1:]:
                yield Marker(point, "square", colour, edge, size * 0.6)
        yield Marker(points[0], head_shape(well), colour, edge, size)


def name_tags(workspace: Workspace, drawn: Drawn, others: list[Tag]) -> Tags:
    chosen = workspace.selected
    wells = [Tag(points, well.name, well.optimize or well is chosen) for well, points in drawn]
    return Tags([*wells, *others])


def well_key(wells: Sequence[Well], run_shown: bool) -> list[Entry]:
    origin = np.zeros(2)
    entries: list[Entry] = [
        (role, Marker(origin, head_shape(well), role_colour(well), role_colour(well), 4))
        for role, well in sorted({well.role: well for well in wells}.items(), reverse=True)
    ]
    if run_shown:
        entries.append(("as drawn", Stroke(SAMPLE, GREY, 1.5, dashed=True)))
    elif any(well.optimize and len(well.path) > 1 for well in wells):
        entries.append(("toe", Marker(origin, "square", DARK.producer, size=3)))
    return entries


def connection_marks(workspace: Workspace, picture: Picture | None) -> Iterator[Mark]:
    """The selected well's cells; on the map, those in other layers as bare outlines."""
    connections = workspace.checks.connections
    if picture is None or connections is None or picture.colouring.field is not workspace.field:
        return
    cells = picture.shapes.cells
    lit = np.isin(cells, connections.cells)
    if picture.cut.trace is None:
        nx, ny, _ = picture.colouring.field.grid.dimensions
        above = np.isin(cells % (nx * ny), connections.cells % (nx * ny))
        lit = above if picture.cut.of_columns else lit
        for quad in picture.shapes.quads[above & ~lit]:
            yield Stroke(quad, "#50ffffff", closed=True, halo=False)
    for quad in picture.shapes.quads[lit]:
        yield Stroke(quad, "#70ffffff", closed=True, fill="tint", halo=False)
