from threading import Event

import numpy as np
import pytest
from scipy.stats import spearmanr

import trustwell
from trustwell.engine.flow_proxy.constant_fluids import read_fluids
from trustwell.search.search_space import SearchSpace
from trustwell.simulators.choice import create_simulator
from trustwell.study.case import open_case


def scattered(problem, count):
    points = problem.scatter(np.tile(problem.start, (count, 1)), np.random.default_rng(0))
    points, feasible = problem.restore(points)
    return points[feasible]


@pytest.mark.parametrize("example", ["depletion", "five-spot"])
def test_the_proxy_ranks_wells_much_as_a_simulator_does(example):
    case = open_case(trustwell.load_study(example))
    space = SearchSpace(case)
    simulator = create_simulator("builtin", case.model, False, "coarse")
    points = scattered(space.problem, 16)
    scenarios = [case.scenario(space.paths(point)) for point in points]
    values = [case.value(simulator.simulate(scenario, Event()).curves) for scenario in scenarios]
    assert spearmanr(values, -space.problem.guide(points)[:, 0]).statistic > 0.8


def test_the_estimate_follows_the_objectives_terms_and_sense(case_with):
    def estimate(**objective):
        problem = SearchSpace(case_with(objective=objective)).problem
        return problem.guide(problem.start[None])[0, 0]

    oil = estimate(weights={"FOPT": 1})
    assert oil < estimate(weights={"FOPT@100": 1}) < 0
    assert estimate(weights={"FOPT": 1}, sense="minimize") == pytest.approx(-oil)
    length = np.linalg.norm([130, 70, 13])
    npv = {"oil_price": 3, "length_cost": 10}
    assert estimate(npv=npv) == pytest.approx(3 * oil + 10 * length)
    assert estimate(weights={"WBHP:NEW": 1}) == 0


def test_a_floods_mobility_is_the_harmonic_mean_of_the_decks_curves(case_with):
    # The small field's SWOF at the middle of each row, over viscosities of 0.5 and 2.
    totals = np.array([0.035, 0.17, 0.435]) / 0.5 + np.array([0.65, 0.25, 0.05]) / 2
    fluids = read_fluids(case_with().model.deck, 200)
    assert fluids.flood_mobility == pytest.approx(1 / np.mean(1 / totals), rel=0.03)
