"""A cut through the reservoir as coloured pixels."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Bools
from trustwell.gui.models.colouring import Colouring
from trustwell.gui.models.cuts import Cut, Shapes, shapes_of
from trustwell.gui.models.quantities import Quantity, Scale, Values
from trustwell.gui.models.raster import Frame, rasterize
from trustwell.gui.models.structure_lines import Structure, structure_of

Bytes = NDArray[np.uint8]
_PIXELS_FOR_EDGES = 60
"""Cell edges are drawn once a cell covers this many pixels on average."""
PHASE_COLOURS = np.array([(232, 58, 48), (28, 190, 70), (36, 96, 222)])
"""Of gas, oil and water."""
_NO_VALUE = 128, 134, 144, 90


@dataclass(frozen=True, eq=False)
class Picture:
    colouring: Colouring
    cut: Cut
    frame: Frame
    shapes: Shapes
    owners: NDArray[np.int32]
    """For each pixel an index into `shapes`, `values` and `shown`, or −1."""
    values: Values
    shown: Bools
    quantity: Quantity
    scale: Scale
    rgba: Bytes
    structure: Structure

    def shape_at(self, x: float, y: float) -> int | None:
        column, row = np.floor(self.frame.to_pixels(np.array([x, y]))).astype(int)
        if not (0 <= row < self.frame.height and 0 <= column < self.frame.width):
            return None
        owner = int(self.owners[row, column])
        return owner if owner >= 0 and self.shown[owner] else None


def colours_of(values: Values, scale: Scale, palette: Bytes) -> Bytes:
    """Three saturations (n, 3) mix their phases' colours."""
    if values.ndim > 1:
        mixed = (values.clip(0, 1) @ PHASE_COLOURS).clip(0, 255)
        return np.column_stack([mixed, np.full(len(values), 255)]).astype(np.uint8)
    shades = np.rint(scale.position(values) * (len(palette) - 1)).astype(int)
    rgba = np.asarray(palette.take(shades, axis=0))
    rgba[np.isnan(values)] = _NO_VALUE
    return rgba


def paint(
    colouring: Colouring, cut: Cut, frame: Frame, palette: Bytes, previous: Picture | None = None
) -> Picture:
    """`palette` is (n, 4). Whatever still holds of the previous picture is reused."""
    if previous and (previous.colouring.field, previous.cut) == (colouring.field, cut):
        shapes, structure = previous.shapes, previous.structure
        owners = previous.owners if previous.frame == frame else rasterize(shapes.quads, frame)
    else:
        shapes = shapes_of(colouring.field, cut)
        structure = structure_of(colouring.field, cut, shapes)
        owners = rasterize(shapes.quads, frame)

    quantity, scale = colouring.quantity, colouring.scale
    if cut.of_columns:
        values, shown = colouring.of_columns(shapes.cells, cut.kind == "average")
        if not quantity.of_columns:
            quantity = replace(quantity, title=f"{quantity.title}, {cut.kind}")
            if cut.kind == "sum" or not quantity.is_state:
                scale = _column_scale(colouring, cut, shapes, values[shown])
    else:
        values, shown = colouring.of_cells(shapes.cells)

    # The row after the last, which −1 picks, stays transparent.
    table = np.zeros((len(values) + 1, 4), dtype=np.uint8)
    table[:-1][shown] = colours_of(values[shown], scale, palette)
    rgba = table.view(np.uint32)[:, 0][owners].view(np.uint8).reshape(*owners.shape, 4)
    _darken_edges(rgba, owners)
    return Picture(
        colouring, cut, frame, shapes, owners, values, shown, quantity, scale, rgba, structure
    )


def _column_scale(colouring: Colouring, cut: Cut, shapes: Shapes, values: Values) -> Scale:
    """Spans the initial state too, so that a column is seen to drain."""
    if colouring.frame:
        first, shown = colouring.at_the_start.of_columns(shapes.cells, cut.kind == "average")
        values = np.concatenate([values, first[shown]])
    return Scale.spanning(values, colouring.quantity.log)


def _darken_edges(rgba: Bytes, owners: NDArray[np.int32]) -> None:
    covered = owners >= 0
    if not covered.any() or covered.sum() < _PIXELS_FOR_EDGES * np.count_nonzero(
        np.bincount(owners[covered])
    ):
        return
    edge = np.zeros(owners.shape, dtype=bool)
    edge[1:] = owners[1:] != owners[:-1]
    edge[:, 1:] |= owners[:, 1:] != owners[:, :-1]
    rgba[edge, :3] -= rgba[edge, :3] // 7
