"""Curves through targets, measured from their points alone."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from trustwell.reservoir import arcs
from trustwell.reservoir.following import smoothed
from trustwell.reservoir.trajectory import along_arcs, along_lines, turn_in_plan
from trustwell.reservoir.units import UNITS

KICK_OFF = np.array([0.0, 0.0, 200.0])
RADIUS = 30 / np.radians(4)
METRIC = UNITS["METRIC"]
# Round numbers often put targets in line, straight below the platform, or behind it.
ACROSS = st.one_of(st.sampled_from([0.0, 600.0, -600.0, 1500.0]), st.floats(-2500, 2500))
DEPTH = st.one_of(st.sampled_from([1200.0, 1600.0]), st.floats(900, 2000))
TARGETS = st.lists(st.tuples(ACROSS, ACROSS, DEPTH), min_size=2, max_size=4).filter(
    lambda points: np.linalg.norm(np.diff(points, axis=0), axis=1).min() > 1
)


def drilled(targets, radius=RADIUS, kick_off=KICK_OFF):
    legs = arcs.from_kick_off(kick_off, np.array(targets, float), radius)
    return legs, along_arcs(legs, np.cumsum([arcs.length_of(leg) for leg in legs]), METRIC)


def assert_drillable(legs, radius):
    every = [arc for leg in legs for arc in leg]
    along = np.linspace(0, arcs.length_of(every), 1500)
    chords = np.diff(arcs.stations(every, along)[0], axis=0)
    lengths, step = np.linalg.norm(chords, axis=1), along[1]
    shortest = 2 * radius * np.sin(step / (2 * radius))
    assert lengths.max() < step + 1e-4 and lengths.min() > shortest - 1e-4
    bends = np.linalg.norm(np.diff(chords / lengths[:, None], axis=0), axis=1)
    assert bends.max() < step / radius * 1.001


@settings(max_examples=120)
@given(targets=TARGETS, dogleg=st.sampled_from([4, 12, 40]))
@example(targets=[(0, 0, 1200), (0, 0, 1400), (0, 0, 1600)], dogleg=4)
@example(targets=[(0, 0, 1600), (600, 0, 1600)], dogleg=4)
@example(targets=[(1500, 0, 1200), (600, 0, 1200)], dogleg=4)
def test_a_hole_is_smooth_no_sharper_than_allowed_and_passes_every_target(targets, dogleg):
    radius = 30 / np.radians(dogleg)
    try:
        legs, hole = drilled(targets, radius)
    except arcs.UnreachableError as error:
        assert 0 <= error.target < len(targets)
        return
    assert_drillable(legs, radius)
    assert hole.points[0] == pytest.approx(KICK_OFF) and hole.inclination[0] == pytest.approx(0)
    assert hole.points[hole.targets] == pytest.approx(np.array(targets), abs=1e-3)
    assert hole.max_dogleg <= dogleg and np.diff(hole.md).max() <= 10 + 1e-9
    outline = np.linalg.norm(np.diff(hole.outline, axis=0), axis=1).sum()
    assert hole.measured_depth == pytest.approx(outline, rel=1e-4)

    # The minimum curvature method, from measured depth, inclination and azimuth alone.
    tilt, heading = np.radians([hole.inclination, hole.azimuth])
    unit = np.array([np.sin(tilt) * np.sin(heading), np.sin(tilt) * np.cos(heading), np.cos(tilt)])
    half = np.arccos(np.clip((unit[:, 1:] * unit[:, :-1]).sum(axis=0), -1, 1)) / 2 + 1e-12
    steps = np.diff(hole.md) / 2 * np.tan(half) / half * (unit[:, 1:] + unit[:, :-1])
    assert KICK_OFF + steps.sum(axis=1) == pytest.approx(targets[-1], abs=0.5)


@pytest.mark.parametrize(
    "targets",
    [
        [(0, 0, 1200), (0, 0, 1400), (0, 0, 1600)],
        [(0, 0, 1600), (600, 0, 1600)],
        [(900, 900, 1600), (1200, 1200, 1610), (1500, 1500, 1620)],
        [(1500, 0, 1600), (600, 0, 1600)],
        [(1500, 0, 1200), (600, 0, 1200)],
        [(600, 0, 1600), (-600, 0, 1600)],
        [(0, 0, 300), (2000, 0, 1600)],
    ],
)
def test_targets_below_in_line_and_behind_are_reached(targets):
    assert_drillable(drilled(targets)[0], RADIUS)


def test_a_build_and_hold_well_has_the_textbook_length():
    depth = 200 + RADIUS
    _, hole = drilled([(1000, 0, depth), (1500, 0, depth)])
    assert hole.measured_depth == pytest.approx(np.pi / 2 * RADIUS + 1500 - RADIUS)
    assert hole.length == pytest.approx(500) and hole.max_dogleg == 4
    assert (hole.inclination[-1], hole.azimuth[-1]) == pytest.approx((90, 90))
    with pytest.raises(arcs.UnreachableError):
        drilled([(1000, 0, depth - 1), (1500, 0, depth - 1)])


def test_three_targets_are_reached_up_to_the_curvature_of_their_circle():
    angles = np.array([0.0, 0.3, 1.4])
    targets = np.column_stack([500 * np.sin(angles), 500 * np.cos(angles), 0 * angles])
    assert sum(map(arcs.length_of, arcs.through(targets, 500))) == pytest.approx(1.4 * 500)
    with pytest.raises(arcs.UnreachableError):
        arcs.through(targets, 501)


def test_a_corner_between_lines_is_spread_from_middle_to_middle():
    path = np.array([[0.0, 0, 0], [0, 100, 0], [0, 100, 0], [200, 100, 0]])
    hole = along_lines(path, np.array([0.0, 100, 100, 300]), METRIC)
    assert hole.max_dogleg == pytest.approx(90 / 150 * 30) and hole.measured_depth == 300
    assert np.array_equal(hole.points[hole.targets], path)
    assert hole.between(50, 150).tolist() == [[0, 50, 0], [0, 100, 0], [50, 100, 0]]


def test_the_turn_in_plan_adds_bends_to_one_side_and_ignores_vertical_lines():
    u_turn = [(0, 0, 0), (0, -9, 0), (0, -9, 5), (9, -9, 5), (9, 0, 5)]
    zigzag = [(0, 0, 0), (0, 0, 5), (9, 0, 5), (18, 9, 5), (27, 9, 5)]
    assert turn_in_plan(np.array([u_turn, zigzag], float)) == pytest.approx([180, 45])


def test_a_following_well_ramps_over_a_fault_and_keeps_to_the_layer_elsewhere():
    along = np.arange(0.0, 2000, 20)
    layer = 1600 + 0.02 * along + 25 * (along > 1000)
    depths = smoothed(along, layer, 1e-3)
    assert np.abs(np.diff(depths, 2)).max() / 20**2 <= 1e-3
    assert np.abs(depths - layer)[np.abs(along - 1000) > 400].max() < 0.2
    points = np.column_stack([along, 0 * along, depths])
    assert_drillable([arcs.rounded(points)], 990)
