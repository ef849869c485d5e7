"""Why the result is what it is: each well's oil, water and gas before and after."""

from trustwell.gui.charts.chart_view import ChartView
from trustwell.gui.results.pages.tab_base import Choice, Part, ResultsTab, under_controls
from trustwell.gui.results.pages.text_view import TextView
from trustwell.gui.results.run_session import RunSession
from trustwell.reporting import markup
from trustwell.reporting.charts.well_changes import change_chart
from trustwell.reporting.well_volumes import volumes_by_well
from trustwell.runs.events import Started

_WAITING = "Waiting for the first result…"


class ByWellPage(ResultsTab):
    hint = "Press Run, or open a run, to see what each well gains, and from which neighbours."

    def __init__(self, session: RunSession) -> None:
        super().__init__(session)
        self.text = TextView("Totals of each well", 72)
        self.changes = ChartView("Change by well")
        self.fluid = Choice("Fluid")
        self.add(self.text, 0)
        self.add(under_controls(self.changes, self.fluid), 1)
        self.fluid.currentIndexChanged.connect(self.redraw)

    def parts(self) -> list[Part]:
        return [self._draw]

    def _draw(self, started: Started) -> None:
        volumes = volumes_by_well(started, self.session.history)
        if volumes is None or not (fluids := volumes.fluids):
            self.text.show_html("")
            self.changes.show_hint("No well has flowed." if volumes else _WAITING)
            return
        self.text.show_html(
            markup.paragraph(volumes.sentence())
            + markup.table(volumes.rows())
            + markup.paragraph(f"Totals at the end, on {volumes.source}.", "note")
        )
        self.fluid.offer([fluid.replace("_", " ").capitalize() for fluid in fluids])
        self.changes.show_chart(change_chart(volumes, fluids[self.fluid.currentIndex()]))
