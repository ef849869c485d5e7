"""What the tabs have in common: they draw only while they are seen."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from trustwell.gui.results.record_table import RecordTable
from trustwell.gui.results.session import RunSession
from trustwell.gui.results.throttle import Throttle
from trustwell.runs.events import Started

_REDRAW_MS = 70


class Page(QSplitter):
    hint = ""
    """What to do to have something to see here."""

    def __init__(self, session: RunSession) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.session = session
        self.setHandleWidth(3)
        self._redraws = Throttle(_REDRAW_MS, self)
        self._redraws.fired.connect(self._draw_if_seen)
        session.updated.connect(self.redraw)
        session.selection_changed.connect(self.redraw)

    def draw(self, started: Started) -> None:
        raise NotImplementedError

    def is_empty(self) -> bool:
        return self.session.history.started is None

    def add(self, widget: QWidget, stretch: int) -> None:
        """Widgets without stretch keep their own width."""
        self.addWidget(widget)
        self.setStretchFactor(self.count() - 1, stretch)

    def add_table(self, table: RecordTable) -> None:
        """At the left, as wide as its columns."""
        self.add(table, 0)
        table.widened.connect(self._fit_table)

    def redraw(self) -> None:
        if self.isVisible():
            self._redraws.request()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw_if_seen()

    def _fit_table(self) -> None:
        table, others = self.widget(0), self.sizes()[1:]
        if table is not None and table.isVisible() and any(others):
            width = min(table.sizeHint().width(), self.width() // 2)
            room = self.width() - width - self.handleWidth() * len(others)
            self.setSizes([width, *(room * size // sum(others) for size in others)])

    def _draw_if_seen(self) -> None:
        if self.isVisible() and (started := self.session.history.started) is not None:
            self.draw(started)


def under_controls(content: QWidget, *controls: QWidget) -> QWidget:
    """A widget with a row of controls above it."""
    box, row = QWidget(), QHBoxLayout()
    row.setContentsMargins(2, 1, 2, 1)
    row.setSpacing(6)
    for control in controls:
        row.addWidget(control)
    row.addStretch()
    column = QVBoxLayout(box)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(0)
    column.addLayout(row)
    column.addWidget(content, stretch=1)
    return box


class Choice(QComboBox):
    def __init__(self, name: str, characters: int = 12) -> None:
        super().__init__()
        self._options: list[str] = []
        self.setAccessibleName(name)
        self.setToolTip(name)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(characters)

    def offer(self, options: list[str], usual: int = 0) -> None:
        """What was chosen stays chosen if it is still on offer."""
        if options != self._options:
            chosen, self._options = self.currentText(), options
            self.blockSignals(True)
            self.clear()
            self.addItems(options)
            self.setCurrentIndex(options.index(chosen) if chosen in options else usual)
            self.blockSignals(False)
