"""The selected well's inclination and dogleg along its measured depth."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QWidget

from trustwell.errors import InputError
from trustwell.gui.charts.chart_view import ChartView
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views.view_state import ViewState
from trustwell.reporting.charts.survey_charts import survey_charts
from trustwell.study.drilled_wells import DrilledWells

_HEIGHT = 150


class SurveyPlots(QWidget):
    def __init__(self, workspace: Workspace, state: ViewState) -> None:
        super().__init__(maximumHeight=_HEIGHT)
        self._workspace, self._holes = workspace, state.holes
        self.views = ChartView("Inclination"), ChartView("Dogleg")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for view in self.views:
            layout.addWidget(view)
        for signal in (workspace.wells_changed, state.changed, state.holes.changed):
            signal.connect(self._refresh)
        state.changed.connect(lambda: self.setVisible(state.view.whole_path))
        self.hide()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _refresh(self) -> None:
        study, field, well = self._holes.study, self._workspace.field, self._workspace.selected
        if not self.isVisible():
            return
        if not (study and field and field.model and well):
            self._show_hint("Select a well to see its survey.")
            return
        drilled, own = DrilledWells(study, field.model), self._holes.front_well(well)
        try:
            hole = self._holes.in_front(well).hole or drilled.trajectory(own)
        except InputError as error:
            self._show_hint(f"{error.cause}.")
            return
        opened, limit = self._holes.stretches.get(well.name, ()), drilled.design(own).dogleg
        charts = survey_charts(hole, opened, field.reservoir.units, well.role, limit)
        for view, chart in zip(self.views, charts, strict=True):
            view.show()
            view.show_chart(chart)

    def _show_hint(self, text: str) -> None:
        self.views[0].show_hint(text)
        self.views[1].hide()
