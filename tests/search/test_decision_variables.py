"""Controls, the rig's order and optional wells as variables."""

import numpy as np
import pytest
from scipy.optimize import minimize

from tests.small_field import small_study
from trustwell.search.search_space import SearchSpace
from trustwell.study.case import open_case

pytestmark = pytest.mark.usefixtures("flow")


def injector(name, place, most, **more):
    vary = {"water_rate": [10, most]}
    return dict(name=name, role="injector", path=[place], water_rate=50, vary=vary, **more)


def test_the_varied_rates_keep_a_capacity_on_any_day_whatever_the_order(tmp_path):
    wells = [
        {"name": "I1", "role": "injector", "water_rate": 100},
        injector("A", [75, 325], 400, vary_from=[0, 250]),
        injector("B", [325, 75], 200, vary_from=[0, 120, 300], optional=True),
        injector("C", [225, 225], 300),
    ]
    rig = {"begins": 50, "days_per_well": 100, "free_order": True}
    study = small_study(tmp_path, wells=wells, drilling=rig, capacity={"water_injection": 450})
    space = SearchSpace(open_case(study))
    problem, totals = space.problem, []
    points = np.random.default_rng(0).uniform(
        problem.lower, problem.upper, (200, len(problem.start))
    )
    restored, are_feasible = problem.domain.restore(points)
    assert are_feasible.all()
    for point in problem.domain.snap(restored):
        drilled = [each for each in space.decisions(point).values() if each.drilled]
        assert sorted(each.opens for each in drilled[1:]) == [50, 150, 250][: len(drilled) - 1]
        for day in range(0, 400, 10):
            begun = ([c.water_rate for c in each.controls if c.day <= day] for each in drilled[1:])
            totals.append(sum(rates[-1] for rates in begun if rates))
    assert 449.9 < max(totals) <= 450 + 1e-6


def test_rates_beyond_a_capacity_become_the_nearest_within_it(tmp_path):
    wells = [injector(f"W{n}", [75 + 100 * n, 225], most) for n, most in enumerate((400, 60, 250))]
    study = small_study(tmp_path, wells=wells, capacity={"water_injection": 160})
    problem = SearchSpace(open_case(study)).problem
    point, ranges = np.array([380.0, 55, 90]), problem.upper - problem.lower
    nearest = minimize(
        lambda rates: np.sum(((rates - point) / ranges) ** 2),
        problem.start,
        method="SLSQP",
        bounds=list(zip(problem.lower, problem.upper, strict=True)),
        constraints={"type": "ineq", "fun": lambda rates: 160 - rates.sum()},
        tol=1e-14,
    )
    assert problem.domain.restore(point[None])[0][0] == pytest.approx(nearest.x, abs=0.01)
