"""format-1/ is from release 1.0, format-2/ from 1.1, format-3/ from 1.2. None is regenerated."""

import csv
import json
import shutil
import sqlite3
import tomllib
from contextlib import closing
from dataclasses import asdict
from itertools import pairwise
from pathlib import Path

import pytest

from trustwell import InputError, export_run, load_run, load_study, resume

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
    ("stored", "name", "per_iteration"),
    [(1, "stopped", 1), (1, "stopped-in-batches", 3), (2, "stopped-in-batches", 1)],
    indirect=["stored"],
)
def test_a_stopped_run_resumes_as_it_began_and_keeps_what_it_had(stored, name, per_iteration, flow):
    before = load_run(stored / name)
    assert resume(stored / name).stop_reason == "budget"
    after = load_run(stored / name)
    assert 0 < len(before.simulations) < len(after.simulations)
    assert all(repr(after.simulations[n]) == repr(old) for n, old in before.simulations.items())
    later = after.iterations[len(before.iterations) :]
    assert max(b.simulations - a.simulations for a, b in pairwise(later)) == per_iteration


@pytest.mark.parametrize("stored", [3], indirect=True)
@pytest.mark.parametrize("name", ["varied-controls", "free-order", "ensemble", "old-defaults"])
def test_a_stopped_run_on_the_ladder_repeats_no_simulation(stored, name, flow):
    before = load_run(stored / name)
    assert resume(stored / name).stop_reason == "budget"
    after = load_run(stored / name)
    for number, old in before.simulations.items():
        assert repr(after.simulations[number]) == repr(old)
    searched = [each for each in after.in_order() if each.purpose == "search"]
    assert len({each.point for each in searched}) == len(searched) == 12
    assert not [notice.text for notice in after.notices if "began the run" in notice.text]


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
