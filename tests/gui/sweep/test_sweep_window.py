import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from tests.gui.results.gestures import PATIENCE, click, click_row, row_text, series_of
from tests.reporting.example_run import quick_study
from trustwell.gui.sweep.sweep_window import SweepWindow
from trustwell.reservoir.units import UNITS
from trustwell.runs.duration import Duration
from trustwell.runs.storage.run_folder import load_run


@pytest.fixture
def window(qtbot):
    window = SweepWindow(quick_study(6), None, UNITS["METRIC"], Duration(600, False))
    qtbot.addWidget(window)
    with qtbot.waitExposed(window):
        window.show()
    return window


def type_values(window, key, text):
    window.form.values[key].selectAll()
    QTest.keyClicks(window.form.values[key], text)


def finish(qtbot, window):
    qtbot.waitUntil(lambda: not window.busy, timeout=PATIENCE)


def test_a_sweep_overlays_its_runs_and_hands_one_to_the_main_window(qtbot, window):
    type_values(window, "initial_radius", "60, 100")
    QTest.keyClick(window.form.random, Qt.Key.Key_Up)
    assert (
        window.plan.text()
        == "4 runs, at most 24 simulations. Unchanged, each takes roughly 10 minutes."
    )
    click(window.run)
    finish(qtbot, window)
    assert len(window.chart.chart.series) == 4 and (window.folder / "sweep.html").is_file()
    label = "initial radius 100, start random 1"
    assert row_text(window.table, 3)[1] == label
    click_row(window.table, 0)
    assert [series.opacity for series in window.chart.chart.series] == [1, 0.3, 0.3, 0.3]
    click_row(window.table, 3)
    with qtbot.waitSignal(window.run_requested) as request:
        click(window.inspect)
    history = load_run(request.args[0])
    assert history.study.optimizer.initial_radius == 100
    curve = series_of(window.chart.chart, label)
    assert curve[[0, -1], 1].tolist() == [history.initial.objective, history.best.objective]


def test_a_bad_value_is_explained_before_anything_runs(window):
    type_values(window, "contraction", "0.5 2")
    assert "contraction 2" in window.plan.text() and not window.run.isEnabled()
    tick = window.form.ticks["contraction"]
    click(tick, QPoint(6, tick.height() // 2))
    assert window.run.isEnabled()


def test_a_stopped_sweep_resumes_in_the_same_folder(qtbot, window):
    type_values(window, "initial_radius", "60 100")
    click(window.run)
    click(window.stop)
    finish(qtbot, window)
    folder = window.folder
    assert window.run.text().replace("&", "") == "Resume"
    click(window.run)
    finish(qtbot, window)
    assert window.folder == folder
    assert [row_text(window.table, row)[-1] for row in (0, 1)] == ["budget", "budget"]


def test_closing_the_window_ends_the_sweep(window):
    click(window.run)
    window.close()
    assert not window.busy
