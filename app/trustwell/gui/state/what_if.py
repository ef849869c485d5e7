"""Simulating the wells as they stand: by itself where that is quick, otherwise on request.

Where the full grid cannot keep up with the mouse, the screening model does, and the full grid
follows when the mouse rests.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from trustwell.gui.kit.background_work import Background
from trustwell.gui.models.progress_text import at_work, clock
from trustwell.gui.models.trial_simulations import Trial, screened
from trustwell.gui.state.workspace import Workspace
from trustwell.reporting.names_and_units import simulator_name
from trustwell.runs.duration import Duration, simulation_seconds
from trustwell.runs.evaluation import Evaluation
from trustwell.runs.events import Progress
from trustwell.runs.simulator_roles import COMPILING
from trustwell.simulators.settings import load_settings
from trustwell.study.case import Case
from trustwell.study.schema import Study

_MOST_FRAMES, _FEWEST_FRAMES, _MOST_VALUES = 24, 4, 10_000_000
_QUICK_SECONDS = 0.7
"""Simulations shorter than this follow a drag themselves."""
_REST_SECONDS, _WATCH_MS = 0.4, 300
_LONG_SECONDS = 60.0
"""A longer one waits to be asked for, and says how long it takes."""
_NO_BEARING: dict[str, Any] = {
    "title": True,
    "optimizer": True,
    "constraints": True,
    "wells": {"__all__": {"optimize", "free"}},
}
Essence = dict[str, Any]
"""All of a study that bears on its simulation."""


class WhatIf(QObject):
    evaluated = Signal(object)
    """An Evaluation of the study's wells, or None once the last one no longer holds."""
    previewed = Signal(object, object)
    """An estimate, or an Evaluation along a drag; and its study."""
    estimated = Signal(object, object)
    """An estimate for wells that were let go, which later ones compare with; and its study."""
    restarted = Signal()
    """Earlier figures are of other decks."""
    flooded = Signal(object)
    """The snapshots in each realization, of the wells last given to `simulate_flood`."""
    failed = Signal(object, bool)
    """The error, and whether the user had asked for the simulation."""
    activity = Signal(str)
    progressed = Signal(object)
    """A Progress of the full simulation."""
    takes_long = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.evaluation: Evaluation | None = None
        self.background, self.screening = Background(self), Background(self)
        self._workspace = workspace
        self._wanted: Essence | None = None
        self._screened: Essence | None = None
        """The last that the screening model was asked about."""
        self._trial: Trial | None = None
        self._seconds: float | None = None
        """What the last simulation took; infinite if the engine was not to be used."""
        self._estimate: tuple[Essence, Evaluation] | None = None
        self._refined: Evaluation | None = None
        """Of the wanted wells, even while the mouse holds them."""
        self._was_dragging = self._has_warned = False
        self._watch = QTimer(self, interval=_WATCH_MS)
        self._watch.timeout.connect(self._tell_activity)
        self.background.busy_changed.connect(self._tell_activity)
        workspace.replaced.connect(self._start_afresh)
        workspace.reloaded.connect(self._repeat)
        workspace.study_changed.connect(self._follow_study)
        workspace.wells_changed.connect(self._follow_drag)

    def simulate(self) -> None:
        if study := self._workspace.study:
            self._wanted = study.model_dump(exclude=_NO_BEARING)
            self._submit(Trial(study, True, self._frames), self._take)

    def simulate_flood(self, study: Study) -> None:
        """Of other wells than the study's own."""
        self._submit(Trial(study, True, self._frames), self._take_flood)

    def stop(self) -> None:
        """Until the next edit or request."""
        self._stop_screening()
        if self.background.busy:
            self._forget()

    def shutdown(self) -> None:
        self.screening.shutdown()
        self.background.shutdown()

    @property
    def _frames(self) -> int:
        cells = sum(len(field.grid.active_cells) for field in self._workspace.fields)
        return min(max(_MOST_VALUES // cells, _FEWEST_FRAMES), _MOST_FRAMES)

    def _expected_seconds(self, study: Study, simulator: str) -> float:
        """Of all realizations, one after another."""
        models = tuple(field.model for field in self._workspace.fields if field.model)
        return simulation_seconds(Case(study, models), simulator) * len(study.decks)

    def _engine_seconds(self, study: Study) -> float:
        return self._seconds or self._expected_seconds(study, "builtin")

    def _is_long(self, study: Study) -> bool:
        measured = None if self._seconds == math.inf else self._seconds
        return (measured or self._expected_seconds(study, "builtin")) >= _LONG_SECONDS

    def _submit(self, trial: Trial, on_done: Callable[[Evaluation | None], None]) -> None:
        self._trial, self._has_warned = trial, False
        self.background.submit(trial.simulate, on_done, partial(self._fail, trial.asked))
        self._watch.start()

    def _tell_activity(self) -> None:
        trial, field = self._trial, self._workspace.field
        if not self.background.busy:
            self._watch.stop()
            self.activity.emit("")
        elif trial and trial.is_compiling:
            self.activity.emit(COMPILING)
        elif trial and field and (progress := trial.progress):
            where = at_work(progress, field.start)
            self.activity.emit(f"Simulating on {where} · {clock(progress.seconds)}")
            self.progressed.emit(progress)
            self._warn_if_long(trial, progress)
        else:
            self.activity.emit("Simulating…")

    def _warn_if_long(self, trial: Trial, progress: Progress) -> None:
        if trial.asked and not self._has_warned:
            self._has_warned = True
            at_once = min(len(trial.study.decks), load_settings().worker_count)
            seconds = self._expected_seconds(trial.study, progress.rung) / at_once
            if seconds >= _LONG_SECONDS:
                self.takes_long.emit(
                    f"This takes {Duration(seconds, False).text} on"
                    f" {simulator_name(progress.rung)}. Stop, or the next edit, ends it."
                )

    def _forget(self) -> None:
        self.background.cancel()
        self._stop_screening()
        self._wanted = self._estimate = self._refined = self.evaluation = None
        self.evaluated.emit(None)

    def _start_afresh(self) -> None:
        self._seconds, self._was_dragging = None, False
        self._forget()
        self.restarted.emit()

    def _repeat(self) -> None:
        self._start_afresh()
        self._follow_study()

    def _follow_drag(self) -> None:
        if self._workspace.dragging or self._was_dragging:
            self._follow_study()

    def _follow_study(self) -> None:
        study, dragging = self._workspace.study, self._workspace.dragging
        let_go, self._was_dragging = self._was_dragging and not dragging, dragging
        if study is None or not self._workspace.wells:
            self._forget()
            return
        essence = study.model_dump(exclude=_NO_BEARING)
        if essence != self._wanted:
            self._wanted, self._refined = essence, None
        elif not let_go:
            return
        seconds = self._engine_seconds(study)
        if seconds >= _QUICK_SECONDS:
            self._screen(study, essence)
        if self._refined:
            self._take(self._refined)
        elif dragging and seconds < _QUICK_SECONDS:
            self._trial, preview = None, partial(self._preview, study)
            # A drag may pass through places where the well cannot lie.
            self.background.follow(Trial(study).simulate, preview, lambda _: None)
        elif self._is_long(study):
            self.background.cancel()
            self._take(None)
        elif not (let_go and self.background.busy and self._trial and self._trial.study == study):
            self._submit(Trial(study, False, self._frames, _REST_SECONDS * dragging), self._take)

    def _screen(self, study: Study, essence: Essence) -> None:
        show = partial(self._show_estimate, study, essence)
        if self._estimate and self._estimate[0] == essence:
            self._stop_screening()
            show(self._estimate[1])
        elif not (self.screening.busy and essence == self._screened):
            self._screened = essence
            # The full simulation says what is wrong with the wells.
            self.screening.follow(Trial(screened(study)).simulate, show, lambda _: None)

    def _stop_screening(self) -> None:
        self.screening.cancel()
        self._screened = None

    def _show_estimate(self, study: Study, essence: Essence, estimate: Evaluation | None) -> None:
        if estimate is None:
            return
        self._estimate = essence, estimate
        if essence == self._wanted and not self._workspace.dragging:
            self.estimated.emit(estimate, study)
        if self._refined is None:
            self.previewed.emit(estimate, study)

    def _preview(self, study: Study, evaluation: Evaluation | None) -> None:
        if evaluation:
            self.previewed.emit(evaluation, study)

    def _take(self, evaluation: Evaluation | None) -> None:
        """None if the full simulation waits to be asked for."""
        study, self._refined = self._workspace.study, evaluation
        assert study is not None
        if evaluation and evaluation.simulator == "builtin":
            self._seconds = evaluation.seconds
        elif evaluation or not self._is_long(study):
            self._seconds = math.inf
        if self._workspace.dragging:
            self._preview(study, evaluation)
        else:
            self.evaluation = evaluation
            self.evaluated.emit(evaluation)
        if evaluation is None and self._wanted:
            self._screen(study, self._wanted)

    def _take_flood(self, evaluation: Evaluation | None) -> None:
        self.flooded.emit(evaluation.snapshots if evaluation else ())

    def _fail(self, asked: bool, error: Exception) -> None:
        if not self._workspace.dragging:
            self._stop_screening()
            self.evaluation = self._refined = None
            self.evaluated.emit(None)
            self.failed.emit(error, asked)
