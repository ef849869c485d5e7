"""The window: it puts the parts together, and closes them down."""

from functools import partial

from PySide6.QtCore import QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from trustwell.gui.kit.banner import Banner
from trustwell.gui.kit.icons import application_icon
from trustwell.gui.kit.widgets import column, configured
from trustwell.gui.results.run_session import RunSession
from trustwell.gui.results.save_actions import save_actions
from trustwell.gui.shell.commands.edit_commands import EditCommands
from trustwell.gui.shell.commands.export_commands import ExportCommands
from trustwell.gui.shell.commands.file_commands import FileCommands
from trustwell.gui.shell.commands.import_commands import ImportCommands
from trustwell.gui.shell.commands.menus import Commands, build_menus, build_toolbar
from trustwell.gui.shell.commands.run_commands import RunCommands
from trustwell.gui.shell.commands.view_commands import ViewCommands
from trustwell.gui.shell.loading_page import LoadingPage
from trustwell.gui.shell.panes import Panes
from trustwell.gui.shell.preferences import Preferences
from trustwell.gui.shell.start_page import StartPage
from trustwell.gui.shell.status_line import StatusLine
from trustwell.gui.state.workspace import Workspace

_FIRST_SIZE = QSize(1500, 920)


class MainWindow(QMainWindow):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        configured(self, windowTitle="Trustwell", acceptDrops=True)
        self.setWindowIcon(application_icon())
        self._preferences = preferences
        self.workspace, self.session = Workspace(self), RunSession(self)
        self.banner = Banner()
        self.start_page, self.loading_page = StartPage(preferences), LoadingPage()
        self.panes = Panes(self.workspace, self.session)
        self.pages = QStackedWidget()
        for page in (self.start_page, self.loading_page, self.panes):
            self.pages.addWidget(page)
        self.setCentralWidget(column(self.banner, self.pages))
        self.status_line = StatusLine(self.workspace, self.panes, self.session)
        self.setStatusBar(self.status_line)

        shared = self.workspace, self.session, self.banner
        files = FileCommands(self, *shared, preferences)
        self.commands = Commands(
            files,
            EditCommands(self.workspace, self.panes.state),
            RunCommands(self.panes, *shared, preferences),
            ExportCommands(self.panes, *shared, files.usual_folder),
            ViewCommands(self.panes, self.workspace, preferences),
            save_actions(self.session, self.panes.views.map, self, self.banner),
            ImportCommands(self.panes, self.workspace, self.banner, files.usual_folder),
        )
        build_menus(self, self.commands, preferences)
        self.toolbar = build_toolbar(self, self.commands)

        self.start_page.chosen.connect(files.open)
        self.start_page.browse.connect(files.open_file.trigger)
        self.start_page.learn.connect(self.commands.viewing.learn.trigger)
        self.start_page.recover.connect(files.recover)
        self.loading_page.cancel.clicked.connect(files.cancel_loading)
        self.commands.viewing.run_requested.connect(lambda folder: files.open(str(folder)))
        files.loading.connect(self._turn_page)
        self.workspace.failed.connect(self._report)
        self.workspace.status_changed.connect(self._show_title)
        self._turn_page("")
        if not preferences.restore_layout(self):
            self.resize(_FIRST_SIZE.boundedTo(self.screen().availableSize() - QSize(0, 40)))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile())
        # Later, or a question would hold up the program that the file was dragged from.
        QTimer.singleShot(0, self, partial(self.commands.files.open, path))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not (self.commands.files.may_leave() and self.commands.viewing.close_windows()):
            event.ignore()
            return
        self._preferences.save_layout(self)
        self.commands.files.discard_draft()
        self.hide()
        self.shutdown()

    def shutdown(self) -> None:
        """Stop all work and wait for it."""
        for part in (
            self.session,
            self.commands.files.background,
            self.commands.exports.background,
            self.start_page.background,
            self.workspace,
            self.panes,
        ):
            part.shutdown()

    def _report(self, error: Exception) -> None:
        self.banner.report(error, holds=self.workspace.unchanged())

    def _turn_page(self, loading: str) -> None:
        self.loading_page.name.setText(f"Opening {loading}…")
        before = self.pages.currentWidget()
        rest = self.panes if self.workspace.opened else self.start_page
        self.pages.setCurrentWidget(self.loading_page if loading else rest)
        self.toolbar.setVisible(self.workspace.opened is not None)
        self.toolbar.setEnabled(not loading)
        if self.pages.currentWidget() is self.panes and before is not self.panes:
            self.panes.views.map.setFocus()

    def _show_title(self) -> None:
        opened, document = self.workspace.opened, self.workspace.document
        if opened:
            name = document.path.stem if document and document.path else opened.name
            self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – Trustwell")
            self.setWindowModified(document is not None and document.modified)
