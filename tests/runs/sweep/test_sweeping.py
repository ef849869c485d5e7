import csv
import json

import pytest

from tests.reporting.example_run import quick_study
from tests.reporting.html_reading import Reading
from tests.small_field import write
from trustwell.cli import main
from trustwell.reporting.sweep_comparison import best_of, simulations_to_gain, status_of
from trustwell.runs.pause_and_stop import Control
from trustwell.runs.runner import run
from trustwell.runs.sweep.sweep_runner import VariantRun, run_sweep
from trustwell.runs.sweep.variants import Variant, plan_sweep
from trustwell.study.study_file import save_study


@pytest.fixture
def sweep(tmp_path, monkeypatch, capsys):
    """Runs the command, with relative paths; gives its status and its JSON."""
    monkeypatch.chdir(tmp_path)
    save_study(quick_study(5), "study.toml")

    def sweep(*words):
        status = main(["sweep", "study.toml", "--out", "out", "--json", *words])
        return status, json.loads(capsys.readouterr().out)

    return sweep


def rows_in(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def test_each_run_of_a_sweep_is_the_run_that_its_study_gives_alone(sweep, tmp_path):
    status, told = sweep("--vary", "initial_radius=60,200")
    study = quick_study(5)
    alone = run(study.changed(optimizer=study.optimizer.changed(initial_radius=200)), "alone")
    first, second = told["runs"]
    assert status == 0 and second["label"] == "initial radius 200"
    assert first["best_objective"] != second["best_objective"] == alone.best_objective
    assert float(rows_in(tmp_path / "out/sweep.csv")[1]["Best"]) == alone.best_objective
    *_, end = rows_in(tmp_path / "out/convergence.csv")
    assert list(end.values()) == ["initial radius 200", "5.0", repr(alone.best_objective)]
    assert Reading(tmp_path / "out/sweep.html").row("2")[3] == f"{alone.best_objective:,.0f}"


def test_the_same_command_goes_on_and_another_is_refused(sweep):
    first = sweep("--vary", "seed=1")
    status, longer = sweep("--vary", "seed=1,2")
    assert status == 0 and longer["runs"][0] == first[1]["runs"][0]
    status, told = sweep("--vary", "seed=3")
    assert status == 2 and "belongs to another sweep" in told["error"]


def test_a_run_that_fails_does_not_end_the_others_and_names_stay_text(sweep, tmp_path):
    east = {"PROD1": ((700.0, 700.0, 2010.0), (900.0, 800.0, 2010.0))}
    save_study(quick_study().with_paths(east), "<img src=x>.toml")
    write(tmp_path / "out" / "run-01" / "notes.txt", "in the way")
    status, told = sweep("--start", "<img src=x>.toml")
    assert status == 1 and [bool(each["failure"]) for each in told["runs"]] == [True, False]
    page = Reading(tmp_path / "out/sweep.html")
    assert page.row("2")[1] == "start <img src=x>" and "img" not in page.tags
    assert page.row("1")[-1] == "failed: ...: a run needs a new or empty folder"
    assert rows_in(tmp_path / "out/sweep.csv")[0]["Ended"] == page.row("1")[-1]


def test_a_start_that_breaks_the_limits_is_not_called_as_drawn(sweep):
    east = {"PROD1": ((700.0, 700.0, 2010.0), (900.0, 800.0, 2010.0))}
    save_study(quick_study().with_paths(east), "east.toml")
    labels = [each["label"] for each in sweep("--start", "east.toml")[1]["runs"]]
    assert labels == ["start as drawn", "start east"]
    limit = "constraints.box=[[1000, 1400], [1000, 1400]]"
    _, told = sweep("--start", "east.toml", "--set", limit, "--out", "boxed")
    assert told["runs"][0]["label"] == "start changed to meet the limits"


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--vary", "seed"], "key=value"),
        (["--vary", "expansion=0.5"], "expansion 0.5"),
        (["--random-starts", "-1"], "--random-starts"),
        (["--start", "missing.toml"], "missing.toml"),
        (["--vary", "seed=1,2", "--set", "wells.0.optimize=false"], "no well may move"),
    ],
)
def test_bad_input_is_refused_and_leaves_nothing(sweep, tmp_path, words, said):
    status, told = sweep(*words)
    assert status == 2 and said in told["error"] and not (tmp_path / "out").exists()


def test_a_sweep_stopped_in_a_run_ends_as_an_unbroken_one(tmp_path):
    variants, control = plan_sweep(quick_study(6), {"initial_radius": ["60", "90"]}), Control()

    def stop_early(variant_run):
        if variant_run.objectives:
            control.stop()

    stopped = run_sweep(variants, tmp_path / "a", on_change=stop_early, control=control)
    assert [status_of(variant_run) for variant_run in stopped] == ["stopped", "waiting"]
    resumed, unbroken = (run_sweep(variants, tmp_path / name) for name in "ab")
    assert [each.objectives for each in resumed] == [each.objectives for each in unbroken]


def test_the_table_follows_a_minimised_objective(tmp_path):
    variant = Variant("", quick_study().changed(objective={"sense": "minimize"}))
    objectives = {1: 100.0, 2: 150.0, 3: 10.0, 5: None, 6: 4.0, 7: 0.0, 8: 30.0}
    variant_run = VariantRun(1, variant, tmp_path, objectives=objectives)
    assert (best_of(variant_run), simulations_to_gain(variant_run)) == (0, 5)
