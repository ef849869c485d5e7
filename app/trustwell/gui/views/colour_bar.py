"""The colour bar. It is part of the plot, so that an exported picture has it too."""

from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from trustwell.gui.kit.colour_ramp import paint_ramp
from trustwell.gui.kit.theme import colour_map, colours
from trustwell.gui.models.number_entry import readable
from trustwell.gui.models.picture import PHASE_COLOURS, Bytes
from trustwell.gui.models.quantities import Quantity, Scale
from trustwell.gui.views.mark_layer import small_font

WIDTH = 86
_TRIANGLE = 66, 58


@cache
def palette_of(name: str) -> Bytes:
    table = colour_map(name).getLookupTable(0.0, 1.0, 256, alpha=True)
    return np.ascontiguousarray(table, dtype=np.uint8)


def draw_legend(painter: QPainter, room: QRectF, quantity: Quantity, scale: Scale) -> None:
    if quantity.is_ternary:
        _draw_triangle(painter, room)
        return
    bar = QRectF(room.left() + 8, room.top() + 8, 12, room.height() - 16)
    paint_ramp(painter, bar, palette_of(quantity.colours))
    painter.setFont(small_font(painter))
    painter.setPen(QColor(colours().text))
    ticks, widest = scale.ticks(), 0
    for tick, position in zip(ticks, scale.position(np.array(ticks)), strict=True):
        y = bar.bottom() - position * bar.height()
        text = _short(tick)
        widest = max(widest, painter.fontMetrics().horizontalAdvance(text))
        painter.drawLine(QPointF(bar.right(), y), QPointF(bar.right() + 3, y))
        painter.drawText(QPointF(bar.right() + 5, y + 4), text)
    painter.translate(bar.right() + widest + 9, room.bottom())
    painter.rotate(-90)
    title = QRectF(0, 0, room.height(), 30)
    painter.drawText(
        title, Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap, quantity.legend
    )


def _short(number: float) -> str:
    if not 1e5 <= abs(number) < 1e12:
        return readable(number)
    size, suffix = next(s for s in ((1e9, "bn"), (1e6, "M"), (1e3, "k")) if abs(number) >= s[0])
    return f"{number / size:.4g}{suffix}"


@cache
def _triangle() -> QImage:
    """Gas at the top, water at the lower left and oil at the lower right."""
    width, height = 3 * np.array(_TRIANGLE)
    across, gas = np.meshgrid(np.linspace(0, 1, width), np.linspace(1, 0, height))
    shares = np.dstack([gas, across - gas / 2, 1 - across - gas / 2])
    rgba = np.dstack([shares.clip(0, 1) @ PHASE_COLOURS, 255 * (shares >= 0).all(axis=2)])
    data = rgba.clip(0, 255).astype(np.uint8).tobytes()
    return QImage(data, int(width), int(height), QImage.Format.Format_RGBA8888).copy()


def _draw_triangle(painter: QPainter, room: QRectF) -> None:
    area = QRectF(0, 0, *_TRIANGLE)
    area.moveCenter(room.center())
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.drawImage(area, _triangle())
    painter.setFont(small_font(painter))
    painter.setPen(QColor(colours().text))
    labels, align = area.adjusted(-5, -16, 5, 16), Qt.AlignmentFlag
    painter.drawText(labels, align.AlignTop | align.AlignHCenter, "Gas")
    painter.drawText(labels, align.AlignBottom | align.AlignLeft, "Water")
    painter.drawText(labels, align.AlignBottom | align.AlignRight, "Oil")
    painter.setPen(QColor(colours().muted))
    painter.drawText(labels.adjusted(0, -20, 0, 0), align.AlignHCenter, "Saturation")


class Legend(pg.GraphicsWidget):
    def __init__(self) -> None:
        super().__init__()
        self.content: tuple[Quantity, Scale] | None = None
        self.setMinimumWidth(WIDTH)
        self.setMaximumWidth(WIDTH)

    def set_content(self, quantity: Quantity, scale: Scale) -> None:
        if self.content != (quantity, scale):
            self.content = quantity, scale
            self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        if self.content:
            draw_legend(painter, self.rect(), *self.content)
