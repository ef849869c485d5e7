"""One iteration: the wells it sampled, its model, and how well that predicted."""

from PySide6.QtGui import QResizeEvent

from trustwell.gui.results.chart_view import ChartView
from trustwell.gui.results.pages.iteration_table import IterationTable
from trustwell.gui.results.pages.page import Choice, Page, under_controls
from trustwell.gui.results.session import RunSession
from trustwell.runs.events import Iteration, Started
from trustwell.runs.report.contours import model_chart
from trustwell.runs.report.convergence import gain_chart
from trustwell.runs.report.wells import samples_chart

_ROOM_FOR_TABLE = 1300
"""In a narrower pane the plots get all the room, and the timeline chooses."""


class IterationPage(Page):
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
        self.add(under_controls(self.contours, self.across, self.up), 4)
        for choice in (self.across, self.up):
            choice.currentIndexChanged.connect(self.redraw)
        self.samples.series_clicked.connect(self._pick)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.table.setVisible(self.width() >= _ROOM_FOR_TABLE)
        super().resizeEvent(event)

    def draw(self, started: Started) -> None:
        history, shown = self.session.history, self._iteration()
        labels = [variable.label for variable in started.variables]
        self.table.draw(started)
        self.across.offer(labels)
        self.up.offer(labels, min(1, len(labels) - 1))
        if shown is None:
            hint = "Choose an iteration." if history.iterations else "Waiting for an iteration…"
            for view in (self.samples, self.gain, self.contours):
                view.show_hint(hint)
            return
        self.samples.show_chart(samples_chart(started, history, shown, self.session.picked))
        if (gains := gain_chart(started, history, shown)) is not None:
            self.gain.show_chart(gains)
        else:
            self.gain.show_hint(f"{_named(shown)} has no gain to compare with a prediction.")
        self._draw_model(started, shown)

    def _iteration(self) -> Iteration | None:
        """Unless one is selected, the latest that has a model to show."""
        session = self.session
        if session.selected is not None:
            return session.shown
        return next((i for i in reversed(session.history.iterations) if i.gradient), session.shown)

    def _pick(self, number: int) -> None:
        self.session.pick(self.session.history.simulations[number])

    def _draw_model(self, started: Started, shown: Iteration) -> None:
        first, second = self.across.currentIndex(), self.up.currentIndex()
        if not shown.gradient:
            self.contours.show_hint(f"{_named(shown)} used no model. Choose another.")
        elif len(started.variables) == 1:
            self.contours.show_hint("Contours need two variables, and this search has one.")
        elif first == second:
            self.contours.show_hint("Choose two different variables above.")
        else:
            self.contours.show_chart(model_chart(started, shown, first, second))


def _named(iteration: Iteration) -> str:
    return f"Iteration {iteration.number:,} ({iteration.step})"
