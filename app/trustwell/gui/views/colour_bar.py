"""The colour bar. It is part of the plot, so that an exported picture has it too."""

from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from trustwell.gui.kit.colour_ramp import paint_ramp
from trustwell.gui.kit.theme import colour_map, colours
from trustwell.gui.models.number_entry import readable
from trustwell.gui.models.picture import Bytes
from trustwell.gui.models.quantities import Quantity, Scale
from trustwell.gui.views.mark_layer import small_font

WIDTH = 86


@cache
def palette_of(name: str) -> Bytes:
    table = colour_map(name).getLookupTable(0.0, 1.0, 256, alpha=True)
    return np.ascontiguousarray(table, dtype=np.uint8)


def draw_legend(painter: QPainter, room: QRectF, quantity: Quantity, scale: Scale) -> None:
    bar = QRectF(room.left() + 8, room.top() + 8, 12, room.height() - 16)
    paint_ramp(painter, bar, palette_of(quantity.colours))
    painter.setFont(small_font(painter))
    painter.setPen(QColor(colours().text))
    ticks, widest = scale.ticks(), 0
    for tick, position in zip(ticks, scale.position(np.array(ticks)), strict=True):
        y = bar.bottom() - position * bar.height()
        text = readable(tick) if abs(tick) < 1e5 else f"{tick:.2g}".replace("e+0", "e")
        widest = max(widest, painter.fontMetrics().horizontalAdvance(text))
        painter.drawLine(QPointF(bar.right(), y), QPointF(bar.right() + 3, y))
        painter.drawText(QPointF(bar.right() + 5, y + 4), text)
    painter.translate(bar.right() + widest + 9, room.bottom())
    painter.rotate(-90)
    title = QRectF(0, 0, room.height(), 30)
    painter.drawText(
        title, Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap, quantity.legend
    )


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
