"""Paints series. One item draws them all, which costs far less than an item for each."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from trustwell.arrays import Floats
from trustwell.gui.kit.theme import DARK, colours
from trustwell.reporting.charts.chart import DASHES, LINE_WIDTHS, OUTLINE, POINT_SIZES, Series

_CROWD = 400
_FAR = 3e4
"""Pixels. Qt is slow to dash a line that reaches much farther out of sight."""


def colour_of(name: str, opacity: float = 1.0) -> QColor:
    # Wells stand on maps, which look the same in both schemes.
    scheme = DARK if name in ("producer", "injector") else colours()
    colour = QColor(name if name.startswith("#") else getattr(scheme, name))
    colour.setAlphaF(opacity)
    return colour


def _pen(colour: QColor, width: float) -> QPen:
    caps, joins = Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
    return QPen(colour, width, Qt.PenStyle.SolidLine, caps, joins)


def paint_series(painter: QPainter, series: Series, x: Floats, y: Floats) -> None:
    """In the series' style, at these pixels."""
    colour = colour_of(series.colour, series.opacity)
    if series.style == "band":
        painter.fillPath(pg.arrayToQPath(x, y, connect="finite"), colour)
    if series.style in LINE_WIDTHS:
        _paint_line(painter, series, colour, x, y)
    if series.style in POINT_SIZES:
        seen = np.isfinite(x + y)
        _paint_points(painter, series, colour, x[seen], y[seen])


def _thinned(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Of a long line from left to right, the first, least, greatest and last in each pixel."""
    if x.size <= _CROWD or not (np.diff(x) >= 0).all():
        return x, y
    columns, first = np.unique(x.round(), return_index=True)
    if x.size <= 4 * columns.size:
        return x, y
    last = np.r_[first[1:], x.size] - 1
    heights = y[first], np.minimum.reduceat(y, first), np.maximum.reduceat(y, first), y[last]
    return np.repeat(columns, 4), np.column_stack(heights).ravel()


def _paint_line(painter: QPainter, series: Series, colour: QColor, x: Floats, y: Floats) -> None:
    path, width = pg.arrayToQPath(*_thinned(x, y), connect="finite"), LINE_WIDTHS[series.style]
    if series.outlined:
        painter.strokePath(path, _pen(colour_of(OUTLINE, 0.75 * series.opacity), width + 2))
    pen = _pen(colour, width)
    if series.style in DASHES and np.nanmax(np.abs(x) + np.abs(y), initial=0) < _FAR:
        pen.setDashPattern(DASHES[series.style])
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    painter.setPen(pen)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawPath(path)


def _paint_points(painter: QPainter, series: Series, colour: QColor, x: Floats, y: Floats) -> None:
    size = POINT_SIZES[series.style]
    if x.size > _CROWD:
        # A crowd: smaller marks, and one for all that fall on the same spot.
        _, apart = np.unique((x / 3).round() + 1j * (y / 3).round(), return_index=True)
        x, y, size = x[apart], y[apart], 0.7 * size
    if series.style in ("dots", "beads"):
        painter.setPen(_pen(colour, size))
        painter.drawPointsNp(x, y)  # type: ignore[arg-type]
        return
    half = size / 2
    if series.style == "crosses":
        ends = np.array([[-half, half, -half, half], [-half, half, half, -half]])
        strokes = (x[:, None] + ends[0]).ravel(), (y[:, None] + ends[1]).ravel()
        painter.strokePath(pg.arrayToQPath(*strokes, connect="pairs"), _pen(colour, 1.3))
        return
    is_hollow = series.style == "rings"
    painter.setPen(_pen(colour if is_hollow else colour_of(OUTLINE, series.opacity), 1.2))
    painter.setBrush(Qt.BrushStyle.NoBrush if is_hollow else colour)
    for left, top in zip((x - half).tolist(), (y - half).tolist(), strict=True):
        if series.style in ("discs", "rings"):
            painter.drawEllipse(QRectF(left, top, size, size))
        else:
            corners = ((left, top + 1), (left + size, top + 1), (left + half, top + size))
            painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))


class Marks(pg.GraphicsObject):
    """Covers its view, and takes no part in its automatic range or in mouse events."""

    def __init__(self) -> None:
        super().__init__()
        self.series: Sequence[Series] = ()
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def set_series(self, series: Sequence[Series]) -> None:
        if series or self.series:
            self.series = series
            self.update()

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewTransformChanged(self) -> None:
        self.prepareGeometryChange()
        super().viewTransformChanged()

    def paint(self, painter: QPainter, *_: object) -> None:
        to_pixels = painter.transform()
        painter.save()
        painter.resetTransform()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for series in self.series:
            if series.x.size:
                x = to_pixels.m11() * series.x + to_pixels.dx()
                y = to_pixels.m22() * series.y + to_pixels.dy()
                if to_pixels.m12() or to_pixels.m21():  # On a map that is turned to the north.
                    x, y = x + to_pixels.m21() * series.y, y + to_pixels.m12() * series.x
                paint_series(painter, series, x, y)
        painter.restore()
