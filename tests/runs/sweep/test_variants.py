import pytest

from tests.reporting.example_run import quick_study
from trustwell.errors import InputError
from trustwell.runs.sweep.sweep_request import SweepRequest
from trustwell.runs.sweep.variants import plan_sweep, random_starts, starts_from_files
from trustwell.study.case import open_case
from trustwell.study.study_file import load_study, save_study

ELSEWHERE = {"PROD1": ((700.0, 700.0, 2010.0), (900.0, 800.0, 2010.0))}


def labels(variants):
    return [variant.label for variant in variants]


def test_every_combination_is_planned():
    settings = {"initial_radius": ["60", "80"], "Optimizer.Expansion": ["1.1", "2.5"]}
    variants = plan_sweep(quick_study(), settings, {"east": ELSEWHERE})
    planned = {
        (v.study.optimizer.initial_radius, v.study.optimizer.expansion, v.study.wells[0].path[0][0])
        for v in variants
    }
    assert planned == {(r, e, x) for r in (60, 80) for e in (1.1, 2.5) for x in (290, 700)}
    assert labels(variants)[-1] == "initial radius 80, expansion 2.5, start east"


def test_one_at_a_time_runs_the_study_itself_only_once():
    settings = {"initial_radius": ["60", "150"], "contraction": ["0.5", "0.8"]}
    variants = plan_sweep(quick_study(), settings, one_at_a_time=True)
    assert labels(variants) == ["initial radius 60", "initial radius 150", "contraction 0.8"]
    assert variants[2].study.optimizer.initial_radius == 150


def test_steps_are_compared_under_the_method_that_has_them():
    adaptive, steps = load_study("depletion"), {"step": ["cauchy", "exact"]}
    classic = ["method classic, step cauchy", "method classic, step exact"]
    assert labels(plan_sweep(adaptive, steps)) == classic
    both = plan_sweep(adaptive, {"method": ["adaptive", "classic"], **steps})
    assert labels(both) == ["method adaptive", *classic]


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({}, "nothing varies"),
        ({"seed": []}, "seed has no values"),
        ({"contraction": ["0.5", "2"]}, "contraction 2"),
        ({"expansoin": ["2"]}, "did you mean"),
        ({"start": ["a"]}, "study files"),
        ({"seed": 30 * ["1"], "polish": 30 * ["1"]}, "900 runs"),
    ],
)
def test_a_sweep_that_cannot_be_says_why(settings, said):
    with pytest.raises(InputError, match=said):
        plan_sweep(quick_study(), settings)


def test_starts_come_from_other_studies_by_the_wells_names(tmp_path):
    study = quick_study()
    for name, file in (("prod1", "east.toml"), ("OTHER", "other.toml")):
        well = study.wells[0].changed(name=name, path=ELSEWHERE["PROD1"])
        save_study(study.changed(wells=[well]), tmp_path / file)
    assert starts_from_files(study, [tmp_path / "east.toml"]) == {"east": ELSEWHERE}
    with pytest.raises(InputError, match="none of the wells that move: PROD1"):
        starts_from_files(study, [tmp_path / "other.toml"])


def test_random_starts_keep_the_limits_and_repeat_for_a_seed():
    study = load_study("five-spot")
    starts = random_starts(study, 4)
    assert starts == random_starts(study, 4) and len({str(s) for s in starts.values()}) == 4
    for paths in starts.values():
        open_case(study.with_paths(paths)).check()
        heel, toe = paths["PROD1"]
        assert 100 - 1e-6 <= abs(complex(*heel[:2]) - complex(*toe[:2])) <= 700 + 1e-6
        assert paths["INJ1"] == study.paths["INJ1"]


@pytest.mark.parametrize("one_at_a_time", [False, True])
def test_the_budget_told_beforehand_is_that_of_the_runs(one_at_a_time):
    order = SweepRequest(
        quick_study(14), {"max_simulations": ["5", "9"]}, {"east": ELSEWHERE}, 2, one_at_a_time
    )
    budgets = [variant.study.optimizer.max_simulations for variant in order.variants()]
    assert sorted(order.budgets()) == sorted(budgets)
