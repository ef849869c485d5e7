"""Shows a Chart, with zoom, pan and export."""

from html import escape

import numpy as np
import pyqtgraph as pg
from pyqtgraph.GraphicsScene.mouseEvents import MouseClickEvent
from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QMouseEvent, QPainter
from PySide6.QtWidgets import QGraphicsGridLayout, QSizePolicy

from trustwell.gui.results.key import Key
from trustwell.gui.results.marks import Marks, colour_of
from trustwell.gui.results.plot_export import add_export_menu
from trustwell.gui.theme import colours, theme_signals
from trustwell.runs.report.chart import Axis, Chart, Series, Span, Table, power_of
from trustwell.runs.report.ticks import tick_labels, ticks


class _Ruler(pg.AxisItem):
    def __init__(self, side: str, view: pg.ViewBox, font: QFont) -> None:
        self._axis, self._power = Axis(""), 0
        super().__init__(side, linkView=view, maxTickLength=3)
        self.setStyle(tickFont=font, tickTextOffset=2, hideOverlappingLabels=False)
        self.label.setFont(font)
        self.enableAutoSIPrefix(False)
        if side == "bottom":
            self.setHeight(2 * QFontMetrics(font).height() + 6)

    def resizeEvent(self, event: object = None) -> None:
        """A label longer than its axis may use the corner, rather than be cut off."""
        super().resizeEvent(event)
        if self.label is None:
            return
        length, size = self.label.boundingRect().width() - 8, self.size()
        if self.orientation == "bottom" and length > size.width():
            self.label.setX(size.width() - length + 4)
        elif self.orientation == "left" and length > size.height():
            self.label.setY(length)

    def describe(self, axis: Axis, span: Span) -> None:
        described = axis, 0 if axis.whole else power_of(span)
        if described != (self._axis, self._power):
            self._axis, self._power = described
            self.setLabel(escape(axis.label(self._power)))
            self.resizeEvent()

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[float, list[float]]]:
        labels = tick_labels(ticks((low, high), 5, self._axis.whole), self._power)
        digits = max(map(len, labels), default=1)
        room = 24 if self.orientation == "left" else 14 + 8 * digits
        return [(1.0, ticks((low, high), min(pixels / room, 12), self._axis.whole))]

    def tickStrings(self, values: list[float], *_: float) -> list[str]:
        return tick_labels(values, self._power)


class ChartView(pg.GraphicsView):
    """Without a chart it shows a hint instead."""

    clicked = Signal(float, float)

    def __init__(self, name: str) -> None:
        self.chart: Chart | None = None
        self.hint = ""
        self._zoomed = False
        super().__init__()
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        font = self.font()
        font.setPointSizeF(0.9 * font.pointSizeF())
        self.view = pg.ViewBox(enableMenu=False)
        self.view.disableAutoRange()
        self.key, self._marks = Key(font), Marks()
        self._image = pg.ImageItem(axisOrder="row-major")
        self._rulers = _Ruler("bottom", self.view, font), _Ruler("left", self.view, font)
        self.view.addItem(self._image, ignoreBounds=True)
        self.view.addItem(self._marks, ignoreBounds=True)
        self._frame = pg.GraphicsWidget()
        layout = QGraphicsGridLayout(self._frame)
        layout.setContentsMargins(6, 3, 10, 4)
        layout.setSpacing(0)
        layout.addItem(self.key, 0, 0, 1, 2)
        layout.addItem(self._rulers[1], 1, 0)
        layout.addItem(self.view, 1, 1)
        layout.addItem(self._rulers[0], 2, 1)
        self.setCentralItem(self._frame)
        self._frame.hide()
        self.view.sigRangeChangedManually.connect(self._keep_zoom)
        self.view.sigResized.connect(self._fit)
        self.scene().sigMouseClicked.connect(self._announce_click)
        add_export_menu(self, self.table).addAction("Reset zoom", self.reset_zoom)
        theme_signals().changed.connect(self._restyle)
        self._restyle()

    def sizeHint(self) -> QSize:
        return QSize(140, 180)

    def minimumSizeHint(self) -> QSize:
        return QSize(110, 90)

    def show_chart(self, chart: Chart) -> None:
        previous, self.chart = self.chart, chart
        if previous is None or (previous.x, previous.y) != (chart.x, chart.y):
            self._zoomed = False
        self._frame.show()
        self.key.describe(chart)
        if previous is None or previous.raster is not chart.raster:
            self._show_raster(chart)
        spans = chart.spans()
        for ruler, axis, span in zip(self._rulers, (chart.x, chart.y), spans, strict=True):
            ruler.describe(axis, span)
        series = chart.series
        if chart.cursor is not None:
            upright = np.full(2, chart.cursor), np.array(spans[1])
            series = (Series("selected", *upright, "text", "thin", 0.5), *series)
        self._marks.set_series(series)
        self.view.setAspectLocked(chart.to_scale)
        self._fit()

    def show_hint(self, hint: str) -> None:
        self.chart, self.hint = None, hint
        self._frame.hide()
        self.viewport().update()

    def table(self) -> Table:
        return self.chart.table() if self.chart else ([], [])

    def reset_zoom(self) -> None:
        self._zoomed = False
        self._fit()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset_zoom()

    def drawForeground(self, painter: QPainter, _: QRectF) -> None:
        if self.chart is None:
            painter.setPen(colour_of("muted"))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self._frame.geometry().adjusted(12, 0, -12, 0), flags, self.hint)

    def _show_raster(self, chart: Chart) -> None:
        if chart.raster is None or chart.scale is None:
            self._image.clear()
            return
        (left, right), (bottom, top) = chart.raster.x, chart.raster.y
        self._image.setImage(chart.raster.rgba(chart.scale), autoLevels=False, levels=None)
        self._image.setRect(QRectF(left, bottom, right - left, top - bottom))

    def _fit(self) -> None:
        if self.chart is not None and not self._zoomed:
            x, y = self.chart.spans()
            self.view.setRange(xRange=x, yRange=y, padding=0)

    def _keep_zoom(self) -> None:
        self._zoomed = True

    def _announce_click(self, event: MouseClickEvent) -> None:
        inside = self.view.sceneBoundingRect().contains(event.scenePos())
        if self.chart is not None and inside and event.button() == Qt.MouseButton.LeftButton:
            point = self.view.mapSceneToView(event.scenePos())
            self.clicked.emit(point.x(), point.y())

    def _restyle(self) -> None:
        self.setBackground(colours().background)
        for ruler in self._rulers:
            ruler.setPen(colours().muted)
            ruler.setTextPen(colours().text)
