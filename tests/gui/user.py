"""Works the window as a person does, with the mouse and the keys."""

import time

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from tests.gui.display import use_private_display
from trustwell.gui.kit.background_work import Background
from trustwell.gui.kit.theme import apply_theme, unstyled
from trustwell.gui.panels.form_page import Fold
from trustwell.gui.shell.application import create_application
from trustwell.gui.shell.main_window import MainWindow
from trustwell.gui.shell.preferences import Preferences

LEFT, NO_BUTTON = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton
NO_KEY = Qt.KeyboardModifier.NoModifier


def private_application(scheme="light"):
    """For scripts: the application as the command makes it, on a display of its own."""
    use_private_display()
    create_application()
    apply_theme(scheme)


def pause(milliseconds):
    """Unlike QTest.qWait, this lets worker threads run."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        pause(15)


class User:
    def __init__(self, source=None, size=(1366, 730)):
        with unstyled():
            self.window = window = MainWindow(Preferences())
        self.workspace, self.session, self.banner = window.workspace, window.session, window.banner
        self.commands, self.bench = window.commands, window.panes
        self.panel, self.views, self.state = self.bench.panel, self.bench.views, self.bench.state
        self.map, self.section = self.views.map, self.views.section
        if size:
            window.resize(*size)
        if source:
            self.commands.files.open(str(source))
        window.show()
        window.activateWindow()
        wait_until(window.isActiveWindow)
        if source:
            self.settle()

    @property
    def study(self):
        return self.workspace.study

    @property
    def message(self):
        return self.banner.label.text() if self.banner.isVisible() else ""

    @property
    def status(self):
        return self.window.status_line.readout.text()

    def well(self, name):
        return next(well for well in self.workspace.wells if well.name == name)

    def settle(self):
        """Wait for everything but a run."""
        workers = self.window.findChildren(Background)
        pause(1)
        wait_until(
            lambda: (
                not any(worker.busy for worker in workers)
                and not self.session.loading
                and self.map.up_to_date
                and self.section.up_to_date
            )
        )

    def open(self, source):
        self.commands.files.open(str(source))
        self.settle()

    def leave(self):
        """Without being asked anything."""
        self.window.shutdown()
        self.commands.files.discard_draft()
        self.commands.viewing.close_windows()
        self.window.hide()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def click(self, widget):
        assert widget.isVisible() and widget.isEnabled()
        QTest.mouseClick(widget, LEFT)

    def press(self, action):
        wait_until((button := self.window.toolbar.widgetForAction(action)).isVisible)
        self.click(button)

    def turn_to(self, page):
        """A page of the study panel or of the results."""
        if (index := self.panel.indexOf(page)) >= 0:
            tabs = self.panel.tabBar()
        else:
            tabs = self.bench.results.tabs
            index = list(self.bench.results.pages.values()).index(page)
        QTest.mouseClick(tabs, LEFT, pos=tabs.tabRect(index).center())
        return page

    def unfold(self, widget):
        fold = next(each for each in self.panel.findChildren(Fold) if each.isAncestorOf(widget))
        self.click(fold.heading)
        pause(1)
        return widget

    def tick(self, box):
        assert box.isVisible() and box.isEnabled()
        QTest.mouseClick(box, LEFT, pos=QPoint(7, box.height() // 2))

    def keys(self, sequence):
        self.window.activateWindow()
        wait_until(self.window.isActiveWindow)
        QTest.keySequence(QApplication.focusWidget() or self.window, sequence)

    def type(self, line, text, enter=True):
        assert line.isVisible() and line.isEnabled()
        line.setFocus()
        line.selectAll()
        QTest.keyClick(line, Qt.Key.Key_Delete)
        QTest.keyClicks(line, text)
        if enter:
            QTest.keyClick(line, Qt.Key.Key_Return)

    def fill(self, form, key, *texts):
        lines = form.editors[key].lines
        for line, text in zip(lines, texts, strict=True):
            self.type(line, text, enter=line is lines[-1])

    def choose(self, box, text):
        index = box.findText(text)
        assert index >= 0 and box.isEnabled(), text
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(index, 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)

    def click_cell(self, table, row, column, tick=False):
        table.scrollTo(index := table.model().index(row, column))
        area = table.visualRect(index)
        place = area.center()
        if tick:
            place.setX(area.left() + 9)
        QTest.mouseClick(table.viewport(), LEFT, pos=place)

    def type_in_cell(self, table, row, column, text):
        table.setFocus()
        table.setCurrentCell(row, column)
        QTest.keyClick(table, Qt.Key.Key_F2)
        self.type([e for e in table.findChildren(QLineEdit) if e.isVisible()][-1], text)
        pause(1)

    def hover(self, canvas, point, buttons=NO_BUTTON):
        self._mouse(canvas, QEvent.Type.MouseMove, point, NO_BUTTON, buttons)

    def move_away(self, *canvases):
        for canvas in canvases or self.views.flat:
            QApplication.sendEvent(canvas, QEvent(QEvent.Type.Leave))

    def hold(self, canvas, start, end):
        """Drag without letting go."""
        self._mouse(canvas, QEvent.Type.MouseButtonPress, start, LEFT, LEFT)
        for point in np.linspace(start, end, 4)[1:]:
            self.hover(canvas, point, LEFT)

    def let_go(self, canvas, point):
        self._mouse(canvas, QEvent.Type.MouseButtonRelease, point, LEFT, NO_BUTTON)

    def drag(self, canvas, start, end):
        self.hold(canvas, start, end)
        self.let_go(canvas, end)

    def click_at(self, canvas, point):
        self.drag(canvas, point, point)

    def double_click_at(self, canvas, point):
        self.click_at(canvas, point)
        self._mouse(canvas, QEvent.Type.MouseButtonDblClick, point, LEFT, LEFT)
        self.let_go(canvas, point)

    def draw(self, tool, start, end=None):
        self.press(self.commands.edits.tools[tool])
        self.drag(self.map, start, start if end is None else end)

    def run_to_the_end(self):
        self.press(self.commands.running.run)
        self.wait_for_the_end()

    def wait_for_simulations(self, count):
        wait_until(lambda: len(self.session.history.simulations) >= count or self.message)
        assert not self.message

    def wait_for_the_end(self):
        wait_until(lambda: not self.session.active, 900)
        self.settle()

    def will_answer(self, *answers):
        """For each of the next dialogs, a button's text, a path or a function. Gives questions."""
        asked, left = [], list(answers)
        timer = QTimer(self.window, interval=20)

        def answer():
            dialog = QApplication.activeModalWidget()
            if dialog is None:
                return
            reply = left.pop(0)
            if not left:
                timer.stop()
            if callable(reply):
                try:
                    reply(dialog)
                finally:
                    if dialog.isVisible():
                        dialog.reject()
            elif isinstance(dialog, QFileDialog):
                asked.append(dialog.windowTitle())
                dialog.findChild(QLineEdit, "fileNameEdit").setText(str(reply))
                dialog.accept()
            else:
                asked.append(dialog.text())
                self.click(next(b for b in dialog.buttons() if b.text().replace("&", "") == reply))

        timer.timeout.connect(answer)
        timer.start()
        return asked

    def _mouse(self, canvas, kind, point, button, buttons):
        self.move_away(self.section if canvas is self.map else self.map)
        place = canvas.to_pixel(np.asarray(point, dtype=float))
        on_screen = QPointF(canvas.viewport().mapToGlobal(place))
        event = QMouseEvent(kind, place, on_screen, button, buttons, NO_KEY)
        QApplication.sendEvent(canvas.viewport(), event)
