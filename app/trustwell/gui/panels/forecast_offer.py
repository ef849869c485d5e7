"""Offers to continue a history deck's wells, for as long as some end on observed rates."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QVBoxLayout, QWidget

from trustwell.gui.kit.background_work import Background
from trustwell.gui.kit.labels import plain_label, show_text
from trustwell.gui.kit.widgets import button
from trustwell.gui.state.workspace import Workspace
from trustwell.reporting.number_format import listed
from trustwell.study.forecast import wells_to_continue, with_forecast
from trustwell.study.schema import Study

_CHECK = (
    "They go on at their last rates, each with a BHP limit that follows from its last flowing"
    " pressure. Select a well to change that."
)
_SIMULATING = "Simulating the history, for the pressures at which the wells flow…"


class ForecastOffer(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._continued: Study | None = None
        self.background = Background(self)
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
        workspace.replaced.connect(self.background.cancel)
        self.background.busy_changed.connect(self.refresh)

    def refresh(self) -> None:
        if study := self._workspace.study:
            self.show_study(study)

    def show_study(self, study: Study) -> None:
        field = self._workspace.field
        names = list(wells_to_continue(study, field.model)) if field and field.model else []
        text = f"The deck has no forecast for {listed(names)}." if names else ""
        text = _SIMULATING if names and self.background.busy else text
        show_text(self.text, text or (_CHECK if study is self._continued else ""))
        self.accept.setVisible(bool(names) and not self.background.busy)
        self.setVisible(bool(self.text.text()))

    def _continue(self) -> None:
        study, field = self._workspace.study, self._workspace.field
        if study and field and field.model:
            model, is_current = field.model, self._workspace.unchanged()
            self.background.submit(
                lambda cancel: with_forecast(study, model, cancel=cancel),
                partial(self._take, is_current),
                self._workspace.failed.emit,
            )

    def _take(self, is_current: Callable[[], bool], study: Study) -> None:
        if is_current():
            self._continued = study
            self._workspace.edit(study, "forecast")
        else:  # It was edited meanwhile; the pressures are known now.
            self._continue()
