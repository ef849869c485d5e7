"""A button for the log of Flow or ECLIPSE, which appears once there is one."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit, QToolButton, QWidget

from trustwell.gui.kit.widgets import configured
from trustwell.reporting.names_and_units import simulator_name
from trustwell.runs.events import Progress


class SimulatorLog(QToolButton):
    def __init__(self, window: QWidget) -> None:
        super().__init__()
        configured(self, text="Log", autoRaise=True, toolTip="What the simulator last printed")
        self.view = configured(QPlainTextEdit(window), readOnly=True, accessibleName="Log")
        self.view.setWindowFlags(Qt.WindowType.Window)
        self.view.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.view.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.view.resize(900, 480)
        self.clicked.connect(self._open)
        self.hide()

    def follow(self, progress: Progress) -> None:
        if not progress.log:
            return
        name = simulator_name(progress.rung)
        self.setText(f"{name}'s log")
        self.show()
        self.view.setWindowTitle(f"The last lines of {name}'s log")
        # Text that is being copied stays.
        if progress.log != self.view.toPlainText() and not self.view.textCursor().hasSelection():
            self.view.setPlainText(progress.log)
            self._show_end()

    def forget(self) -> None:
        self.view.clear()
        self.view.hide()
        self.hide()

    def _open(self) -> None:
        self.view.show()
        self.view.activateWindow()
        self._show_end()

    def _show_end(self) -> None:
        bar = self.view.verticalScrollBar()
        bar.setValue(bar.maximum())
