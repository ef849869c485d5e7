"""The maps at the end of Flow's verification runs stay with the run."""

from dataclasses import replace

import numpy as np
import pytest

import trustwell
from tests.small_field import small_study
from trustwell.errors import InputError
from trustwell.reporting.charts.maps import oil_left_charts, simulate_oil_left
from trustwell.reporting.compared_simulations import with_end_maps
from trustwell.simulators.opening import open_model

pytestmark = pytest.mark.usefixtures("flow")


def short_run(tmp_path):
    study = small_study(tmp_path, optimizer={"max_simulations": 3})
    result = trustwell.run(study, tmp_path / "run", simulator="auto", workers=1)
    return result, trustwell.load_run(tmp_path / "run")


def test_the_oil_left_needs_no_simulation_and_balances_the_oil_produced(tmp_path, monkeypatch):
    _, history = short_run(tmp_path)
    monkeypatch.setattr("trustwell.reporting.resimulation.evaluate", None)
    pair = with_end_maps(history)
    ends = simulate_oil_left(history.started, pair).maps["SOIL"]
    reservoir = open_model(history.study.deck).reservoir
    for wells, end in zip(pair, ends, strict=True):
        gone = np.sum(reservoir.properties["PORV"] * (reservoir.initial["SOIL"] - end))
        assert wells.simulator == "flow"
        assert gone == pytest.approx(1.2 * wells.curves[0].at("FOPT"), rel=0.02), "PVDO's Bo is 1.2"


def test_the_maps_of_the_oil_left_show_the_oil_and_the_wells_without_the_aquifer(tmp_path):
    _, history = short_run(tmp_path)
    oil = simulate_oil_left(history.started, with_end_maps(history))
    grid = open_model(history.study.deck).reservoir.grid
    in_the_west = 0.8 * (grid.centres(grid.active_cells)[:, 0] < 200)
    for well_x, east in ((100, 200), (300, 300)):
        paths = {name: [[well_x, 100]] for name in oil.wells[0].paths}
        wells = tuple(replace(each, paths=paths) for each in oil.wells)
        shown = replace(oil, wells=wells, maps={"SOIL": (in_the_west,) * 2}, deck_wells=[])
        for chart in oil_left_charts(history.started, shown):
            assert chart.spans()[0] == pytest.approx((0, east), abs=0.05 * east)


def test_a_restart_file_that_cannot_be_read_does_not_cost_the_verification(tmp_path, monkeypatch):
    def unreadable(restart, *_):
        raise InputError("it is cut short", restart)

    monkeypatch.setattr("trustwell.simulators.external.read_snapshots", unreadable)
    result, history = short_run(tmp_path)
    assert result.verified_objective > 0 and with_end_maps(history) is None
