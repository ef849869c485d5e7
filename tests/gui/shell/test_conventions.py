from functools import partial

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from tests.gui.user import LEFT, pause, wait_until
from trustwell.gui.kit.editors import Editor
from trustwell.gui.kit.forms import SectionForm
from trustwell.gui.kit.theme import DARK, LIGHT, apply_theme
from trustwell.gui.panels.form_page import Fold, Page
from trustwell.gui.shell.preferences import Preferences
from trustwell.study import schema
from trustwell.study.control_keys import Capacity, Drilling, Vary


def pick(user, *titles):
    """From the menus, with the mouse."""
    menu = user.window.menuBar()
    for title in titles:
        action = next(a for a in menu.actions() if a.text().replace("&", "").startswith(title))
        QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        if title != titles[-1]:
            menu = action.menu()
            wait_until(menu.isVisible)


@pytest.fixture
def light_afterwards():
    yield
    apply_theme("light")


def test_the_start_page_pictures_every_example(launch):
    user = launch()
    user.settle()
    cards = user.window.start_page.cards
    assert set(cards) == {"five-spot", "depletion", "infill", "oil-rim", "platform"}
    assert all(card.picture.pixmap() and "cells" in card.facts.text() for card in cards.values())
    pick(user, "File", "Examples", "oil-rim")
    user.settle()
    assert user.window.windowTitle().startswith("oil-rim")


def test_colours_follow_the_system_unless_chosen(light_afterwards, oil_rim, monkeypatch):
    def background():
        return oil_rim.map.grab().toImage().pixelColor(1, 1).name()

    pick(oil_rim, "View", "Colours", "Dark")
    assert background() == DARK.background and Preferences().scheme == "dark"
    pick(oil_rim, "View", "Colours", "As the system")
    for scheme, colours in ((Qt.ColorScheme.Dark, DARK), (Qt.ColorScheme.Light, LIGHT)):
        # A bare X server has no scheme to switch, so the desktop's part is played here.
        monkeypatch.setattr(
            "trustwell.gui.kit.theme.system_is_dark", partial(bool, colours is DARK)
        )
        QGuiApplication.styleHints().colorSchemeChanged.emit(scheme)
        assert background() == colours.background


def test_size_and_layout_are_remembered(oil_rim, launch):
    oil_rim.window.resize(1400, 800)
    pause(50)
    handle, narrow = oil_rim.bench.handle(1), oil_rim.panel.width()
    QTest.mousePress(handle, LEFT)
    QTest.mouseMove(handle, handle.rect().center() + QPoint(90, 0))
    QTest.mouseRelease(handle, LEFT)
    wide = oil_rim.panel.width()
    assert wide > narrow + 50
    oil_rim.keys("Ctrl+Q")

    user = launch("oil-rim", size=None)
    assert user.window.size().toTuple() == (1400, 800)
    assert user.panel.width() == pytest.approx(wide, abs=4)


def test_everything_fits_a_small_laptop_in_a_run(five_spot):
    five_spot.press(five_spot.commands.running.run)
    five_spot.wait_for_simulations(3)
    five_spot.press(five_spot.commands.running.pause)
    for fold in five_spot.panel.findChildren(Fold):
        fold.unfold()
    for page in (*five_spot.panel.findChildren(Page), *five_spot.bench.results.pages.values()):
        five_spot.turn_to(page)
        pause(1)
        least = five_spot.window.minimumSizeHint()
        assert least.width() <= 1366 and least.height() <= 680
        assert not isinstance(page, Page) or page.widget().width() <= page.viewport().width()
    toolbar = five_spot.window.toolbar
    assert toolbar.widgetForAction(toolbar.actions()[-1]).isVisible()


def test_every_key_of_a_study_has_a_field_with_a_tooltip(oil_rim):
    forms = oil_rim.panel.findChildren(SectionForm)
    editable = {key for form in forms for key in form.editors}
    sections = (
        schema.Well,
        schema.ControlChange,
        schema.Constraints,
        schema.Objective,
        schema.Economics,
    )
    sections += schema.Optimizer, schema.Schedule, schema.Builtin, Vary, Drilling, Capacity
    in_tables = {"path", "optimize", "free", "role", "controls", "no_go", "weights", "npv"}
    in_tables |= {"survey", "stations", "survey_reading", "vary"}
    assert {key for section in sections for key in section.model_fields} - editable == in_tables
    assert all(editor.toolTip() for form in forms for editor in form.editors.values())


def test_tab_reaches_every_field_and_no_two_commands_share_a_key(oil_rim):
    reached = set()
    for _ in range(80):
        oil_rim.keys("Tab")
        reached.add(QApplication.focusWidget())
    fields = [e.focusProxy() for e in oil_rim.panel.findChildren(Editor) if e.isVisible()]
    views = oil_rim.views
    assert {*fields, oil_rim.panel.wells.list, views.map_bar.quantity, *views.flat} <= reached
    keys = [k.toString() for a in oil_rim.window.findChildren(QAction) for k in a.shortcuts()]
    assert len(keys) == len(set(keys)) > 20
    for menu in oil_rim.window.menuBar().findChildren(QMenu):
        letters = [a.text().partition("&")[2][0].lower() for a in menu.actions() if "&" in a.text()]
        assert len(letters) == len(set(letters)), menu.title()


def test_manual_learn_and_compare_open_from_the_window_and_close_with_it(five_spot):
    for keys in ("F1", "Shift+F1", "Ctrl+K"):
        five_spot.keys(keys)
    shown = [type(w).__name__ for w in QApplication.topLevelWidgets() if w.isVisible()]
    assert sorted(shown) == ["LearnWindow", "MainWindow", "ManualWindow", "SweepWindow"]
    five_spot.keys("Ctrl+Q")
    assert not any(widget.isVisible() for widget in QApplication.topLevelWidgets())
