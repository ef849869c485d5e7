"""format-1/ is from release 1.0, and so on to format-4/ from 1.3. None is regenerated."""

import csv
import json
import shutil
import sqlite3
import tomllib
from contextlib import closing
from dataclasses import asdict
from pathlib import Path

import pytest

from trustwell import InputError, evaluate, export_run, load_run, load_study, resume
from trustwell.runs.storage.manifest import FORMAT

every_format = pytest.mark.parametrize("stored", [1, 2, 3], indirect=True)


@pytest.fixture
def stored(tmp_path, request):
    folder = Path(__file__).with_name(f"format-{getattr(request, 'param', 1)}")
    return shutil.copytree(folder, tmp_path / "stored")


def raw_events(run, kind):
    with closing(sqlite3.connect(run / "run.sqlite")) as database:
        rows = database.execute("SELECT data FROM events WHERE kind = ? ORDER BY id", [kind])
        return [json.loads(data) for (data,) in rows]


def holds(whole, part):
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


def test_a_study_opens_with_every_value(stored):
    written = tomllib.loads((stored / "study.toml").read_text(encoding="utf-8"))
    study = load_study(stored / "study.toml")
    assert [deck.name for deck in study.decks] == written.pop("realizations")
    assert study.deck == stored / written.pop("deck")
    assert holds(study.model_dump(), written)


@every_format
def test_a_finished_run_opens_with_every_event_and_curve(stored):
    run = stored / "finished"
    history = load_run(run)
    assert holds([asdict(i) for i in history.iterations], raw_events(run, "iteration"))
    assert holds([asdict(history.result)], raw_events(run, "result"))
    assert holds([asdict(n) for n in history.notices], raw_events(run, "notice"))
    for raw in raw_events(run, "simulation"):
        simulation, layouts = history.simulations[raw["number"]], raw.pop("curves")
        assert holds(vars(simulation), raw)
        assert [list(c.vectors) for c in simulation.curves] == [c["vectors"] for c in layouts]
        for curves, objective in zip(simulation.curves, simulation.objectives, strict=True):
            assert curves.at("FOPT") - 0.2 * curves.at("FWPT") == pytest.approx(objective, rel=1e-5)
    assert (history.result.simulations, history.result.verifier) == (10, "flow")


@every_format
def test_a_finished_run_exports(stored, flow):
    deck = export_run(stored / "finished", stored / "out")
    with deck.with_name("history.csv").open(newline="") as stream:
        best = max(float(row["objective"]) for row in csv.DictReader(stream))
    assert best == raw_events(stored / "finished", "result")[0]["best_objective"]


@pytest.mark.parametrize(
    ("stored", "name"),
    [(1, "stopped"), (1, "stopped-in-batches"), (2, "stopped-in-batches")],
    indirect=["stored"],
)
def test_a_stopped_run_resumes_and_keeps_what_it_had(stored, name, flow):
    before = load_run(stored / name)
    assert resume(stored / name).stop_reason == "budget"
    after = load_run(stored / name)
    assert 0 < len(before.simulations) < len(after.simulations)
    assert all(repr(after.simulations[n]) == repr(old) for n, old in before.simulations.items())
    assert after.iterations[: len(before.iterations)] == before.iterations


@pytest.mark.parametrize(
    ("stored", "name"),
    [
        *((3, name) for name in ("varied-controls", "free-order", "ensemble", "old-defaults")),
        (4, "stopped"),
    ],
    indirect=["stored"],
)
def test_a_stopped_run_on_the_ladder_repeats_no_simulation(stored, name, flow):
    before = load_run(stored / name)
    assert resume(stored / name).stop_reason == "budget"
    after = load_run(stored / name)
    for number, old in before.simulations.items():
        assert repr(after.simulations[number]) == repr(old)
    searched = [each for each in after.in_order() if each.purpose == "search"]
    assert len({each.point for each in searched}) == len(searched) == 12
    assert not [notice.text for notice in after.notices if "began the run" in notice.text]
    assert json.loads((stored / name / "run.json").read_text())["format"] == FORMAT


@pytest.mark.parametrize("stored", [3], indirect=True)
def test_a_run_keeps_its_old_terms_and_its_study_takes_the_new_defaults(stored, flow):
    run = stored / "old-defaults"
    history = load_run(run)
    study, [well] = history.study, history.study.wells
    assert (study.schedule.forecast_from, study.objective.npv.valuation_date) == (0, 0)
    assert (well.group, well.bhp) == ("STUDY", 1.01325)
    export_run(run, stored / "out")
    again = evaluate(load_study(stored / "out/study.toml"))
    assert again.objective == pytest.approx(history.best.objective, rel=1e-4)
    assert "Warning: Trustwell" not in (stored / "out/changes.txt").read_text()
    today = evaluate(load_study(run / "study.toml"))
    assert today.curves[0].at("WOPT:NEW", 200) == 0 < today.totals["FOPT"]
    assert "NEW takes opens = 2020-07-19, group = G, liquid_rate = 175, bhp = 170" in today.notes[0]


@pytest.mark.parametrize("stored", [3], indirect=True)
def test_simulations_that_a_correction_changes_are_kept_and_never_ranked(stored, flow):
    run = stored / "corrected"
    before = load_run(run)
    export_run(run, stored / "before")
    assert "paid for from the surface" in (stored / "before/changes.txt").read_text()
    result = resume(run)
    after = load_run(run)
    old = [after.simulations[number] for number in before.simulations]
    assert [each.objective for each in old] == [s.objective for s in before.simulations.values()]
    assert {each.purpose for each in old} == {"superseded"}
    # The old values are higher, by the hole above the heel.
    assert result.best_objective < before.best.objective
    assert min(result.initial, result.best) > len(old) and result.simulations == 12
    hole = 2000 * 2003 / 1.1 ** (200 / 365.25)
    assert result.initial_objective == pytest.approx(before.initial.objective - hole, rel=2e-4)
    assert any("not ranked against the new" in notice.text for notice in after.notices)
    assert load_run(run / "earlier").iterations == before.iterations


@pytest.mark.parametrize(
    ("file", "old", "load", "name"),
    [
        ("study.toml", "format = 1", load_study, "study.toml"),
        ("finished/run.json", '"format": 1', load_run, "finished"),
    ],
)
def test_a_newer_format_is_refused(stored, file, old, load, name):
    text = (stored / file).read_text(encoding="utf-8")
    (stored / file).write_text(text.replace(old, old + "00"), encoding="utf-8")
    with pytest.raises(InputError, match=r"has format 100.*upgrade"):
        load(stored / name)
