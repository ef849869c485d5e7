"""The run as it goes: iterations, objective, radius and production."""

from bisect import bisect_left

from trustwell.gui.charts.chart_view import ChartView
from trustwell.gui.results.pages.iteration_table import IterationTable
from trustwell.gui.results.pages.tab_base import Part, ResultsTab
from trustwell.gui.results.run_session import RunSession
from trustwell.reporting.charts.chart import Style
from trustwell.reporting.charts.convergence_charts import objective_chart, radius_chart
from trustwell.reporting.charts.production_charts import Forecast, curves_chart, forecast_of
from trustwell.reporting.compared_simulations import on_same_realizations
from trustwell.reservoir.units import UNITS
from trustwell.runs.events import Iteration, Started

_WAITING = "Waiting for the first result…"


class ProgressPage(ResultsTab):
    hint = (
        "Press Run to optimize the wells. Each iteration will appear here, with the objective,"
        " the trust radius and the production curves."
    )

    def __init__(self, session: RunSession) -> None:
        super().__init__(session)
        self.table = IterationTable(session)
        self.objective = ChartView("Objective")
        self.radius = ChartView("Trust radius")
        self.production = ChartView("Production")
        self.add_table(self.table)
        for view, stretch in ((self.objective, 5), (self.radius, 4), (self.production, 6)):
            self.add(view, stretch)
        self.objective.clicked.connect(self._select_by_simulation)
        self.radius.clicked.connect(self._select_by_number)

    def parts(self) -> list[Part]:
        return [self.table.draw, self._draw_objective, self._draw_radius, self._draw_production]

    @property
    def _marked(self) -> Iteration | None:
        return None if self.session.selected is None else self.session.shown

    def _draw_objective(self, started: Started) -> None:
        if self.session.history.simulations:
            self.objective.show_chart(objective_chart(started, self.session.history, self._marked))
        else:
            self.objective.show_hint(_WAITING)

    def _draw_radius(self, started: Started) -> None:
        self.radius.show_chart(radius_chart(started, self.session.history, self._marked))

    def _draw_production(self, started: Started) -> None:
        if self.session.history.best is not None:
            self.production.show_chart(curves_chart(self._forecasts(), UNITS[started.units]))
        else:
            self.production.show_hint(_WAITING)

    def _forecasts(self) -> list[Forecast]:
        history, current = self.session.history, self.session.picked or self.session.current
        if current in (history.initial, history.best):
            current = None
        styles: dict[str, Style] = {"initial": "dotted", "current": "dashed", "best": "line"}
        found = zip(styles.items(), (history.initial, current, history.best), strict=True)
        runs = [(name, run, style) for (name, style), run in found if run]
        # Means over different realizations would show a gain that is not there.
        return [
            forecast_of(name, on_same_realizations(history, (run, runs[-1][1]))[0], style)
            for name, run, style in runs
        ]

    def _select_by_simulation(self, number: float) -> None:
        iterations = self.session.history.iterations
        self.session.select(1 + bisect_left(iterations, round(number), key=lambda i: i.simulations))

    def _select_by_number(self, number: float) -> None:
        self.session.select(round(number))
