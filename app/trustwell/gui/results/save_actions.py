"""Menu entries that save a run as a report or an animation."""

from copy import copy
from functools import partial
from pathlib import Path
from threading import Event

from PySide6.QtCore import QObject, Qt, QUrl
from PySide6.QtGui import QAction, QDesktopServices
from PySide6.QtWidgets import QProgressDialog, QWidget

from trustwell.gui.kit.background_work import Background
from trustwell.gui.kit.banner import Banner
from trustwell.gui.kit.save_dialog import ask_for_file
from trustwell.gui.results.gif_animation import GifAnimation
from trustwell.gui.results.run_session import RunSession
from trustwell.runs.history import History


def save_actions(
    session: RunSession, map_widget: QWidget, window: QWidget, banner: Banner
) -> list[QAction]:
    take_away = _TakeAway(session, map_widget, window, banner)
    return [take_away.report, take_away.animation]


def _write(history: History, run: Path | None, path: Path, cancel: Event) -> Path:
    from trustwell.reporting.html_report import write_report

    return write_report(history, path, cancel=cancel, run=run)


class _TakeAway(QObject):
    def __init__(
        self, session: RunSession, map_widget: QWidget, window: QWidget, banner: Banner
    ) -> None:
        super().__init__(window)
        self._session, self._window, self._banner = session, window, banner
        self._dialog: QProgressDialog | None = None
        self._background = Background(self)
        self._film = GifAnimation(session, map_widget, self)
        self.report = QAction("&Report as HTML…", self)
        self.report.setStatusTip("Save the run as one page that opens in any browser")
        self.animation = QAction("&Animation as GIF…", self)
        self.animation.setStatusTip("Film the wells as they move over the map")
        self.report.triggered.connect(self._save_report)
        self.animation.triggered.connect(self._save_animation)
        self._film.advanced.connect(self._show_progress)
        self._film.saved.connect(self._done)
        self._film.failed.connect(self._fail)
        session.updated.connect(self._enable)
        session.state_changed.connect(self._enable)
        session.closing.connect(self._cancel)
        self._enable()

    def _enable(self) -> None:
        session = self._session
        self.report.setEnabled(bool(session.history.simulations) and not session.loading)
        self.animation.setEnabled(bool(session.history.iterations) and session.state == "finished")

    def _ask(self, suffix: str, activity: str) -> Path | None:
        started = self._session.history.started
        name = (started.study.title or started.study.deck.stem) if started else ""
        if (path := ask_for_file(self._window, name, suffix)) is not None:
            self._dialog = QProgressDialog(activity, "Cancel", 0, 0, self._window)
            self._dialog.setWindowTitle("Trustwell")
            self._dialog.setWindowModality(Qt.WindowModality.WindowModal)
            self._dialog.canceled.connect(self._cancel)
            self._dialog.show()
        return path

    def _save_report(self) -> None:
        if path := self._ask("html", "Writing the report…"):
            # A live run goes on adding to its history while the worker reads this one.
            history = copy(self._session.history)
            history.simulations = dict(history.simulations)
            history.iterations, history.notices = list(history.iterations), list(history.notices)
            job = partial(_write, history, self._session.folder, path)
            self._background.submit(job, self._done, self._fail)

    def _save_animation(self) -> None:
        if path := self._ask("gif", "Filming the run…"):
            self._film.record(path)

    def _show_progress(self, taken: int, total: int) -> None:
        if (dialog := self._dialog) is not None:
            dialog.setLabelText(
                f"Filming frame {taken} of {total}…" if taken < total else "Saving…"
            )

    def _close_dialog(self) -> None:
        if self._dialog is not None:
            self._dialog.hide()
            self._dialog.deleteLater()
            self._dialog = None

    def _cancel(self) -> None:
        self._film.cancel()
        self._background.shutdown()
        self._close_dialog()

    def _done(self, path: Path) -> None:
        self._close_dialog()
        address = QUrl.fromLocalFile(str(path.absolute()))
        self._banner.tell(
            f"Wrote {path}", offer=("Open", partial(QDesktopServices.openUrl, address))
        )

    def _fail(self, error: Exception) -> None:
        self._close_dialog()
        self._banner.report(error)
