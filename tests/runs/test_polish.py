"""Flow has the last word on a search that the engine made."""

from dataclasses import replace

import pytest

import trustwell
from tests.small_field import small_study
from trustwell.simulators.builtin import BuiltinSimulator

pytestmark = pytest.mark.usefixtures("flow")


def flow_runs(folder):
    simulations = trustwell.load_run(folder).in_order()
    return [s for s in simulations if s.simulator == "flow" and s.purpose != "baseline"]


def test_a_polished_run_keeps_to_its_flow_runs_and_reports_the_best_of_them(tmp_path):
    study = small_study(tmp_path, optimizer={"max_simulations": 6, "polish": 3, "batch_size": 2})
    result = trustwell.run(study, tmp_path / "run", simulator="auto", workers=1)
    on_flow = flow_runs(tmp_path / "run")
    assert [s.purpose for s in on_flow] == ["verify"] * 2 + ["polish"] * 3
    best = max(on_flow, key=lambda simulation: simulation.objective)
    assert (result.verified_objective, result.paths) == (best.objective, best.paths)
    assert result.simulations == 6


def test_a_refuted_gain_is_named_and_the_search_goes_on_with_flow(tmp_path, monkeypatch):
    simulate = BuiltinSimulator.simulate

    def upside_down(self, scenario, cancel):
        outcome = simulate(self, scenario, cancel)
        vectors = {key: -values for key, values in outcome.curves.vectors.items()}
        return replace(outcome, curves=replace(outcome.curves, vectors=vectors))

    monkeypatch.setattr(BuiltinSimulator, "simulate", upside_down)
    result = trustwell.run(small_study(tmp_path), tmp_path / "run", workers=1)
    start, refuted, *further = on_flow = flow_runs(tmp_path / "run")
    assert refuted.objective < start.objective and len(further) == 6
    best = max(on_flow, key=lambda simulation: simulation.objective)
    assert (result.verified_objective, result.paths) == (best.objective, best.paths)
    assert result.verified_objective > result.verified_initial_objective
    assert any("Flow finds no gain" in n.text for n in trustwell.load_run(tmp_path / "run").notices)
