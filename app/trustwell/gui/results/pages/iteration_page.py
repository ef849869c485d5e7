"""One iteration: the wells it sampled, its model, and how well that predicted."""

from PySide6.QtGui import QResizeEvent

from trustwell.gui.charts.chart_view import ChartView
from trustwell.gui.results.pages.iteration_table import IterationTable
from trustwell.gui.results.pages.tab_base import Choice, Part, ResultsTab, under_controls
from trustwell.gui.results.run_session import RunSession
from trustwell.reporting.charts.contours import model_chart
from trustwell.reporting.charts.convergence_charts import gain_chart
from trustwell.reporting.charts.well_series import moving_wells, samples_chart
from trustwell.runs.events import Iteration, Started

_ROOM_FOR_TABLE = 1300
"""In a narrower pane the plots get all the room, and the timeline chooses."""
_OPENING = (
    "It simulates the starting wells and a few others, where a rough estimate of the flow promises"
    " most if there is one. The first model is built from those."
)


class IterationPage(ResultsTab):
    hint = (
        "Press Run, or open a run, and choose an iteration to see the wells it sampled and the"
        " model it trusted."
    )

    def __init__(self, session: RunSession) -> None:
        super().__init__(session)
        self.table = IterationTable(session)
        self.samples = ChartView("Sampled wells")
        self.gain = ChartView("Predicted and actual gain")
        self.contours = ChartView("Model")
        self.across = Choice("Variable across", 9)
        self.up = Choice("Variable upwards", 9)
        self.add_table(self.table)
        self.add(self.samples, 5)
        self.add(self.gain, 5)
        self._model = under_controls(self.contours, self.across, self.up)
        self.add(self._model, 4)
        for choice in (self.across, self.up):
            choice.currentIndexChanged.connect(self.redraw)
        self.samples.series_clicked.connect(self._pick)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.table.setVisible(self.width() >= _ROOM_FOR_TABLE)
        super().resizeEvent(event)

    def parts(self) -> list[Part]:
        return [self._draw_samples, self._draw_gain, self._draw_model, self.table.draw]

    def _iteration_for(self, view: ChartView) -> Iteration | None:
        """The selected one, or else the latest with a model. If there is none, `view` says so."""
        session, iterations = self.session, self.session.history.iterations
        shown = session.shown
        if session.selected is None:
            shown = next((each for each in reversed(iterations) if each.gradient), shown)
        if shown is None:
            view.show_hint("Choose an iteration." if iterations else "Waiting for an iteration…")
        return shown

    def _draw_samples(self, started: Started) -> None:
        self.samples.setVisible(bool(moving_wells(started)))
        if moving_wells(started) and (shown := self._iteration_for(self.samples)):
            history, picked = self.session.history, self.session.picked
            self.samples.show_chart(samples_chart(started, history, shown, picked))

    def _draw_gain(self, started: Started) -> None:
        if not (shown := self._iteration_for(self.gain)):
            return
        if chart := gain_chart(started, self.session.history, shown):
            self.gain.show_chart(chart)
        else:
            cause = "got no result" if shown.predicted_gain is not None else "predicted nothing"
            self.gain.show_hint(f"{_named(shown)} {cause}, so there is no gain to compare.")

    def _draw_model(self, started: Started) -> None:
        # The ladder's model is a simulator, which has no contours to draw.
        steps = [each for each in self.session.history.iterations if each.step != "opening"]
        self._model.setVisible(not steps or any(each.gradient for each in steps))
        labels = [variable.label for variable in started.variables]
        self.across.offer(labels)
        self.up.offer(labels, min(1, len(labels) - 1))
        first, second = self.across.currentIndex(), self.up.currentIndex()
        if not (shown := self._iteration_for(self.contours)):
            return
        if not shown.gradient:
            why = _OPENING if shown.step == "opening" else "Choose another."
            self.contours.show_hint(f"{_named(shown)} used no model. {why}")
        elif len(labels) == 1:
            self.contours.show_hint("Contours need two variables, and this search has one.")
        elif first == second:
            self.contours.show_hint("Choose two different variables above.")
        else:
            self.contours.show_chart(model_chart(started, shown, first, second))

    def _pick(self, number: int) -> None:
        self.session.pick(self.session.history.simulations.get(number))


def _named(iteration: Iteration) -> str:
    return f"Iteration {iteration.number:,} ({iteration.step})"
