"""The table of a run's iterations, in which a click selects one."""

from trustwell.gui.results.record_table import RecordTable
from trustwell.gui.results.session import RunSession
from trustwell.reservoir.units import UNITS
from trustwell.runs.events import Started
from trustwell.runs.report.columns import iteration_columns


class IterationTable(RecordTable):
    def __init__(self, session: RunSession) -> None:
        super().__init__("Iterations")
        self._session = session
        self.set_columns(iteration_columns("m"))
        self.chosen.connect(self._select)

    def draw(self, started: Started) -> None:
        session, bar = self._session, self.verticalScrollBar()
        at_bottom = bar.value() >= bar.maximum() - 1
        self.set_columns(iteration_columns(UNITS[started.units].length))
        self.set_records(session.history.iterations)
        self.mark(session.selected - 1 if session.selected else None)
        if session.selected is None and at_bottom:
            self.scrollToBottom()

    def _select(self, index: int) -> None:
        self._session.select(index + 1)
