"""Offers to continue a history deck's wells, for as long as some end on observed rates."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from trustwell.gui.kit.error_text import explain
from trustwell.gui.kit.labels import plain_label, show_text
from trustwell.gui.kit.widgets import button
from trustwell.gui.state.workspace import Workspace
from trustwell.reporting.number_format import listed
from trustwell.study.forecast import wells_to_continue, with_forecast
from trustwell.study.schema import Study

_CHECK = (
    "They go on at their last rates. A history says no pressure limits: check each well's BHP"
    " under Later control changes."
)


class ForecastOffer(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._continued: Study | None = None
        self.text = plain_label(role="warning")
        self.accept = button(
            "Continue wells from the end of history",
            "Each goes on at its last rate, within a pressure limit; for five years if the"
            " simulation ends with the history.",
            self._continue,
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.text)
        layout.addWidget(self.accept)

    def show_study(self, study: Study) -> None:
        field = self._workspace.field
        names = list(wells_to_continue(study, field.model)) if field and field.model else []
        text = f"The deck has no forecast for {listed(names)}." if names else ""
        show_text(self.text, text or (_CHECK if study is self._continued else ""))
        self.accept.setVisible(bool(names))
        self.setVisible(bool(self.text.text()))

    def _continue(self) -> None:
        study, field = self._workspace.study, self._workspace.field
        if study and field and field.model:
            try:
                self._continued = with_forecast(study, field.model)
            except ValueError as error:
                show_text(self.text, explain(error))
            else:
                self._workspace.edit(self._continued, "forecast")
