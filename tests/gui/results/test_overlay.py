from dataclasses import replace

import numpy as np
import pytest

from tests.gui.results.gestures import series_of
from tests.reporting.example_run import stored, story
from trustwell.runs.events import Coordinate


def settle(qtbot, overlay, path, axes=(0, 1)):
    goal = np.array(path)[:, axes]

    def arrived():
        drawn = series_of(overlay.marks, "current")
        return drawn is not None and np.allclose(drawn, goal, rtol=0, atol=1e-9)

    qtbot.waitUntil(arrived)
    return goal


def from_the_south(points):
    return np.array(points)[:, [0, 2]]


def rings(overlay):
    points = series_of(overlay.marks, "trust radius")
    return [ring[~np.isnan(ring[:, 0])] for ring in np.array_split(points, 2)]


def test_the_well_glides_and_leaves_a_trail(qtbot, session, overlay, open_story):
    history = open_story()
    session.select(0)
    start = settle(qtbot, overlay, history.initial.paths["PROD1"])
    session.select(2)
    end = np.array(history.iterations[1].next_centre["PROD1"])[:, :2]
    session.glide_held.emit(0.5)
    assert series_of(overlay.marks, "current") == pytest.approx((start + end) / 2)
    trail = series_of(overlay.marks, "trail").tolist()
    assert all(point in trail for point in (*start.tolist(), *end.tolist()))


def test_the_radius_circles_heel_and_toe_and_the_samples_show(qtbot, session, overlay, open_story):
    history = open_story()
    session.select(2)
    ends = settle(qtbot, overlay, history.iterations[1].next_centre["PROD1"])
    for ring, end in zip(rings(overlay), ends, strict=True):
        assert np.linalg.norm(ring - end, axis=1) == pytest.approx(200)
    before = series_of(overlay.marks, "radius before")[:73]
    heel = history.iterations[1].centre["PROD1"][0][:2]
    assert np.linalg.norm(before - heel, axis=1) == pytest.approx(150)
    samples = series_of(overlay.marks, "samples").tolist()
    assert list(history.simulations[7].paths["PROD1"][0][:2]) in samples
    assert list(history.simulations[10].paths["PROD1"][0][:2]) not in samples


def test_in_a_section_the_radius_is_an_ellipse_by_the_scale(qtbot, session, overlay, tmp_path):
    started, *events = story(ended=False)
    depths = tuple(Coordinate("PROD1", point, 2, "z", 0.05) for point in (0, 1))
    started = replace(started, variables=started.variables + depths)
    overlay.set_project(from_the_south, lambda paths: {"PROD1": from_the_south(paths["PROD1"])})
    session.open(stored([started, *events], tmp_path / "run"))
    qtbot.waitUntil(lambda: session.state == "finished")
    heel, _ = settle(qtbot, overlay, events[-1].next_centre["PROD1"], axes=(0, 2))
    assert np.linalg.norm((rings(overlay)[0] - heel) / [100, 5], axis=1) == pytest.approx(1)


def test_a_section_leaves_out_a_well_that_is_far_from_it(session, overlay, open_story):
    open_story()
    overlay.set_project(from_the_south, lambda paths: {})
    session.select(2)
    session.glide_held.emit(1)
    assert overlay.pose is not None and not any(series.x.size for series in overlay.marks.series)


def test_a_jump_out_of_the_region_is_told_from_a_step(qtbot, session, overlay, tmp_path):
    *events, last = story(iterations=2, ended=False)
    far = last.next_centre | {"PROD1": ((1200.0, 1300.0, 2010.0), (1400.0, 1300.0, 2010.0))}
    session.open(stored([*events, replace(last, next_centre=far)], tmp_path / "run"))
    settle(qtbot, overlay, far["PROD1"])
    assert [1200, 1300] in series_of(overlay.marks, "jumps").tolist()
    assert [1200, 1300] not in series_of(overlay.marks, "trail").tolist()


def test_the_end_shows_the_best_well_and_clearing_hides_all(qtbot, session, overlay, open_story):
    settle(qtbot, overlay, open_story().best.paths["PROD1"])
    assert series_of(overlay.marks, "trust radius") is None
    session.clear()
    assert not overlay.marks.series
