"""Any curve of the field or of a well."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QVBoxLayout, QWidget

from trustwell.gui.charts.chart_view import ChartView
from trustwell.gui.results.pages.tab_base import Choice, under_controls
from trustwell.gui.results.replay_slider import tool_button
from trustwell.reporting.charts.production_charts import (
    Forecast,
    curves_chart,
    difference,
    quantities_in,
    wells_in,
)
from trustwell.reporting.names_and_units import labelled
from trustwell.reservoir.units import Units

_FIELD = "Whole field"


class CurvesView(QWidget):
    def __init__(self, quantity: int = 0) -> None:
        """`quantity` is the place in the list of the one that is shown first."""
        super().__init__()
        self._shown: tuple[Sequence[Forecast], Units] | None = None
        self._usual = quantity
        self.view = ChartView("Curves")
        self.well, self.quantity = Choice("Field or well", 8), Choice("Quantity", 10)
        self.difference = tool_button("Diff", "Show one set of wells less the other.")
        self.difference.setCheckable(True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(under_controls(self.view, self.well, self.quantity, self.difference))
        self.well.currentIndexChanged.connect(self._draw)
        self.quantity.currentIndexChanged.connect(self._draw)
        self.difference.toggled.connect(self._draw)

    def show_forecasts(self, forecasts: Sequence[Forecast], units: Units) -> None:
        self._shown = [forecast for forecast in forecasts if forecast.curves], units
        self._draw()

    def _draw(self) -> None:
        if self._shown is None or not self._shown[0]:
            self.view.show_hint("There are no curves yet.")
            return
        forecasts, units = self._shown
        curves = forecasts[-1].curves[0]
        self.well.offer([_FIELD, *wells_in(curves)])
        well = self.well.currentText() if self.well.currentIndex() else None
        quantities = quantities_in(curves, well)
        self.quantity.offer(quantities, min(self._usual, len(quantities) - 1))
        comparable = len(forecasts) == 2 and len(forecasts[0].curves) == len(forecasts[1].curves)
        self.difference.setEnabled(comparable)
        if not quantities:
            self.view.show_hint("Nothing flowed here. Choose another well.")
            return
        title = ""
        if comparable and self.difference.isChecked():
            forecasts = [difference(*forecasts)]
            title = labelled(forecasts[0].name, forecasts[0].estimate)
        chart = curves_chart(forecasts, units, self.quantity.currentText(), well)
        self.view.show_chart(replace(chart, title=title or chart.title))
