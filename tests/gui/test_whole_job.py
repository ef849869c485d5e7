import csv

import numpy as np
import pytest

from tests.gui.user import wait_until
from tests.small_field import plain_flow, usual_objective, write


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
