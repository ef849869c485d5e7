"""Every simulation of a run: its curves, or its log if it failed."""

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit, QStackedWidget

from trustwell.gui.results.pages.curves_view import CurvesView
from trustwell.gui.results.pages.tab_base import Part, ResultsTab
from trustwell.gui.results.record_table import RecordTable
from trustwell.gui.results.run_session import RunSession
from trustwell.reporting.charts.production_charts import forecast_of
from trustwell.reporting.compared_simulations import on_same_realizations
from trustwell.reporting.table_columns import simulation_columns
from trustwell.reservoir.units import UNITS
from trustwell.runs.events import Simulation, Started


class SimulationsPage(ResultsTab):
    hint = (
        "Press Run, or open a run. Every simulation is listed here with its field and well"
        " curves, or its log if it failed."
    )

    def __init__(self, session: RunSession) -> None:
        super().__init__(session)
        self._drawn: Simulation | None = None
        self.table = RecordTable("Simulations", sortable=True)
        self.curves = CurvesView()
        self.log = QPlainTextEdit(readOnly=True)
        self.log.setAccessibleName("Simulator log")
        self.log.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self._details = QStackedWidget()
        self._details.addWidget(self.curves)
        self._details.addWidget(self.log)
        self.add_table(self.table)
        self.add(self._details, 1)
        self.table.chosen.connect(self._pick)

    def parts(self) -> list[Part]:
        return [self._draw]

    def _draw(self, started: Started) -> None:
        shown = self.session.picked or self.session.current
        simulations = list(self.session.history.simulations.values())
        self.table.set_columns(simulation_columns(UNITS[started.units].liquid))
        self.table.set_records(simulations)
        place = simulations.index(shown) if shown in simulations else None
        # While a run goes on, the list must stay where the user has scrolled it.
        self.table.mark(place, reveal=not self.session.active)
        if shown is None or shown is not self._drawn:
            self._drawn = shown
            self._draw_details(started, shown)

    def _draw_details(self, started: Started, shown: Simulation | None) -> None:
        if shown is not None and shown.objective is None:
            outcome = "was not run" if shown.purpose == "infeasible" else "failed"
            cause = f"Simulation {shown.number} {outcome}: {shown.failure}"
            self.log.setPlainText(f"{cause}\n\n{shown.log}")
            self._details.setCurrentWidget(self.log)
            return
        initial, forecasts = self.session.history.initial, []
        if initial is not None and initial is not shown:
            if shown is not None:
                initial = on_same_realizations(self.session.history, (initial, shown))[0]
            forecasts.append(forecast_of("initial", initial, "dotted"))
        if shown is not None:
            forecasts.append(forecast_of(f"simulation {shown.number}", shown))
        self.curves.show_forecasts(forecasts, UNITS[started.units])
        self._details.setCurrentWidget(self.curves)

    def _pick(self, index: int) -> None:
        self.session.pick(self.table.records[index])
