"""Rates, order and number from the window: freeing them, and following them through a run."""

from datetime import date

import numpy as np
import pytest

from tests.gui.user import wait_until
from tests.small_field import write
from tests.small_history import FORECAST
from tests.study.test_controls import HEAD, HISTORY
from trustwell.study.control_keys import Drilling


def lines_of(view, name):
    return [series for series in view.chart.series if series.name == name]


def test_a_decks_well_gets_a_free_rate_and_keeps_its_connections(launch, small_deck):
    user = launch(small_deck)
    page = user.panel.wells
    user.click_cell(page.list, 1, 0)
    varied = user.unfold(page.varied)
    user.tick(varied.ticks["water_rate"])
    (well,) = user.study.wells
    assert (well.name, well.path, well.vary.targets) == ("I1", (), {"water_rate": (0, 800)})
    user.fill(varied.bounds, "water_rate", "700", "100")
    assert "least value" in varied.bounds.errors["water_rate"].text()
    user.fill(varied.bounds, "water_rate", "100", "700")
    user.fill(varied.form, "vary_from", "0; 2021-06-30")
    user.run_to_the_end()
    assert "ends on day 400" in varied.form.errors["vary_from"].text()
    user.fill(varied.form, "vary_from", "0; 2020-07-19")
    user.fill(user.turn_to(user.panel.optimizer).usual, "max_simulations", "8")
    user.fill(user.turn_to(user.panel.simulation).schedule, "max_step_days", "50")
    user.run_to_the_end()
    results = user.bench.results
    for each in results.pages.values():
        if each is not results.oil_left:
            user.turn_to(each)
            wait_until(lambda page=each: page.up_to_date)

    controls = user.turn_to(results.controls)
    best = [change.water_rate for change in user.session.history.best.decisions["I1"].controls]
    (line,) = lines_of(controls.steps, "best")
    assert (line.x.tolist(), line.y[::2].tolist()) == ([0, 200, 200, 400], best) and best[0] > 400
    user.session.select(0)
    wait_until(lambda: controls.up_to_date)
    assert lines_of(controls.steps, "current")[0].y.tolist() == [400] * 4

    user.session.select(None)
    user.click(results.take)
    user.settle()
    (well,) = user.study.wells
    assert [well.water_rate, well.controls[0].water_rate] == best and well.vary and not well.path
    found = user.bench.what_if.evaluation.objective
    assert found == pytest.approx(user.session.history.result.best_objective, rel=1e-6)


def test_a_history_is_continued_and_a_rig_drills_what_pays(launch, tmp_path, flow):
    user = launch(write(tmp_path / "deck/H.DATA", HEAD + HISTORY))
    page = user.panel.wells
    user.fill(user.turn_to(user.panel.simulation).schedule, "days", "800")
    user.fill(user.panel.simulation.schedule, "max_step_days", "100")
    user.click(user.turn_to(page).forecast.accept)
    user.settle()
    assert [(w.path, w.controls[0].day) for w in user.study.wells] == [((), 200)] * 2
    assert not page.forecast.accept.isVisible()
    for place in ((75, 325), (325, 75), (225, 275)):
        user.draw("producer", place)
        user.click_cell(page.list, page.list.rowCount() - 1, 2, tick=True)
    user.tick(user.unfold(page.varied).form.editors["optional"].box)

    rig = user.turn_to(user.panel.limits).rig
    user.panel.limits.ensureWidgetVisible(rig)
    user.tick(rig.use)
    user.fill(rig.form, "days_per_well", "300")
    user.tick(rig.form.editors["free_order"].box)
    user.run_to_the_end()
    assert "too slow" in rig.form.errors["days_per_well"].text()
    user.fill(rig.form, "days_per_well", "100")
    assert user.study.drilling == Drilling(
        begins=date(2020, 7, 19), days_per_well=100, free_order=True
    )

    objective = user.turn_to(user.panel.objective)
    user.tick(objective.use_npv)
    user.fill(objective.economics, "well_cost", "1 JAN 2020 = 1e5; 350 = 1e9")
    assert user.study.objective.npv.well_cost == {"2020-01-01": 1e5, "350": 1e9}
    user.fill(user.turn_to(user.panel.optimizer).usual, "max_simulations", "10")
    user.run_to_the_end()
    controls = user.turn_to(user.bench.results.controls)
    assert controls.rig.chart.y.names == ("PROD3", "PROD2", "PROD1")
    assert [(name, round(row)) for name, _, row in controls.rig.chart.names] == [("not drilled", 0)]
    openings = [np.nanmin(bar.x) for bar in lines_of(controls.rig, "producer open")]
    assert sorted(openings) == [200, 300]

    user.click(user.bench.results.take)
    order = [well.name for well in user.study.wells[2:]]
    assert order == (["PROD2", "PROD1"] if openings[0] == 200 else ["PROD1", "PROD2"])


def test_what_is_typed_for_a_well_with_a_history_holds_from_the_forecast(launch, tmp_path, flow):
    user = launch(write(tmp_path / "deck/F.DATA", FORECAST))
    page = user.panel.wells
    user.workspace.select("P1")
    assert "has a history" in page.immovable.text() and not page.path.isEnabled()
    user.fill(page.targets, "oil_rate", "50")
    [well] = user.study.wells
    assert not well.has_targets and not well.path
    assert [(c.day, c.targets) for c in well.controls] == [(200, {"oil_rate": 50, "bhp": 170})]
    assert page.targets.editors["oil_rate"].value() == 50
    user.settle()
    [curves] = user.bench.what_if.evaluation.curves
    assert (curves.at("FLPR", 190), curves.at("FOPR")) == pytest.approx((330, 50))
    user.fill(user.turn_to(user.panel.simulation).schedule, "forecast_from", "0")
    assert user.turn_to(page).path.isEnabled() and not page.immovable.text()
