"""How far a run has come, for the status bar."""

import time
from collections import deque
from datetime import datetime
from textwrap import shorten

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QWidget

from trustwell.gui.kit.labels import plain_label
from trustwell.gui.models.progress_text import at_work, clock
from trustwell.gui.results.run_session import RunSession
from trustwell.reporting.names_and_units import simulator_name
from trustwell.reporting.number_format import counted, duration
from trustwell.reporting.run_summary import spent
from trustwell.runs.duration import Duration
from trustwell.runs.events import STOPPED

_LONGEST = 80


class Pace:
    """Seconds a simulation takes of late, whatever came before: compiling, a pause, a replay."""

    def __init__(self) -> None:
        self._marks: deque[tuple[float, int]] = deque(maxlen=60)

    def reset(self) -> None:
        self._marks.clear()

    def note(self, now: float, done: int) -> None:
        if done and (not self._marks or done > self._marks[-1][1]):
            self._marks.append((now, done))

    def seconds_left(self, now: float, budget: int) -> float | None:
        if len(self._marks) < 2:
            return None
        (then, before), (last, done) = self._marks[0], self._marks[-1]
        each = (last - then) / (done - before)
        return max((budget - done) * each - min(now - last, each), 0.0)


class RunProgress(QWidget):
    def __init__(self, session: RunSession, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._session, self._pace = session, Pace()
        self._expected: Duration | None = None
        self.label = plain_label(wrap=False)
        self.label.setMinimumWidth(1)  # Or a long line would widen the window.
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedSize(140, 12)
        self.bar.setAccessibleName("Progress of the run")
        self.setToolTip("The search may converge before it has spent its budget of simulations.")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(4, 0, 4, 0)
        layout.addWidget(self.label)
        layout.addWidget(self.bar)
        self._clock = QTimer(self, interval=1000)
        self._clock.timeout.connect(self._refresh)
        session.updated.connect(self._refresh)
        session.progressed.connect(self._refresh)
        session.state_changed.connect(self._restart)
        self._restart()

    def expect(self, expected: Duration | None) -> None:
        """How long a run of the study as it stands would take."""
        self._expected = expected
        self._refresh()

    def _restart(self) -> None:
        self._pace.reset()
        if self._session.state == "running":
            self._clock.start()
        else:
            self._clock.stop()
        self._refresh()

    def _refresh(self) -> None:
        session, history = self._session, self._session.history
        done = spent(history)
        budget = history.started.study.optimizer.max_simulations if history.started else 0
        self.bar.setVisible(session.active)
        self.bar.setRange(0, budget if done and not session.checking else 0)
        self.bar.setValue(min(done, budget))
        self.label.setText(" · ".join(filter(None, [self._text(done, budget), *self._outlook()])))

    def _outlook(self) -> list[str]:
        """The model at work and the time spent; before a run, the time that it will take."""
        session, expected = self._session, self._expected
        if not session.active:
            is_worth_saying = expected and (session.folder is None or expected.seconds >= 60)
            return [f"A run takes {expected.text}"] if expected and is_worth_saying else []
        progress, started = session.progress, session.history.started
        if session.state != "running" or progress is None or started is None:
            return []
        start = datetime.fromisoformat(started.start) if started.start else None
        screened = (
            f"{progress.screenings:,} screened"
            if progress.screenings and not session.checking
            else ""
        )
        return [screened, f"on {at_work(progress, start)}", f"{clock(progress.seconds)} spent"]

    def _text(self, done: int, budget: int) -> str:
        session, history = self._session, self._session.history
        started, count = history.started, f"{done:,} of {counted(budget, 'simulation')}"
        if session.state == "idle":
            return "Reading the run…" if session.loading else ""
        if session.state == "stopping":
            return "Stopping…"
        if session.state == "paused":
            return f"Paused at {count}" if started else "Paused"
        if session.resumable:
            if history.result and history.result.stop_reason != STOPPED:
                return "A check of the result failed. Resume tries it again."
            return f"Stopped at {count}"
        if history.result is not None and not session.active:
            return f"Finished: {counted(done, 'simulation')} in {duration(history.result.seconds)}"
        if started is None:
            return "Preparing the simulator…"
        if session.news is not None and not session.news.warning:
            checks = sum(s.purpose in ("verify", "polish") for s in history.simulations.values())
            so_far = f" {checks} done." if checks else ""
            return shorten(session.news.text, _LONGEST, placeholder="…") + so_far
        if not done:
            simulator = simulator_name(started.simulator, started.estimate)
            return count if session.progress else f"Simulating the initial wells on {simulator}…"
        if session.replaying:
            self._pace.reset()
        self._pace.note(time.monotonic(), done)
        left = self._pace.seconds_left(time.monotonic(), budget)
        if left is None:
            return count
        limit, progress = started.study.optimizer.max_minutes, session.progress
        if limit and progress and (in_all := 60 * limit - progress.seconds) < left:
            return f"{count}, about {duration(max(in_all, 1), 0)} left in all"
        return f"{count}, about {duration(max(left, 1), 0)} of search left"
