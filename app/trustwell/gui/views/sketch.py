"""Lines, markers and names drawn over the cells, the same size at any zoom."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen, QPolygonF, QTransform

from trustwell.arrays import Floats

_HALO = QColor(10, 12, 16, 190)


@dataclass(frozen=True, eq=False)
class Stroke:
    points: Floats
    colour: str
    width: float = 1.0
    dashed: bool = False
    closed: bool = False
    fill: Literal["none", "tint", "hatch"] = "none"
    halo: bool = True
    """A dark border, which keeps it visible on any colour."""

    def draw(self, painter: QPainter, to_pixels: QTransform) -> None:
        polygon = QPolygonF([to_pixels.map(QPointF(x, y)) for x, y in self.points.tolist()])
        draw = painter.drawPolygon if self.closed else painter.drawPolyline
        painter.setBrush(Qt.BrushStyle.NoBrush)
        if self.halo:
            painter.setPen(_pen(_HALO, self.width + 2))
            draw(polygon)
        if self.fill != "none":
            tint = QColor(self.colour)
            tint.setAlpha(85 if self.fill == "tint" else 200)
            hatch = self.fill == "hatch"
            painter.setBrush(QBrush(tint, Qt.BrushStyle.BDiagPattern) if hatch else tint)
        painter.setPen(_pen(QColor(self.colour), self.width, self.dashed))
        draw(polygon)


@dataclass(frozen=True, eq=False)
class Marker:
    point: Floats
    shape: Literal["circle", "triangle", "square"]
    fill: str
    edge: str = "#ffffff"
    size: float = 6.0

    def draw(self, painter: QPainter, to_pixels: QTransform) -> None:
        centre, r = to_pixels.map(QPointF(*self.point)), self.size
        for pen in (_pen(_HALO, 3.5), _pen(QColor(self.edge), 1.5)):
            painter.setPen(pen)
            painter.setBrush(QColor(self.fill))
            if self.shape == "circle":
                painter.drawEllipse(centre, r, r)
            elif self.shape == "square":
                painter.drawRect(QRectF(centre.x() - r, centre.y() - r, 2 * r, 2 * r))
            else:
                tips = ((-1.2, -0.85), (1.2, -0.85), (0, 1.25))
                painter.drawPolygon(QPolygonF([centre + QPointF(x * r, y * r) for x, y in tips]))


@dataclass(frozen=True, eq=False)
class Tag:
    """Text beside a point, on the side where there is room."""

    point: Floats
    text: str
    colour: str = "#ffffff"
    away_from: Floats | None = None

    def draw(self, painter: QPainter, to_pixels: QTransform) -> None:
        anchor, room = to_pixels.map(QPointF(*self.point)), painter.clipBoundingRect()
        metrics = painter.fontMetrics()
        box = QRectF(0, 0, metrics.horizontalAdvance(self.text) + 8, metrics.height())
        box.moveBottomLeft(anchor + QPointF(8, -7))
        if self.away_from is not None:
            line = to_pixels.map(QPointF(*self.away_from)) - anchor
            if line.x() > 0 > line.y():
                box.moveTop(anchor.y() + 8)
        if room.contains(anchor):
            if box.right() > room.right():
                box.moveRight(anchor.x() - 8)
            if box.top() < room.top():
                box.moveTop(anchor.y() + 8)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(_HALO)
        painter.drawRoundedRect(box, 3, 3)
        painter.setPen(QColor(self.colour))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self.text)


Mark = Stroke | Marker | Tag


class Sketch(pg.GraphicsObject):
    def __init__(self, z: float) -> None:
        super().__init__()
        self.marks: Sequence[Mark] = ()
        self.setZValue(z)

    def set_marks(self, marks: Sequence[Mark]) -> None:
        if marks or self.marks:
            self.marks = marks
            self.update()

    def boundingRect(self) -> QRectF:
        return QRectF(self.viewRect() or QRectF())

    def viewRangeChanged(self) -> None:
        self.prepareGeometryChange()

    def paint(self, painter: QPainter, *_: object) -> None:
        to_pixels = self.sceneTransform()
        painter.setTransform(to_pixels.inverted()[0], combine=True)
        painter.setClipRect(self.getViewBox().sceneBoundingRect(), Qt.ClipOperation.IntersectClip)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        font = painter.font()
        font.setPixelSize(11)
        painter.setFont(font)
        for mark in self.marks:
            mark.draw(painter, to_pixels)


def _pen(colour: QColor, width: float, dashed: bool = False) -> QPen:
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return QPen(colour, width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)
