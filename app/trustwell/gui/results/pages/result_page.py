"""The initial wells beside the best: figures, messages, curves, and the gain's spread."""

from trustwell.gui.charts.chart_view import ChartView
from trustwell.gui.results.pages.baseline import Baseline
from trustwell.gui.results.pages.curves_view import CurvesView
from trustwell.gui.results.pages.tab_base import Part, ResultsTab
from trustwell.gui.results.pages.text_view import TextView
from trustwell.gui.results.run_session import RunSession
from trustwell.reporting import markup, run_summary, well_places
from trustwell.reporting.charts.production_charts import before_and_after
from trustwell.reporting.charts.realization_spread import spread_of
from trustwell.reporting.compared_simulations import initial_and_best, most_trusted
from trustwell.reporting.names_and_units import objective_formula
from trustwell.reservoir.units import UNITS
from trustwell.runs.events import Started


class ResultPage(ResultsTab):
    hint = "Press Run, or open a run, to compare the initial wells with the best."

    def __init__(self, session: RunSession) -> None:
        super().__init__(session)
        self.text = TextView("Summary of the run", 80)
        self.curves = CurvesView()
        self.gains = ChartView("Gain in each realization")
        self._baseline = Baseline(session, self)
        self._baseline.changed.connect(self.redraw)
        self.text.anchorClicked.connect(self._baseline.simulate)
        self.add(self.text, 1)
        self.add(self.curves, 2)
        self.add(self.gains, 4)
        self.gains.setMinimumWidth(170)

    def parts(self) -> list[Part]:
        return [self._draw]

    def _draw(self, started: Started) -> None:
        history = self.session.history
        messages, spread = run_summary.messages(history), spread_of(started, history)
        pair = initial_and_best(history)
        self.text.show_html(
            markup.notices(notice for notice in messages if notice.warning)
            + markup.table(run_summary.figures(started, history))
            + "".join(map(markup.paragraph, run_summary.remarks(started, history)))
            + (self._baseline.html(started, pair) if pair else "")
            + markup.paragraph(spread.sentence() if spread else "")
            + markup.table(well_places.moved_wells(started, history))
            + markup.table(spread.rows() if spread else [])
            + markup.paragraph(
                f"Aim: {objective_formula(started.study)}. {run_summary.ending(history)}"
            )
            + markup.table(run_summary.models(history))
            + markup.notices(notice for notice in messages if not notice.warning)
            + markup.paragraph(f"Stored in {self.session.folder}", "note")
        )
        trusted = most_trusted(history)
        self.curves.show_forecasts(
            before_and_after(trusted) if trusted else [], UNITS[started.units]
        )
        self.gains.setVisible(spread is not None)
        if spread is not None:
            self.gains.show_chart(spread.chart())
