"""Whole runs on the small field: what is simulated, stored and reported."""

import threading
import time
from itertools import count
from types import SimpleNamespace

import pytest

from tests.small_field import DECK, HYSTERESIS, NEW_WELL, small_study, write
from trustwell import (
    Control,
    InputError,
    Iteration,
    Result,
    Settings,
    Simulation,
    SimulationError,
    Started,
    evaluate,
    load_run,
    load_study,
    resume,
    run,
)
from trustwell.runs import pause_and_stop
from trustwell.runs.simulator_roles import assign_simulators, compiling_notice
from trustwell.runs.storage.run_folder import stored_events
from trustwell.simulators.builtin import BuiltinSimulator
from trustwell.study.case import open_case

pytestmark = pytest.mark.usefixtures("flow")


def realizations(folder):
    return [
        write(folder / f"R{n}.DATA", DECK.replace("128*0.2", f"128*{porosity}"))
        for n, porosity in enumerate((0.15, 0.2, 0.27))
    ]


def test_auto_searches_on_the_engine_and_verifies_start_and_best_on_flow(tmp_path):
    study = small_study(tmp_path, schedule={"max_step_days": 4})
    result = run(study, tmp_path / "run")
    assert (result.simulator, result.verifier, result.warnings) == ("builtin", "flow", ())
    assert result.best_objective > result.initial_objective
    assert result.verified_initial_objective == evaluate(study, "flow").objective
    assert result.verified_objective == evaluate(study.with_paths(result.paths), "flow").objective


def test_auto_warns_where_flow_disagrees(tmp_path):
    result = run(small_study(tmp_path, schedule={"max_step_days": 400}), tmp_path / "run")
    assert "further from Flow" in result.warnings[0]


def test_auto_without_flow_says_that_nothing_is_verified(tmp_path):
    study = load_study("depletion", ["optimizer.max_simulations=3"])
    result = run(study, tmp_path, settings=Settings(flow="wsl"))
    assert result.verified_objective is None
    assert "not verified" in load_run(tmp_path).notices[0].text


@pytest.mark.parametrize("start", ["vertical", "inclined", "horizontal"])
def test_auto_searches_case_3_of_the_thesis_on_the_engine(reference, start):
    case = open_case(load_study(reference / f"cases/case3-{start}.toml"))
    roles = assign_simulators(case, "auto", Settings())
    assert (roles.search, roles.verifier) == ("builtin", "flow")


def test_auto_takes_a_deck_that_the_engine_declines_to_flow_and_says_why(tmp_path):
    roles = assign_simulators(open_case(small_study(tmp_path, HYSTERESIS)), "auto", Settings())
    assert (roles.search, roles.verifier) == ("flow", None)
    assert any("declines" in notice.text and "SATOPTS" in notice.text for notice in roles.notices)


@pytest.mark.parametrize(
    ("added", "compiles"), [("", False), ("GCONPROD\n 'FIELD' ORAT 100 3* RATE /\n/\n", True)]
)
def test_the_notice_of_compiling_is_for_the_solver_that_the_schedule_needs(
    tmp_path, monkeypatch, added, compiles
):
    monkeypatch.setattr("trustwell.engine.oil_water.solver.is_compiled", lambda: True)
    monkeypatch.setattr("trustwell.engine.black_oil.solver.is_compiled", lambda: False)
    study = small_study(tmp_path, DECK.replace("TSTEP", f"{added}TSTEP", 1))
    roles = assign_simulators(open_case(study), "builtin", Settings())
    assert bool(compiling_notice(roles)) is compiles


def test_a_search_on_flow_is_checked_with_steps_half_as_long(tmp_path):
    study = small_study(tmp_path, optimizer={"max_simulations": 5, "initial_radius": 60})
    result = run(study, tmp_path / "run", simulator="flow")
    [check] = (s for s in load_run(tmp_path / "run").in_order() if s.purpose == "step-check")
    finer = study.with_paths(result.paths).changed(schedule={"max_step_days": 25})
    assert check.objective == evaluate(finer, "flow").objective


@pytest.mark.parametrize("method", ["classic", "adaptive"])
def test_a_stored_run_replays_the_events_that_were_announced(tmp_path, method):
    optimizer = {"method": method, "max_simulations": 60, "initial_radius": 60}
    live = []
    study = small_study(tmp_path, optimizer=optimizer)
    run(study, tmp_path / "run", simulator="builtin", on_event=live.append)
    stored = list(stored_events(tmp_path / "run"))
    kept = (Started, Simulation, Iteration, Result)
    assert [repr(e) for e in stored if isinstance(e, kept)] == [
        repr(e) for e in live if isinstance(e, kept)
    ]
    assert any(isinstance(event, Iteration) for event in stored)
    assert sorted(path.name for path in (tmp_path / "deck").iterdir()) == ["SMALL.DATA"]


def test_the_same_connections_are_never_simulated_twice(tmp_path, monkeypatch):
    cells, simulate = [], BuiltinSimulator.simulate

    def noting(self, scenario, cancel):
        cells.extend(tuple(well.connections.cells) for well in scenario.wells)
        return simulate(self, scenario, cancel)

    monkeypatch.setattr(BuiltinSimulator, "simulate", noting)
    optimizer = {"method": "classic", "initial_radius": 60, "min_radius": 1}
    study = small_study(tmp_path, wells=[{**NEW_WELL, "path": [[120, 270]]}], optimizer=optimizer)
    result = run(study, tmp_path / "run", simulator="builtin")
    assert len(set(cells)) == len(cells) == result.simulations < 6 * result.iterations


def test_a_producer_in_an_injectors_cell_is_never_simulated(tmp_path):
    study = small_study(tmp_path, wells=[{**NEW_WELL, "path": [[25, 25]]}])
    result = run(study, tmp_path / "run", simulator="builtin")
    case = open_case(study)
    for simulation in load_run(tmp_path / "run").in_order():
        in_its_cell = 0 in case.scenario(simulation.paths).wells[0].connections.cells
        assert (simulation.objective is None) == (in_its_cell and simulation.purpose != "baseline")
    assert result.best_objective > 0


@pytest.mark.parametrize("simulator", ["builtin", "flow"])
def test_a_well_too_short_for_its_rate_falls_back_on_its_pressure_limit(tmp_path, simulator):
    stub = {**NEW_WELL, "path": [[60, 310, 2003], [60.2, 310, 2003]], "liquid_rate": 5000}
    [curves] = evaluate(small_study(tmp_path, wells=[stub]), simulator).curves
    assert curves.at("WBHP:NEW") == pytest.approx(170)
    assert 0 < curves.at("WOPR:NEW") < 500


def test_a_minimised_objective_goes_down(tmp_path):
    study = small_study(tmp_path, objective={"weights": {"WWPT:P1@300": 1}, "sense": "minimize"})
    result = run(study, tmp_path / "run", simulator="builtin")
    values = [s.objective for s in load_run(tmp_path / "run").in_order() if s.objective is not None]
    assert result.best_objective == min(values) < result.initial_objective


@pytest.mark.parametrize("simulator", ["builtin", "flow"])
def test_three_realizations_equal_three_single_evaluations(tmp_path, simulator):
    decks = realizations(tmp_path)
    study = small_study(tmp_path, realizations=decks)
    singles = [evaluate(small_study(tmp_path, deck=deck), simulator).objective for deck in decks]
    together = evaluate(study, simulator)
    assert list(together.objectives) == singles
    assert together.objective == pytest.approx(sum(singles) / 3)
    once = study.changed(optimizer={"max_simulations": 1})
    assert run(once, tmp_path / "run", simulator=simulator).best_objective == together.objective


def test_a_failed_realization_fails_its_wells_instead_of_biasing_the_mean(tmp_path, monkeypatch):
    calls, simulate = [], BuiltinSimulator.simulate

    def failing_once(self, scenario, cancel):
        calls.append(scenario)
        if len(calls) == 5:
            raise SimulationError("did not converge")
        return simulate(self, scenario, cancel)

    monkeypatch.setattr(BuiltinSimulator, "simulate", failing_once)
    study = small_study(tmp_path, realizations=realizations(tmp_path))
    result = run(study, tmp_path / "run", simulator="builtin", workers=1)
    [failed] = (
        s for s in load_run(tmp_path / "run").in_order() if s.failure and s.purpose == "search"
    )
    assert failed.objective is None
    assert failed.failure == "realization 2 (R1.DATA): did not converge"
    assert result.warnings[0].startswith("1 of 12 simulations failed")


def test_a_run_of_nothing_but_failures_ends_with_the_first_cause(tmp_path):
    broken = Settings(eclipse_command="sh -c 'exit 7'")
    with pytest.raises(SimulationError, match=r"no simulation succeeded.*exit status 7"):
        run(small_study(tmp_path), tmp_path / "run", simulator="eclipse", settings=broken)


def test_a_pause_is_no_part_of_the_runs_time(tmp_path, monkeypatch):
    control, later, clock = Control(), [0.0], time.monotonic
    monkeypatch.setattr(
        pause_and_stop, "time", SimpleNamespace(monotonic=lambda: clock() + later[0])
    )

    def pause_for_a_day(event):
        if isinstance(event, Simulation) and event.number == 3:
            control.pause()
            later[0] += 86400
            control.proceed()

    study = small_study(tmp_path, simulator="builtin")
    study = study.changed(optimizer=study.optimizer.changed(max_minutes=600))
    result = run(study, tmp_path / "run", on_event=pause_for_a_day, control=control)
    assert (result.stop_reason, later) == ("budget", [86400]) and result.seconds < 86400


def test_pausing_holds_the_run_and_a_second_writer_is_kept_out(tmp_path):
    control, held, counts = Control(), threading.Event(), []

    def pause_at_the_start(event):
        if isinstance(event, Started):
            control.pause()
            held.set()

    def meanwhile():
        held.wait()
        try:
            with pytest.raises(InputError, match="going on in another window or process"):
                resume(tmp_path / "run")
            counts.append(len(load_run(tmp_path / "run").simulations))
        finally:
            control.proceed()

    other = threading.Thread(target=meanwhile)
    other.start()
    study = small_study(tmp_path, simulator="builtin")
    result = run(study, tmp_path / "run", on_event=pause_at_the_start, control=control)
    other.join()
    assert (counts, result.simulations) == ([0], 12)


def test_the_optimizer_goes_on_during_a_simulation_and_timing_changes_nothing(
    tmp_path, monkeypatch
):
    study = small_study(tmp_path, simulator="builtin")
    run(study, tmp_path / "even", workers=1)
    even = load_run(tmp_path / "even")
    held = open_case(study).scenario([s for s in even.in_order() if not s.failure][5].paths)
    sixth = held.wells[0].connections.factor.tolist()
    calls, simulate, overtaken = count(1), BuiltinSimulator.simulate, threading.Event()

    def holding_the_sixth(self, scenario, cancel):
        if next(calls) == 7:
            overtaken.set()
        factors = [well.connections.factor.tolist() for well in scenario.wells]
        assert factors != [sixth] or overtaken.wait(60)
        return simulate(self, scenario, cancel)

    monkeypatch.setattr(BuiltinSimulator, "simulate", holding_the_sixth)
    run(study, tmp_path / "uneven", workers=2)
    uneven = load_run(tmp_path / "uneven")
    assert even.iterations == uneven.iterations
    assert [s.paths for s in even.in_order()] == [s.paths for s in uneven.in_order()]


def test_a_run_never_overwrites_a_folder(tmp_path):
    study = small_study(tmp_path, simulator="builtin")
    with pytest.raises(InputError, match="new or empty folder"):
        run(study, tmp_path / "deck")
    run(study, tmp_path / "run")
    with pytest.raises(InputError, match="holds a run already"):
        run(study, tmp_path / "run")
