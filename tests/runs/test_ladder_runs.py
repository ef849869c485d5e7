"""Whole runs on the ladder of models: workers, resuming, ensembles and the time limit."""

import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from tests.small_field import DECK, NEW_WELL, WELLS, small_study, write
from trustwell import Control, Simulation, SimulationError, evaluate, load_run, resume, run
from trustwell.runs import simulator_roles
from trustwell.runs.storage.event_log import EventLog
from trustwell.runs.time_budget import wall_seconds
from trustwell.search.ladder.inflow_model import InflowModel
from trustwell.simulators.builtin import BuiltinSimulator
from trustwell.simulators.restarts import RestartingSimulator

pytestmark = pytest.mark.usefixtures("flow")
WITH_RATE = NEW_WELL | {"liquid_rate": 150, "vary": {"liquid_rate": [20, 400]}}


@pytest.fixture
def calls(monkeypatch):
    """The deck and the accuracy of each of the engine's runs."""
    made, simulate = [], BuiltinSimulator.simulate

    def noting(self, scenario, cancel):
        made.append((self._model.deck.path.name, "maps" if scenario.snapshots else self._accuracy))
        return simulate(self, scenario, cancel)

    monkeypatch.setattr(BuiltinSimulator, "simulate", noting)
    return made


def study_of(folder, realizations=0, optimizer=(), **changes):
    decks = [
        write(folder / f"R{n}.DATA", DECK.replace("128*0.2", f"128*{0.16 + 0.02 * n:.2f}"))
        for n in range(realizations)
    ]
    optimizer = {"max_simulations": 7, "initial_radius": 60, **dict(optimizer)}
    changes = {"wells": [WITH_RATE], "simulator": "builtin", "realizations": decks} | changes
    return small_study(folder, optimizer=optimizer, **changes)


def story(folder):
    history = load_run(folder)
    simulations = [(s.number, s.point, s.objective, s.purpose) for s in history.in_order()]
    return simulations, history.iterations, replace(history.result, seconds=0)


def stopping(control, when):
    return lambda event: isinstance(event, Simulation) and when(event) and control.stop()


def test_the_number_of_workers_changes_no_result_and_each_model_is_counted(tmp_path, calls):
    study = study_of(tmp_path)
    result = run(study, tmp_path / "one", workers=1)
    screened = sum(accuracy != "normal" for _, accuracy in calls)
    used = [(use.name, use.simulations) for use in result.models]
    assert used == [("screening", screened), ("builtin", len(calls) - screened)]
    assert screened > 3 * result.simulations == 21
    assert result.best_objective > result.initial_objective
    assert result.baseline_objective == evaluate(study.changed(wells=())).objective
    run(study, tmp_path / "five", workers=5)
    assert story(tmp_path / "one") == story(tmp_path / "five")


@pytest.mark.parametrize("sifts", [False, True])
def test_resuming_repeats_no_run_of_any_model_and_the_end_drops_the_screening(
    tmp_path, calls, monkeypatch, sifts
):
    ranked, asked = InflowModel.ranked, []
    monkeypatch.setattr(InflowModel, "ranked", lambda *given: asked.append(1) or ranked(*given))
    for name in ("_LARGE_CELLS", "_FIELD_CELLS") * sifts:
        monkeypatch.setattr(simulator_roles, name, 0)
    study, control = study_of(tmp_path, wells=[NEW_WELL if sifts else WITH_RATE]), Control()
    run(study, tmp_path / "whole", workers=1)
    assert bool(asked) == sifts
    whole = len(calls)
    stop = stopping(control, lambda event: event.number == 5)
    run(study, tmp_path / "run", workers=1, on_event=stop, control=control)
    resume(tmp_path / "run", workers=2)
    assert len(calls) == 2 * whole
    assert story(tmp_path / "run") == story(tmp_path / "whole")
    with closing(sqlite3.connect(tmp_path / "run/run.sqlite")) as database:
        assert database.execute("SELECT name FROM sqlite_master").fetchall() == [("events",)]


def test_an_ensemble_is_searched_on_a_part_and_confirmed_on_all(tmp_path, calls):
    study = study_of(tmp_path, 6, {"max_simulations": 5})
    result = run(study, tmp_path / "run", workers=1)
    [unseen] = result.unseen.realizations
    assert [call for call in calls if call[0] == f"R{unseen}.DATA"] == [
        (f"R{unseen}.DATA", "normal")
    ] * 3, "start, best and baseline"
    best = study.with_paths(result.paths).with_decisions(result.decisions)
    before, after = evaluate(study), evaluate(best)
    assert result.initial_objective == pytest.approx(before.objective)
    assert result.best_objective == pytest.approx(after.objective)
    gains = np.subtract(after.objectives, before.objectives)
    assert result.unseen.gain == pytest.approx(gains[unseen])
    assert result.unseen.seen_gain == pytest.approx(np.delete(gains, unseen).mean())


@pytest.mark.parametrize("method", ["adaptive", "classic"])
def test_start_and_best_are_compared_on_the_realizations_that_ran(tmp_path, monkeypatch, method):
    study = study_of(
        tmp_path, 3, {"method": method, "max_simulations": 5}, objective={"min_realizations": 2}
    )
    simulate, given = BuiltinSimulator.simulate, []

    def failing_once_moved(self, scenario, cancel):
        wells = [(well.connections.factor.tolist(), well.controls) for well in scenario.wells]
        given.append(wells)
        if self._model.deck.path.name == "R2.DATA" and wells != given[0]:
            raise SimulationError("did not converge")
        return simulate(self, scenario, cancel)

    with monkeypatch.context() as patch:
        patch.setattr(BuiltinSimulator, "simulate", failing_once_moved)
        result = run(study, tmp_path / "run", workers=1)
    best = study.with_paths(result.paths).with_decisions(result.decisions)
    for figure, wells in ((result.initial_objective, study), (result.best_objective, best)):
        assert figure == pytest.approx(np.mean(evaluate(wells).objectives[:2]))
    assert "Left out, as it failed: realization 3 (R2.DATA): did not converge" in result.warnings


def test_a_stopped_ensemble_keeps_the_realizations_that_had_ended(tmp_path, calls, monkeypatch):
    study, control = study_of(tmp_path, 4, {"max_simulations": 1}), Control()
    keep = EventLog.keep
    with monkeypatch.context() as patch:
        patch.setattr(EventLog, "keep", lambda *given: (keep(*given), control.stop()))
        assert run(study, tmp_path / "run", workers=1, control=control).simulations == 0
    calls.clear()
    result = resume(tmp_path / "run", workers=1)
    assert calls.count(("R0.DATA", "normal")) == 1, "the baseline alone"
    assert result.initial_objective == evaluate(study).objective


@pytest.fixture
def clock(monkeypatch, calls):
    """Each of the engine's runs takes a second."""
    monkeypatch.setattr(EventLog, "elapsed", property(lambda _: float(len(calls))))


@pytest.mark.parametrize(
    ("wells", "method"), [(WITH_RATE, "adaptive"), (NEW_WELL, "adaptive"), (NEW_WELL, "classic")]
)
def test_the_time_limit_ends_a_search(tmp_path, clock, wells, method):
    minutes = 2 if wells is WITH_RATE else 0.3
    limits = {"max_minutes": minutes, "max_simulations": 500, "method": method}
    result = run(study_of(tmp_path, 0, limits, wells=[wells]), tmp_path / "run", workers=1)
    assert result.stop_reason == "time"
    assert 0.6 * 60 * minutes < result.seconds < 1.2 * 60 * minutes


@pytest.fixture
def minute_of_flow(monkeypatch, calls):
    """An engine run takes a second and a Flow run 60."""
    on_flow, simulate = [], RestartingSimulator.simulate

    def slow(*given):
        on_flow.append(replace(simulate(*given), seconds=60.0))
        return on_flow[-1]

    monkeypatch.setattr(RestartingSimulator, "simulate", slow)
    monkeypatch.setattr(EventLog, "elapsed", property(lambda _: len(calls) + 60.0 * len(on_flow)))


@pytest.mark.usefixtures("minute_of_flow")
def test_waiting_for_flows_run_of_the_start_does_not_shorten_the_search(tmp_path, calls):
    """Of 240 s on one worker, the search is owed 80."""
    limits = {"max_minutes": 4, "max_simulations": 500}
    study = study_of(tmp_path, 0, limits, simulator="auto", wells=[WITH_RATE])
    assert run(study, tmp_path / "run", workers=1).stop_reason == "time"
    assert 60 < len(calls) < 140, "one iteration is some 30 runs"


@pytest.mark.usefixtures("minute_of_flow")
def test_time_is_kept_for_a_baseline_without_wells_that_flow_must_run(tmp_path):
    limits, objective = {"max_minutes": 7, "max_simulations": 500}, {"weights": {"FOIP": -1}}
    study = study_of(tmp_path, 0, limits, simulator="auto", wells=[WITH_RATE], objective=objective)
    write(study.deck, DECK.replace(WELLS, ""))
    result = run(study, tmp_path / "run", workers=1)
    assert result.stop_reason == "time" and result.models[-1].simulations == 3
    assert result.seconds <= 7 * 60


def test_a_run_stopped_in_its_verification_does_not_search_further_when_resumed(tmp_path, clock):
    limits, control = {"max_minutes": 1, "max_simulations": 500}, Control()
    study = study_of(tmp_path, 0, limits, simulator="auto")
    stop = stopping(control, lambda event: event.purpose == "verify")
    stopped = run(study, tmp_path / "run", workers=1, on_event=stop, control=control)
    result = resume(tmp_path / "run")
    assert (result.stop_reason, result.simulations) == ("time", stopped.simulations)
    assert result.verified_initial_objective == evaluate(study, "flow").objective


@pytest.mark.parametrize(("vector", "last"), [("FWPT", "builtin"), ("FPR", "flow")])
def test_flow_is_spared_a_baseline_without_wells_that_is_worth_nothing(tmp_path, vector, last):
    objective = {"weights": {"FOPT": 1, vector: 1}}
    study = study_of(tmp_path, 0, {"max_simulations": 3}, simulator="auto", objective=objective)
    write(study.deck, DECK.replace(WELLS, ""))
    result = run(study, tmp_path / "run", workers=1)
    assert load_run(tmp_path / "run").simulations[result.baseline].simulator == last
    assert result.baseline_objective == evaluate(study.changed(wells=()), "flow").objective


def test_a_search_on_flow_is_guided_by_screening_and_tells_its_progress(tmp_path):
    study, told = study_of(tmp_path, 0, {"max_simulations": 3}, simulator="flow"), []
    result = run(study, tmp_path / "run", workers=1, on_progress=told.append)
    assert [use.name for use in result.models] == ["screening", "flow"]
    assert result.best_objective > result.initial_objective
    assert "flow" in {progress.rung for progress in told}
    assert all(0 <= progress.day <= progress.end_day <= 400 for progress in told)


def test_simulations_share_out_over_the_workers():
    assert [wall_seconds([5, 3, 3, 1], workers) for workers in (1, 2, 4)] == [12, 6, 5]
