import resource
import shlex
import sys
from contextlib import contextmanager

import psutil
import pytest

from tests.gui.user import pause, wait_until
from tests.small_field import small_study
from trustwell.gui.shell.start_page import recent_title
from trustwell.runs.storage.run_folder import load_run
from trustwell.simulators.settings import Settings, save_settings
from trustwell.study.study_file import save_study


@pytest.fixture
def on_small_study(launch, tmp_path, flow):
    def launch_on(simulator, simulations):
        optimizer = {"max_simulations": simulations, "initial_radius": 60, "batch_size": 2}
        study = small_study(tmp_path, simulator=simulator, optimizer=optimizer)
        save_study(study, tmp_path / "small.toml")
        return launch(tmp_path / "small.toml")

    return launch_on


@contextmanager
def disk_full_beyond(size):
    """No file of this process can grow any larger."""
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


def objectives(history):
    return {number: each.objective for number, each in history.simulations.items()}


def test_a_run_is_paused_stopped_and_resumed_and_meanwhile_nothing_is_edited(five_spot):
    user, running, before = five_spot, five_spot.commands.running, five_spot.study
    user.press(running.run)
    user.wait_for_simulations(3)
    user.press(running.pause)
    assert user.session.state == "paused"
    user.drag(user.map, (290, 410), (500, 500))
    user.click_cell(user.panel.wells.list, 2, 2, tick=True)
    user.click_cell(user.panel.wells.list, 2, 0)
    assert user.study == before
    assert user.workspace.selected.name == "INJ2"
    assert not user.panel.wells.targets.isEnabled()

    user.press(running.resume)
    user.wait_for_simulations(len(user.session.history.simulations) + 3)
    user.press(running.stop)
    user.wait_for_the_end()
    assert user.workspace.editable
    stopped_at = len(user.session.history.simulations)
    user.press(running.resume)
    user.wait_for_simulations(stopped_at + 1)
    assert user.session.state == "running"


def test_the_tabs_put_the_study_or_the_run_in_front_and_the_best_wells_can_be_taken(on_small_study):
    user = on_small_study("builtin", 12)
    results, drawn = user.bench.results, user.study.paths
    user.run_to_the_end()
    best = user.session.history.best.paths
    assert user.state.view.moved == best != drawn
    user.click(user.views.flood_bar.play)
    wait_until(lambda: user.state.flood is not None)
    of_best = user.state.flood

    user.turn_to(results.what_if)
    assert not user.state.view.run_shown and not user.bench.overlays[0].marks.isVisible()
    assert user.state.flood is not of_best
    assert "as drawn" in user.commands.exports.deck.text()
    user.turn_to(results.progress)
    user.click(results.take)
    assert user.study.paths == best and not user.state.view.run_shown
    user.keys("Ctrl+Z")
    assert user.study.paths == drawn


def test_closing_during_a_run_on_flow_leaves_no_process_and_a_run_that_resumes(
    on_small_study, launch
):
    others = set(psutil.Process().children(recursive=True))
    user = on_small_study("flow", 6)
    user.press(user.commands.running.run)
    user.wait_for_simulations(2)
    wait_until(lambda: set(psutil.Process().children(recursive=True)) - others)
    user.will_answer("Stop the run")
    user.keys("Ctrl+Q")
    assert not user.window.isVisible()
    assert set(psutil.Process().children(recursive=True)) <= others
    finished = {n: s.seconds for n, s in load_run(user.session.folder).simulations.items()}

    again = launch()
    recent = again.window.start_page.recent
    assert "(unfinished)" in recent.item(0).text()
    again.click_cell(recent, 0, 0)
    again.settle()
    again.press(again.commands.running.resume)
    again.wait_for_the_end()
    history = again.session.history
    assert history.result.simulations == 6
    assert {n: history.simulations[n].seconds for n in finished} == finished
    assert "unfinished" not in recent_title(again.session.folder)


AFTER_FLOW = (
    "import os, subprocess, sys;"
    "os.environ.update(OMPI_MCA_ess_singleton_isolated='1', OMPI_MCA_orte_tmpdir_base=os.getcwd());"
    "subprocess.run(['flow', *sys.argv[1:]]);"
)


@pytest.mark.parametrize(
    ("program", "words"),
    [
        ("print('Error: no licence <b>today</b>'); raise SystemExit(3)", "no licence <b>today</b>"),
        ("pass", "no usable result"),
        ("import time; time.sleep(600)", "time"),
        (AFTER_FLOW + "os.truncate('CASE.UNSMRY', 700)", "CASE.UNSMRY"),
    ],
    ids=["fails", "exits 0 with nothing", "hangs", "truncates its summary"],
)
def test_a_broken_simulator_gets_a_message_and_the_window_goes_on(on_small_study, program, words):
    user = on_small_study("flow", 2)
    command = shlex.join([sys.executable, "-S", "-c", program])
    minutes = 0.005 if "sleep" in program else 5
    save_settings(Settings(flow_command=command, timeout_minutes=minutes))
    user.press(user.commands.running.simulate)
    user.settle()
    assert words in user.message
    user.run_to_the_end()
    assert words in user.message
    user.draw("injector", (370, 30))
    assert len(user.study.wells) == 2


def test_a_full_disk_ends_the_run_with_a_message_and_it_resumes(on_small_study):
    user = on_small_study("builtin", 30)
    with disk_full_beyond(100_000):
        user.run_to_the_end()
    assert "disk" in user.message.lower()
    kept = objectives(user.session.history)
    assert 0 < len(kept) < 30
    user.press(user.commands.running.resume)
    user.wait_for_the_end()
    assert not user.message
    assert kept.items() <= objectives(user.session.history).items()
    assert user.session.history.result.simulations == 30


def test_a_full_disk_spoils_neither_the_saved_study_nor_the_edit(on_small_study, tmp_path):
    user = on_small_study("builtin", 30)
    saved = (tmp_path / "small.toml").read_bytes()
    with disk_full_beyond(20):
        user.draw("injector", (370, 30))
        assert "No recovery copy" in user.message
        user.keys("Ctrl+S")
        pause(1)
    assert "small.toml" in user.message
    assert (tmp_path / "small.toml").read_bytes() == saved
    assert user.window.isWindowModified() and len(user.study.wells) == 2
