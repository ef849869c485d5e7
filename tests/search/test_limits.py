"""Every proposed well meets its limits, as measured here without the product's geometry."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import trustwell
from tests.small_field import NEW_WELL
from trustwell.errors import InputError
from trustwell.search.limits.rules import violations
from trustwell.search.search_space import SearchSpace
from trustwell.study.case import open_case
from trustwell.trustregion.methods import minimize

DECK_WELLS = [[[x, x, 2000], [x, x, 2020]] for x in (25, 375)]
INJECTOR = {"name": "I2", "role": "injector", "path": [[300, 90]], "bhp": 300, "optimize": True}
BENT = NEW_WELL | {"path": [[60, 310, 2003], [150, 330, 2008], [190, 240, 2016]]}
LIMITS = {
    "length": [(80, 150), (200, 260)],
    "depth": [(2004, 2009), (2012, 2012)],
    "layers": [(1, 1), (2, 2)],
    "inclination": [(80, 86), (89, 91)],
    "azimuth": [(20, 70), (300, 10)],
    "dogleg": [2, 10],
    "box": [((40, 330), (60, 390))],
    "area": [((0, 0), (400, 0), (400, 200), (200, 200), (200, 400), (0, 400))],
    "no_go": [[((150, 150), (250, 150), (250, 250), (150, 250))]],
    "spacing": [60, 110],
}


def points_along(path):
    path = [[*path[0], 2000], [*path[0], 2020]] if len(path) == 1 else path
    return np.vstack([np.linspace(start, end, 120) for start, end in pairwise(path)])


def broken_limits(paths, limits):
    def within(values, least, most):
        return np.all((values >= np.subtract(least, 1e-4)) & (values <= np.add(most, 1e-4)))

    def meets(name, limit, path):
        points = points_along(path)
        x, y, depth = points.T
        others = [*DECK_WELLS, *(other for other in paths.values() if other is not path)]
        match name:
            case "grid":
                return within(points, [0, 0, 2000], [400, 400, 2020])
            case "box":
                return within(points[:, :2], *np.transpose(limit))
            case "area":
                return within(np.minimum(x, y), 0, 200)
            case "no_go":
                return within(np.maximum(abs(x - 200), abs(y - 200)), 50, np.inf)
            case "spacing":
                return within(cdist(points, np.vstack([*map(points_along, others)])), limit, np.inf)
        if len(path) == 1:
            return True
        spans = np.diff(path, axis=0)
        lengths = np.linalg.norm(spans, axis=1)
        match name:
            case "length":
                return within(lengths.sum(), *limit)
            case "depth":
                return within(depth, *limit)
            case "layers":
                return within(depth, 1990 + 10 * limit[0], 2000 + 10 * limit[1])
            case "inclination":
                return within(np.degrees(np.arccos(spans[:, 2] / lengths)), *limit)
            case "azimuth":
                turn = np.degrees(np.arctan2(spans[:, 0], spans[:, 1])) - limit[0] + 1e-5
                return within(turn % 360, 0, (limit[1] - limit[0]) % 360)
        cosines = (spans[:-1] * spans[1:]).sum(axis=1) / (lengths[:-1] * lengths[1:])
        angles = np.degrees(np.arccos(np.minimum(cosines, 1)))
        return within(30 * angles / (lengths.sum() / 2), 0, limit)

    return [
        (well, name)
        for well, path in paths.items()
        for name, limit in {"grid": None, **limits}.items()
        if not meets(name, limit, path)
    ]


@st.composite
def some_limits(draw):
    names = draw(st.lists(st.sampled_from(list(LIMITS)), min_size=1, max_size=4, unique=True))
    limits = {name: draw(st.sampled_from(LIMITS[name])) for name in names}
    if "depth" in limits:  # These could contradict it.
        limits = {name: limits[name] for name in limits.keys() - {"layers", "inclination"}}
    if "layers" in limits:
        limits.pop("inclination", None)
    return limits


@pytest.mark.parametrize("method", ["adaptive", "classic"])
@settings(max_examples=10)
@given(limits=some_limits(), wells=st.sampled_from([[NEW_WELL], [BENT], [NEW_WELL, INJECTOR]]))
def test_no_proposed_well_breaks_a_limit(case_with, method, limits, wells):
    budget = 24 if method == "adaptive" else 70
    optimizer = {"method": method, "max_simulations": budget}
    space = SearchSpace(case_with(wells=wells, constraints=limits, optimizer=optimizer))
    # Towards the middle of the field and its base, where most limits forbid a well.
    goal = np.array([[200, 200, 2030][variable.axis] for variable in space.variables])
    result = minimize(lambda x: np.sum((x - goal) ** 2), space.problem, space.settings(4))
    assert len(result.points) > 10
    for point in result.points:
        assert broken_limits(space.paths(point), limits) == []


@pytest.mark.parametrize("name", LIMITS)
def test_a_start_that_breaks_a_limit_is_repaired_and_reported(case_with, name):
    limits = {name: LIMITS[name][0]}
    path = [[20, 60, 2003], [200, 210, 2008], [390, 220, 2016]]
    case = case_with(wells=[NEW_WELL | {"path": path}], constraints=limits)
    assert broken_limits({"NEW": path}, limits) == [("NEW", name)]
    assert {violation.limit for violation in violations(case.study, case.model)} == {name}
    space = SearchSpace(case)
    assert broken_limits(space.paths(space.problem.start), limits) == []
    [note] = space.notes
    assert note.startswith("NEW must") and "starts from" in note


def test_a_start_within_its_limits_is_left_alone(case_with):
    space = SearchSpace(case_with(constraints={"length": [100, 200], "spacing": 50}))
    assert np.array_equal(space.paths(space.problem.start)["NEW"], NEW_WELL["path"])
    assert space.notes == ()


def test_a_wells_own_limit_replaces_the_studys(case_with):
    case = case_with(wells=[NEW_WELL | {"length": [100, 200]}], constraints={"length": [10, 20]})
    assert violations(case.study, case.model) == []


def test_limits_that_conflict_are_named_without_the_innocent(case_with):
    limits = {"length": [300, 400], "box": [[0, 100], [0, 100]], "azimuth": [0, 90]}
    with pytest.raises(InputError, match=r"cannot be met together.*\(length\).*\(box\)") as raised:
        SearchSpace(case_with(constraints=limits))
    assert "azimuth" not in str(raised.value)


def test_a_spacing_that_leaves_no_room_is_named(case_with):
    with pytest.raises(InputError, match="keep 500 m from"):
        SearchSpace(case_with(constraints={"spacing": 500}))


def test_a_well_stays_in_its_layers_where_they_fold():
    study = trustwell.load_study("oil-rim")
    constraints = study.constraints.changed(layers=[3, 4])
    case = open_case(study.changed(constraints=constraints, optimizer={}))
    space = SearchSpace(case)
    settings = replace(space.settings(4), max_evaluations=60)
    result = minimize(lambda x: -x[2] - x[5], space.problem, settings)
    assert np.ptp(result.points[:, 2]) > 2 * case.model.reservoir.grid.cell_size[2]
    for point in result.points:
        [well] = case.scenario(space.paths(point)).wells
        assert set(well.connections.ijk[:, 2] + 1) <= {3, 4}
