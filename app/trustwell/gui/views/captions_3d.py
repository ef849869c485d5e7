"""Names, compass and legend, on a clear sheet over the 3D view."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMatrix4x4, QPainter, QPaintEvent, QTransform, QVector3D
from PySide6.QtWidgets import QWidget

from trustwell.arrays import Floats
from trustwell.gui.kit.theme import colours
from trustwell.gui.models.quantities import Quantity, Scale
from trustwell.gui.views import colour_bar
from trustwell.gui.views.mark_layer import small_font
from trustwell.gui.views.name_tags import ABOVE, Tag, Tags

_AXES = {"x": (1, 0, 0), "y": (0, 1, 0), "z": (0, 0, -1)}
_ARM_PIXELS = 24


class Captions3D(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.names: list[tuple[Floats, str, bool]] = []
        """A well's head in the scene, its name, and whether that must not be left out."""
        self.legend: tuple[Quantity, Scale] | None = None
        self.exaggeration = 1.0
        self._projection, self._view = QMatrix4x4(), QMatrix4x4()
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def follow(self, projection: QMatrix4x4, view: QMatrix4x4) -> None:
        if (projection, view) != (self._projection, self._view):
            self._projection, self._view = QMatrix4x4(projection), QMatrix4x4(view)
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.legend is None:
            return
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setClipRect(self.rect())
        painter.setFont(small_font(painter))
        self._draw_names(painter)
        self._draw_compass(painter)
        room = QRectF(self.width() - colour_bar.WIDTH, 0, colour_bar.WIDTH, self.height())
        colour_bar.draw_legend(painter, room, *self.legend)
        painter.end()

    def _draw_names(self, painter: QPainter) -> None:
        camera, tags = self._projection * self._view, []
        for point, name, essential in self.names:
            place = camera.map(QVector3D(*point))
            if abs(place.z()) < 1:
                tags.append(Tag(np.array([place.x(), place.y()]), name, essential=essential))
        right, down = self.width() / 2, self.height() / 2
        Tags(tags, ABOVE).draw(painter, QTransform(right, 0, 0, -down, right, down))

    def _draw_compass(self, painter: QPainter) -> None:
        origin = QPointF(42, self.height() - 58)
        painter.setPen(QColor(colours().text))
        for name, axis in _AXES.items():
            seen = self._view.mapVector(QVector3D(*axis))
            arm = QPointF(seen.x(), -seen.y()) * _ARM_PIXELS
            painter.drawLine(origin, origin + arm)
            painter.drawText(origin + arm * 1.3 + QPointF(-3, 4), name)
        painter.drawText(8, self.height() - 8, f"Depth × {self.exaggeration:.3g}")
