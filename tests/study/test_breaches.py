"""The check of a plan against its study's limits, in a run, in evaluate and in an export."""

import numpy as np
import pytest

from tests.search.test_limits import LIMITS, broken_limits
from tests.small_field import DECK, NEW_WELL, small_study, write
from trustwell import evaluate, export_run, export_study, load_run, load_study, run
from trustwell.gui.models.well_checks import check
from trustwell.reporting.html_report import write_report
from trustwell.search import search_space
from trustwell.study.breaches import breach_warnings, breaches
from trustwell.study.case import Case, open_case

FIXED = {**NEW_WELL, "name": "FIXED", "path": [[300, 60, 2005], [380, 60, 2005]], "optimize": False}
QUICK = {"max_simulations": 4, "initial_radius": 60, "batch_size": 2}


@pytest.fixture(scope="module")
def case(flow, tmp_path_factory):
    faulted = DECK.replace("GRID\n", "FAULTDIM\n 1 /\nGRID\nFAULTS\n 'F' 5 5 1 8 1 2 'X' /\n/\n")
    return open_case(small_study(tmp_path_factory.mktemp("limits"), faulted))


def found(case, well, **limits):
    changed = Case(case.study.changed(wells=[NEW_WELL | well], constraints=limits), case.models)
    return {each.limit: each.finding for each in reversed(breaches(changed))}


@pytest.mark.parametrize("key", LIMITS)
def test_it_finds_the_wells_that_break_a_limit_and_no_others(case, key):
    random, verdicts = np.random.default_rng(2), []
    for limit in LIMITS[key] * 60:
        heel = random.uniform([90, 90, 2004], [310, 310, 2016])
        path = (heel + np.cumsum(random.uniform(-1, 1, (3, 3)) * [30, 30, 1.3], axis=0)).tolist()
        verdicts.append(bool(broken_limits({"NEW": path}, {key: limit})))
        assert (key in found(case, {"path": path}, **{key: limit})) == verdicts[-1], (path, limit)
    assert any(verdicts)


@pytest.mark.parametrize(
    ("key", "kept", "broken", "finding"),
    [
        ("fault_distance", 50, 51, "within 50.0 m of a fault"),
        ("owc_distance", 485, 486, "keeps 485.0 m above the water contact"),
        ("turn", 90, 89, "it has 90°"),
        ("measured_depth", [0, 201], [0, 200], "it has 200.25 m"),
    ],
)
def test_a_limit_holds_up_to_its_value(case, key, kept, broken, finding):
    well = {"path": [[100, 100, 2005], [200, 100, 2010], [200, 200, 2015]]}
    assert not found(case, well, **{key: kept})
    assert finding in found(case, well, **{key: broken})[key]


def test_a_well_through_a_fault_breaks_even_a_distance_of_nothing(case):
    assert found(case, {"path": [[203, 100, 2005], [311, 170, 2010]]}, fault_distance=0)


def test_a_breach_in_another_realization_is_a_warning(flow, tmp_path):
    contacts = (2500, 2500, 2030, 2025)
    decks = [
        write(tmp_path / f"{n}/A.DATA", DECK.replace("200 2500", f"200 {depth}"))
        for n, depth in enumerate(contacts)
    ]
    well = NEW_WELL | {"path": [[100, 100, 2005], [200, 100, 2015]], "owc_distance": 20}
    case = open_case(small_study(tmp_path, wells=[well], realizations=decks))
    assert breach_warnings(case) == [
        "In realization 3, NEW breaks the limit `owc_distance`: it keeps 15.0 m above the water"
        " contact, and must keep 20. It breaks it in 1 more."
    ]


def test_the_days_before_a_first_period_count(case):
    well = {"oil_rate": 500, "vary": {"oil_rate": [100, 300]}, "vary_from": [200]}
    assert "500 from day 0" in found(case, well)["vary.oil_rate"]


def test_a_well_that_may_not_move_is_warned_of_everywhere(case, tmp_path):
    study = case.study.changed(
        wells=[NEW_WELL, FIXED],
        constraints={"length": [100, 200]},
        optimizer=QUICK,
        simulator="builtin",
    )
    warning = "FIXED breaks the limit `length`: it has 80 m, outside 100 to 200"
    assert f"{warning}." in evaluate(study).notes
    assert f"{warning}." in run(study, tmp_path / "run").warnings
    assert check(study, case.model, None).messages("FIXED") == [warning]
    write_report(load_run(tmp_path / "run"), tmp_path / "report.html")
    export_run(tmp_path / "run", tmp_path / "best")
    export_study(study, tmp_path / "given")
    for file in ("report.html", "best/changes.txt", "given/changes.txt"):
        assert (tmp_path / file).read_text().count("it has 80 m, outside") == 1


def test_no_breach_is_simulated_even_if_the_searchs_rules_let_it_pass(case, tmp_path, monkeypatch):
    monkeypatch.setattr(search_space, "rules_of", lambda *_, **__: [])
    study = case.study.changed(
        constraints={"length": [140, 155]}, optimizer=QUICK, simulator="builtin"
    )
    run(study, tmp_path / "run")
    simulations = load_run(tmp_path / "run").counting()
    assert any("breaks the limit `length`" in (each.failure or "") for each in simulations)
    for each in (each for each in simulations if each.purpose == "search"):
        assert 139.9 < np.linalg.norm(np.diff(each.paths["NEW"], axis=0)) < 155.1


def test_a_surveyed_hole_that_bends_too_sharply_is_designed_anew_if_it_may_move(case, tmp_path):
    platform = {"name": "A", "position": [-700, 250], "kick_off": 300}
    path = [[60, 250, 2012], [290, 250, 2016]]
    drilled = case.study.changed(
        platforms=[platform],
        wells=[NEW_WELL | {"platform": "A", "path": path}],
        constraints={"dogleg": 5},
    )
    export_study(drilled, tmp_path / "out")
    well = drilled.wells[0].changed(path=(), survey=tmp_path / "out/surveys/NEW.csv")
    surveyed = open_case(drilled.changed(wells=[well], constraints={"dogleg": 3}))
    assert [each.limit for each in breaches(surveyed)] == ["dogleg"]
    space = search_space.SearchSpace(surveyed)
    assert "bends by 5.0" in space.notes[0]
    assert surveyed.trajectory("NEW", space.paths(space.problem.start)["NEW"]).max_dogleg <= 3


def test_a_realization_that_a_well_misses_and_the_study_can_spare_is_left_out(case, tmp_path):
    deep = write(tmp_path / "DEEP.DATA", DECK.replace("64*2000", "64*2100"))
    objective = {"min_realizations": 1}
    study = case.study.changed(realizations=[deep, case.study.deck], objective=objective)
    assert export_study(study, tmp_path / "out").parent.name == "realization-2"
    assert "realization 1 (DEEP.DATA)" in (tmp_path / "out/realization-2/changes.txt").read_text()
    again = evaluate(load_study(tmp_path / "out/study.toml"), "builtin")
    assert again.objectives == evaluate(case.study, "builtin").objectives
    assert any(note.startswith("Left out") for note in again.notes)
