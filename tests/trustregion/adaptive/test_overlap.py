"""Proposing points while earlier ones still await their values."""

from itertools import pairwise

import numpy as np
import pytest

from tests.trustregion.rough_problems import SUMMIT, best_point, hills, landscape, rough
from trustwell.trustregion.example_functions import rosenbrock
from trustwell.trustregion.methods import create_optimizer, minimize
from trustwell.trustregion.parameters import Settings
from trustwell.trustregion.problem import Problem


def dialogue(settings, function=hills):
    """What was asked and what was announced ahead at each turn, and the optimizer at the end."""
    optimizer, turns = create_optimizer(landscape(), settings), []
    while len(points := optimizer.ask()):
        turns.append((points, optimizer.ahead()))
        optimizer.tell([function(point) for point in points])
    return turns, optimizer


def failing_in_stripes(point):
    return None if point[0] % 100 < 30 else hills(point)


@pytest.mark.parametrize("function", [hills, failing_in_stripes])
@pytest.mark.parametrize("explore", [True, False])
@pytest.mark.parametrize(("size", "budget"), [(2, 5), (2, 200), (3, 47), (8, 101), (64, 300)])
def test_what_is_announced_is_asked_next_and_within_the_budget(size, budget, explore, function):
    settings = rough(batch_size=size, max_evaluations=budget, explore=explore, overlap=True)
    turns, optimizer = dialogue(settings, function)
    for (_, announced), following in pairwise(turns):
        assert np.array_equal(announced, np.vstack(following)[: len(announced)])
    assert len(turns[-1][1]) == 0
    asked = np.vstack([points for points, _ in turns])
    assert len(np.unique(asked, axis=0)) == len(asked) <= budget
    assert (len(asked) == budget) == (optimizer.stop_reason == "budget")


@pytest.mark.parametrize("size", [2, 3, 8, 64])
def test_the_points_asked_and_ahead_fill_the_workers(size):
    turns, _ = dialogue(rough(batch_size=size, max_evaluations=12 * size, overlap=True))
    middle = turns[1 : len(turns) // 2]
    assert np.median([len(points) + len(ahead) for points, ahead in middle]) == size
    assert all(len(points) < size for points, _ in middle)


def test_one_worker_waits_for_every_value():
    plain, overlapping = (minimize(hills, landscape(), rough(overlap=o)) for o in (False, True))
    assert np.array_equal(plain.points, overlapping.points)


def test_a_step_is_judged_from_the_centre_of_the_iteration_that_reports_it():
    records = minimize(hills, landscape(), rough(batch_size=2, overlap=True)).iterations
    for record, following in pairwise(records):
        assert np.array_equal(record.next_centre, following.centre)
    steps = [record for record in records if record.step == "model"]
    assert len(steps) > 10
    for record in steps:
        gain = hills(record.centre) - hills(record.trial_point)
        assert record.ratio == pytest.approx(gain / record.predicted_gain)


def test_a_search_on_a_lower_hill_is_not_drawn_back_by_earlier_steps():
    leaps = 0
    for seed in range(4):
        settings = rough(batch_size=2, max_evaluations=200, overlap=True, seed=seed)
        for record, following in pairwise(minimize(hills, landscape(), settings).iterations):
            if hills(record.next_centre) > hills(record.centre):
                leaps += 1
                step = np.linalg.norm(following.trial_point - following.centre)
                assert step <= 1.001 * following.radius
    assert leaps > 0


@pytest.mark.parametrize("size", [2, 8])
def test_most_searches_leave_the_foothill_for_the_summit(size):
    runs = [rough(batch_size=size, max_evaluations=300, overlap=True, seed=n) for n in range(5)]
    ends = [best_point(minimize(hills, landscape(), settings)) for settings in runs]
    assert np.median(ends, axis=0) == pytest.approx(SUMMIT, abs=25)


def test_a_smooth_function_goes_in_whole_batches():
    whole, overlapping = (
        minimize(rosenbrock, Problem([3, 2]), Settings(batch_size=2, overlap=overlap))
        for overlap in (False, True)
    )
    assert np.array_equal(whole.points, overlapping.points)
