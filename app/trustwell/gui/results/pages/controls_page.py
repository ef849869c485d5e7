"""The controls and the rig's timeline of the wells in front."""

from trustwell.gui.charts.chart_view import ChartView
from trustwell.gui.results.pages.tab_base import Choice, Part, ResultsTab, under_controls
from trustwell.gui.results.pages.text_view import TextView
from trustwell.gui.results.run_session import RunSession
from trustwell.reporting import markup
from trustwell.reporting.charts.control_charts import controlled_wells, rig_chart, step_chart
from trustwell.reporting.charts.well_series import recent_samples
from trustwell.reporting.well_plans import (
    control_axis,
    decisions_of,
    plan_rows,
    plan_sentence,
    timed_wells,
)
from trustwell.runs.events import Simulation, Started

_ALL = "All wells"


class ControlsPage(ResultsTab):
    hint = "Free a control, or use a rig, and press Run."

    def __init__(self, session: RunSession) -> None:
        super().__init__(session)
        self.text = TextView("Controls and opening dates", 56)
        self.steps, self.rig = ChartView("Controls"), ChartView("Rig timeline")
        self.control, self.well = Choice("Control"), Choice("Well", 9)
        self._with_choices = under_controls(self.steps, self.control, self.well)
        self.add(self.text, 0)
        self.add(self._with_choices, 1)
        self.add(self.rig, 1)
        self.rig.setMinimumWidth(260)
        for choice in (self.control, self.well):
            choice.currentIndexChanged.connect(self.redraw)

    def parts(self) -> list[Part]:
        return [self._draw_table, self._draw_steps, self._draw_rig]

    @property
    def _shown(self) -> Simulation | None:
        shown = self.session.picked or self.session.current
        return shown if shown and decisions_of(self.session.history, shown) else None

    @property
    def _waiting(self) -> str:
        if self.session.history.simulations:
            return "This run changes only places. Its timeline comes with its result."
        return "Waiting for the first result…"

    def _draw_table(self, started: Started) -> None:
        history, html = self.session.history, ""
        if shown := self._shown:
            initial, now = (decisions_of(history, s) for s in (history.initial or shown, shown))
            heading = "Best" if shown is history.best else f"Simulation {shown.number}"
            html = markup.paragraph(plan_sentence(started, now))
            html += markup.table(plan_rows(started, initial, now, heading))
        self.text.show_html(html)

    def _draw_steps(self, started: Started) -> None:
        session, controlled = self.session, controlled_wells(started)
        self._with_choices.setVisible(bool(controlled))
        if not controlled:
            return
        self.control.offer([control_axis(started, key).name for key in controlled])
        key, wells = list(controlled.items())[self.control.currentIndex()]
        self.well.offer([_ALL] * (len(wells) > 1) + [well.name for well in wells])
        if (shown := self._shown) is None:
            self.steps.show_hint(self._waiting)
            return
        chosen = [well for well in wells if well.name == self.well.currentText()] or wells
        tried = [] if session.at_the_end else recent_samples(session.history, session.shown)
        self.steps.show_chart(step_chart(started, session.history, shown, key, chosen, tried))

    def _draw_rig(self, started: Started) -> None:
        self.rig.setVisible(bool(timed_wells(started)))
        if (shown := self._shown) and (chart := rig_chart(started, self.session.history, shown)):
            self.rig.show_chart(chart)
        else:
            self.rig.show_hint(self._waiting)
