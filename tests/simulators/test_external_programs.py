"""The command route: real Flow as the command, alone or behind a script that misbehaves."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest

from tests.small_field import small_study, write
from trustwell import Settings, evaluate
from trustwell.errors import CancelledError, SimulationError, TrustwellError
from trustwell.folders import cache_folder
from trustwell.simulators.eclipse import Eclipse
from trustwell.simulators.scratch import KEPT_FAILURES, scratch_folder

pytestmark = pytest.mark.usefixtures("flow")
FLOW = (
    'OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_orte_tmpdir_base="$PWD"'
    ' flow "$1" --threads-per-process=1'
)
NO_HDF5 = ("--summary-conversion", "no")
HANG = "trap '' TERM; sleep 600 & echo $$ $! > {0}.new; mv {0}.new {0}; wait"


def behind(folder, script, **settings):
    return Settings(
        eclipse_command=f"sh '{write(folder / 'my sim.sh', script)}' {{deck}}", **settings
    )


def wait_for(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.02)
    pytest.fail("it never happened")


def all_ended(pid_file):
    def ended(pid):
        try:
            return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(ended(int(pid)) for pid in pid_file.read_text().split())


def test_flow_as_the_command_gives_flows_result(tmp_path):
    study = small_study(tmp_path)
    result = evaluate(study, "eclipse", settings=behind(tmp_path, FLOW))
    assert (result.simulator, result.objective) == ("eclipse", evaluate(study, "flow").objective)


def test_eclrun_gets_the_decks_full_path_as_one_argument(tmp_path):
    deck = tmp_path / "a b; $(rm x)" / "CASE.DATA"
    assert Eclipse(Settings()).command(deck) == ["eclrun", "eclipse", str(deck), *NO_HDF5]
    versioned = Settings(eclipse_command="eclrun eclipse --version 2023.1")
    assert Eclipse(versioned).command(deck)[2:] == ["--version", "2023.1", str(deck), *NO_HDF5]
    own = Settings(eclipse_command="eclrun --summary-conversion=yes eclipse")
    assert Eclipse(own).command(deck)[-1] == str(deck)
    assert Eclipse(Settings(eclipse_command="sim")).command(deck) == ["sim", str(deck)]


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        (
            f"sed -i 's/8\\*50/3*50/' \"$1\"; sed -i 's/^ 123\\*50/ 128*50/' \"$1\"; {FLOW}",
            "stops on day 150 of 400",
        ),
        (f"{FLOW}; truncate -s -30 CASE.UNSMRY", "CASE.UNSMRY"),
        (f"{FLOW}; head -c 900 CASE.EGRID > CASE.SMSPEC", "CASE.SMSPEC"),
        (f"{FLOW}; printf ' Errors  2\\n Bugs  0\\n' > CASE.ECLEND", "reports Errors: 2"),
        ("echo nothing to do", "no usable result"),
        ("exit 3", "exit status 3"),
    ],
    ids=["half-way", "truncated", "inconsistent", "errors counted", "no output", "status"],
)
def test_a_simulation_that_did_not_reach_the_end_has_no_value(tmp_path, script, cause, monkeypatch):
    monkeypatch.setattr("trustwell.simulators.eclipse._SETTLING_SECONDS", 0.1)
    with pytest.raises(SimulationError, match=cause):
        evaluate(small_study(tmp_path), "eclipse", settings=behind(tmp_path, script))


def test_a_refused_licence_is_tried_again_and_never_blamed_on_the_wells(tmp_path):
    script = "echo x >> tries; [ $(wc -l < tries) -ge 3 ] || { echo LICENSE FAILURE; exit 1; }"
    settings, deck = behind(tmp_path, script), tmp_path / "CASE.DATA"
    with pytest.raises(TrustwellError, match="no ECLIPSE licence was free in 2 tries") as caught:
        Eclipse(settings, (0.01,)).run(deck, threading.Event())
    assert not isinstance(caught.value, SimulationError)
    (tmp_path / "tries").unlink()
    Eclipse(settings, (0.01, 0.02, 0.04)).run(deck, threading.Event())
    assert (tmp_path / "tries").read_text() == "x\n" * 3


def test_licence_tries_are_staggered(tmp_path):
    class Impatient(threading.Event):
        def wait(self, timeout=None):
            waits.extend([timeout] * (timeout >= 1))
            return super().wait(min(timeout, 0.01))

    waits, eclipse = [], Eclipse(behind(tmp_path, "echo LICENSE FAILURE; exit 1"), (30,) * 4)
    with pytest.raises(TrustwellError, match="licence"):
        eclipse.run(tmp_path / "CASE.DATA", Impatient())
    assert len(set(waits)) == 4 and all(30 <= wait <= 45 for wait in waits)


def test_a_summary_that_arrives_after_the_program_has_ended_is_waited_for(tmp_path):
    def deliver():
        wait_for(place.exists)
        summary = Path(place.read_text().strip())
        time.sleep(0.5)
        summary.with_name("whole").replace(summary)

    place, study = tmp_path / "place", small_study(tmp_path)
    late = "cp CASE.UNSMRY whole; truncate -s 500 CASE.UNSMRY"
    script = f"{FLOW}; {late}; echo $PWD/CASE.UNSMRY > {place}.new; mv {place}.new {place}"
    (disk := threading.Thread(target=deliver)).start()
    result = evaluate(study, "eclipse", settings=behind(tmp_path, script))
    disk.join()
    assert result.curves[0].days[-1] == 400


@pytest.mark.parametrize("simulator", ["flow", "eclipse"])
def test_a_command_gets_its_own_folder_for_open_mpi(tmp_path, simulator):
    script = write(tmp_path / "sim.sh", '[ "$OMPI_MCA_orte_tmpdir_base" -ef . ] && flow "$@"')
    settings = Settings(**{f"{simulator}_command": f"sh '{script}'"})
    assert evaluate(small_study(tmp_path), simulator, settings=settings).totals["FOPT"] > 0


def test_a_hanging_simulator_is_ended_with_its_children_at_the_time_out(tmp_path):
    settings = behind(tmp_path, HANG.format(tmp_path / "pids"), timeout_minutes=0.02)
    with pytest.raises(SimulationError, match="time-out"):
        evaluate(small_study(tmp_path), "eclipse", settings=settings)
    wait_for(lambda: all_ended(tmp_path / "pids"))


def test_cancelling_leaves_no_process(tmp_path):
    pids, cancel = tmp_path / "pids", threading.Event()
    stopper = threading.Thread(target=lambda: (wait_for(pids.exists), cancel.set()))
    stopper.start()
    with pytest.raises(CancelledError):
        settings = behind(tmp_path, HANG.format(pids))
        evaluate(small_study(tmp_path), "eclipse", cancel=cancel, settings=settings)
    stopper.join()
    wait_for(lambda: all_ended(pids))


def test_a_simulator_does_not_outlive_a_killed_trustwell(tmp_path):
    pids = tmp_path / "pids"
    code = (
        "import pathlib, sys, threading; from trustwell.simulators.process import run_process;"
        "run_process(['sh', '-c', sys.argv[1]], pathlib.Path(), 600, threading.Event())"
    )
    with subprocess.Popen([sys.executable, "-c", code, HANG.format(pids)], cwd=tmp_path) as parent:
        wait_for(lambda: pids.exists() and len(psutil.Process(parent.pid).children()) == 2)
        os.kill(parent.pid, signal.SIGKILL)
    wait_for(lambda: all_ended(pids))


def test_only_the_last_few_failed_folders_are_kept():
    for _ in range(KEPT_FAILURES + 2):
        with pytest.raises(SimulationError) as caught, scratch_folder() as folder:
            raise SimulationError("failed")
    assert not folder.exists()
    kept = sorted((cache_folder() / "failed").iterdir())
    assert len(kept) == KEPT_FAILURES
    assert str(kept[-1]) in caught.value.log
