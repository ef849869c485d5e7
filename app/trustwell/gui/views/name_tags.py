"""Names beside their wells, placed so that they hide neither each other nor a well's head."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QTransform

from trustwell.arrays import Floats
from trustwell.gui.views.mark_layer import HALO

Sides = Sequence[tuple[float, float]]
AROUND: Sides = (1, -1), (-1, -1), (1, 1), (-1, 1), (1.4, 0), (-1.4, 0), (0, -1.2), (0, 1.2)
ABOVE: Sides = (0, -0.9), (0.8, -0.4), (-0.8, -0.4)
_CLEARANCE = 6
_MOST_TAGS = 60
"""With more wells in view than this, only those that matter are named."""


@dataclass(frozen=True, eq=False)
class Tag:
    point: Floats
    text: str
    colour: str = "#ffffff"
    away_from: Floats | None = None
    essential: bool = False
    """Drawn even where there is no room for it."""


@dataclass(frozen=True, eq=False)
class Tags:
    """A tag that finds no room is left out, until the user zooms in."""

    tags: Sequence[Tag]
    sides: Sides = AROUND

    def draw(self, painter: QPainter, to_pixels: QTransform) -> None:
        room, metrics = painter.clipBoundingRect(), painter.fontMetrics()
        anchored = [(tag, to_pixels.map(QPointF(*tag.point))) for tag in self.tags]
        anchored = [(tag, anchor) for tag, anchor in anchored if room.contains(anchor)]
        if len(anchored) > _MOST_TAGS:
            anchored = [(tag, anchor) for tag, anchor in anchored if tag.essential]
        taken = [QRectF(anchor.x() - 4, anchor.y() - 4, 8, 8) for _, anchor in anchored]
        for tag, anchor in sorted(anchored, key=lambda pair: not pair[0].essential):
            well = anchor if tag.away_from is None else to_pixels.map(QPointF(*tag.away_from))
            size = QSizeF(metrics.horizontalAdvance(tag.text) + 6, metrics.height())
            boxes = list(filter(room.contains, _places(anchor, well - anchor, size, self.sides)))
            free = [box for box in boxes if not any(map(box.intersects, taken))]
            for box in (free or boxes * tag.essential)[:1]:
                taken.append(box)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(HALO)
                painter.drawRoundedRect(box, 3, 3)
                painter.setPen(QColor(tag.colour))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, tag.text)


def _places(anchor: QPointF, well: QPointF, size: QSizeF, sides: Sides) -> Iterator[QRectF]:
    """Last the side to which the well runs."""
    for x, y in sorted(sides, key=lambda side: side[0] * well.x() > 0 <= side[1] * well.y()):
        box = QRectF(QPointF(), size)
        across = x * _CLEARANCE + ((x > 0) - (x < 0)) * size.width() / 2
        box.moveCenter(anchor + QPointF(across, y * (_CLEARANCE + size.height() / 2)))
        yield box
