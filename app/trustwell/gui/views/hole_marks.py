"""How platforms, curved holes and their open stretches look, on the map and in the section."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from trustwell.arrays import Floats
from trustwell.gui.models.well_shapes import is_shaped
from trustwell.gui.state.shown_holes import ShownHoles
from trustwell.gui.views.map_furniture import Entry
from trustwell.gui.views.mark_layer import Mark, Marker, Stroke
from trustwell.gui.views.structure_marks import SAMPLE
from trustwell.gui.views.well_marks import ALARM, WHITE, role_colour
from trustwell.study.schema import Well

PLATFORM = "#ffb020"


def platform_mark(point: Floats, size: float = 6) -> Marker:
    return Marker(point, "square", PLATFORM, WHITE, size)


def hole_marks(
    holes: ShownHoles,
    well: Well,
    project: Callable[[Floats], Floats],
    selected: bool,
    top: float | None = None,
) -> Iterator[Mark]:
    """Of the well in front: thin where it is cased, and thick where open; from `top` down."""
    shape = holes.in_front(well)
    if shape.hole is not None:
        yield Stroke(project(shape.whole if top is None else shape.below(top)), WHITE, 1.2)
        for stretch in holes.opened(well):
            yield Stroke(project(stretch), role_colour(well), 5 if selected else 3.5)
    elif shape.head is not None and top is None:
        heel = np.append(shape.targets[0], shape.head[2])[:3]
        yield Stroke(project(np.array([shape.head, heel])), ALARM, 1.5, dashed=True)


def hole_key(wells: Sequence[Well]) -> list[Entry]:
    if not (shaped := [well for well in wells if is_shaped(well)]):
        return []
    return [
        ("cased", Stroke(SAMPLE, WHITE, 1.2)),
        ("open", Stroke(SAMPLE, role_colour(shaped[0]), 3.5)),
    ]
