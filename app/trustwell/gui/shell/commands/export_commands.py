"""Writing decks and trajectories: of the run's best wells if it is in front, else the study's."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog

from trustwell.export.exported_deck import export_run, export_study
from trustwell.export.trajectories import write_trajectories_csv, write_well_paths
from trustwell.gui.kit.background_work import Background
from trustwell.gui.kit.banner import Banner
from trustwell.gui.kit.save_dialog import ending_in, unused
from trustwell.gui.kit.widgets import commit_typing
from trustwell.gui.results.run_session import RunSession
from trustwell.gui.shell.commands.action import Action
from trustwell.gui.shell.panes import Panes
from trustwell.gui.state.workspace import Workspace

_TRAJECTORIES = "ResInsight well paths (*.dev);;Table (*.csv)"
_WRITERS = {"dev": write_well_paths, "csv": write_trajectories_csv}


class ExportCommands(QObject):
    def __init__(
        self,
        panes: Panes,
        workspace: Workspace,
        session: RunSession,
        banner: Banner,
        usual_folder: Callable[[], Path],
    ) -> None:
        super().__init__(panes)
        self._panes, self._workspace, self._session = panes, workspace, session
        self._banner, self._usual_folder = banner, usual_folder
        self.background = Background(self)
        what = "Write a self-contained deck with the wells in front"
        self.deck = Action(self, "", self._export_deck, "Ctrl+E", "export", what)
        self.trajectories = Action(self, "", self._export_trajectories, "Ctrl+Shift+E")
        self.run_folder = Action(self, "Show the run's &folder", self._show_run_folder)
        self.background.busy_changed.connect(self._refresh)
        for signal in (workspace.status_changed, panes.state.changed, session.updated):
            signal.connect(self._refresh)
        self._refresh()

    @property
    def _of_run(self) -> bool:
        return self._panes.state.view.run_shown and self._session.history.best is not None

    @property
    def _wells(self) -> str:
        return "the best wells" if self._of_run else "the wells as drawn"

    def _refresh(self) -> None:
        study, idle = self._workspace.study, not self.background.busy
        self.deck.setText(f"&Export deck with {self._wells}…")
        self.deck.setIconText("Export best wells" if self._of_run else "Export deck")
        self.deck.setEnabled(idle and study is not None)
        self.trajectories.setText(f"Export &trajectories of {self._wells}…")
        self.trajectories.setEnabled(idle and bool(study and study.wells))
        self.run_folder.setEnabled(self._session.history.started is not None)

    def _show_run_folder(self) -> None:
        if self._session.folder:
            _show_folder(self._session.folder)

    def _export_deck(self) -> None:
        commit_typing()
        study, run = self._workspace.study, self._session.folder
        assert study is not None
        usual = self._usual_folder() / f"{study.deck.stem}-{'best' if self._of_run else 'wells'}"
        name, _ = QFileDialog.getSaveFileName(
            self._panes,
            f"A new folder for the deck with {self._wells}",
            str(unused(usual)),
            options=QFileDialog.Option.DontConfirmOverwrite,
        )
        if not name:
            return
        folder = unused(Path(name))
        if self._of_run and run is not None:
            self._write(lambda: export_run(run, folder))
        else:
            self._write(lambda: export_study(study, folder))

    def _export_trajectories(self) -> None:
        study = self._panes.best_study or self._workspace.study
        assert study is not None
        usual = self._usual_folder() / f"{study.deck.stem}-wells"
        name, kind = QFileDialog.getSaveFileName(
            self._panes, f"Trajectories of {self._wells}", str(usual), _TRAJECTORIES
        )
        if not name:
            return
        typed = Path(name).suffix.lower()[1:]
        suffix = typed if typed in _WRITERS else "csv" if "csv" in kind else "dev"
        if (path := ending_in(suffix, Path(name), self._panes)) is None:
            return

        def write() -> Path:
            _WRITERS[suffix](study, path)
            return path

        self._write(write)

    def _write(self, write: Callable[[], Path]) -> None:
        wells, unchanged = self._wells, self._workspace.unchanged()

        def announce(path: Path) -> None:
            offer = "Show folder", partial(_show_folder, path.parent)
            self._banner.tell(f"Wrote {path} with {wells}.", offer=offer, holds=unchanged)

        self.background.submit(lambda _: write(), announce, self._banner.report)


def _show_folder(folder: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(folder)))
