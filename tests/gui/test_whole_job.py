import csv
from datetime import date

import numpy as np
import pytest

from tests.gui.user import wait_until
from tests.small_field import plain_flow, usual_objective, write
from trustwell.bundled import bundled_folder


def test_open_draw_run_inspect_and_export_on_flow(launch, small_deck, own_home, tmp_path):
    # The export is checked with the flow on PATH, so the run must use that one too.
    write(own_home / "config/settings.toml", 'flow = "path"\n')
    user = launch()
    user.will_answer(small_deck)
    user.click(user.window.start_page.open_button)
    user.settle()
    user.draw("producer", (70, 120), (170, 70))
    user.draw("injector", (370, 30))
    user.click_cell(user.panel.wells.list, 3, 2, tick=True)
    user.fill(user.turn_to(user.panel.optimizer).usual, "max_simulations", "8")
    study_page = user.turn_to(user.panel.simulation)
    user.choose(study_page.general.editors["simulator"].box, "flow")
    user.fill(study_page.schedule, "max_step_days", "50")
    assert [(w.name, w.optimize) for w in user.study.wells] == [("PROD1", True), ("INJ1", False)]

    user.run_to_the_end()
    history = user.session.history
    assert not user.message
    assert history.result.simulator == "flow"
    assert history.result.best_objective > history.result.initial_objective

    user.click_cell(user.bench.results.progress.table, 0, 1)
    first = np.array(history.iterations[0].next_centre["PROD1"])
    assert user.session.shown is history.iterations[0]
    wait_until(lambda: np.allclose(user.bench.overlays[0].pose.points["PROD1"], first))

    user.will_answer(out := tmp_path / "out")
    user.press(user.commands.exports.deck)
    user.settle()
    assert "with the best wells" in user.message
    exported = usual_objective(plain_flow(next(out.glob("*.DATA"))))
    assert exported == pytest.approx(history.result.best_objective, rel=1e-3)
    with (out / "history.csv").open(encoding="utf-8-sig") as file:
        assert len(list(csv.DictReader(file))) >= 8
    assert [path.name for path in small_deck.parent.iterdir()] == ["SMALL.DATA"]


def test_an_example_runs_after_two_clicks(launch):
    user = launch()
    user.click(user.window.start_page.cards["five-spot"])
    wait_until(user.bench.isVisible)
    user.press(user.commands.running.run)
    user.wait_for_simulations(3)
    assert user.session.state == "running"
    wait_until(user.bench.results.progress.isVisible)
    assert user.state.view.run_shown


def test_a_deck_of_ones_own_runs_without_typing(launch, small_deck):
    user = launch(small_deck)
    user.press(user.commands.running.run)
    assert "No well may move" in user.message
    user.draw("producer", (70, 320), (190, 240))
    assert user.well("PROD1").bhp == 170, "as the deck's producer"
    wait_until(lambda: not user.message)
    user.press(user.commands.running.run)
    user.wait_for_simulations(3)
    assert user.session.history.best.objective > 0


def test_an_infill_well_goes_from_the_open_deck_to_the_exported_one(
    launch, flow, own_home, tmp_path
):
    write(own_home / "config/settings.toml", 'flow = "path"\n')
    user = launch(bundled_folder("decks") / "terrace" / "TERRACE.DATA")
    results, fluids = user.bench.results, user.panel.wells.fluids
    assert "1 Jan 2030" in user.views.flood_bar.day.text()
    assert user.study.optimizer.max_minutes == 15

    user.draw("producer", (1900, 60), (2400, 60))
    user.settle()
    assert "Less than half of it is in the oil" in fluids.text()
    user.keys("Ctrl+Z")
    user.draw("producer", (1100, 650), (1450, 850))
    user.settle()
    well = user.workspace.selected
    assert (well.opens, well.liquid_rate, well.bhp) == (date(2030, 1, 1), 650, 120)
    length = np.linalg.norm(np.diff(well.path, axis=0), axis=1).sum()
    assert fluids.text() == f"{length:.0f} m in oil on day 1,461."
    assert "Last change" in results.what_if.text.toPlainText()

    # Only to keep this test short.
    user.fill(user.turn_to(user.panel.simulation).schedule, "max_step_days", "366")
    user.fill(user.panel.simulation.schedule, "days", "2191")
    user.fill(user.turn_to(user.panel.optimizer).usual, "max_simulations", "6")
    user.settle()
    assert user.window.status_line.progress.label.text() == "A run takes under a minute"
    user.run_to_the_end()
    result = user.session.history.result
    assert not user.message and result.verifier == "flow"
    assert result.verified_objective > result.verified_initial_objective

    by_well = user.turn_to(results.by_well)
    wait_until(lambda: by_well.isVisible() and not by_well.is_empty())
    oil_left = user.turn_to(results.oil_left)
    wait_until(lambda: oil_left.views[2].chart is not None)
    assert "on OPM Flow" in oil_left.legend.text()
    assert np.nanmin(oil_left.views[2].chart.raster.values) < -0.01

    user.will_answer(out := tmp_path / "out")
    user.press(user.commands.exports.deck)
    user.settle()
    exported = usual_objective(plain_flow(next(out.glob("*.DATA"))))
    assert exported == pytest.approx(result.verified_objective, rel=1e-3)
