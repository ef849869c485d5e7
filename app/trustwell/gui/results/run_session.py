"""The run that the window shows, live or stored, and the place in it that is selected."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Literal

from PySide6.QtCore import QObject, Signal

from trustwell.gui.kit.draw_queue import DrawQueue
from trustwell.gui.kit.throttle import Throttle
from trustwell.gui.results.event_bridge import EventBridge, Job
from trustwell.runs.events import (
    Event,
    Iteration,
    Notice,
    Paths,
    Progress,
    Simulation,
    Started,
)
from trustwell.runs.history import History
from trustwell.runs.pause_and_stop import Control
from trustwell.runs.storage.run_folder import new_run_folder, stored_events
from trustwell.study.decisions import Decisions
from trustwell.study.schema import Study

State = Literal["idle", "running", "paused", "stopping", "finished"]
Announce = Callable[[Event | Progress], None]
_UPDATE_MS = 250


def _run(study: Study | None, folder: Path, control: Control, announce: Announce) -> None:
    """Without a study, the run in the folder is resumed."""
    from trustwell.runs.runner import resume, run
    from trustwell.simulators.settings import load_settings

    if study is None:
        resume(
            folder,
            on_event=announce,
            on_progress=announce,
            control=control,
            settings=load_settings(),
        )
    else:
        run(
            study,
            folder,
            on_event=announce,
            on_progress=announce,
            control=control,
            settings=load_settings(),
        )


def _replay(folder: Path, control: Control, announce: Announce) -> None:
    for event in stored_events(folder):
        if control.cancel.is_set():
            return
        announce(event)


class RunSession(QObject):
    state_changed = Signal()
    started = Signal(object)
    """The Started event of a run that was begun or opened."""
    updated = Signal()
    """The history has grown or been replaced; at most a few times a second."""
    selection_changed = Signal()
    glide_held = Signal(float)
    """Asks overlays to stand still this share of the way to the selection, for a film."""
    closing = Signal()
    """Whoever works on this run in the background must stop now."""
    progressed = Signal(object)
    failed = Signal(object)
    continue_requested = Signal(object)
    """The user wants these paths as the study's wells."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = History()
        self.folder: Path | None = None
        self.state: State = "idle"
        self.selected: int | None = None
        """An iteration's number, 0 for the start, or None to follow the latest."""
        self.picked: Simulation | None = None
        """A simulation that the user is looking at, if any."""
        self.news: Notice | None = None
        """What the run last said, unless the search has gone on since."""
        self.progress: Progress | None = None
        """What the run is doing, while it goes on."""
        self._control = Control()
        self._stored: int | None = None
        """While resuming, how many simulations are told again."""
        self._bridge = EventBridge(self)
        self._bridge.arrived.connect(self._take)
        self._bridge.ended.connect(self._end)
        self._updates = Throttle(_UPDATE_MS, self)
        self._updates.fired.connect(self.updated)
        self.draw_queue = DrawQueue(self)

    @property
    def active(self) -> bool:
        return self.state in ("running", "paused", "stopping")

    @property
    def loading(self) -> bool:
        return self._bridge.busy and not self.active

    @property
    def replaying(self) -> bool:
        """A resumed run has not yet got beyond where it stopped."""
        return self._stored is not None and len(self.history.simulations) <= self._stored

    @property
    def checking(self) -> bool:
        """The search is over, and its best wells are being simulated again."""
        told = self.news is not None and not self.news.warning
        return self.active and told and self.history.best is not None

    @property
    def resumable(self) -> bool:
        return self.state == "finished" and self.history.can_resume

    @property
    def shown(self) -> Iteration | None:
        """The selected iteration or the latest; None at the start."""
        iterations = self.history.iterations
        number = len(iterations) if self.selected is None else min(self.selected, len(iterations))
        return iterations[number - 1] if number else None

    @property
    def at_the_end(self) -> bool:
        """The run has ended and no iteration is selected, so its best wells are shown."""
        return self.selected is None and self.history.result is not None

    @property
    def current(self) -> Simulation | None:
        """The simulation of the wells at the timeline's place."""
        if self.at_the_end and self.history.best is not None:
            return self.history.best
        shown = self.shown
        return self.history.simulations.get(shown.current or 0) if shown else self.history.initial

    @property
    def current_paths(self) -> Paths:
        if self.history.started is None:
            return {}
        if (shown := self.shown) is not None and not self.at_the_end:
            return shown.next_centre
        return self.current.paths if self.current else self.history.study.paths

    @property
    def paths(self) -> Paths:
        """The wells in front: the picked simulation's, or else those at the timeline's place."""
        return self.picked.paths if self.picked else self.current_paths

    @property
    def decisions(self) -> Decisions:
        """Of the wells in front."""
        shown = self.picked or self.current
        return shown.decisions if shown else {}

    def start(self, study: Study) -> None:
        self.clear()
        try:
            self.folder = new_run_folder(study.title or study.deck.stem)
        except OSError as error:
            self.failed.emit(error)
            return
        self._begin(partial(_run, study, self.folder, self._control), "running")

    def open(self, folder: Path) -> None:
        """Returns at once; the state becomes `finished` when everything has been read."""
        self.clear()
        self.folder = Path(folder)
        self._begin(partial(_replay, self.folder, self._control), "idle")

    def resume(self) -> None:
        if self.folder is not None and self.state == "finished":
            self._control, self._stored = Control(), len(self.history.simulations)
            self.select(None)
            self._begin(partial(_run, None, self.folder, self._control), "running")

    def pause(self) -> None:
        if self.state == "running":
            self._control.pause()
            self._enter("paused")

    def proceed(self) -> None:
        if self.state == "paused":
            self._control.proceed()
            self._enter("running")

    def stop(self) -> None:
        if self.active:
            self._control.stop()
            self._enter("stopping")

    def shutdown(self) -> None:
        """Stop, and wait for the worker. What is stored can be resumed."""
        self._control.stop()
        self._bridge.finish()
        self.closing.emit()

    def clear(self) -> None:
        self.shutdown()
        self._control, self._stored = Control(), None
        self.history, self.folder = History(), None
        self.selected = self.picked = self.news = None
        self._enter("idle")
        self.selection_changed.emit()
        self.updated.emit()

    def select(self, number: int | None) -> None:
        if number is not None:
            number = min(max(number, 0), len(self.history.iterations))
        if number != self.selected or self.picked is not None:
            self.selected, self.picked = number, None
            self.selection_changed.emit()

    def pick(self, simulation: Simulation | None) -> None:
        if simulation is not self.picked:
            self.picked = simulation
            self.selection_changed.emit()

    def draw_soon(self, owner: QObject, job: Callable[[], None]) -> None:
        """At once, or in its turn while a run keeps the cores busy."""
        if self.state == "running":
            self.draw_queue.add(owner, job)
        else:
            job()

    def _begin(self, job: Job, state: State) -> None:
        self._bridge.start(job)
        self._enter(state)

    def _enter(self, state: State) -> None:
        if state != self.state:
            self.state = state
            self.state_changed.emit()

    def _take(self, events: list[Event | Progress]) -> None:
        for event in events:
            if isinstance(event, Progress):
                self.progress = event
                self.progressed.emit(event)
                continue
            if isinstance(event, Started):
                # A resumed run tells its whole story again.
                self.history = History([event])
                if self._stored is None:
                    self.started.emit(event)
            else:
                self.history.add(event)
            if isinstance(event, Notice):
                self.news = event
            elif isinstance(event, Simulation) and event.purpose == "search":
                self.news = None
        if not all(isinstance(event, Progress) for event in events):
            self._updates.request()

    def _end(self, error: Exception | None) -> None:
        self.progress = None
        if self.history.started is None:
            if self.active and self.folder is not None:
                with suppress(OSError):
                    self.folder.rmdir()
            self.folder = None
        self._enter("idle" if self.folder is None else "finished")
        self.updated.emit()
        if error is not None:
            self.failed.emit(error)
