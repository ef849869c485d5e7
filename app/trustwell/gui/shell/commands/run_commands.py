"""Simulate, run, pause, stop and resume, and what to do when they fail."""

import os
from collections.abc import Callable

from PySide6.QtCore import QObject

from trustwell.errors import AdaptationNeededError, InputError
from trustwell.gui.kit.banner import Banner
from trustwell.gui.kit.dialogs import ask
from trustwell.gui.kit.forms import SectionForm
from trustwell.gui.kit.widgets import commit_typing
from trustwell.gui.models.plan_edits import decides_anything
from trustwell.gui.results.run_session import RunSession
from trustwell.gui.shell.commands.action import Action
from trustwell.gui.shell.panes import Panes
from trustwell.gui.shell.preferences import Preferences
from trustwell.gui.state.workspace import Workspace

_NOTHING_MOVES = (
    "No well may move yet. Draw a producer or an injector on the map, tick May move in the list"
    " of wells, or let a control vary."
)


class RunCommands(QObject):
    def __init__(
        self,
        panes: Panes,
        workspace: Workspace,
        session: RunSession,
        banner: Banner,
        preferences: Preferences,
    ) -> None:
        super().__init__(panes)
        self._panes, self._workspace, self._session = panes, workspace, session
        self._banner, self._preferences = banner, preferences
        once, search = "Simulate the wells as they stand", "Search for the best place for the wells"
        self.simulate = Action(self, "Si&mulate", self._simulate, "F6", "simulate", once)
        self.run = Action(self, "&Run", self._run, "F5 Ctrl+R", "play", search, "background")
        self.pause = Action(self, "&Pause", session.pause, "F8", "pause")
        self.resume = Action(self, "Res&ume", self._resume, "F9", "resume", "Go on with this run")
        self.stop = Action(self, "&Stop", self._stop, "Shift+F5", "stop", "Stop; a run can resume")
        session.state_changed.connect(self._follow_session)
        session.started.connect(self._remember_run)
        session.failed.connect(self._run_failed)
        panes.what_if.failed.connect(self._simulation_failed)
        panes.what_if.takes_long.connect(self._say_how_long)
        panes.what_if.background.busy_changed.connect(self._refresh)
        workspace.status_changed.connect(self._refresh)
        self._refresh()

    def _ready(self) -> bool:
        commit_typing()
        self._banner.hide()
        if refused := self._panes.panel.point_at_refusal():
            self._banner.tell("Correct the marked field first.", "warning", holds=self._has_refusal)
        return not refused

    def _has_refusal(self) -> bool:
        return any(form.refused for form in self._panes.panel.findChildren(SectionForm))

    def _nothing_moves(self) -> bool:
        return not (self._workspace.study and decides_anything(self._workspace.study))

    def _simulate(self) -> None:
        if self._ready():
            self._panes.views.map_bar.large.setChecked(False)
            self._panes.show_study()
            self._panes.what_if.simulate()

    def _run(self) -> None:
        if not self._ready():
            return
        study = self._workspace.study
        if study is None or self._nothing_moves():
            self._banner.tell(_NOTHING_MOVES, "warning", holds=self._nothing_moves)
            return
        self._panes.state.change(tool="select")
        self._panes.what_if.stop()
        self._session.start(study)

    def _stop(self) -> None:
        if self._panes.what_if.background.busy:
            self._panes.views.flood_bar.pause()
            self._panes.what_if.stop()
        if self._session.state in ("running", "paused"):
            self._session.stop()

    def _resume(self) -> None:
        self._banner.hide()
        if self._session.state == "paused":
            self._session.proceed()
        else:
            self._session.resume()

    def _follow_session(self) -> None:
        self._workspace.lock(self._session.active)

    def _remember_run(self) -> None:
        if self._session.folder:
            self._preferences.add_recent(self._session.folder)

    def _refresh(self) -> None:
        session, editable = self._session, self._workspace.editable
        can_resume = session.state == "paused" or session.resumable
        self.simulate.setEnabled(editable)
        self.run.setEnabled(editable)
        self.pause.setEnabled(session.state == "running")
        self.pause.setVisible(not can_resume)
        self.resume.setVisible(can_resume)
        simulating = self._panes.what_if.background.busy
        self.stop.setEnabled(simulating or session.state in ("running", "paused"))

    def _say_how_long(self, text: str) -> None:
        self._banner.tell(text, holds=lambda: self._panes.what_if.background.busy)

    def _run_failed(self, error: Exception) -> None:
        self._explain(error, again=self._run)

    def _simulation_failed(self, error: Exception, asked: bool) -> None:
        self._panes.views.flood_bar.pause()
        if asked:
            self._explain(error, again=self._simulate)
        elif all(each.is_warning for each in self._workspace.checks.violations):
            self._banner.report(error, holds=self._workspace.unchanged())

    def _explain(self, error: Exception, again: Callable[[], None]) -> None:
        study = self._workspace.study
        if isinstance(error, AdaptationNeededError) and study and not study.adapt_deck:
            changes = str(error).replace(f"{study.deck.parent}{os.sep}", "")
            question = f"{changes}\n\nLeave these out when simulating? Your deck is not changed."
            if ask(self._panes, question, "Adapt and go on"):
                self._workspace.edit_section("adapt_deck", True)
                again()
            return
        self._banner.report(error, holds=self._workspace.unchanged())
        if isinstance(error, InputError) and error.key:
            self._panes.panel.point_at(error.key, error.cause)
