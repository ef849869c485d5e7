"""The button for the map of where to drill, and the controls that come with it."""

import time

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QSizePolicy, QToolButton, QWidget

from trustwell.gui.kit.labels import plain_label, tooltip
from trustwell.gui.kit.widgets import bar_layout, configured
from trustwell.gui.models.quantities import GAIN, SPREAD
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views.view_state import ViewState
from trustwell.gui.views.view_toolbars import choice
from trustwell.reporting.number_format import duration

_SHORT_SECONDS = 10
_WHAT = "What one more well would add at each place, by the screening model (W)"


class DrillBar(QWidget):
    def __init__(self, workspace: Workspace, state: ViewState) -> None:
        super().__init__()
        self._workspace, self._state = workspace, state
        self._first: tuple[float, int] | None = None
        """When this map first showed, and with how many places."""
        self.button = configured(
            QToolButton(), text="Where to drill", checkable=True, toolTip=_WHAT
        )
        roles = {"producer": "Producer", "injector": "Injector"}
        self.role = choice("Role", "The kind of well that is tried.", roles)
        figures = {GAIN: "Mean", SPREAD: "Spread"}
        self.figure = choice(
            "Figure", "Over the realizations: mean, or standard deviation.", figures
        )
        self.progress = plain_label(role="hint", wrap=False)
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Preferred)
        layout = bar_layout(self)
        layout.setContentsMargins(4, 1, 4, 1)
        for widget in (self.button, self.role, self.figure, self.progress):
            layout.addWidget(widget)
        self.button.toggled.connect(self._choose)
        self.role.activated.connect(self._choose)
        self.figure.activated.connect(self._choose)
        for signal in (state.changed, workspace.status_changed):
            signal.connect(self._refresh)

    def _choose(self) -> None:
        figure = self.figure.currentData() if len(self._workspace.fields) > 1 else GAIN
        self._state.change(
            drilling=figure if self.button.isChecked() else None,
            drilling_role=self.role.currentData(),
            tool="select",
        )

    def _refresh(self) -> None:
        is_on, found = self._state.view.drilling is not None, self._state.where.map
        self.setVisible(self._workspace.document is not None)
        self.button.setEnabled(self._workspace.editable)
        with QSignalBlocker(self.button):
            self.button.setChecked(is_on)
        self.role.setVisible(is_on)
        self.figure.setVisible(is_on and len(self._workspace.fields) > 1)
        self.progress.setVisible(is_on)
        if found is None:
            self._first = None
            self.progress.setText("Starting…")
            return
        count = len(found.wells)
        self.progress.setText(
            self._how_far(count, found.planned) if count < found.planned else "Done"
        )
        failed = [f"{found.failed} places gave no result."] * bool(found.failed)
        self.progress.setToolTip(tooltip(" ".join(["Places tried.", *failed, *found.notes])))

    def _how_far(self, count: int, planned: int) -> str:
        then, before = self._first = self._first or (time.monotonic(), count)
        left = (time.monotonic() - then) * (planned - count) / max(count - before, 1)
        is_worth_saying = count > before and left >= _SHORT_SECONDS
        return f"{count} of {planned}" + f", {duration(left, 0)} left" * is_worth_saying
