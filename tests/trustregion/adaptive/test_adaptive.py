import numpy as np
import pytest

from tests.trustregion.rough_problems import (
    CELL,
    FOOTHILL,
    SUMMIT,
    best_point,
    hills,
    landscape,
    rough,
)
from tests.trustregion.smooth_problems import PROBLEMS
from trustwell.trustregion.example_functions import rosenbrock
from trustwell.trustregion.methods import create_optimizer, minimize
from trustwell.trustregion.parameters import Settings
from trustwell.trustregion.problem import Problem


def rounds_to_reach(level, problem, settings):
    optimizer, rounds = create_optimizer(problem, settings), 1
    while (values := hills(optimizer.ask())).min() > level:
        optimizer.tell(values)
        rounds += 1
    return rounds


def test_rosenbrock_ends_under_1e_8():
    result = minimize(rosenbrock, Problem([3, 2]), Settings(max_evaluations=300))
    assert result.values.min() < 1e-8
    assert result.stop_reason == "converged"


@pytest.mark.parametrize("problem", PROBLEMS[:8], ids=lambda problem: problem.name)
def test_smooth_problems_reach_their_published_minima(problem):
    settings = Settings(max_evaluations=100 * (len(problem.start) + 1), min_radius=1e-5)
    values = minimize(problem, Problem(problem.start), settings).values
    assert problem.is_solved_by(np.nanmin(values), 1e-5)


def test_the_first_model_needs_only_n_plus_one_points():
    first, second = minimize(
        rosenbrock, Problem(np.zeros(6)), Settings(max_evaluations=8)
    ).iterations
    assert (len(first.samples), len(second.samples)) == (7, 1)
    assert second.gradient is not None


def test_a_minimum_beyond_a_bound_ends_on_the_bound():
    result = minimize(rosenbrock, Problem([-1, 1], -2, [0.5, 2]), Settings(explore=False))
    assert best_point(result) == pytest.approx([0.5, 0.25], abs=1e-4)
    assert (result.points[:, 0] <= 0.5).all()


def test_without_exploring_it_refines_the_start_and_stops():
    result = minimize(hills, landscape(), rough(explore=False, max_evaluations=300))
    assert np.linalg.norm(best_point(result) - FOOTHILL) < 2 * CELL
    assert result.stop_reason == "converged"
    assert not {"jump", "restart"} & {record.step for record in result.iterations}


def test_exploring_leaves_a_local_minimum():
    runs = (minimize(hills, landscape(), rough(seed=seed)) for seed in range(3))
    assert sum(np.linalg.norm(best_point(result) - SUMMIT) < 3 * CELL for result in runs) >= 2


def test_a_guide_that_prefers_the_wrong_pit_is_corrected():
    problem = landscape(guide=lambda points: hills(points + 30, summit=0.6)[:, None])
    assert np.nanmin(minimize(hills, problem, rough(max_evaluations=50)).values) < -0.98


def test_a_guide_that_is_nonsense_is_outgrown():
    problem = landscape(guide=lambda points: np.sin(points / 70).sum(axis=1, keepdims=True))
    assert np.nanmin(minimize(hills, problem, rough(max_evaluations=150)).values) < -0.69


def test_exploring_stops_once_restarts_find_nothing():
    problem = Problem([30, 70], 0, 100, roughness=5)
    settings = Settings(initial_radius=20, min_radius=2, max_evaluations=2000)
    result = minimize(lambda x: max(np.abs(x - 50).sum(), 10), problem, settings)
    assert result.stop_reason == "converged"
    assert len(result.values) < 400


def test_steps_stay_in_a_region_of_the_given_shape_and_report_their_ratio():
    scale = np.array([1, 1, 1, 0.1])
    result = minimize(hills, landscape(scale=scale), rough(explore=False, max_evaluations=40))
    steps = [record for record in result.iterations if record.step == "model"]
    assert len(steps) > 2
    for record in steps:
        assert np.linalg.norm((record.trial_point - record.centre) / scale) <= 1.001 * record.radius
        gain = hills(record.centre) - hills(record.trial_point)
        assert record.ratio == pytest.approx(gain / record.predicted_gain)


@pytest.mark.parametrize("size", [2, 8, 64])
def test_batches_are_full_and_repeat_no_point(size):
    optimizer = create_optimizer(landscape(), rough(batch_size=size, max_evaluations=6 * size))
    batches = []
    while len(points := optimizer.ask()):
        batches.append(points)
        optimizer.tell(hills(points))
    assert all(len(batch) % size == 0 for batch in batches)
    assert len(np.unique(np.vstack(batches), axis=0)) == 6 * size


def test_eight_workers_need_at_most_a_third_of_the_rounds():
    problem = Problem(SUMMIT - 200, 0, 1000, roughness=CELL)

    def rounds(size):
        runs = [
            rough(batch_size=size, seed=n, explore=False, max_evaluations=400) for n in range(5)
        ]
        return sum(rounds_to_reach(-0.99, problem, settings) for settings in runs)

    assert rounds(8) <= rounds(1) / 3


def test_a_seed_and_a_batch_size_fix_the_run():
    first, again, other = (
        minimize(hills, landscape(), rough(max_evaluations=30, batch_size=2, seed=seed)).points
        for seed in (1, 1, 2)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize("value", [0.0, 1e12])
@pytest.mark.parametrize("problem", [landscape(), Problem([1, 2])], ids=["rough", "smooth"])
def test_a_flat_function_ends_without_a_warning(problem, value):
    with np.errstate(all="raise", under="ignore"):
        result = minimize(lambda _: value, problem, rough(max_evaluations=40))
    assert result.iterations[-1].best == 0
    assert np.isfinite(result.points).all()


def test_a_budget_of_one_evaluates_the_start():
    result = minimize(hills, landscape(), rough(max_evaluations=1, batch_size=4))
    assert np.array_equal(result.points, [FOOTHILL + 90])
    assert result.stop_reason == "budget"
