"""An example on the start page, with a picture of its reservoir and wells."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPixmap, QTransform
from PySide6.QtWidgets import QLabel, QPushButton, QVBoxLayout

from trustwell.arrays import Floats
from trustwell.gui.kit.labels import plain_label
from trustwell.gui.kit.widgets import configured
from trustwell.gui.models.colouring import Colouring
from trustwell.gui.models.cuts import Cut
from trustwell.gui.models.loaded_field import Field
from trustwell.gui.models.picture import Bytes, Picture, paint
from trustwell.gui.models.raster import Frame
from trustwell.gui.models.section_line import trace_of_slice
from trustwell.gui.views.mark_layer import Marker, Stroke
from trustwell.gui.views.well_marks import head_shape, role_colour
from trustwell.simulators.opening import open_reservoir
from trustwell.study.coordinates import in_grid
from trustwell.study.examples import Example
from trustwell.study.schema import Well
from trustwell.study.study_file import load_study
from trustwell.study.well_design import WellDesign

SIDE, WIDTH = 186, 206
PALETTES = ("rock", "oil")


@dataclass(frozen=True, eq=False)
class Thumbnail:
    picture: Picture
    wells: list[tuple[Well, Floats]]


def thumbnail_of(example: Example, palettes: dict[str, Bytes]) -> Thumbnail:
    """A layered reservoir from the side, by its oil; a flat one from above, by its rock.

    So is one with a platform, whose wells show best from there.
    """
    study = load_study(example.path)
    field = Field(open_reservoir(study.deck))
    study = in_grid(study, field.grid)
    _, ny, nz = field.grid.dimensions
    key, cut, axes = "PERMX", Cut("layer"), [0, 1]
    if nz > 1 and not study.platforms:
        key, cut, axes = "SOIL", Cut("J", ny // 2, trace_of_slice(field, 1, ny // 2)), [0, 2]
    quantity = field.quantities.by_key[key]
    (left, low), (right, high) = field.grid.bounds[:, axes]
    frame = Frame((left, right), (low, high), 2 * SIDE, 2 * SIDE)
    picture = paint(Colouring(field, quantity), cut, frame, palettes[quantity.colours])
    wells = [(well, np.array(well.path)) for well in study.wells if len(well.path[0]) > axes[1]]
    for index, (well, path) in enumerate(wells):
        if well.platform:
            design = WellDesign(study, well, lambda: field.reservoir)
            wells[index] = well, design.trajectory(path).outline
    return Thumbnail(picture, [(w, frame.to_pixels(path[:, axes]) / 2) for w, path in wells])


class ExampleCard(QPushButton):
    def __init__(self, example: Example) -> None:
        super().__init__(autoDefault=True)
        configured(self, objectName="card", accessibleName=example.title)
        self.picture = QLabel()
        self.picture.setFixedSize(SIDE, SIDE)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 10, 10, 4)
        layout.setSpacing(2)
        self.facts = plain_label(role="hint")
        for widget in (self.picture, plain_label(example.title, "heading"), self.facts):
            widget.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            layout.addWidget(widget)
        layout.addStretch()
        self.setFixedSize(WIDTH, SIDE + 34 + 5 * self.fontMetrics().height())
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def show_thumbnail(self, thumbnail: Thumbnail) -> None:
        pixmap = QPixmap(2 * SIDE, 2 * SIDE)
        pixmap.setDevicePixelRatio(2)
        pixmap.fill(Qt.GlobalColor.transparent)
        from_above = thumbnail.picture.cut.trace is None
        upright = QTransform(1, 0, 0, -1, 0, SIDE) if from_above else QTransform()
        pixels = thumbnail.picture.rgba[:: -1 if from_above else 1].tobytes()
        painter = QPainter(pixmap)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        image = QImage(pixels, 2 * SIDE, 2 * SIDE, QImage.Format.Format_RGBA8888)
        painter.drawImage(QRectF(0, 0, SIDE, SIDE), image)
        for well, points in thumbnail.wells:
            Stroke(points, role_colour(well), 4).draw(painter, upright)
            Marker(points[0], head_shape(well), role_colour(well)).draw(painter, upright)
        painter.end()
        self.picture.setPixmap(pixmap)
        self.facts.setText(thumbnail.picture.colouring.field.description.replace(", ", "\n", 1))
