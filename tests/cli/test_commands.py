"""The commands as a user or a script meets them: output, exit status and messages."""

import json
import signal
import subprocess
import sys
import time

import pytest

from tests.small_field import DECK, small_study, write
from trustwell import load_run, save_study
from trustwell.cli import main
from trustwell.runs.storage.run_folder import is_run

pytestmark = pytest.mark.usefixtures("flow")


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_study(small_study(tmp_path), "study.toml")
    return tmp_path / "study.toml"


@pytest.fixture
def answer(capfd):
    def call(*words):
        assert main([*words, "--json"]) == 0
        return json.loads(capfd.readouterr().out)

    return call


def test_inspect_describes_the_reservoir(study, answer):
    found = answer("inspect", "deck/SMALL.DATA")
    assert (found["dimensions"], found["active_cells"]) == ([8, 8, 2], 128)
    assert (found["units"], found["phases"]) == ("METRIC", ["oil", "water"])
    assert found["pore_volume"] == pytest.approx(400 * 400 * 20 * 0.2)
    assert found["wells"] == ["P1", "I1"]


def test_evaluate_lists_totals_and_connections_counted_from_1(study, answer):
    changes = ("--set", "wells.NEW.path=[[125, 275]]", "--set", "schedule.days=100")
    found = answer("evaluate", "study.toml", "--simulator", "FLOW", *changes)
    totals = found["totals"]
    assert found["objective"] == pytest.approx(totals["FOPT"] - 0.2 * totals["FWPT"])
    assert totals["FWIT"] == pytest.approx(400 * 100)
    assert (found["simulator"], found["seconds"] > 0) == ("flow", True)
    [well] = found["wells"]
    cells = [(c["i"], c["j"], c["k"], c["length"], c["factor"] > 0) for c in well["connections"]]
    assert (well["name"], cells) == ("NEW", [(3, 6, 1, 10, True), (3, 6, 2, 10, True)])


def test_run_resume_and_export_print_their_keys(study, answer):
    ran = answer("run", "study.toml", "--out", "run", "--workers", "2")
    assert ran["best_objective"] > ran["initial_objective"]
    assert (ran["simulations"], ran["stop_reason"]) == (12, "budget")
    assert min(ran["verified_objective"], ran["iterations"], ran["seconds"]) > 0
    assert [(well["name"], len(well["path"])) for well in ran["wells"]] == [("NEW", 2)]
    assert answer("resume", "run") == ran
    assert answer("export", "run", "--out", "out")["deck"] == str(study.parent / "out/SMALL.DATA")


def test_copied_examples_give_what_their_names_give(study, answer):
    listed = {example["name"]: example["path"] for example in answer("examples")["examples"]}
    copies = answer("examples", "--out", "mine")["examples"]
    assert list(listed) == ["depletion", "five-spot", "infill", "oil-rim", "platform"]
    copied, named = (answer("evaluate", name) for name in (copies[0]["path"], "depletion"))
    assert copied["objective"] == named["objective"]


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("study.toml", "bhp", "bph", "study.toml, line 11: unknown key 'wells.0.bph'; did you"),
        ("study.toml", "2003], [190, 240, 2016", "9], [9, 9, 9", "line 10: NEW has no connection"),
        ("study.toml", "SMALL", "GONE", "study.toml, line 2: there is no deck"),
        ("deck/SMALL.DATA", "PROPS", "INCLUDE\n gone /\nPROPS", "INCLUDE: cannot find 'gone'"),
        ("deck/SMALL.DATA", "820 1020", "heavy 1020", "heavy"),
        ("deck/SMALL.DATA", "DIMENS", "FOOBAR\nDIMENS", "SMALL.DATA, line 4"),
    ],
)
def test_bad_input_exits_2_with_its_place_and_cause(study, capfd, file, old, new, message):
    path = study.parent / file
    write(path, path.read_text().replace(old, new))
    assert main(["evaluate", "study.toml"]) == 2
    out, err = capfd.readouterr()
    assert message in err
    assert (out, "Traceback" in err) == ("", False)


def test_a_schedule_that_flow_rejects_is_reported_in_the_users_line(study, capfd):
    text = DECK.replace("TSTEP", "WECON\n 'P1' often /\n/\nTSTEP")
    write(study.parent / "deck/SMALL.DATA", text)
    assert main(["run", "study.toml", "--out", "run", "--simulator", "flow"]) == 2
    line = text[: text.index("WECON")].count("\n") + 1
    assert f"SMALL.DATA, line {line}" in capfd.readouterr().err


def test_a_missing_simulator_exits_1_and_json_output_stays_json(study, capfd):
    assert main(["evaluate", "study.toml", "--simulator", "eclipse", "--json"]) == 1
    assert "eclrun" in json.loads(capfd.readouterr().out)["error"]


def test_a_misspelt_command_is_answered_with_the_nearest(capfd):
    assert main(["evalute"]) == 2
    assert "did you mean 'evaluate'" in capfd.readouterr().err


def test_ctrl_c_leaves_a_run_that_says_how_to_go_on(study):
    words = ["run", "study.toml", "--out", "run", "--simulator", "flow"]
    command = [sys.executable, "-m", "trustwell", *words, "--set", "optimizer.max_simulations=300"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not (is_run("run") and load_run("run").best):
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert "trustwell resume run" in process.communicate()[0]
    assert load_run("run").result.stop_reason == "stopped"
