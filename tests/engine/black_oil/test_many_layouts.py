"""What a search asks of the engine: any wells, a fair ranking, and one history for all."""

from dataclasses import replace
from threading import Event

import numpy as np
import pytest
from scipy.stats import spearmanr

from tests.benchmarks.engine import layouts
from trustwell import load_study
from trustwell.deck.edit import apply_scenario
from trustwell.engine.black_oil import solver
from trustwell.simulators.builtin import BuiltinSimulator
from trustwell.simulators.choice import create_simulator
from trustwell.study.case import Case, open_case


@pytest.fixture(scope="module")
def case():
    return open_case(load_study("oil-rim"))


def curves_of(case, paths, accuracy="normal", model=None):
    engine = BuiltinSimulator(model or case.model, accuracy)
    return engine.simulate(case.scenario(paths), Event()).curves


def drawn(case, count, anywhere=False):
    random = np.random.default_rng(5)
    return [
        layouts.feasible(case, lambda: layouts.random_layout(case, random, anywhere))
        for _ in range(count)
    ]


def values(case, sets, accuracy):
    return np.array([case.value(curves_of(case, paths, accuracy), paths) for paths in sets])


def test_wells_anywhere_converge_and_conserve(case):
    for paths in drawn(case, 8, anywhere=True):
        vectors = curves_of(case, paths).vectors
        for name in "OWG":
            account = vectors[f"F{name}IP"] + vectors[f"F{name}PT"] - vectors.get(f"F{name}IT", 0)
            assert np.ptp(account) < 1e-8 * account[0]


def test_screening_ranks_wells_like_the_full_grid(case):
    sets = drawn(case, 14)
    assert spearmanr(values(case, sets, "screening"), values(case, sets, "coarse"))[0] >= 0.9


def test_screening_feels_a_move_of_a_third_of_a_cell_and_does_not_jump(case):
    well, size = case.study.wells[0], case.model.reservoir.grid.cell_size[1]
    shifts = np.arange(10) * size / 3
    sets = [{well.name: tuple((x, y + s, z) for x, y, z in well.path)} for s in shifts]
    rough, full = (np.diff(values(case, sets, name)) for name in ("screening", "coarse"))
    assert abs(rough).min() > 0
    assert abs(rough).max() < 2 * abs(full).max()


def test_a_history_is_simulated_once_and_changes_no_digit(flow, monkeypatch):
    study = load_study("oil-rim")
    old = study.wells[0].changed(optimize=False)
    case = open_case(study.changed(wells=[old]))
    # The deck's own well stands in the history; only the infill well is the study's.
    model = replace(
        case.model,
        deck=apply_scenario(case.model.deck, replace(case.scenario(), max_step_days=None)),
    )
    infill = old.changed(name="NEW", opens=case.end_day / 2)
    case = Case(study.changed(wells=[infill]), (model,))
    first, second = drawn(case, 2)
    begun, simulation = [], solver.Simulation

    def noting(grid, schedule, start, accuracy):
        begun.append(start.day)
        return simulation(grid, schedule, start, accuracy)

    curves_of(case, first, "coarse")
    monkeypatch.setattr(solver, "Simulation", noting)
    curves_of(case, first)
    kept = curves_of(case, second)
    assert begun == pytest.approx([0, case.end_day / 2, case.end_day / 2])
    anew = curves_of(case, second, model=replace(model))
    assert kept.vectors["FOPT"].tolist() == anew.vectors["FOPT"].tolist()
    scenario = replace(case.scenario(second), max_step_days=case.end_day / 100)
    theirs = create_simulator("flow", model).simulate(scenario, Event()).curves
    assert kept.at("FOPT") == pytest.approx(theirs.at("FOPT"), rel=0.01)


def test_a_well_may_draw_the_gas_below_its_table(flow, reference):
    """It blows down the gas cap, and the deck's 1/Bg extends to zero at 1,012 psia."""
    case = open_case(load_study(reference / "cases" / "case3-horizontal.toml"))
    curves = curves_of(case, {"prod": ((50.0, 840.0, 7075.0), (1593.0, 212.0, 7029.0))})
    gas, produced = curves.vectors["FGIP"], curves.vectors["FGPT"]
    assert curves.vectors["WBHP:PROD"][1:].min() < 1012
    assert gas.min() > 0
    assert np.ptp(gas + produced - curves.vectors["FGIT"]) < 1e-8 * gas[0]
