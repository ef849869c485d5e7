"""The title, legend and colour scale above a chart, where they hide none of it."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

from trustwell.gui.charts.series_painting import colour_of, paint_series
from trustwell.gui.kit.colour_ramp import paint_ramp
from trustwell.reporting.charts.chart import POINT_SIZES, Chart, Series
from trustwell.reporting.charts.colour_scale import ColourScale

_SWATCH, _RAMP, _GAP = 16.0, 44.0, 9.0
Entry = tuple[str, Series | ColourScale | None]
"""A text and the mark that it explains, if any."""


class ChartLegend(pg.GraphicsWidget):
    def __init__(self, font: QFont) -> None:
        super().__init__()
        self._font, self._bold = font, QFont(font)
        self._bold.setBold(True)
        self._metrics = QFontMetricsF(font)
        self._line = self._metrics.height() + 1
        self.entries: list[Entry] = []
        self._chart: Chart | None = None
        self._flowed_width = 0.0
        self._places: list[tuple[float, float]] = []
        self.geometryChanged.connect(self._flow)

    def describe(self, chart: Chart) -> None:
        self._chart = chart
        self._flow()

    def shrink(self) -> None:
        """Give up the room that earlier charts needed."""
        self._flowed_width = 0.0
        self._flow()

    def _list_entries(self, chart: Chart) -> None:
        self.entries = [(chart.title, None)] if chart.title else []
        self.entries += [(series.name, series) for series in chart.key()]
        if chart.scale is not None:
            self.entries.append(
                (f"{chart.scale.axis.label()}:  {chart.scale.ends()[0]}", chart.scale)
            )
        if chart.scale is not None and self._width(len(self.entries) - 1) > self.size().width():
            self.entries[-1:] = [
                (chart.scale.axis.label(), None),
                (chart.scale.ends()[0], chart.scale),
            ]

    def _width(self, index: int) -> float:
        text, mark = self.entries[index]
        if isinstance(mark, ColourScale):
            return _RAMP + 8 + self._metrics.horizontalAdvance(text + mark.ends()[1])
        if mark is None:
            return QFontMetricsF(self._font_of(index)).horizontalAdvance(text)
        return _SWATCH + 3 + self._metrics.horizontalAdvance(text)

    def _font_of(self, index: int) -> QFont:
        return self._bold if index == 0 and self._chart and self._chart.title else self._font

    def _flow(self) -> None:
        if self._chart is None:
            return
        self._list_entries(self._chart)
        self._places, left, top = [], 0.0, 0.0
        for index in range(len(self.entries)):
            width = self._width(index)
            if left and left + width > self.size().width():
                left, top = 0.0, top + self._line
            self._places.append((left, top))
            left += width + _GAP
        height = top + self._line + 3
        # At one width it only grows, or the plot would jump as entries come and go.
        if height > self.minimumHeight() or self.size().width() != self._flowed_width:
            self._flowed_width = self.size().width()
            self.setMinimumHeight(height)
            self.setMaximumHeight(height)
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for index, (left, top) in enumerate(self._places):
            text, mark = self.entries[index]
            painter.setFont(self._font_of(index))
            middle = top + self._line / 2
            if isinstance(mark, ColourScale):
                self._write(painter, left, top, text)
                left += self._metrics.horizontalAdvance(text) + 4
                text = mark.ends()[1]
                paint_ramp(painter, QRectF(left, middle - 4, _RAMP, 8), mark.ramp(256))
                left += _RAMP + 4
            elif mark is not None:
                _paint_swatch(painter, mark, left, middle)
                left += _SWATCH + 3
            self._write(painter, left, top, text)

    def _write(self, painter: QPainter, left: float, top: float, text: str) -> None:
        painter.setPen(colour_of("text"))
        room = QRectF(left, top, max(self.size().width() - left, 0) + 4, self._line)
        fitted = self._metrics.elidedText(text, Qt.TextElideMode.ElideRight, room.width())
        painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, fitted)


def _paint_swatch(painter: QPainter, series: Series, left: float, middle: float) -> None:
    if series.style == "band":
        area = QRectF(left, middle - 4, _SWATCH, 8)
        painter.fillRect(area, colour_of(series.colour, series.opacity))
        return
    x = left + _SWATCH * np.array([0.6] if series.style in POINT_SIZES else [0.05, 0.95])
    paint_series(painter, series, x, np.full(x.size, middle))
