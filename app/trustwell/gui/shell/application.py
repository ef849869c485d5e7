"""The Qt application around the window."""

import gc
import signal
import sys
import traceback
from types import TracebackType

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from trustwell.gui.kit.error_text import explain
from trustwell.gui.kit.garbage_collection import GuiThreadCollector
from trustwell.gui.kit.theme import apply_theme, unstyled
from trustwell.gui.shell.main_window import MainWindow
from trustwell.gui.shell.preferences import Preferences

_SWITCH_SECONDS = 0.0002
"""Painting takes Python's lock hundreds of times; at the usual 5 ms a busy worker stalls it."""


def create_application() -> QApplication:
    # pyqtgraph compiles its shaders once for all 3D views.
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_ShareOpenGLContexts)
    application = QApplication(["trustwell"])
    application.setApplicationName("Trustwell")
    application.setDesktopFileName("trustwell")
    GuiThreadCollector(application)
    sys.setswitchinterval(_SWITCH_SECONDS)
    return application


def run_application(path: str | None) -> int:
    application = create_application()
    preferences = Preferences()
    apply_theme(preferences.scheme)
    with unstyled():
        window = MainWindow(preferences)
    window.workspace.replaced.connect(lambda: gc.collect())

    def report(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        print(details, file=sys.stderr)
        window.banner.tell(explain(error), "error", details)

    sys.excepthook = report
    # Told to end from outside, it asks nothing: the recovery copy keeps unsaved work.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: application.exit(1))
    if path:
        window.commands.files.open(path)
    window.show()
    status = application.exec()
    window.shutdown()
    return status
