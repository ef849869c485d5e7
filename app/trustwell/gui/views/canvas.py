"""A plot of coloured cells, painted off the interface thread, with a gesture for the mouse."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QTransform

from trustwell.arrays import Floats
from trustwell.gui.kit.background_work import Background
from trustwell.gui.kit.theme import style_plot, theme_signals
from trustwell.gui.models.colouring import Colouring
from trustwell.gui.models.cuts import Cut
from trustwell.gui.models.number_entry import readable
from trustwell.gui.models.picture import Picture, paint
from trustwell.gui.models.quantities import TERNARY
from trustwell.gui.models.raster import Frame
from trustwell.gui.views.colour_bar import Legend, palette_of
from trustwell.gui.views.gesture import Gesture
from trustwell.gui.views.map_furniture import Key
from trustwell.gui.views.mark_layer import MarkLayer
from trustwell.reservoir.grid import MapAxes

_SETTLE_MS = 40
_CLICK_PIXELS = 4
_LABELS = [(0, 0.8), (2, 0.5), (4, 0.3)]
"""With so many labels on an axis already, finer ones may fill this share of it."""


class _PlainAxis(pg.AxisItem):
    """Writes coordinates in full, where pyqtgraph would write 6.7e+06 at every tick."""

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [f"{value:.10g}" for value in values]


class CellCanvas(pg.PlotWidget):
    """Points are in the grid's x and y even where the axes show map coordinates."""

    painted = Signal()
    hovered = Signal(object)
    """The point under the mouse, or None."""
    clicked = Signal(object)
    """A click that the gesture had no use for."""
    failed = Signal(object)

    def __init__(self) -> None:
        super().__init__(axisItems={side: _PlainAxis(side) for side in ("left", "bottom")})
        self.picture: Picture | None = None
        self.gesture = Gesture()
        # A run is drawn between the wells and their names.
        self.drawn, self.names, self.pointer = MarkLayer(z=-50), MarkLayer(z=100), MarkLayer(z=1000)
        self.legend, self.key = Legend(), Key()
        self._map_axes: MapAxes | None = None
        self._layers: list[pg.GraphicsObject] = [self.drawn, self.names, self.pointer]
        self.box = self.getPlotItem().getViewBox()
        self._image = pg.ImageItem(axisOrder="row-major")
        self._wanted: tuple[Colouring, Cut] | None = None
        self._requested: tuple[Colouring, Cut, Frame] | None = None
        self._extent: Floats | None = None
        self.is_fitted = True
        self._grabbed = False
        self._pressed_at = QPointF()
        self._mouse: QPointF | None = None
        self._painter = Background(self)
        self._settling = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._settling.timeout.connect(self._request)
        self._build_plot()
        theme_signals().changed.connect(self._restyle)
        self._restyle()

    @property
    def up_to_date(self) -> bool:
        return not self._painter.busy and not self._settling.isActive()

    def show_cut(self, colouring: Colouring, cut: Cut) -> None:
        self._wanted = colouring, cut
        self._request()

    def name_axes(self, bottom: str, left: str) -> None:
        for side, name in (("bottom", bottom), ("left", left)):
            if (axis := self.getPlotItem().getAxis(side)).labelText != name:
                axis.setLabel(name)
                axis.resizeEvent()  # centres the label

    def set_map_axes(self, map_axes: MapAxes | None) -> None:
        if map_axes is not self._map_axes:
            self._map_axes = map_axes
            self._turn_layers()

    def add_layer(self, layer: pg.GraphicsObject) -> None:
        """One that is in the plot already, and is to be turned with the cells."""
        self._layers.append(layer)
        self._turn_layers()

    def from_axes(self, point: Floats) -> Floats:
        """A point as the axes give it, in the grid's coordinates."""
        if self._map_axes is None:
            return point
        return np.asarray((point - self._map_axes.origin) @ np.linalg.inv(self._map_axes.axes))

    def on_axes(self, point: Floats) -> Floats:
        turn = self._map_axes
        return point if turn is None else np.asarray(turn.origin + point @ turn.axes)

    @property
    def middle(self) -> Floats:
        return self.from_axes(np.mean(self.box.viewRange(), axis=1))

    def set_extent(self, extent: Floats) -> None:
        """[[least x, least y], [greatest x, greatest y]] on the axes, until the user zooms."""
        if self._extent is None or not np.allclose(extent, self._extent, rtol=0):
            self._extent = extent
            self._keep_fitted()

    def fit(self) -> None:
        self.is_fitted = True
        self._keep_fitted()

    def to_plot(self, pixel: QPointF) -> Floats:
        point = self.box.mapSceneToView(self.viewportTransform().inverted()[0].map(pixel))
        return self.from_axes(np.array([point.x(), point.y()]))

    def to_pixel(self, point: Floats) -> QPointF:
        place = QPointF(*self.on_axes(point[:2]))
        pixel: QPointF = self.viewportTransform().map(self.box.mapViewToScene(place))
        return pixel

    def pixel_size(self) -> Floats:
        return np.asarray(np.linalg.norm(self.pixel_steps(), axis=1))

    def pixel_steps(self) -> Floats:
        """(2, 2): a pixel to the right, and a pixel up."""
        right, up, origin = (self.to_plot(QPointF(*at)) for at in ((1, 0), (0, -1), (0, 0)))
        return np.array([right - origin, up - origin])

    def describe(self, point: Floats) -> str:
        """The cell at a point, and its value."""
        picture = self.picture
        shape = picture.shape_at(*point) if picture else None
        if picture is None or shape is None:
            return ""
        i, j, k = picture.colouring.field.grid.ijk(picture.shapes.cells[[shape]])[0] + 1
        cell = f"column ({i}, {j})" if picture.cut.of_columns else f"cell ({i}, {j}, {k})"
        quantity, value = picture.quantity, picture.values[shape]
        if quantity.is_ternary:
            return f"{cell}   oil {value[1]:.2f}   gas {value[0]:.2f}   water {value[2]:.2f}"
        if np.isnan(value):
            return cell
        unit = quantity.unit.removeprefix("fraction")
        return f"{cell}   {quantity.title} {readable(value)} {unit}".strip()

    def table(self) -> tuple[list[str], list[list[object]]]:
        """The cells shown, with their place in the plot and their value."""
        if (picture := self.picture) is None:
            return [], []
        ijk = picture.colouring.field.grid.ijk(picture.shapes.cells[picture.shown]) + 1
        indices = ijk[:, :2] if picture.cut.of_columns else ijk
        places = self.on_axes(picture.shapes.quads[picture.shown].mean(axis=1))
        columns = [*indices.T, *places.T, *np.atleast_2d(picture.values[picture.shown].T)]
        axes = [self.getPlotItem().getAxis(side).labelText for side in ("bottom", "left")]
        titles = TERNARY if picture.quantity.is_ternary else [picture.quantity.legend]
        header = [*"IJK"[: indices.shape[1]], *axes, *titles]
        return header, [list(row) for row in zip(*(c.tolist() for c in columns), strict=True)]

    def shutdown(self) -> None:
        self._wanted = None
        self._settling.stop()
        self._painter.shutdown()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position()
        if self._is_left_in_plot(event) and self.gesture.press(self.to_plot(event.position())):
            self._grabbed = True
        else:
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = self.to_plot(event.position())
        if not (self._is_left_in_plot(event) and self.gesture.double_click(point)):
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = self.to_plot(event.position())
        if self._grabbed:
            if self._has_moved(event):
                self._pressed_at = QPointF(-1e6, -1e6)  # a drag stays one if it comes back
                self.gesture.drag(point)
        else:
            super().mouseMoveEvent(event)
            if not event.buttons():
                self.viewport().setCursor(self.gesture.hover(point))
        self._hover(event.position() if self._in_plot(event) else None)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._grabbed and event.button() == Qt.MouseButton.LeftButton:
            self._grabbed = False
            self.gesture.release()
            return
        super().mouseReleaseEvent(event)
        if self._is_left_in_plot(event) and not self._has_moved(event):
            self.clicked.emit(self.to_plot(event.position()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.gesture.key(Qt.Key(event.key())):
            event.ignore()

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)
        super().leaveEvent(event)

    def _hover(self, pixel: QPointF | None) -> None:
        self._mouse = pixel
        self.hovered.emit(None if pixel is None else self.to_plot(pixel))

    def _has_moved(self, event: QMouseEvent) -> bool:
        return (event.position() - self._pressed_at).manhattanLength() > _CLICK_PIXELS

    def _in_plot(self, event: QMouseEvent) -> bool:
        return bool(self.box.sceneBoundingRect().contains(event.position()))

    def _is_left_in_plot(self, event: QMouseEvent) -> bool:
        return event.button() == Qt.MouseButton.LeftButton and self._in_plot(event)

    def _build_plot(self) -> None:
        plot = self.getPlotItem()
        plot.hideButtons()
        plot.layout.addItem(self.legend, 2, 3)
        plot.layout.addItem(self.key, 4, 0, 1, 4)
        plot.layout.setContentsMargins(2, 6, 0, 2)
        for side in ("left", "bottom"):
            plot.getAxis(side).enableAutoSIPrefix(False)
            plot.getAxis(side).setStyle(maxTickLevel=1, tickLength=-4, textFillLimits=_LABELS)
        self.setMinimumSize(220, 140)
        self.box.disableAutoRange()
        self._image.setZValue(-60)
        for item in (self._image, self.drawn, self.names, self.pointer):
            self.box.addItem(item, ignoreBounds=True)
        self.box.sigRangeChanged.connect(self._settle)
        self.box.sigResized.connect(self._keep_fitted)
        self.box.sigRangeChangedManually.connect(self._let_go)

    def _turn_layers(self) -> None:
        turn = self._map_axes
        numbers = (*turn.axes.ravel().tolist(), *turn.origin.tolist()) if turn else ()
        for layer in self._layers:
            layer.setTransform(QTransform(*numbers))

    def _restyle(self) -> None:
        style_plot(self)

    def _settle(self) -> None:
        if not self._settling.isActive():
            self._settling.start()

    def _let_go(self) -> None:
        self.is_fitted = False

    def _keep_fitted(self) -> None:
        if self.is_fitted and self._extent is not None:
            xs, ys = self._extent.T.tolist()
            self.box.setRange(xRange=xs, yRange=ys, padding=0.02)
            self.box.prepareForPaint()  # Left to the repaint, this would ask for a second one.
        self._settle()

    def _request(self) -> None:
        size = self.box.size() * self.devicePixelRatioF()
        if self._wanted is None or min(size.width(), size.height()) < 2:
            return
        (left, right), (bottom, top) = self.box.viewRange()
        pixels = round(size.width()), round(size.height())
        frame = Frame((left, right), (bottom, top), *pixels, self._map_axes)
        if self._requested == (*self._wanted, frame):
            return
        request = self._requested = *self._wanted, frame
        palette, previous = palette_of(request[0].quantity.colours), self.picture
        self._painter.follow(
            lambda _: paint(*request, palette, previous), self._show, self.failed.emit
        )

    def _show(self, picture: Picture) -> None:
        self.picture = picture
        (left, right), (bottom, top) = picture.frame.x, picture.frame.y
        self._image.setImage(picture.rgba, autoLevels=False, levels=None)
        self._image.setRect(QRectF(left, bottom, right - left, top - bottom))
        self.legend.set_content(picture.quantity, picture.scale)
        self.painted.emit()
        if self._mouse is not None:
            self._hover(self._mouse)
