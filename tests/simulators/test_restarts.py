"""Flow from a saved history, against whole runs of the same Flow."""

from dataclasses import replace
from threading import Event

import pytest

from tests.small_field import NEW_WELL, small_study
from trustwell.bundled import bundled_folder
from trustwell.simulators import external, restarts
from trustwell.simulators.choice import create_simulator
from trustwell.study.case import open_case
from trustwell.study.study_file import load_study

pytestmark = pytest.mark.usefixtures("flow")


@pytest.fixture
def restarted(monkeypatch):
    """For each run of Flow, whether its deck has a RESTART."""
    seen, run_deck = [], external.run_deck

    def noting(program, deck, *others):
        seen.append(deck.has("RESTART"))
        return run_deck(program, deck, *others)

    monkeypatch.setattr(external, "run_deck", noting)
    return seen


def curves_of(simulator, scenario, may_restart=True):
    return simulator.simulate(replace(scenario, may_restart=may_restart), Event()).curves


def test_a_field_with_gas_and_an_aquifer_gives_what_a_whole_run_gives(restarted):
    study = load_study(bundled_folder("decks") / "terrace" / "infill.toml", ["schedule.days=2191"])
    case = open_case(study)
    simulator = create_simulator("flow", case.model)
    curves_of(simulator, case.scenario())
    paths = {"INFILL": tuple((x + 400, y - 300, z) for x, y, z in study.wells[0].path)}
    moved = case.scenario(paths)
    ours, whole = curves_of(simulator, moved), curves_of(simulator, moved, may_restart=False)
    assert restarted == [False, True, True, False]
    assert case.value(ours, paths) == pytest.approx(case.value(whole, paths), rel=1e-3)
    assert ours.at("FOPT", 700) == whole.at("FOPT", 700)
    for key in ("FOPT", "FGPT", "FWIT", "WOPT:INFILL", "FPR"):
        assert ours.at(key) == pytest.approx(whole.at(key), rel=2e-3)


def infill(folder):
    study = small_study(folder, wells=[NEW_WELL | {"opens": 200}])
    case = open_case(study.changed(schedule={"max_step_days": 10}))
    return create_simulator("flow", case.model), case.scenario()


def test_a_restart_that_gives_another_answer_is_not_used(tmp_path, restarted, monkeypatch):
    def forgetful(deck, *saved):
        table = deck.last("SWOF")
        deck = deck.replaced({table: [replace(table, text=table.text.replace("0.27", "0.4"))]})
        return starting_from(deck, *saved)

    starting_from = restarts.starting_from
    monkeypatch.setattr(restarts, "starting_from", forgetful)
    simulator, scenario = infill(tmp_path)
    restarted.clear()
    first, second = curves_of(simulator, scenario), curves_of(simulator, scenario)
    assert restarted == [False, True, False]
    assert first.at("FOPT") == second.at("FOPT")


def test_another_history_is_simulated_whole(tmp_path, restarted):
    simulator, scenario = infill(tmp_path)
    restarted.clear()
    first, again = curves_of(simulator, scenario), curves_of(simulator, scenario)
    curves_of(simulator, scenario.with_steps_halved())
    assert restarted == [False, True, True, False]
    assert first.at("FOPT") == again.at("FOPT")
