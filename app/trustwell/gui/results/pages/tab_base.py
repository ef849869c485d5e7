"""What the tabs have in common: they draw only while they are seen."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from trustwell.gui.results.record_table import RecordTable
from trustwell.gui.results.run_session import RunSession
from trustwell.runs.events import Started

Part = Callable[[Started], None]


class ResultsTab(QSplitter):
    hint = ""
    """What to do to have something to see here."""

    def __init__(self, session: RunSession) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.session = session
        self.setHandleWidth(3)
        self._due: list[Part] = []
        session.updated.connect(self.redraw)
        session.selection_changed.connect(self.redraw)

    @property
    def up_to_date(self) -> bool:
        return not self._due

    def parts(self) -> Sequence[Part]:
        """Drawn one at a time from the event loop, so that the mouse never waits for them all."""
        return ()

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
            self._due += [part for part in self.parts() if part not in self._due]
            self.session.draw_queue.add(self, self._draw_next)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        for part in self.parts():
            self._draw_if_seen(part)

    def _fit_table(self) -> None:
        table, others = self.widget(0), self.sizes()[1:]
        if table is not None and table.isVisible() and any(others):
            width = min(table.sizeHint().width(), self.width() // 2)
            room = self.width() - width - self.handleWidth() * len(others)
            self.setSizes([width, *(room * size // sum(others) for size in others)])
            if self.session.state == "running":
                self._repaint_one_by_one()

    def _repaint_one_by_one(self) -> None:
        """All the resized plots at once would hold up the mouse while the cores are busy."""
        for index in range(1, self.count()):
            if (plot := self.widget(index)) is not None:
                self.session.draw_queue.repaint_in_turn(plot)

    def _draw_next(self) -> None:
        if self._due:
            self._draw_if_seen(self._due.pop(0))
        if self._due:
            self.session.draw_queue.add(self, self._draw_next)

    def _draw_if_seen(self, part: Part) -> None:
        if self.isVisible() and (started := self.session.history.started) is not None:
            part(started)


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
