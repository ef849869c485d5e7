"""Lines and markers drawn over the cells, the same size at any zoom."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QPainter, QPen, QPolygonF, QTransform

from trustwell.arrays import Floats

HALO = QColor(10, 12, 16, 190)
SMALL_PIXELS = 11


class Mark(Protocol):
    def draw(self, painter: QPainter, to_pixels: QTransform) -> None: ...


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
            painter.setPen(_pen(HALO, self.width + 2))
            draw(polygon)
        if self.fill != "none":
            tint = QColor(self.colour)
            tint.setAlpha(85 if self.fill == "tint" else 200)
            hatch = self.fill == "hatch"
            painter.setBrush(QBrush(tint, Qt.BrushStyle.BDiagPattern) if hatch else tint)
        painter.setPen(_pen(QColor(self.colour), self.width, self.dashed))
        draw(polygon)


@dataclass(frozen=True, eq=False)
class Segments:
    lines: Floats
    """(n, 2, 2)"""
    colour: str
    width: float
    halo: QColor | str

    def draw(self, painter: QPainter, to_pixels: QTransform) -> None:
        lines = [QLineF(*ends) for ends in pixels_of(self.lines, to_pixels).reshape(-1, 4).tolist()]
        for colour, width in ((self.halo, self.width + 1.4), (self.colour, self.width)):
            painter.setPen(QPen(QColor(colour), width))
            painter.drawLines(lines)


@dataclass(frozen=True, eq=False)
class Marker:
    point: Floats
    shape: Literal["circle", "triangle", "square"]
    fill: str
    edge: str = "#ffffff"
    size: float = 6.0

    def draw(self, painter: QPainter, to_pixels: QTransform) -> None:
        centre, r = to_pixels.map(QPointF(*self.point)), self.size
        for pen in (_pen(HALO, 3.5), _pen(QColor(self.edge), 1.5)):
            painter.setPen(pen)
            painter.setBrush(QColor(self.fill))
            if self.shape == "circle":
                painter.drawEllipse(centre, r, r)
            elif self.shape == "square":
                painter.drawRect(QRectF(centre.x() - r, centre.y() - r, 2 * r, 2 * r))
            else:
                tips = ((-1.2, -0.85), (1.2, -0.85), (0, 1.25))
                painter.drawPolygon(QPolygonF([centre + QPointF(x * r, y * r) for x, y in tips]))


class MarkLayer(pg.GraphicsObject):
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
        painter.setFont(small_font(painter))
        for mark in self.marks:
            mark.draw(painter, to_pixels)


def pixels_of(points: Floats, to_pixels: QTransform) -> Floats:
    t = to_pixels
    return np.asarray(points @ ((t.m11(), t.m12()), (t.m21(), t.m22())) + (t.dx(), t.dy()))


def small_font(painter: QPainter) -> QFont:
    font = painter.font()
    font.setPixelSize(SMALL_PIXELS)
    return font


def _pen(colour: QColor, width: float, dashed: bool = False) -> QPen:
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return QPen(colour, width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)
