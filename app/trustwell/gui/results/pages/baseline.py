"""What the deck gives with its own wells, which decides whether the study's are worth having."""

from functools import partial
from pathlib import Path
from threading import Event

from PySide6.QtCore import QObject, Signal

from trustwell.gui.kit.background_work import Background
from trustwell.gui.kit.error_text import explain
from trustwell.gui.results.run_session import RunSession
from trustwell.reporting import markup
from trustwell.reporting.changed_decks import check_unchanged
from trustwell.reporting.number_format import duration
from trustwell.reporting.resimulation import (
    against_the_deck,
    is_quick,
    needs_deck_simulated,
    seconds_for,
    simulate_deck,
)
from trustwell.runs.events import Simulation, Started

_OFFER = '<p><a href="simulate">Simulate the deck with its own wells, to compare</a> ({})</p>'


def _simulate(started: Started, best: Simulation, run: Path | None, cancel: Event) -> float | None:
    check_unchanged(started.study, run)
    return simulate_deck(started, best, cancel)


class Baseline(QObject):
    changed = Signal()

    def __init__(self, session: RunSession, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._background = session, Background(self)
        self._asked = False
        self._outcome: float | Exception | None = None
        session.closing.connect(self._forget)

    def html(self, started: Started, wells: tuple[Simulation, Simulation]) -> str:
        """Begins the simulation if that is quick, and otherwise offers a link that does."""
        if not needs_deck_simulated(self._session.history, wells[1]):
            return ""
        if not self._asked and is_quick(wells, len(started.study.decks)):
            self.simulate()
        if self._background.busy:
            return markup.paragraph("Simulating the deck with its own wells…", "note")
        if isinstance(self._outcome, Exception):
            cause = explain(self._outcome)
            return markup.paragraph(f"The deck with its own wells is not compared. {cause}", "note")
        if self._asked:
            return markup.paragraph(against_the_deck(self._outcome, wells[1]))
        seconds = max(seconds_for(wells, len(started.study.decks)), 1)
        return _OFFER.format(f"about {duration(seconds, 0)}")

    def simulate(self) -> None:
        history = self._session.history
        if history.started is not None and history.best is not None:
            self._asked = True
            job = partial(_simulate, history.started, history.best, self._session.folder)
            self._background.submit(job, self._receive, self._receive)
            self.changed.emit()

    def _receive(self, outcome: float | Exception | None) -> None:
        self._outcome = outcome
        self.changed.emit()

    def _forget(self) -> None:
        self._background.shutdown()
        self._asked, self._outcome = False, None
