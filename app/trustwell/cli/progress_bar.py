"""A run on the terminal: a progress bar while it lasts."""

import signal
import sys
import threading
from collections.abc import Callable
from pathlib import Path

from tqdm import tqdm

from trustwell.cli.printing import Report, figure, notice_line
from trustwell.cli.run_outcome import outcome_report
from trustwell.runs.events import Event, Notice, Result, Simulation, Started
from trustwell.runs.history import History
from trustwell.runs.pause_and_stop import Control
from trustwell.runs.storage.event_log import Listener


def watched(start: Callable[[Listener, Control], Result], folder: Path) -> Report:
    """Ctrl-C stops the run cleanly, so that it can be resumed."""
    control, bar = Control(), _Bar()
    in_main_thread = threading.current_thread() is threading.main_thread()
    stops = (signal.SIGINT, signal.SIGTERM) if in_main_thread else ()
    handlers = {number: signal.signal(number, lambda *_: control.stop()) for number in stops}
    try:
        return outcome_report(start(bar.show, control), folder)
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
            self._bar = tqdm(total=total, desc=event.simulator, unit="sim", mininterval=seconds)
        elif isinstance(event, Notice):
            tqdm.write(notice_line(event), file=sys.stderr)
        elif isinstance(event, Simulation) and event.purpose == "search" and self._bar is not None:
            if best := self.history.best:
                label = "best estimate" if best.estimate else "best"
                self._bar.set_postfix_str(f"{label} {figure(best.objective)}", refresh=False)
            self._bar.update()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
