"""Names, compass and legend, on a clear sheet over the 3D view."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMatrix4x4, QPainter, QPaintEvent, QTransform, QVector3D
from PySide6.QtWidgets import QWidget

from trustwell.gui.kit.theme import colours
from trustwell.gui.models.quantities import Quantity, Scale
from trustwell.gui.views import colour_bar
from trustwell.gui.views.mark_layer import small_font
from trustwell.gui.views.name_tags import Tag, Tags

_AXES = (1, 0, 0), (0, 1, 0), (0, 0, -1)
_ARM_PIXELS, _COMPASS_PIXELS = 22, 92


class Captions3D(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.names: list[Tag] = []
        """With their points in the scene."""
        self.has_north = False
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
        painter.setClipRect(self.rect().adjusted(0, 0, -colour_bar.WIDTH, 0))
        painter.setFont(small_font(painter))
        self._draw_names(painter)
        room = QRectF(self.width() - colour_bar.WIDTH, 0, colour_bar.WIDTH, self.height())
        painter.setClipping(False)
        painter.fillRect(room, QColor(colours().background))
        self._draw_compass(painter, room)
        colour_bar.draw_legend(painter, room.adjusted(0, 0, 0, -_COMPASS_PIXELS), *self.legend)
        painter.end()

    def _draw_names(self, painter: QPainter) -> None:
        camera, tags = np.array((self._projection * self._view).data()).reshape(4, 4), []
        for tag in self.names:
            seen = tag.points @ camera[:3] + camera[3]
            if len(seen := seen[np.abs(seen[:, 2]) < seen[:, 3]]):
                tags.append(replace(tag, points=seen[:, :2] / seen[:, 3:]))
        right, down = self.width() / 2, self.height() / 2
        Tags(tags).draw(painter, QTransform(right, 0, 0, -down, right, down))

    def _draw_compass(self, painter: QPainter, room: QRectF) -> None:
        origin = QPointF(room.center().x(), room.bottom() - 56)
        painter.setPen(QColor(colours().text))
        for name, axis in zip("ENz" if self.has_north else "xyz", _AXES, strict=True):
            seen = self._view.mapVector(QVector3D(*axis))
            arm = QPointF(seen.x(), -seen.y()) * _ARM_PIXELS
            painter.drawLine(origin, origin + arm)
            painter.drawText(origin + arm * 1.3 + QPointF(-3, 4), name)
        foot = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom
        painter.drawText(room.adjusted(0, 0, 0, -4), foot, f"Depth × {self.exaggeration:.3g}")
