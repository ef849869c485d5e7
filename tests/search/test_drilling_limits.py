"""Repaired wells can be drilled and meet their limits, as measured here on their surveys."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import trustwell
from tests.small_field import NEW_WELL
from trustwell.errors import InfeasibleError
from trustwell.search.limits.rules import violations
from trustwell.search.search_space import SearchSpace
from trustwell.study.case import Case, open_case
from trustwell.study.coordinates import frame_of

PLATFORMS = [{"name": "A", "position": [1200, 800], "kick_off": 900}]
FIRST = NEW_WELL | {"path": [[1250, 300, 0], [1300, 600, 0], [1300, 900, 0]], "platform": "A"}
SECOND = FIRST | {"name": "TWO", "path": [[400, 1300, 0], [600, 1350, 0]]}


@pytest.fixture(scope="module")
def terrace():
    """Its grid is turned on the map. Wells are put in the middle of the reservoir."""
    deck = trustwell.load_study("oil-rim").deck.parent.parent / "terrace" / "TERRACE.DATA"
    case = open_case(trustwell.Study(deck=deck, platforms=PLATFORMS))
    grid = case.model.reservoir.grid

    def with_wells(*wells, **changes):
        paths = [[[x, y, np.mean(grid.depth_range(x, y))] for x, y, _ in w["path"]] for w in wells]
        wells = [well | {"path": path} for well, path in zip(wells, paths, strict=True)]
        return Case(case.study.changed(wells=wells, **changes), case.models)

    return with_wells


def repaired_moves(space, count=14):
    """Random moves of the first well, as far as they could be repaired."""
    own = np.array([variable.well == "NEW" for variable in space.variables])
    start, random = space.problem.start, np.random.default_rng(3)
    moves = 250 * space.problem.scale * own * random.normal(size=(count, len(start)))
    points, feasible = space.restore(start + moves, start)
    assert feasible.mean() >= 0.5 and (points[:, ~own] == start[~own]).all()
    assert space.problem.restore(points[feasible])[1].all()
    return [space.paths(point) for point in points[feasible]]


def from_heel(hole):
    return hole.at(np.linspace(hole.md[hole.targets[0]], hole.measured_depth, 300))


@pytest.mark.parametrize("platform", ["A", None])
@pytest.mark.parametrize(
    "limits",
    [
        {"length": [300, 700], "spacing": 250},
        {"measured_depth": [0, 3400], "turn": 20},
        {"fault_distance": 90, "no_go": [[[1150, 1100], [1400, 1100], [1400, 1300]]]},
        {"owc_distance": 45, "goc_distance": 8},
        {"azimuth": [320, 40], "inclination": [85, 95]},
    ],
)
def test_a_moved_well_is_repaired_alone_and_meets_its_limits(terrace, limits, platform):
    case = terrace(FIRST | {"platform": platform}, SECOND, constraints=limits | {"dogleg": 5})
    grid = case.model.reservoir.grid
    east_edges = grid.corners([grid.cell(i, j, 0) for i in (9, 15) for j in range(18)])[
        :, [1, 3], :2
    ]
    faults = np.linspace(east_edges[:, 0], east_edges[:, 1], 20).reshape(-1, 2)
    for paths in repaired_moves(SearchSpace(case)):
        hole = case.trajectory("NEW", paths["NEW"])
        points, other = from_heel(hole), from_heel(case.trajectory("TWO", paths["TWO"]))
        east, north, down = np.diff(points, axis=0).T
        headings = np.degrees(np.unwrap(np.arctan2(east, north)))
        measured = {
            "length": np.sqrt(east**2 + north**2 + down**2).sum(),
            "measured_depth": hole.measured_depth,
            "azimuth": headings % 360 - 360 * (headings % 360 > 180),
            "inclination": hole.inclination[hole.targets[0] :],
            "turn": -np.ptp(headings),
            "spacing": cdist(points, other).min(),
            "fault_distance": cdist(points[:, :2], faults).min(),
            "owc_distance": 2090 - points[:, 2].max(),
            "goc_distance": points[:, 2].min() - 1996,
        }
        assert hole.max_dogleg <= 5 + 1e-6
        for key in limits.keys() & measured.keys():
            wanted = {"azimuth": [-40, 40], "turn": -20}.get(key, limits[key])
            least, most = wanted if isinstance(wanted, list) else (wanted, np.inf)
            slack = 1.0 if key == "length" else 0.01
            assert np.all((measured[key] >= least - slack) & (measured[key] <= most + slack)), key


def test_a_following_well_has_no_depth_variables_and_its_paths_lie_in_the_layer(terrace):
    case = terrace(FIRST | {"follow_layer": 2}, constraints={"length": [100, 900]})
    space, grid = SearchSpace(case), case.model.reservoir.grid
    assert {variable.axis for variable in space.variables} == {0, 1}
    for paths in repaired_moves(space, 6):
        assert case.trajectory("NEW", paths["NEW"]).max_dogleg <= 6
        assert {grid.ijk(grid.locate(point))[0, 2] for point in paths["NEW"]} == {1}


def test_on_the_map_the_start_is_as_given_and_free_and_box_mean_east_and_north(terrace):
    case = terrace(FIRST | {"platform": None, "free": ["x", "z"]})
    study = case.study.changed(coordinates="map", platforms=[])
    given = frame_of(study, case.model.reservoir.grid).from_grid(study.wells[0].path).round(1)
    box = [[given[:, 0].min() - 60, given[:, 0].max() + 60], [0, 1e7]]
    study = study.with_paths({"NEW": given.tolist()}).changed(constraints={"box": box})
    space = SearchSpace(Case(study, case.models))
    assert space.paths(space.problem.start) == study.paths
    moved = np.array([paths["NEW"] for paths in repaired_moves(space)])
    assert (moved[..., 1] == given[:, 1]).all() and np.ptp(moved[:, 0, 0]) > 100
    assert box[0][0] <= moved[..., 0].min() and moved[..., 0].max() <= box[0][1]


def test_a_heel_may_lie_above_the_grid_but_not_a_toe(case_with):
    path = [[60, 310, 1950], [190, 240, 2016]]
    space = SearchSpace(case_with(wells=[NEW_WELL | {"path": path}]))
    assert space.notes == () and np.array_equal(space.paths(space.problem.start)["NEW"], path)
    case = case_with(wells=[NEW_WELL | {"path": path[::-1]}])
    assert [violation.limit for violation in violations(case.study, case.model)] == ["grid"]


def test_targets_out_of_reach_are_pulled_to_what_can_be_drilled(terrace):
    case = terrace(FIRST, constraints={"dogleg": 3})
    space = SearchSpace(case)
    start, wanted = space.problem.start, space.grid_path(space.problem.start, "NEW")
    wanted[1, 0] += 450
    with pytest.raises(InfeasibleError, match="would need a dogleg"):
        case.trajectory("NEW", wanted.tolist())
    [point], [feasible] = space.restore(space.place("NEW", wanted)[None], start)
    pulled = space.grid_path(point, "NEW")
    assert feasible and case.trajectory("NEW", space.paths(point)["NEW"]).max_dogleg <= 3
    assert 1320 < pulled[1, 0] < 1365  # An arc of 3° per 30 m bulges by 85 m over 600 m.


def test_a_distance_from_faults_that_the_deck_lacks_is_noted(case_with):
    [note] = SearchSpace(case_with(constraints={"fault_distance": 50})).notes
    assert "fault_distance limits nothing" in note
