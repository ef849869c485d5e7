"""A run that decides places, rates, order and number: what it says, and what it hands over."""

import json
import shutil
from datetime import date

import pytest

from tests.small_field import NEW_WELL, plain_flow, small_study, usual_objective
from trustwell import evaluate, load_study, save_study
from trustwell.cli import main

pytestmark = pytest.mark.usefixtures("flow")
WELLS = [
    NEW_WELL,
    {"name": "LATE", "role": "producer", "path": [[325, 75]], "bhp": 170},
    # Beside the injector it takes the water straight back.
    {"name": "WET", "role": "producer", "path": [[75, 25]], "bhp": 100, "optional": True},
    {"name": "I1", "role": "injector", "vary": {"water_rate": [0, 900]}, "vary_from": [0, 200]},
]


def test_the_best_plan_is_told_exported_and_reported(tmp_path, capsys):
    def command(*words):
        assert main([*map(str, words), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    rig = {"begins": date(2020, 2, 20), "days_per_well": 50, "free_order": True}
    optimizer = {"max_simulations": 20, "initial_radius": 60}
    study = small_study(tmp_path, wells=WELLS, drilling=rig, optimizer=optimizer)
    save_study(study, tmp_path / "study.toml")
    told = command("run", tmp_path / "study.toml", "--out", tmp_path / "run", "--workers", 1)
    new, late, wet, injector = told["wells"]
    assert (wet["drilled"], sorted([new["opens"], late["opens"]])) == (False, [50, 100])
    assert new["controls"] == [{"day": new["opens"], "bhp": 170}]
    assert [control["day"] for control in injector["controls"]] == [0, 200]
    assert told["verified_objective"] > told["verified_initial_objective"]

    files = command("export", tmp_path / "run", "--out", tmp_path / "out")
    assert files["study"] == str(tmp_path / "out/study.toml")
    (tmp_path / "far").mkdir()
    moved = shutil.move(tmp_path / "out", tmp_path / "far/away")
    assert not [f.name for f in moved.glob("*.[Did][Ane]*") if "WET" in f.read_text()]
    summary = plain_flow(moved / "SMALL.DATA")
    assert usual_objective(summary) == pytest.approx(told["verified_objective"], rel=1e-4)
    given = load_study(moved / "study.toml")
    assert not any(well.vary or well.optional for well in given.wells) and not given.drilling
    assert {well.opens for well in given.wells} == {date(2020, 2, 20), date(2020, 4, 10), None}
    assert evaluate(given, "builtin").objective == pytest.approx(told["best_objective"], rel=1e-6)

    command("report", tmp_path / "run", "--out", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    assert "Not drilled: WET." in page and "I1 water rate from 2020-07-19 (Sm³/day)" in page
    assert 'aria-label="Drilling"' in page and 'aria-label="I1"' in page
