"""The table of a run's iterations, in which a click selects one."""

from trustwell.gui.results.record_table import RecordTable
from trustwell.gui.results.run_session import RunSession
from trustwell.reporting.names_and_units import radius_unit
from trustwell.reporting.table_columns import iteration_columns
from trustwell.runs.events import Started


class IterationTable(RecordTable):
    def __init__(self, session: RunSession) -> None:
        super().__init__("Iterations")
        self._session, self._at_bottom = session, True
        self.verticalScrollBar().valueChanged.connect(self._note_place)
        self.verticalScrollBar().rangeChanged.connect(self._follow)
        self.chosen.connect(self._select)

    def draw(self, started: Started) -> None:
        session = self._session
        self.set_columns(iteration_columns(radius_unit(started), started.estimate))
        self.set_records(session.history.iterations)
        self.mark(session.selected - 1 if session.selected else None)
        if session.selected is not None:
            self._at_bottom = True
        self._follow()

    def _note_place(self, place: int) -> None:
        self._at_bottom = place >= self.verticalScrollBar().maximum() - 1

    def _follow(self) -> None:
        """The newest row stays in sight, unless the user has chosen another or scrolled away."""
        if self._at_bottom and self._session.selected is None:
            self.verticalScrollBar().setValue(self.verticalScrollBar().maximum())

    def _select(self, index: int) -> None:
        self._session.select(index + 1)
