import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox

from tests.gui.results.gestures import (
    PATIENCE,
    choose,
    click,
    click_chart,
    click_row,
    row_text,
    series_of,
)
from trustwell.gui.learn.learn_window import LearnWindow


@pytest.fixture
def window(qtbot):
    window = LearnWindow()
    qtbot.addWidget(window)
    with qtbot.waitExposed(window):
        window.show()
    qtbot.waitUntil(lambda: window.run is not None, timeout=PATIENCE)
    return window


def after(qtbot, window, gesture, *arguments):
    before = window.run
    gesture(*arguments)
    qtbot.waitUntil(lambda: window.run not in (before, None), timeout=PATIENCE)


def test_a_clicked_start_gives_the_published_dogleg_iterates(qtbot, window):
    """Wang (2017), Matyas from (4, 5)."""
    after(qtbot, window, click_chart, window.contours, 4, 5)
    QTest.keyClick(window.slider, Qt.Key.Key_End)
    published = [(4, 5), (4.125, 4.008), (2.768, 3.369), (1.536, 1.486), (0, 0)]
    assert series_of(window.contours.chart, "way so far") == pytest.approx(
        np.array(published), abs=1e-3
    )
    assert "The search ends" in window.story.text()


def test_next_steps_through_samples_model_step_and_verdict(window):
    chart = window.contours
    assert len(series_of(chart.chart, "samples")) == 6 and "function" in window.model.chart.title
    circle = series_of(chart.chart, "trust region")
    assert np.linalg.norm(circle - (2, 3), axis=1) == pytest.approx(1)
    click(window.next)
    assert "model" in window.model.chart.title and series_of(chart.chart, "step") is None
    click(window.next)
    assert series_of(chart.chart, "step")[1] == pytest.approx([2.033, 2.001], abs=1e-3)
    click(window.next)
    assert "ρ = 1: good. The centre moves, and the radius grows to 1.5." in window.story.text()
    click(window.back)
    assert window.heading.text().endswith("Step")


def test_the_settings_form_and_the_table_drive_the_lesson(qtbot, window):
    after(
        qtbot,
        window,
        QTest.keyClick,
        window.form.editors["step"].focusProxy() or window.form.editors["step"],
        Qt.Key.Key_Home,
    )
    assert row_text(window.table, 0)[:5] == ["1", "1", "Cauchy", "1", "good"]
    click_row(window.table, 1)
    assert series_of(window.contours.chart, "step")[1] == pytest.approx([1.167, 1.545], abs=1e-3)


def test_a_typed_start_and_the_adaptive_method_also_reach_the_minimum(qtbot, window):
    after(qtbot, window, choose, window.form.findChild(QComboBox), "adaptive")
    window.start[0].selectAll()
    after(qtbot, window, QTest.keyClicks, window.start[0], "-4\r")
    QTest.keyClick(window.slider, Qt.Key.Key_End)
    way = series_of(window.contours.chart, "way so far")
    assert way[[0, -1]] == pytest.approx(np.array([(-4, 3), (0, 0)]), abs=0.02)


def test_rosenbrock_plays_and_ends_at_its_minimum(qtbot, window):
    after(qtbot, window, choose, window.function, "Rosenbrock")
    click(window.play)
    qtbot.waitUntil(lambda: window.slider.value() > 0, timeout=PATIENCE)
    click(window.play)
    QTest.keyClick(window.slider, Qt.Key.Key_End)
    assert series_of(window.contours.chart, "way so far")[-1] == pytest.approx([1, 1], abs=0.02)
