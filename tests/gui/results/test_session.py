import threading
from datetime import datetime, timedelta

import pytest

from tests.gui.results.gestures import PATIENCE, open_tab, row_text, series_of
from tests.reporting.example_run import quick_study
from trustwell.errors import InputError
from trustwell.gui.results.run_progress import Pace, RunProgress
from trustwell.runs.events import Progress
from trustwell.runs.storage.run_folder import load_run


def finish(qtbot, session):
    qtbot.waitUntil(lambda: session.state == "finished")


def objectives(history):
    return [simulation.objective for simulation in history.in_order()]


def test_a_live_run_and_its_stored_copy_look_the_same(qtbot, session, pane):
    threads = []
    session.updated.connect(lambda: threads.append(threading.current_thread()))
    session.start(quick_study(18))
    assert session.state == "running"
    finish(qtbot, session)
    table, count = pane.progress.table, len(session.history.iterations)
    qtbot.waitUntil(lambda: len(table.records) == count > 0)
    live = [row_text(table, row) for row in range(count)], pane.banner.label.text()
    assert set(threads) == {threading.main_thread()}

    session.open(session.folder)
    finish(qtbot, session)
    qtbot.waitUntil(lambda: table.records[-1:] == session.history.iterations[-1:])
    assert ([row_text(table, row) for row in range(count)], pane.banner.label.text()) == live


def test_a_paused_and_stopped_run_resumes_to_the_end_of_an_unbroken_one(qtbot, session):
    progress = RunProgress(session)
    qtbot.addWidget(progress)
    session.start(quick_study(18))
    finish(qtbot, session)
    unbroken = objectives(session.history)
    assert progress.label.text().startswith(f"Finished: {session.history.result.simulations} sim")

    starts = []
    session.started.connect(starts.append)
    session.start(quick_study(18))
    session.pause()
    qtbot.waitUntil(lambda: bool(starts))
    qtbot.wait(300)
    assert progress.label.text() == "Paused at 0 of 18 simulations"
    session.stop()
    finish(qtbot, session)
    assert session.resumable and progress.label.text() == "Stopped at 0 of 18 simulations"

    session.resume()
    finish(qtbot, session)
    assert objectives(session.history) == unbroken
    assert not session.resumable and len(starts) == 1


def test_shutting_down_in_a_run_leaves_one_that_can_be_resumed(qtbot, session):
    session.start(quick_study(5000).changed(optimizer={"method": "classic", "min_radius": 1e-3}))
    qtbot.waitUntil(lambda: bool(session.history.simulations))
    session.shutdown()
    stored = load_run(session.folder)
    assert session.resumable and stored.result.stop_reason == "stopped"
    assert objectives(stored) == objectives(session.history)


def test_a_study_that_cannot_run_says_why_and_leaves_no_folder(qtbot, session):
    study = quick_study()
    with qtbot.waitSignal(session.failed, timeout=PATIENCE) as failure:
        session.start(study.changed(wells=[study.wells[0].changed(optimize=False)]))
        folder = session.folder
    assert "no well may move" in str(failure.args[0])
    assert session.state == "idle" and not folder.exists()


def test_a_folder_that_is_no_run_is_refused_and_kept(qtbot, session, tmp_path):
    with qtbot.waitSignal(session.failed) as failure:
        session.open(tmp_path)
    assert isinstance(failure.args[0], InputError)
    assert session.folder is None and tmp_path.exists()


def test_the_oil_left_follows_by_itself_where_the_simulator_is_quick(qtbot, session, pane):
    study = quick_study(4)
    injector = {"name": "I", "role": "injector", "path": [[112.5, 112.5]], "water_rate": 900}
    session.start(study.changed(wells=[*study.wells, injector]))
    finish(qtbot, session)
    page = open_tab(pane, "Oil left")
    qtbot.waitUntil(lambda: page.views[2].chart is not None)
    before, after, difference = (view.chart.raster.values for view in page.views)
    assert difference == pytest.approx(after - before)
    at_injector = round(112.5 / 1500 * len(before))
    assert before[at_injector, at_injector] < before[-at_injector, -at_injector] - 0.2
    best = session.history.best.paths["PROD1"]
    assert series_of(page.views[1].chart, "best").tolist() == [list(p[:2]) for p in best]
    text = open_tab(pane, "Result").text
    baseline = f"{session.history.result.baseline_objective:,.0f}"
    qtbot.waitUntil(lambda: baseline in text.toPlainText(), timeout=10_000)


def test_a_run_tells_its_model_the_simulated_date_and_the_time_spent(qtbot, session):
    progress = RunProgress(session)
    qtbot.addWidget(progress)
    session.start(quick_study(5000).changed(optimizer={"method": "classic", "min_radius": 1e-3}))
    qtbot.waitUntil(lambda: session.history.started is not None, timeout=PATIENCE)
    session.progress = Progress("flow", 3725, 1200, 3, day=31, end_day=124)
    session.progressed.emit(session.progress)
    date = datetime.fromisoformat(session.history.started.start) + timedelta(31)
    expected = f" · 1,200 screened · on OPM Flow, at {date:%Y-%m-%d} (25%) · 1:02:05 spent"
    assert progress.label.text().endswith(expected)
    session.shutdown()
    assert "spent" not in progress.label.text()


def test_time_left_follows_the_recent_pace_not_the_slow_start():
    pace = Pace()
    pace.note(now=0, done=0)
    pace.note(now=40, done=1)
    assert pace.seconds_left(40, budget=101) is None
    pace.note(now=60, done=11)
    assert pace.seconds_left(60, budget=101) == pytest.approx(180)
    assert pace.seconds_left(61, budget=101) == pytest.approx(179)
