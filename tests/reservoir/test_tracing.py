import itertools

import numpy as np
import pytest
from scipy.optimize import least_squares

from tests.reservoir.grids import CELL, TOP, corner_point, make_grid, make_reservoir
from trustwell.errors import InputError
from trustwell.reservoir.connections import connect
from trustwell.reservoir.grid import Grid
from trustwell.reservoir.paths import path_through, polyline

SHAPE = (7, 6, 12)
DISTORTIONS = {
    "box": {},
    "warped": {"warp": 1},
    "faulted": {"warp": 1, "throw": 7},
    "pinched": {"warp": 1, "pinch": True},
    "left-handed": {"warp": 1, "throw": 7, "hand": -1, "turn": 0.6},
    "sloping": {"warp": 1, "slope": 0.5},
    "everything": {"warp": 1, "slope": 0.5, "throw": 7, "pinch": True, "turn": 2.0, "hand": -1},
}
distorted = pytest.mark.parametrize("distortion", DISTORTIONS.values(), ids=DISTORTIONS)


def lengths(grid, path):
    found = connect(make_reservoir(grid), path, 0.1)
    return dict(zip(map(tuple, found.ijk.tolist()), found.length.tolist(), strict=True))


def at(i, j, k):
    """The point with these coordinates, counted in cells of the plain box."""
    return np.array([i, j, k]) * CELL + (0, 0, TOP)


def trilinear(corners, local):
    u, v, w = ([1 - value, value] for value in local)
    return np.einsum("k,j,i,kjic->c", w, v, u, corners.reshape(2, 2, 2, 3))


def inner_points(grid, random, count):
    """Points so far inside that the lines between them stay inside too."""
    cells = [grid.cell(*random.integers((1, 1, 0), (6, 5, 1))) for _ in range(count)]
    plans = grid.pillars.plan(np.array(cells), np.full((count, 1), TOP + 18)).mean(axis=1)
    return np.column_stack([plans, random.uniform(TOP + 11, TOP + 14, count)])


@distorted
def test_lengths_add_up_to_the_length_of_a_path_inside_the_grid(distortion):
    random = np.random.default_rng(1)
    for seed in range(5):
        grid = make_grid((7, 6, 24), seed, **distortion)
        for _ in range(20):
            path = inner_points(grid, random, 3)
            path[:, 2] += random.uniform(0, 12, 3)
            whole = np.linalg.norm(np.diff(path, axis=0), axis=1).sum()
            assert sum(lengths(grid, path).values()) == pytest.approx(whole, rel=1e-9)


@pytest.mark.parametrize("name", ["warped", "faulted", "pinched", "left-handed", "sloping"])
def test_each_piece_lies_in_its_cell_by_an_independent_solver(name):
    grid = make_grid(SHAPE, 3, **DISTORTIONS[name])
    random = np.random.default_rng(2)
    start, end = grid.centres([grid.cell(0, 0, 0), grid.cell(6, 5, 11)]) + random.random((2, 3))
    pieces = grid.trace(start, end)
    assert len(pieces.cells) > 15
    for cell, enter, leave in zip(pieces.cells, pieces.enter, pieces.leave, strict=True):
        for fraction in (enter, leave):
            corners = grid.corners([cell])[0] - (start + fraction * (end - start))
            fit = least_squares(
                lambda local, corners=corners: trilinear(corners, local), [0.5] * 3, bounds=(0, 1)
            )
            assert np.abs(fit.fun).max() < 1e-2


def test_lengths_in_a_faulted_grid_with_holes_equal_those_of_separate_boxes():
    random = np.random.default_rng(3)
    grid = make_grid(SHAPE, active=random.random(np.prod(SHAPE)) < 0.7, throw=13)
    corners = grid.corners(grid.active_cells)
    for _ in range(100):
        start, end = random.uniform(at(-2, -2, -3), at(9, 8, 18), (2, 3))
        near, far = np.sort((corners[:, [0, 7]] - start) / (end - start), axis=1).transpose(1, 0, 2)
        inside = (far.min(axis=1).clip(0, 1) - near.max(axis=1).clip(0, 1)).clip(0)
        found = connect(make_reservoir(grid), [start, end], 0.1)
        ours = np.zeros(len(inside))
        ours[grid.active_index[found.cells]] = found.length
        assert ours == pytest.approx(inside * np.linalg.norm(end - start), abs=2e-3)
        assert (np.diff(near.max(axis=1)[grid.active_index[found.cells]]) > 0).all()


def test_every_line_between_nodes_is_counted_once_even_on_faces_edges_and_the_boundary():
    grid = make_grid((2, 2, 2))
    for first, second in itertools.combinations(itertools.product(range(3), repeat=3), 2):
        found = lengths(grid, [at(*first), at(*second)])
        whole = np.linalg.norm(at(*second) - at(*first))
        assert len(found) == np.abs(np.subtract(second, first)).max()
        assert sum(found.values()) == pytest.approx(whole)


@pytest.mark.parametrize("name", ["warped", "pinched", "sloping", "left-handed"])
def test_paths_along_the_edges_of_distorted_cells_are_counted_once(name):
    grid = make_grid((3, 3, 4), 5, **DISTORTIONS[name])
    for cell in range(36):
        corners = grid.corners([cell])[0]
        if (corners[:4, 2] == corners[4:, 2]).all():
            continue
        for first, second in ((0, 1), (5, 7), (3, 7)):
            whole = np.linalg.norm(corners[second] - corners[first])
            if whole > 0:
                pieces = grid.trace(corners[first], corners[second])
                assert (pieces.leave - pieces.enter).sum() == pytest.approx(1)


def test_a_path_typed_on_faces_that_single_precision_moved_stays_on_them():
    coord, zcorn = corner_point((3, 1, 2))
    grid = Grid((3, 1, 2), coord, (zcorn + 0.4).astype(np.float32))
    assert grid.bounds[0, 2] > TOP + 0.4
    for layer, depth in ((0, 0.4), (1, 5.4), (1, 10.4)):
        found = lengths(grid, [(0, 15, TOP + depth), (120, 15, TOP + depth)])
        assert found == pytest.approx({(i, 0, layer): 40 for i in range(3)})


def test_a_path_between_an_active_and_an_inactive_cell_connects_to_the_active_one():
    grid = make_grid((1, 1, 2), active=np.array([True, False]))
    assert lengths(grid, [at(0, 0.5, 1), at(1, 0.5, 1)]) == pytest.approx({(0, 0, 0): 40})


def test_a_path_that_leaves_and_comes_back_has_one_connection_per_cell():
    grid = make_grid((2, 1, 1))
    path = [at(1.5, 0.5, 0.5), at(1.5, 3, 0.5), at(1.2, 3, 0.5), at(1.2, 0.5, 0.5)]
    found = lengths(grid, [*path, path[-1], at(0.5, 0.5, 0.5)])
    assert list(found) == [(1, 0, 0), (0, 0, 0)]
    assert list(found.values()) == pytest.approx([15 + 15 + 8, 20])


def test_a_path_inside_one_cell_has_its_own_length():
    found = lengths(make_grid(SHAPE), [at(1.2, 1.2, 1.5), at(1.3, 1.3, 1.5)])
    assert found == pytest.approx({(1, 1, 1): 5})


def test_a_path_outside_has_no_connections():
    grid = make_grid(SHAPE)
    for path in ([(-9.0, 0.0)], [at(-1, 0, 0), at(-1, 5, 5)], [(1e12, 0, 0), (1e12, 1, 1)]):
        assert lengths(grid, path) == {}


def test_a_path_from_far_outside_is_cut_to_the_grid():
    found = lengths(make_grid((2, 1, 1)), [(-1e9, 15, TOP + 2), (1e9, 15, TOP + 2)])
    assert found == pytest.approx({(0, 0, 0): 40, (1, 0, 0): 40})


def test_a_coordinate_that_is_no_number_is_refused():
    with pytest.raises(InputError, match="finite"):
        lengths(make_grid(SHAPE), [(np.nan, 0.0)])


@pytest.mark.parametrize("path", [[(50, 40)], [(50, 40, 1002), (50, 40, 1002)]])
def test_one_point_or_a_heel_equal_to_the_toe_is_vertical_through_active_cells(path):
    active = np.ones((4, 2, 2), bool)
    active[[0, 2]] = False
    grid = make_grid((2, 2, 4), active=active.ravel())
    assert lengths(grid, path) == pytest.approx({(1, 1, 1): 5, (1, 1, 3): 5})
    assert polyline(grid, path).tolist() == [[50, 40, TOP + 5], [50, 40, TOP + 20]]


@distorted
def test_points_made_from_local_coordinates_are_located_in_their_cell(distortion):
    grid = make_grid(SHAPE, 7, **distortion)
    random = np.random.default_rng(4)
    for cell in random.integers(0, np.prod(SHAPE), 60):
        corners = grid.corners([cell])[0]
        point = trilinear(corners, random.uniform(0.05, 0.95, 3))
        if (corners[:4, 2] < corners[4:, 2]).any():
            assert grid.locate(point) == cell
    assert grid.locate((0, 0, 0)) is None


@distorted
def test_the_depth_range_ends_on_the_faces_of_the_layers(distortion):
    grid = make_grid(SHAPE, 8, **distortion | {"pinch": False})
    random = np.random.default_rng(5)
    for _ in range(20):
        i, j = random.integers(1, 5, 2)
        for k, side in ((3, 0), (4, 1)):
            local = (*random.uniform(0.3, 0.7, 2), side)
            x, y, depth = trilinear(grid.corners([grid.cell(i, j, k)])[0], local)
            assert grid.depth_range(x, y, (3, 4))[side] == pytest.approx(depth, abs=1e-6)
    assert grid.depth_range(-500, 900) is None


def test_the_depth_range_reaches_the_outer_corners():
    grid = make_grid(SHAPE)
    assert grid.depth_range(0, 0) == grid.depth_range(280, 180) == (TOP, TOP + 60)
    assert grid.depth_range(280.01, 180) is None


@pytest.mark.parametrize(
    ("cells", "points"),
    [
        ([(2, 2, k) for k in range(12)], 1),
        ([(2, 2, k) for k in range(3, 6)], 2),
        ([(2, 2, 3)], 2),
        ([(i, 2, 3) for i in (5, 4, 3, 2)], 2),
        ([(1, 1, 0), (1, 1, 1), (1, 1, 2), (2, 1, 2), (3, 1, 2)], 3),
    ],
)
def test_the_path_through_a_deck_wells_cells_is_simple_and_meets_them_all(cells, points):
    grid = make_grid(SHAPE)
    path = path_through(grid, [grid.cell(*cell) for cell in cells])
    assert len(path) == points
    assert list(lengths(grid, path)) == cells


def test_the_staircase_of_a_slanted_well_becomes_a_straight_path():
    grid = make_grid((30, 20, 1))
    cells = grid.trace(at(0.5, 0.5, 0.5), at(29.5, 17.5, 0.5)).cells
    assert len(path_through(grid, cells)) == 2
