"""One line, whichever tab is open: what an iteration did, or how the run ended."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QSizePolicy

from trustwell.gui.kit.labels import set_role, tooltip
from trustwell.gui.results.replay_slider import tool_button
from trustwell.gui.results.run_session import RunSession
from trustwell.reporting import run_summary
from trustwell.reporting.iteration_text import iteration_sentence
from trustwell.reporting.names_and_units import labelled
from trustwell.reporting.number_format import counted, figure
from trustwell.runs.events import Started
from trustwell.runs.repaired_start import start_in_words


class _ElidingLabel(QLabel):
    def paintEvent(self, event: QPaintEvent) -> None:
        room = self.contentsRect()
        shown = self.fontMetrics().elidedText(
            self.text(), Qt.TextElideMode.ElideRight, room.width()
        )
        if self.wordWrap() or shown == self.text():
            super().paintEvent(event)
        else:
            with QPainter(self) as painter:
                painter.drawText(room, self.alignment(), shown)


class OutcomeBanner(QFrame):
    def __init__(self, session: RunSession) -> None:
        super().__init__()
        self._session = session
        self._above_what_if = False
        self.setObjectName("banner")
        self.label = _ElidingLabel(textFormat=Qt.TextFormat.PlainText, indent=0)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.details = tool_button("Details", "")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 0, 2, 0)
        layout.addWidget(self.label, stretch=1)
        layout.addWidget(self.details)
        session.updated.connect(self._refresh)
        session.selection_changed.connect(self._refresh)
        self.hide()

    def set_above_what_if(self, above: bool) -> None:
        """There the figures below are of the wells as drawn, and the run verified none of them."""
        if above != self._above_what_if:
            self._above_what_if = above
            self._refresh()

    def _refresh(self) -> None:
        history = self._session.history
        warnings = [notice.text for notice in run_summary.messages(history) if notice.warning]
        text = self._text(history.started, warnings) if history.started else ""
        if text and self._above_what_if:
            text = f"The run, not the figures below: {text}"
        self.setVisible(bool(text))
        self.label.setText(text)
        # Only after the search: lines that come and go would shake the plots.
        self.label.setWordWrap(self._session.at_the_end or self._session.checking)
        self.label.setToolTip(tooltip(text))
        self.details.setText(f"⚠ {counted(len(warnings), 'warning')}" if warnings else "Details")
        self.details.setToolTip(
            tooltip(warnings[0] if warnings else "Show the figures and notices.")
        )
        set_role(self, "warning" if warnings else "hint")

    def _text(self, started: Started, warnings: list[str]) -> str:
        session, history = self._session, self._session.history
        if session.selected is None and history.best is not None:
            if session.state == "finished":
                return run_summary.headline(started, history)
            if session.checking:
                return (
                    f"{run_summary.headline(started, history)} Stop skips the check and keeps this."
                )
        if (shown := session.shown) is not None:
            return iteration_sentence(started, shown)
        if warnings and not history.iterations:
            return warnings[-1]
        if history.initial is None:
            return f"The search begins with {start_in_words(history)}."
        value = labelled(figure(history.initial.objective), started.estimate)
        return f"The search began with {start_in_words(history)}: {value}."
