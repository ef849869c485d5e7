import numpy as np
import pytest

from tests.small_field import NEW_WELL
from trustwell.errors import InputError
from trustwell.search.search_space import SearchSpace
from trustwell.trustregion.methods import minimize

VERTICAL = NEW_WELL | {"path": [[120, 280]]}
SECOND = NEW_WELL | {"name": "NEW2", "path": [[300, 60, 2005], [340, 200, 2015]]}


def labels(case):
    return [variable.label for variable in SearchSpace(case).variables]


@pytest.mark.parametrize(
    ("well", "expected"),
    [
        (NEW_WELL, ["heel x", "heel y", "heel z", "toe x", "toe y", "toe z"]),
        (NEW_WELL | {"free": ["toe"]}, ["toe x", "toe y", "toe z"]),
        (NEW_WELL | {"free": ["heel.x", "z"]}, ["heel x", "heel z", "toe z"]),
        (NEW_WELL | {"depth": [2005, 2005]}, ["heel x", "heel y", "toe x", "toe y"]),
        (VERTICAL, ["x", "y"]),
    ],
)
def test_only_what_is_free_and_matters_is_a_variable(case_with, well, expected):
    assert labels(case_with(wells=[well])) == [f"NEW {label}" for label in expected]


@pytest.mark.parametrize(
    ("well", "message"),
    [
        (NEW_WELL | {"optimize": False}, "no well may move"),
        (NEW_WELL | {"free": ["bend1"]}, "NEW has no bend1"),
        (VERTICAL | {"free": ["z"]}, "nothing may move"),
    ],
)
def test_a_study_with_nothing_to_move_is_refused(case_with, well, message):
    with pytest.raises(InputError, match=message):
        SearchSpace(case_with(wells=[well]))


def test_the_region_is_as_flat_as_the_cells_unless_the_study_says_otherwise(case_with):
    assert SearchSpace(case_with()).problem.scale[:3] == pytest.approx([1, 1, 10 / 50])
    space = SearchSpace(case_with(optimizer={"vertical_scale": 0.05}))
    assert space.problem.scale[:3] == pytest.approx([1, 1, 0.05])


def test_a_held_heel_stays_put_through_a_search(case_with):
    space = SearchSpace(case_with(wells=[NEW_WELL | {"free": ["toe"]}]))
    points = minimize(np.sum, space.problem, space.settings(2)).points
    assert {space.paths(point)["NEW"][0] for point in points} == {(60, 310, 2003)}


def test_heel_for_toe_and_a_well_for_its_like_are_the_same_point(case_with):
    problem = SearchSpace(case_with(wells=[NEW_WELL, SECOND])).problem
    ends = problem.start.reshape(4, 3)
    twins = ends[[[1, 0, 2, 3], [2, 3, 0, 1], [3, 2, 1, 0]]].reshape(3, -1)
    assert (problem.align(twins, problem.start + 5) == problem.start).all()


@pytest.mark.parametrize(
    "changes",
    [
        {"wells": [NEW_WELL, SECOND | {"bhp": 150}]},
        {"wells": [NEW_WELL, SECOND], "objective": {"weights": {"WOPT:NEW2": 1}}},
    ],
)
def test_wells_that_differ_in_control_or_worth_are_not_exchanged(case_with, changes):
    problem = SearchSpace(case_with(**changes)).problem
    exchanged = np.roll(problem.start, 6)[None]
    aligned = problem.align(exchanged, problem.start)
    assert sorted(aligned[0, :6]) == sorted(exchanged[0, :6])


def test_a_vertical_well_leaves_its_cell_though_the_first_radius_is_smaller(case_with):
    optimizer = {"initial_radius": 10, "explore": False, "max_simulations": 30}
    space = SearchSpace(case_with(wells=[VERTICAL], optimizer=optimizer))
    result = minimize(lambda x: abs(x // 50 - [4, 5]).sum(), space.problem, space.settings(1))
    assert result.values.min() == 0


def test_sixty_variables_make_progress(case_with):
    wells = [
        NEW_WELL | {"name": f"W{n}", "path": [[100, y, 2005], [300, y, 2015]]}
        for n, y in enumerate(range(20, 400, 40))
    ]
    wells[::2] = [well | {"role": "injector", "bhp": 300} for well in wells[::2]]
    optimizer = {"max_simulations": 16, "explore": False}
    space = SearchSpace(case_with(wells=wells, constraints={"spacing": 15}, optimizer=optimizer))
    result = minimize(
        lambda x: space.problem.guide(x[None])[0, 0], space.problem, space.settings(4)
    )
    assert space.problem.size == 60
    assert result.values[0] - result.values.min() > 0.05 * abs(result.values[0])
