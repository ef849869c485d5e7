"""A run that was cut short ends as one that was not, and loses no finished simulation."""

import json
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from tests.small_field import DECK, small_study, write
from trustwell import Control, InputError, Settings, Simulation, load_run, resume, run, save_study
from trustwell.simulators.builtin import BuiltinSimulator

pytestmark = pytest.mark.usefixtures("flow")


def story(folder):
    history = load_run(folder)
    simulations = [(s.number, s.paths, s.objective, s.purpose) for s in history.in_order()]
    return simulations, history.iterations, replace(history.result, seconds=0)


def survive(folder, mishap, times, simulator="builtin", **optimizer):
    optimizer = {"initial_radius": 60, "min_radius": 0.01, **optimizer}
    save_study(small_study(folder, simulator=simulator, optimizer=optimizer), folder / "study.toml")
    command = [
        sys.executable,
        Path(__file__).with_name("interrupted_run.py"),
        "study.toml",
        mishap,
        times,
    ]
    done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    facts = json.loads(done.stdout)
    assert facts["lost"] == []
    assert 0 < facts["stored"] < len(load_run(folder / "whole").simulations)
    assert story(folder / "run") == story(folder / "whole")
    return facts


def stopped_after(count, study, folder):
    control = Control()

    def stop(event):
        if isinstance(event, Simulation) and event.number >= count:
            control.stop()

    return run(study, folder, on_event=stop, control=control, workers=1)


@pytest.mark.parametrize("method", ["adaptive", "classic"])
def test_twenty_kills_at_random_moments_lose_nothing(tmp_path, method):
    survive(tmp_path, "kill", 20, method=method, max_simulations=200)


def test_a_killed_run_on_flow_repeats_only_the_simulations_under_way(tmp_path):
    facts = survive(tmp_path, "kill", 1, "flow", max_simulations=8)
    assert facts["begun"] <= len(load_run(tmp_path / "whole").simulations) + 4


def test_a_full_disk_ends_the_run_with_a_message_and_loses_nothing(tmp_path):
    errors = survive(tmp_path, "disk", 3, max_simulations=60)["errors"]
    assert len(errors) == 3
    assert all("the run can be resumed" in error for error in errors)


def test_resuming_with_other_workers_repeats_no_finished_simulation(tmp_path, monkeypatch):
    study = small_study(tmp_path, simulator="builtin")
    run(study, tmp_path / "whole")
    stopped = stopped_after(5, study, tmp_path / "run")
    assert stopped.stop_reason == "stopped"
    calls, simulate = [], BuiltinSimulator.simulate
    monkeypatch.setattr(BuiltinSimulator, "simulate", lambda *a: calls.append(a) or simulate(*a))
    assert resume(tmp_path / "run", workers=3) == resume(tmp_path / "run")
    assert len(calls) == 12 - stopped.simulations + 1, "the rest, and the baseline"
    assert story(tmp_path / "run") == story(tmp_path / "whole")


def test_a_run_moved_with_its_deck_resumes_but_not_on_a_changed_deck(tmp_path):
    stopped_after(3, small_study(tmp_path / "a", simulator="builtin"), tmp_path / "a/run")
    moved = Path(shutil.move(tmp_path / "a", tmp_path / "b"))
    write(moved / "deck/SMALL.DATA", DECK.replace("128*0.2", "128*0.3"))
    with pytest.raises(InputError, match="the deck has changed"):
        resume(moved / "run")
    write(moved / "deck/SMALL.DATA", DECK)
    assert resume(moved / "run").simulations == 12


def test_a_run_works_around_a_simulator_that_hangs_stops_half_way_or_truncates(tmp_path):
    script = f"""
        echo >> {tmp_path}/calls; call=$(wc -l < {tmp_path}/calls)
        [ $call = 2 ] && {{ trap '' TERM; exec sleep 600; }}
        [ $call = 3 ] && sed -i 's/^ 8\\*50/ 4*50/' "$1"
        OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_orte_tmpdir_base="$PWD" flow "$1"
        [ $call = 4 ] && truncate -s -30 CASE.UNSMRY
        exit 0"""
    command = f"sh {write(tmp_path / 'sim.sh', script)}"
    settings = Settings(eclipse_command=command, timeout_minutes=0.2, workers=1)
    study = small_study(tmp_path, simulator="eclipse", optimizer={"max_simulations": 6})
    result = run(study, tmp_path / "run", settings=settings)
    searched = [s for s in load_run(tmp_path / "run").in_order() if s.purpose == "search"]
    assert [s.objective is None for s in searched] == [False, True, True, True, False, False]
    for simulation, cause in zip(searched[1:], ("time-out", "day 200", "UNSMRY"), strict=False):
        assert cause in simulation.failure
    assert result.warnings[-1].startswith("3 of 6 simulations failed")
