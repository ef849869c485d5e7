"""Opening and saving, and not losing work."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from threading import Event

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QFileDialog, QWidget

from trustwell.bundled import bundled_folder
from trustwell.errors import TrustwellError
from trustwell.folders import data_folder
from trustwell.gui.kit.background_work import Background
from trustwell.gui.kit.banner import Banner
from trustwell.gui.kit.dialogs import ask
from trustwell.gui.kit.error_text import explain
from trustwell.gui.kit.widgets import commit_typing
from trustwell.gui.models import file_opening
from trustwell.gui.models.crash_recovery import Abandoned, Draft, DraftFile, abandoned_drafts
from trustwell.gui.models.document import Document
from trustwell.gui.models.file_opening import Opened
from trustwell.gui.panels.simulation_page import DECK_FILES
from trustwell.gui.results.run_session import RunSession
from trustwell.gui.shell.commands.action import Action
from trustwell.gui.shell.preferences import Preferences
from trustwell.gui.state.workspace import Workspace
from trustwell.study.study_file import save_study

_OPENABLE = (
    "Decks, grids, studies and drivers (*.DATA *.data *.EGRID *.egrid *.toml *.json *.yml);;"
    "Decks (*.DATA *.data);;Grids (*.EGRID *.egrid);;Studies (*.toml);;"
    "FieldOpt drivers (*.json);;Everest configurations (*.yml *.yaml);;All files (*)"
)


class FileCommands(QObject):
    loading = Signal(str)
    """The name of what is being opened, or nothing when that is over."""

    def __init__(
        self,
        window: QWidget,
        workspace: Workspace,
        session: RunSession,
        banner: Banner,
        preferences: Preferences,
    ) -> None:
        super().__init__(window)
        self._window, self._workspace, self._session = window, workspace, session
        self._banner, self._preferences = banner, preferences
        self._draft = DraftFile()
        self.background = Background(self)
        keys = QKeySequence.StandardKey
        what = "Open a deck, grid, study, FieldOpt driver or Everest configuration"
        self.open_file = Action(self, "&Open…", self._choose_file, keys.Open, "open", what)
        self.open_run = Action(self, "Open r&un…", self._choose_run, "Ctrl+Shift+O")
        self.save = Action(self, "&Save study", self._save, keys.Save, "save")
        self.save.setIconText("Save")
        self.save_as = Action(self, "Save stud&y as…", self._save_as, "Ctrl+Shift+S")
        self.reload = Action(self, "Re&load the deck", workspace.reload, "Ctrl+L")
        session.state_changed.connect(self._follow_session)
        session.failed.connect(self._follow_session)
        workspace.status_changed.connect(self._follow_document)
        self._follow_document()

    def open(self, source: str) -> None:
        """A path or an example's name. What is open stays until the new thing has been read."""
        path = Path(source)
        if not self.may_leave():
            return
        if not file_opening.is_driver(source):
            self._load(path.name, partial(file_opening.open_source, source))
        elif deck := self._ask(
            f"The deck that this {file_opening.driver_kind(source)} is for", path.parent, DECK_FILES
        ):
            self._load(path.name, partial(file_opening.open_driver, path.absolute(), Path(deck)))

    def recover(self, abandoned: Abandoned) -> None:
        if self.may_leave():
            draft = abandoned.draft
            document = Document(draft.study, draft.path, unsaved=True)
            job = partial(file_opening.open_document, draft.source, draft.name, document)
            self._load(draft.name, job, then=abandoned.discard)

    def cancel_loading(self) -> None:
        self.background.cancel()
        if self._session.loading:
            self._session.clear()
        self.loading.emit("")

    def may_leave(self) -> bool:
        """Ask about a run in progress and about unsaved edits."""
        commit_typing()
        question = "A run is in progress. Stop it? It can be resumed later from File ▸ Open recent."
        if self._session.active and not ask(self._window, question, "Stop the run"):
            return False
        opened = self._workspace.opened
        if opened and opened.document and opened.document.modified:
            question = f"Save the changes to the study “{opened.name}”?"
            answer = ask(self._window, question, "Save", "Discard")
            if answer is None or (answer == "Save" and not self._save()):
                return False
        self._session.stop()
        return True

    def discard_draft(self) -> None:
        self._draft.discard()

    def usual_folder(self) -> Path:
        """Where the user's own files are, as far as we know."""
        document = self._workspace.document
        known = [document.path, document.study.deck] if document else []
        ours = bundled_folder("decks"), data_folder()
        for path in (*known, *self._preferences.recent):
            if path and not any(map(path.is_relative_to, ours)) and os.access(path.parent, os.W_OK):
                return path.parent
        return Path.home()

    def _ask(self, title: str, folder: Path, kinds: str) -> str:
        return QFileDialog.getOpenFileName(self._window, title, str(folder), kinds)[0]

    def _choose_file(self) -> None:
        if name := self._ask("Open", self.usual_folder(), _OPENABLE):
            self.open(name)

    def _choose_run(self) -> None:
        runs = data_folder() / "runs"
        folder = runs if runs.is_dir() else self.usual_folder()
        if name := QFileDialog.getExistingDirectory(self._window, "Open a run", str(folder)):
            self.open(name)

    def _load(
        self, name: str, job: Callable[[Event], Opened], then: Callable[[], None] | None = None
    ) -> None:
        self._banner.hide()
        self.loading.emit(name)
        self.background.submit(job, partial(self._take, then), self._fail)

    def _take(self, then: Callable[[], None] | None, opened: Opened) -> None:
        self._workspace.replace(opened)
        if Path(opened.source).is_absolute():
            self._preferences.add_recent(Path(opened.source))
        if then:
            then()
        if opened.run:
            self._session.open(opened.run)
            return
        self.loading.emit("")
        if opened.failure:
            text = f"Only the grid is shown, as the deck writes it. {explain(opened.failure)}"
            log = getattr(opened.failure.__cause__, "log", "")
            self._banner.tell(text, "error", log, ("Try again", partial(self.open, opened.source)))
        elif opened.document is None:
            self._banner.tell("This grid is open for viewing. Open its deck to place wells.")
        elif opened.left_out:
            text = (
                f"Not carried over from the {file_opening.driver_kind(opened.source)}:\n"
                + "\n".join(opened.left_out)
            )
            self._banner.tell(text, "warning")
        elif lost := next((a for a in abandoned_drafts() if a.draft.source == opened.source), None):
            self._banner.tell(lost.story, "warning", offer=("Recover", partial(self.recover, lost)))

    def _follow_session(self) -> None:
        """A stored run is shown once it has been read; drawing it meanwhile slows the reading."""
        if not (self.background.busy or self._session.loading):
            self.loading.emit("")

    def _fail(self, error: Exception) -> None:
        self.loading.emit("")
        self._banner.report(error)

    def _save(self) -> bool:
        document = self._workspace.document
        return self._write(document.path) if document and document.path else self._save_as()

    def _save_as(self) -> bool:
        opened = self._workspace.opened
        assert opened is not None and opened.document is not None
        usual = opened.document.path or self.usual_folder() / f"{opened.name}.toml"
        dialog = QFileDialog(self._window, "Save the study", str(usual), "Studies (*.toml)")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("toml")
        dialog.finished.connect(dialog.deleteLater)
        return bool(dialog.exec()) and self._write(Path(dialog.selectedFiles()[0]))

    def _write(self, path: Path) -> bool:
        commit_typing()
        document = self._workspace.document
        assert document is not None
        try:
            save_study(document.study, path)
        except (OSError, TrustwellError) as error:
            self._banner.report(error, holds=lambda: document.modified or document.path != path)
            return False
        document.mark_saved(path)
        self._preferences.add_recent(path)
        self._workspace.status_changed.emit()
        return True

    def _follow_document(self) -> None:
        opened, document = self._workspace.opened, self._workspace.document
        for action in (self.save, self.save_as):
            action.setEnabled(document is not None)
        self.reload.setEnabled(self._workspace.editable)
        try:
            if opened and document and document.modified:
                self._draft.keep(
                    Draft(
                        source=opened.source,
                        name=opened.name,
                        path=document.path,
                        study=document.study,
                    )
                )
            else:
                self._draft.discard()
        except OSError as error:
            text = f"No recovery copy could be kept: {error.strerror}."
            unchanged = self._workspace.unchanged()
            self._banner.tell(
                text, "warning", holds=lambda: unchanged() and document and document.modified
            )
