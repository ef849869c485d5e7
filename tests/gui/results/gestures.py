"""What a user does to the results, as real mouse and key events, and what they then see."""

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QHelpEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu, QToolTip

PATIENCE = 240_000
"""Milliseconds. The first real simulation may have to compile the engine."""
LEFT = Qt.MouseButton.LeftButton


def click(widget, place=None):
    QTest.mouseClick(widget, LEFT, pos=place or widget.rect().center())


def open_tab(pane, title):
    click(pane.tabs, pane.tabs.tabRect(list(pane.pages).index(title)).center())
    return pane.pages[title]


def click_row(table, index):
    table.scrollTo(table.place_of(index))
    click(table.viewport(), table.visualRect(table.place_of(index, 1)).center())


def _pixel_of(view, x, y):
    # A plot settles its layout as it is painted.
    for _ in range(2):
        view.grab()
        QApplication.processEvents()
    return view.mapFromScene(view.view.mapViewToScene(QPointF(x, y)))


def hover_chart(view, x, y):
    """Gives the tooltip."""
    place = _pixel_of(view, x, y)
    event = QHelpEvent(QEvent.Type.ToolTip, place, view.mapToGlobal(place))
    QApplication.sendEvent(view.viewport(), event)
    return QToolTip.text()


def click_chart(view, x, y):
    place = view.viewport().mapTo(view.window(), _pixel_of(view, x, y))
    QTest.mouseMove(view.window().windowHandle(), place)
    QTest.mouseClick(view.window().windowHandle(), LEFT, pos=place)


def choose(combo, text):
    QTest.keyClick(combo, Qt.Key.Key_Home)
    for _ in range(combo.findText(text)):
        QTest.keyClick(combo, Qt.Key.Key_Down)
    assert combo.currentText() == text


def choose_from_menu(plot, entry):
    place = QPoint(60, 60)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, place, plot.mapToGlobal(place))
    QApplication.sendEvent(plot.viewport(), event)
    [menu] = [menu for menu in plot.findChildren(QMenu) if menu.isVisible()]
    [action] = [action for action in menu.actions() if entry in action.text().replace("&", "")]
    click(menu, menu.actionGeometry(action).center())


def answer_save_dialog(monkeypatch, path):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))


def row_text(table, row):
    model = table.model()
    return [(model.index(row, n).data() or "").strip() for n in range(model.columnCount())]


def series_of(drawn, name):
    """The points (n, 2) of the first series of this name in a chart or an overlay, or None."""
    found = [series for series in drawn.series if series.name == name] if drawn else []
    return np.column_stack([found[0].x, found[0].y]) if found else None
