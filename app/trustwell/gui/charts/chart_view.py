"""Shows a Chart, with zoom, pan, a read-out and export."""

from collections.abc import Iterator
from contextlib import contextmanager
from html import escape

import numpy as np
import pyqtgraph as pg
from pyqtgraph.GraphicsScene.mouseEvents import MouseClickEvent
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QEnterEvent, QHelpEvent, QMouseEvent, QPainter, QShowEvent
from PySide6.QtWidgets import QGraphicsGridLayout, QGraphicsView, QSizePolicy, QToolButton, QToolTip

from trustwell.arrays import Floats
from trustwell.gui.charts.chart_axis import RIGHT_MARGIN, ChartAxis
from trustwell.gui.charts.chart_legend import ChartLegend
from trustwell.gui.charts.plot_export import add_export_menu
from trustwell.gui.charts.readout import nearest, readout
from trustwell.gui.charts.series_painting import Marks, colour_of
from trustwell.gui.kit.icons import icon
from trustwell.gui.kit.theme import colours, theme_signals
from trustwell.reporting.charts.chart import Chart, Series, Table

_LARGE = QSize(880, 550)


class ChartView(pg.GraphicsView):
    """Without a chart it shows a hint instead."""

    changed = Signal()
    clicked = Signal(float, float)
    series_clicked = Signal(int)
    """The number of the series that was clicked, if it has one."""

    def __init__(self, name: str) -> None:
        self.chart: Chart | None = None
        self.hint = ""
        self._zoomed = False
        super().__init__()
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self._small = font = self.font()
        font.setPointSizeF(0.9 * font.pointSizeF())
        self.view = pg.ViewBox(enableMenu=False)
        self.view.disableAutoRange()
        self.key, self._marks = ChartLegend(font), Marks()
        self._image = pg.ImageItem(axisOrder="row-major")
        self._chart_axes = ChartAxis("bottom", self.view, font), ChartAxis("left", self.view, font)
        self.view.addItem(self._image, ignoreBounds=True)
        self.view.addItem(self._marks, ignoreBounds=True)
        self._frame = pg.GraphicsWidget()
        layout = QGraphicsGridLayout(self._frame)
        layout.setContentsMargins(6, 3, RIGHT_MARGIN, 4)
        layout.setSpacing(0)
        layout.addItem(self.key, 0, 0, 1, 2)
        layout.addItem(self._chart_axes[1], 1, 0)
        layout.addItem(self.view, 1, 1)
        layout.addItem(self._chart_axes[0], 2, 1)
        self.setCentralItem(self._frame)
        self._frame.hide()
        self.view.sigRangeChangedManually.connect(self._keep_zoom)
        self.view.sigResized.connect(self._fit)
        self.view.sigResized.connect(self._place_corner)
        self.scene().sigMouseClicked.connect(self._announce_click)
        self.corner = QToolButton(self, autoRaise=True)
        self.corner.setToolTip("Enlarge. A right click on the plot saves it.")
        self.corner.clicked.connect(self.enlarge)
        self.corner.setFixedSize(22, 22)
        self.corner.hide()
        menu = add_export_menu(self, self.table, self._at_full_size)
        menu.addSeparator()
        menu.addAction("&Enlarge", self.enlarge)
        menu.addAction("&Reset zoom", self.reset_zoom)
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
        for chart_axis, axis, span in zip(self._chart_axes, (chart.x, chart.y), spans, strict=True):
            chart_axis.describe(axis, span)
        series = chart.series
        if chart.cursor is not None:
            upright = np.full(2, chart.cursor), np.array(spans[1])
            series = (Series("selected", *upright, "text", "thin", 0.5), *series)
        self._marks.set_series(series)
        self.view.setAspectLocked(chart.to_scale)
        self._fit()
        self.changed.emit()

    def show_hint(self, hint: str) -> None:
        self.chart, self.hint = None, hint
        self._frame.hide()
        self.viewport().update()
        self.changed.emit()

    def table(self) -> Table:
        return self.chart.table() if self.chart else ([], [])

    def reset_zoom(self) -> None:
        self._zoomed = False
        self._fit()

    def enlarge(self) -> None:
        """Open a window that shows whatever this view does."""
        twin = self._twin()
        twin.setParent(self.window(), Qt.WindowType.Window)
        twin.setWindowTitle(self.accessibleName())
        twin.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.changed.connect(twin._follow_sender)
        twin.clicked.connect(self.clicked)
        twin.series_clicked.connect(self.series_clicked)
        twin.show()

    def close(self) -> bool:
        """pyqtgraph's would take the scene apart while signals still reach it, and return None."""
        return QGraphicsView.close(self)

    def showEvent(self, event: QShowEvent) -> None:
        self.key.shrink()
        super().showEvent(event)

    def enterEvent(self, event: QEnterEvent) -> None:
        self._place_corner()
        self.corner.setIcon(icon("fit", "muted"))
        self.corner.setVisible(self.chart is not None and not self.isWindow())

    def leaveEvent(self, event: QEvent) -> None:
        self.corner.hide()
        super().leaveEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return bool(super().viewportEvent(event))
        under = self._under(self.mapToScene(event.pos()))
        lines = "<br>".join(map(escape, readout(*under) if under else []))
        QToolTip.showText(event.globalPos(), lines and f"<nobr>{lines}</nobr>", self)
        return True

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset_zoom()

    def drawForeground(self, painter: QPainter, _: QRectF) -> None:
        if self.chart is None:
            painter.setPen(colour_of("muted"))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self._frame.geometry().adjusted(12, 0, -12, 0), flags, self.hint)
            return
        painter.setPen(colour_of("text"))
        painter.setFont(self._small)
        for name, x, y in self.chart.names:
            if self.view.viewRect().contains(x, y):
                painter.drawText(self.view.mapViewToScene(QPointF(x, y)) + QPointF(7, -7), name)

    def _twin(self) -> "ChartView":
        twin = ChartView(self.accessibleName())
        twin.resize(_LARGE)
        twin._follow(self)
        if self._zoomed:
            twin._keep_zoom()
            twin.view.setRange(self.view.viewRect(), padding=0)
        return twin

    def _follow_sender(self) -> None:
        self._follow(self.sender())

    def _follow(self, other: "ChartView") -> None:
        if other.chart is None:
            self.show_hint(other.hint)
        else:
            self.show_chart(other.chart)

    @contextmanager
    def _at_full_size(self) -> Iterator["ChartView"]:
        """A plot squeezed into a pane would make a poor figure."""
        if self.width() >= _LARGE.width() and self.height() >= _LARGE.height():
            yield self
            return
        twin = self._twin()
        twin.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        twin.show()
        # The legend and the axes learn their sizes as they are laid out and painted.
        for _ in range(2):
            twin.grab()
            twin._frame.layout().activate()
        try:
            yield twin
        finally:
            twin.close()
            twin.deleteLater()

    def _under(self, place: QPointF) -> tuple[Chart, Floats, Floats] | None:
        """The chart, a place of the scene in its coordinates, and the size of a pixel."""
        if self.chart is None or not self.view.sceneBoundingRect().contains(place):
            return None
        point = self.view.mapSceneToView(place)
        return self.chart, np.array([point.x(), point.y()]), np.array(self.view.viewPixelSize())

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

    def _place_corner(self) -> None:
        self.corner.move(self.width() - 23, self.height() - 23)

    def _keep_zoom(self) -> None:
        self._zoomed = True

    def _announce_click(self, event: MouseClickEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (under := self._under(event.scenePos())):
            self.clicked.emit(*under[1].tolist())
            if (hit := nearest(*under)) is not None and hit[0].number is not None:
                self.series_clicked.emit(hit[0].number)

    def _restyle(self) -> None:
        self.setBackground(colours().background)
        for chart_axis in self._chart_axes:
            chart_axis.setPen(colours().muted)
            chart_axis.setTextPen(colours().text)
