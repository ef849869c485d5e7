import re
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.reporting.example_run import story
from trustwell.reporting.charts.axes import Axis, tick_labels, ticks
from trustwell.reporting.charts.chart import Chart, Series
from trustwell.reporting.charts.colour_scale import ranked_scale
from trustwell.reporting.charts.convergence_charts import as_spent, best_so_far, objective_chart
from trustwell.reporting.charts.plan_view import Plan
from trustwell.reporting.charts.svg import figure_html
from trustwell.reporting.charts.well_sections import section_charts
from trustwell.reporting.charts.well_series import reach_outlines
from trustwell.reporting.names_and_units import realization_names, vector_unit
from trustwell.reporting.number_format import change, duration, figure
from trustwell.reservoir.units import UNITS
from trustwell.runs.history import History
from trustwell.simulators.opening import open_model
from trustwell.study.study_file import load_study


@pytest.fixture(scope="module")
def ridge():
    return open_model(load_study("oil-rim").deck).reservoir


def value_at(reservoir, values, point):
    return values[reservoir.grid.active_index[reservoir.grid.locate(point)]]


def test_numbers_read_as_an_engineer_writes_them():
    numbers = (2767310.4, -0.00123456789, 0.0, None, float("nan"))
    assert [figure(n) for n in numbers] == ["2,767,310", "−0.00123457", "0", "–", "–"]
    assert change(200, 150) == "−50 (−25.00%)" and change(200, -100) == "−300 (−150.00%)"
    assert [change(start, 50) for start in (-200, 0, 2)] == ["+250", "+50", "+48"]
    assert change(2e6, 2e6 + 1e-9) == "0"
    seconds = (0.04, 3.21, 75, 600, 7500)
    assert [duration(s) for s in seconds] == ["40 ms", "3.2 s", "75 s", "10 min", "2 h 5 min"]


@given(st.floats(-1e9, 1e9), st.floats(1e-6, 1e3), st.integers(3, 12))
def test_ticks_lie_in_the_span_and_their_labels_say_where(low, share, most):
    width = share * max(abs(low), 1e-3)
    values = ticks((low, low + width), most)
    assert 1 <= len(values) <= most + 1
    assert low - 1e-6 * width <= values[0] and values[-1] <= low + width * (1 + 1e-6)
    read = [float(label.replace("−", "-")) for label in tick_labels(values)]
    assert read == pytest.approx(values, abs=0.01 * width)


@pytest.mark.parametrize(
    ("key", "system", "unit"),
    [
        ("FOPT@365", "FIELD", "STB"),
        ("WGPR:P1", "FIELD", "Mscf/day"),
        ("WBHP:P1", "METRIC", "bar"),
        ("FWIR", "LAB", "scc/hour"),
        ("FWCT", "METRIC", ""),
    ],
)
def test_vectors_have_the_decks_units(key, system, unit):
    assert vector_unit(key, UNITS[system]) == unit


def test_realizations_are_named_by_what_tells_them_apart():
    assert realization_names([Path("/a/A.DATA"), Path("/a/B.DATA")]) == ["A.DATA", "B.DATA"]
    decks = [Path(f"/field/{name}/model/A.DATA") for name in ("low", "high")]
    assert [Path(name).parts[0] for name in realization_names(decks)] == ["low", "high"]
    decks = [Path.home() / "A.DATA", Path("/scratch/A.DATA")]
    assert realization_names(decks) == ["A.DATA", str(Path("scratch/A.DATA"))]


def test_the_best_so_far_passes_over_failures_and_follows_the_sense():
    numbers, values = as_spent({7: 1.0, 1: None, 2: 5.0, 4: 8.0, 5: None})
    assert np.array(best_so_far(numbers, values, 1)).tolist() == [[2, 3, 3, 5], [5, 5, 8, 8]]
    assert np.array(best_so_far(numbers, values, -1)).tolist() == [[2, 5, 5, 5], [5, 5, 1, 1]]


def test_objectives_beyond_the_axis_and_failures_are_marked_at_its_edge():
    events = story(failing=(3,))
    hopeless = [replace(e, objective=-1e7) if getattr(e, "number", 0) == 8 else e for e in events]
    chart = objective_chart(events[0], History(hopeless))
    marks = {series.name: series for series in chart.series}
    assert 8 in marks["off scale"].x and marks["failed"].x.tolist() == [3]
    assert 0 < chart.y_span[0] < marks["off scale"].y.min()
    assert ["full grid", 8, -1e7] in chart.table()[1]


def test_a_trust_region_keeps_its_width_at_the_end_of_a_section():
    well = {"PROD1": np.array([[0.0, 0, 2000], [500, 0, 2000]])}
    for _, outline in reach_outlines(story(1)[0], well, 80, lambda p: p[:, :2].clip(0, 500)):
        assert np.ptp(outline, axis=0) == pytest.approx([160, 160])


def test_one_hopeless_well_leaves_the_others_their_own_colours():
    values = np.array([0.0, 1000, 1001, 1002, 1003])
    assert ranked_scale(Axis("f"), values).shares(values) == pytest.approx(np.arange(5) / 4)


def test_an_svg_puts_a_point_where_its_axes_say():
    line = Series("a", np.array([0.0, 40, 100]), np.array([0.0, 3e6, 4e6]), "#123456")
    svg = ElementTree.fromstring(figure_html(Chart(Axis("t"), Axis("V", "m³"), (line,)), ""))
    texts = {text.text: text.attrib for text in svg.iter("text")}
    drawn = [path.get("d") for path in svg.iter("path") if "#123456" in path.get("style", "")][-1]
    x, y = map(float, re.split("[ML]", drawn)[2].split())
    assert "V (10⁶ m³)" in texts
    assert (x, y) == pytest.approx((float(texts["40"]["x"]), float(texts["3"]["y"]) - 4), abs=0.1)


def test_a_plan_shows_a_layer_or_the_mean_by_pore_volume(ridge):
    cells = ridge.grid.active_index[[ridge.grid.cell(11, 2, k) for k in range(8)]]
    x, y, _ = ridge.grid.centres([ridge.grid.cell(11, 2, 0)])[0]
    values, plan = ridge.properties["PERMX"].astype(float), Plan(ridge)
    mean = np.average(values[cells], weights=ridge.properties["PORV"][cells])
    assert plan.raster(values, layer=5).at(x, y) == pytest.approx(values[cells[5]])
    assert plan.raster(values).at(x, y) == pytest.approx(mean)


def test_a_section_shows_the_rock_that_a_bent_well_lies_in(ridge):
    started = story(1)[0]
    path = ((500, 500, 6050), (1100, 500, 6060), (1100, 1300, 6080))
    rock, oil = section_charts(started, "PROD1", path, ridge)
    for along, point in ((0, path[0]), (1000, (1100, 900, 6090)), (1600, (1100, 1500, 6030))):
        expected = value_at(ridge, ridge.properties["PERMX"], point)
        assert rock.raster.at(along, point[2]) == pytest.approx(expected)
    assert oil.raster.at(0, 6060) == pytest.approx(
        value_at(ridge, ridge.initial["SOIL"], (500, 500, 6060))
    )
    assert section_charts(started, "PROD1", ((500, 500),), ridge) == []
