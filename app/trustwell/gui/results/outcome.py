"""One line that says how a run ended, whichever tab is open."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout

from trustwell.gui.labels import plain_label, set_role
from trustwell.gui.results.session import RunSession
from trustwell.gui.results.timeline import tool_button
from trustwell.runs.report import summary
from trustwell.runs.report.numbers import counted


class OutcomeBanner(QFrame):
    def __init__(self, session: RunSession) -> None:
        super().__init__()
        self._session = session
        self.setObjectName("banner")
        self.label = plain_label()
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.details = tool_button("Details", "Show the figures, notices and warnings.")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 0, 2, 0)
        layout.addWidget(self.label, stretch=1)
        layout.addWidget(self.details)
        session.updated.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        history = self._session.history
        warnings = [notice.text for notice in summary.messages(history) if notice.warning]
        ended = self._session.state == "finished" and history.best is not None
        self.setVisible(ended or bool(warnings))
        if history.started is None or self.isHidden():
            return
        self.label.setText(summary.headline(history.started, history) if ended else warnings[-1])
        self.details.setText(f"⚠ {counted(len(warnings), 'warning')}" if warnings else "Details")
        set_role(self, "warning" if warnings else "hint")
