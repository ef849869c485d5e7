"""The scale bar, the north arrow and the key. They are part of the plot, and so of its export."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen, QPolygonF, QTransform

from trustwell.gui.kit.theme import colours
from trustwell.gui.models.number_entry import readable
from trustwell.gui.views.mark_layer import SMALL_PIXELS, Mark, small_font

Entry = tuple[str, Mark]
"""A mark drawn about (0, 0) in pixels, and what it means."""
_MOST_BAR_PIXELS, _ROW, _SAMPLE, _GAP = 100, 16, 22, 10


def bar_length(most: float) -> float:
    """The greatest round length that is no greater."""
    power = 10 ** np.floor(np.log10(most))
    return float(next(step * power for step in (5, 2, 1) if step * power <= most * (1 + 1e-9)))


@dataclass(frozen=True)
class ScaleBar:
    unit: str
    has_north: bool

    def draw(self, painter: QPainter, to_pixels: QTransform) -> None:
        density = float(np.hypot(to_pixels.m11(), to_pixels.m12()))
        if not 0 < density < np.inf:
            return
        length = bar_length(_MOST_BAR_PIXELS / density)
        text = f"{readable(length)} {self.unit}"
        width = max(length * density, painter.fontMetrics().horizontalAdvance(text))
        room, ink, paper = painter.clipBoundingRect(), QColor(colours().text), colours().background
        plate = QRectF(room.left() + 4, room.bottom() - 30, width + 12 + 22 * self.has_north, 26)
        painter.setOpacity(0.8)
        painter.fillRect(plate, QColor(paper))
        painter.setOpacity(1)
        left, right = plate.left() + 6, plate.left() + 6 + length * density
        low = plate.bottom() - 4
        corners = (left, low - 4), (left, low), (right, low), (right, low - 4)
        painter.setPen(QPen(ink, 1.2))
        painter.drawPolyline(QPolygonF([QPointF(*corner) for corner in corners]))
        painter.drawText(QRectF(left, plate.top(), width, 18), Qt.AlignmentFlag.AlignCenter, text)
        if self.has_north:
            x, top = plate.right() - 11, plate.top() + 1
            painter.drawText(QRectF(x - 8, top + 11, 16, 14), Qt.AlignmentFlag.AlignCenter, "N")
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(ink)
            tips = (x, top), (x + 5, top + 12), (x, top + 9), (x - 5, top + 12)
            painter.drawPolygon(QPolygonF([QPointF(*tip) for tip in tips]))


class Key(pg.GraphicsWidget):
    """Below the plot, in as many rows as it needs."""

    def __init__(self) -> None:
        super().__init__()
        self.entries: Sequence[Entry] = ()
        self._places: list[QPointF] = []
        self.setFixedHeight(0)

    def set_entries(self, entries: Sequence[Entry]) -> None:
        if [text for text, _ in entries] != [text for text, _ in self.entries]:
            self.entries = entries
            self._arrange()

    def resizeEvent(self, _: object) -> None:
        self._arrange()

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(small_font(painter))
        for (text, mark), place in zip(self.entries, self._places, strict=True):
            mark.draw(painter, QTransform.fromTranslate(place.x() + _SAMPLE / 2 - 2, place.y()))
            painter.setPen(QColor(colours().text))
            painter.drawText(place + QPointF(_SAMPLE, 4), text)

    def _arrange(self) -> None:
        font = QFont()
        font.setPixelSize(SMALL_PIXELS)
        metrics, x, rows, self._places = QFontMetrics(font), float(_GAP), 1, []
        for text, _ in self.entries:
            width = _SAMPLE + metrics.horizontalAdvance(text)
            if x > _GAP and x + width > self.size().width():
                x, rows = _GAP, rows + 1
            self._places.append(QPointF(x, (rows - 0.5) * _ROW))
            x += width + _GAP
        if (height := rows * _ROW * bool(self.entries)) != self.maximumHeight():
            self.setFixedHeight(height)
        self.update()
