"""A run on the terminal: a progress bar while it lasts."""

import signal
import sys
import threading
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

from tqdm import tqdm

from trustwell.cli.printing import Report, figure, notice_line
from trustwell.cli.run_outcome import outcome_report
from trustwell.reporting.number_format import counted
from trustwell.runs.events import Event, Notice, Progress, Result, Simulation, Started
from trustwell.runs.history import History
from trustwell.runs.pause_and_stop import Control
from trustwell.runs.progress_reports import ProgressListener
from trustwell.runs.storage.event_log import Listener

_LINE = "{n_fmt}/{total_fmt} simulations, {elapsed}{postfix} | {desc}"
"""No time left is shown, as most of it goes to runs that the count leaves out."""


def watched(start: Callable[[Listener, ProgressListener, Control], Result], folder: Path) -> Report:
    """Ctrl-C stops the run cleanly, so that it can be resumed."""
    control, bar = Control(), _Bar()
    in_main_thread = threading.current_thread() is threading.main_thread()
    stops = (signal.SIGINT, signal.SIGTERM) if in_main_thread else ()
    handlers = {number: signal.signal(number, lambda *_: control.stop()) for number in stops}
    try:
        return outcome_report(start(bar.show, bar.show_progress, control), folder)
    finally:
        bar.close()
        for number, handler in handlers.items():
            signal.signal(number, handler)


class _Bar:
    def __init__(self) -> None:
        self.history = History()
        self._bar: tqdm | None = None

    def show(self, event: Event) -> None:
        self.history.add(event)
        if isinstance(event, Started):
            total = event.study.optimizer.max_simulations
            seconds = 0.2 if sys.stderr.isatty() else 10
            self._bar = tqdm(
                total=total, desc=event.simulator, mininterval=seconds, miniters=0, bar_format=_LINE
            )
        elif isinstance(event, Notice):
            tqdm.write(notice_line(event), file=sys.stderr)
        elif isinstance(event, Simulation) and event.purpose == "search" and self._bar is not None:
            if best := self.history.best:
                label = "best estimate" if best.estimate else "best"
                self._bar.set_postfix_str(f"{label} {figure(best.objective)}", refresh=False)
            self._bar.update()

    def show_progress(self, progress: Progress) -> None:
        if self._bar is None or (started := self.history.started) is None:
            return
        parts = [progress.rung]
        if progress.rung == "screening":
            parts.append(counted(progress.screenings, "run"))
        elif progress.end_day and started.start:
            date = datetime.fromisoformat(started.start) + timedelta(progress.day)
            parts.append(f"at {date:%Y-%m-%d}")
        self._bar.set_description_str(", ".join(parts), refresh=False)
        self._bar.update(0)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
