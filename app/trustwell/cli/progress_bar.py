"""A run on the terminal: a progress bar while it lasts, and the report at its end."""

import signal
import sys
import threading
from collections.abc import Callable
from pathlib import Path

from tqdm import tqdm

from trustwell.cli.printing import Report, aligned, figure, notice_line
from trustwell.runs.events import STOPPED, Event, Notice, Result, Simulation, Started
from trustwell.runs.history import History
from trustwell.runs.pause_and_stop import Control
from trustwell.runs.storage.event_log import Listener
from trustwell.runs.storage.run_folder import load_run

_REASONS = {
    "budget": "every simulation allowed was spent",
    "converged": "the radius fell below its minimum",
    "exhausted": "no new feasible wells were left to try",
}


def watched(start: Callable[[Listener, Control], Result], folder: Path) -> Report:
    """Ctrl-C stops the run cleanly, so that it can be resumed."""
    control, bar = Control(), _Bar()
    in_main_thread = threading.current_thread() is threading.main_thread()
    stops = (signal.SIGINT, signal.SIGTERM) if in_main_thread else ()
    handlers = {number: signal.signal(number, lambda *_: control.stop()) for number in stops}
    try:
        return _report(start(bar.show, control), folder)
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


def _report(result: Result, folder: Path) -> Report:
    keys: tuple[str, ...] = (
        "initial_objective",
        "best_objective",
        "verified_objective",
        "verified_initial_objective",
    )
    keys += (
        "simulations",
        "iterations",
        "stop_reason",
        "seconds",
        "simulator",
        "verifier",
        "estimate",
        "warnings",
    )
    data = {key: getattr(result, key) for key in keys}
    # The stored ones, without passing news such as compiling, so that `resume` gives the same.
    data["notes"] = [notice.text for notice in load_run(folder).notices]
    data["wells"] = [{"name": name, "path": path} for name, path in result.paths.items()]
    source = "screening estimate" if result.estimate else result.simulator
    rows = [(f"Objective ({source})", _gain(result.initial_objective, result.best_objective))]
    if result.verified_objective is not None:
        figures = result.verified_initial_objective, result.verified_objective
        rows.append((f"Verified ({result.verifier})", _gain(*figures)))
    for name, path in result.paths.items():
        points = (f"({', '.join(f'{value:.1f}' for value in point)})" for point in path)
        rows.append((name, " to ".join(points)))
    effort = f"{result.simulations} simulations, {result.iterations} iterations"
    rows.append(("Search", f"{effort}, {result.seconds:.0f} s"))
    stopped = result.stop_reason == STOPPED
    reason = _REASONS.get(result.stop_reason, result.stop_reason)
    rows.append(("Ended", f"stopped; go on with: trustwell resume {folder}" if stopped else reason))
    rows.append(("Run", str(folder)))
    rows += [("Warning", warning) for warning in result.warnings]
    return Report({**data, "run": folder}, aligned(rows), status=int(stopped))


def _gain(initial: float | None, best: float | None) -> str:
    share = f" ({(best - initial) / abs(initial):+.2%})" if initial and best is not None else ""
    return f"{figure(initial)} to {figure(best)}{share}"
