"""Simulating the wells as they stand: by itself where that is quick, otherwise on request."""

from collections.abc import Callable
from functools import partial
from threading import Event
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from trustwell.errors import UnsupportedError
from trustwell.gui.kit.background_work import Background
from trustwell.gui.state.workspace import Workspace
from trustwell.runs.evaluation import Evaluation, evaluate, search_simulator
from trustwell.runs.events import Notice, Paths
from trustwell.runs.simulator_roles import COMPILING
from trustwell.study.schema import Study

_MOST_FRAMES, _FEWEST_FRAMES, _MOST_VALUES = 24, 4, 10_000_000
_QUICK_SECONDS = 2.0
"""Simulations shorter than this follow a drag while it lasts."""
_NO_BEARING: dict[str, Any] = {
    "title": True,
    "optimizer": True,
    "constraints": True,
    "wells": {"__all__": {"optimize", "free"}},
}


def _evaluate(
    study: Study, asked: bool, frames: int, notices: list[Notice], cancel: Event
) -> Evaluation | None:
    """Unasked, only the built-in engine is quick enough."""
    try:
        if not asked and search_simulator(study, cancel) != "builtin":
            return None
    except UnsupportedError:
        return None
    return evaluate(study, snapshots=frames, cancel=cancel, on_notice=notices.append)


class WhatIf(QObject):
    evaluated = Signal(object)
    """An Evaluation of the study's wells, or None once the last one no longer holds."""
    previewed = Signal(object)
    """An Evaluation of the wells somewhere along a drag."""
    flooded = Signal(object, object)
    """The paths of some wells, and their snapshots in each realization."""
    failed = Signal(object, bool)
    """The error, and whether the user had asked for the simulation."""
    activity = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.evaluation: Evaluation | None = None
        self.background = Background(self)
        self._workspace = workspace
        self._simulated: dict[str, Any] | None = None
        self._notices: list[Notice] = []
        self._previewing = False
        self._watch = QTimer(self, interval=300)
        self._watch.timeout.connect(self._tell_activity)
        self.background.busy_changed.connect(self._tell_activity)
        workspace.replaced.connect(self._forget)
        workspace.reloaded.connect(self._repeat)
        workspace.study_changed.connect(self._follow_study)
        workspace.wells_changed.connect(self._follow_drag)

    def simulate(self) -> None:
        if study := self._workspace.study:
            self._submit(study, True, self._take)

    def simulate_flood(self, study: Study) -> None:
        """Of other wells than the study's own."""
        self._submit(study, True, partial(self._take_flood, study.paths))

    def stop(self) -> None:
        """Until the next edit or request."""
        if self.background.busy:
            self._forget()

    def _submit(
        self, study: Study, asked: bool, on_done: Callable[[Evaluation | None], None]
    ) -> None:
        cells = sum(len(field.grid.active_cells) for field in self._workspace.fields)
        frames = min(max(_MOST_VALUES // cells, _FEWEST_FRAMES), _MOST_FRAMES)
        self._notices = []
        job = partial(_evaluate, study, asked, frames, self._notices)
        self.background.submit(job, on_done, partial(self._fail, asked))
        self._watch.start()

    def _tell_activity(self) -> None:
        compiling = any(notice.text == COMPILING for notice in self._notices)
        if self.background.busy:
            self.activity.emit(COMPILING if compiling else "Simulating…")
        else:
            self._watch.stop()
            self.activity.emit("")

    def _forget(self) -> None:
        self.background.cancel()
        self._simulated = None
        self._take(None)

    def _repeat(self) -> None:
        self._forget()
        self._follow_study()

    def _follow_study(self) -> None:
        study = self._workspace.study
        if study is None or not self._workspace.wells:
            self._forget()
        elif (essence := study.model_dump(exclude=_NO_BEARING)) != self._simulated:
            self._simulated = essence
            self._submit(study, False, self._take)

    def _follow_drag(self) -> None:
        study, last = self._workspace.study, self.evaluation
        if not self._workspace.dragging:
            if self._previewing:
                self._previewing, self._simulated = False, None
                self._follow_study()
        elif study and last and last.simulator == "builtin" and last.seconds < _QUICK_SECONDS:
            self._previewing = True
            job = partial(_evaluate, study, False, 0, [])
            # A drag may pass through places where the well cannot lie.
            self.background.follow(job, self.previewed.emit, lambda _: None)

    def _take(self, evaluation: Evaluation | None) -> None:
        self.evaluation = evaluation
        self.evaluated.emit(evaluation)

    def _take_flood(self, paths: Paths, evaluation: Evaluation | None) -> None:
        self.flooded.emit(paths, evaluation.snapshots if evaluation else ())

    def _fail(self, asked: bool, error: Exception) -> None:
        self._take(None)
        self.failed.emit(error, asked)
