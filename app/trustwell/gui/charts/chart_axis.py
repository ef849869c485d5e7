"""An axis of a chart, with the same ticks as in the report."""

from html import escape

import pyqtgraph as pg
from PySide6.QtGui import QFont, QFontMetrics

from trustwell.reporting.charts.axes import Axis, Span, power_of

RIGHT_MARGIN = 10
"""Pixels between a plot and the edge of its view."""


class ChartAxis(pg.AxisItem):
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
            self.picture = None
            if self.orientation == "left":  # pyqtgraph leaves out a text that is too wide.
                metrics = QFontMetrics(self.label.font())
                widest = max(map(metrics.horizontalAdvance, axis.names), default=0)
                self.setWidth(widest + metrics.height() + 14 if widest else None)
            self.resizeEvent()

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[float, list[float]]]:
        axis, span = self._axis, (low, high)
        digits = max(map(len, axis.tick_labels(axis.ticks(span, 5), self._power)), default=1)
        room = 24 if self.orientation == "left" else 14 + 8 * digits
        ticks = axis.ticks(span, min(pixels / room, 12))
        if self.orientation == "bottom" and len(ticks) > 2:
            last = axis.tick_labels(ticks, self._power)[-1]
            overhang = QFontMetrics(self.label.font()).horizontalAdvance(last) / 2
            if overhang > RIGHT_MARGIN + pixels * (high - ticks[-1]) / (high - low):
                ticks = ticks[:-1]  # Cut off, it would read as another number.
        return [(1.0, ticks)]

    def tickStrings(self, values: list[float], *_: float) -> list[str]:
        return self._axis.tick_labels(values, self._power)
