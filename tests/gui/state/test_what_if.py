import pytest
from PySide6.QtCore import Qt, QTimer

from tests.gui.user import LEFT, wait_until
from tests.small_field import DECK, plain_flow, write
from trustwell.gui.models.trial_simulations import screened
from trustwell.gui.state import what_if as what_if_module
from trustwell.runs.evaluation import evaluate

HEEL, TOE = (290, 410), (610, 260)


def test_the_figures_follow_a_well_that_is_let_go(five_spot):
    what_if = five_spot.bench.what_if
    before = what_if.evaluation
    five_spot.hold(five_spot.map, TOE, (700, 700))
    five_spot.settle()
    assert what_if.evaluation is before
    five_spot.let_go(five_spot.map, (700, 700))
    five_spot.settle()
    assert what_if.evaluation.simulator == "builtin"
    assert what_if.evaluation.objective == evaluate(five_spot.study).objective != before.objective
    assert (
        f"{what_if.evaluation.objective:,.0f}" in five_spot.bench.results.what_if.text.toPlainText()
    )


def test_of_quick_moves_only_the_last_is_shown(five_spot):
    shown = []
    five_spot.bench.what_if.evaluated.connect(shown.append)
    for start, end in ((TOE, (700, 500)), (HEEL, (400, 600)), ((700, 500), (800, 700))):
        five_spot.drag(five_spot.map, start, end)
    five_spot.settle()
    assert [each.objective for each in shown] == [evaluate(five_spot.study).objective]


def test_a_setting_without_bearing_simulates_nothing(five_spot):
    before = five_spot.bench.what_if.evaluation
    five_spot.fill(five_spot.turn_to(five_spot.panel.optimizer).usual, "initial_radius", "90")
    five_spot.settle()
    assert five_spot.bench.what_if.evaluation is before


def test_a_run_says_beforehand_how_long_it_takes(five_spot):
    page, label = (
        five_spot.turn_to(five_spot.panel.optimizer),
        five_spot.window.status_line.progress.label,
    )
    five_spot.fill(page.usual, "max_simulations", "1000000")
    five_spot.settle()
    assert "roughly" in label.text() and "hours" in label.text()
    five_spot.fill(page.usual, "max_minutes", "15")
    five_spot.settle()
    assert label.text() == "A run takes up to about 15 minutes"
    assert "15 minutes" in page.estimate.text()


def test_the_figures_and_the_gas_follow_a_well_in_three_phases(oil_rim):
    what_if, page = oil_rim.bench.what_if, oil_rim.bench.results.what_if
    before = what_if.evaluation
    oil_rim.drag(oil_rim.map, (700, 520), (700, 900))
    oil_rim.settle()
    assert what_if.evaluation.simulator == "builtin"
    assert what_if.evaluation.objective == evaluate(oil_rim.study).objective != before.objective
    assert page.curves[0].quantity.findText("Gas–oil ratio") >= 0
    assert "estimate" not in page.text.toPlainText()
    quantities = oil_rim.workspace.field.quantities
    for key in ("SGAS", "RS"):
        assert quantities.by_key[key].flows
        assert (oil_rim.state.flood.maps[key][-1] != quantities.values(key)).any()


def test_the_figures_follow_the_mouse_and_return_if_the_drag_is_given_up(oil_rim):
    before, page = oil_rim.bench.what_if.evaluation.objective, oil_rim.bench.results.what_if
    oil_rim.hold(oil_rim.map, (700, 520), (700, 900))
    oil_rim.settle()
    held = f"{evaluate(oil_rim.workspace.study).objective:,.0f}"
    assert held in page.text.toPlainText() and "Last change" in page.text.toPlainText()
    oil_rim.workspace.preview(None)
    oil_rim.settle()
    assert held not in page.text.toPlainText() and f"{before:,.0f}" in page.text.toPlainText()


def test_where_the_grid_is_slow_an_estimate_comes_first_and_is_refined_at_rest(
    oil_rim, monkeypatch
):
    monkeypatch.setattr(what_if_module, "_QUICK_SECONDS", 0)
    what_if, page, shown = oil_rim.bench.what_if, oil_rim.bench.results.what_if, []
    what_if.previewed.connect(lambda now, _: shown.append((now, page.text.toPlainText())))
    monkeypatch.setattr(what_if_module, "_REST_SECONDS", 600)
    oil_rim.hold(oil_rim.map, (700, 520), (700, 900))
    wait_until(lambda: not what_if.screening.busy)
    estimate, text = shown[-1]
    assert estimate.objective == evaluate(screened(oil_rim.study)).objective
    assert "As drawn, estimate" in text and "Refining" in text
    assert "Last change" not in text, "an estimate is not compared with an exact figure"

    monkeypatch.setattr(what_if_module, "_REST_SECONDS", 0)
    oil_rim.hover(oil_rim.map, (700, 950), LEFT)
    oil_rim.settle()
    refined, text = shown[-1]
    assert refined.objective == evaluate(oil_rim.study).objective
    assert "estimate" not in text and "Last change" in text
    oil_rim.let_go(oil_rim.map, (700, 950))
    assert what_if.evaluation is refined


def test_a_simulation_of_minutes_waits_to_be_asked_for_and_estimates_stand_in(oil_rim, monkeypatch):
    monkeypatch.setattr(what_if_module, "_QUICK_SECONDS", 0)
    monkeypatch.setattr(what_if_module, "_LONG_SECONDS", 0)
    for start, end in (((700, 520), (700, 900)), ((700, 900), (700, 1100))):
        oil_rim.drag(oil_rim.map, start, end)
        oil_rim.settle()
    text = oil_rim.bench.results.what_if.text
    assert oil_rim.bench.what_if.evaluation is None and text.isVisible()
    for words in ("As drawn, estimate", "Last change", "Press Simulate"):
        assert words in text.toPlainText()


def test_screening_can_be_chosen_and_its_figures_are_called_estimates(oil_rim):
    form = oil_rim.turn_to(oil_rim.panel.simulation).builtin
    oil_rim.choose(form.editors["accuracy"].box, "screening")
    oil_rim.settle()
    text = oil_rim.bench.results.what_if.text.toPlainText()
    assert "As drawn, estimate" in text and "Last change" not in text
    oil_rim.views.flood_bar.slider.setValue(1)
    assert "estimate" in oil_rim.views.flood_bar.source.text()


def test_stop_ends_a_simulation(oil_rim):
    oil_rim.press(oil_rim.commands.running.simulate)
    oil_rim.press(oil_rim.commands.running.stop)
    oil_rim.settle()
    assert oil_rim.bench.what_if.evaluation is None and not oil_rim.message
    assert not oil_rim.commands.running.stop.isEnabled()


def test_flow_waits_for_the_simulate_button_and_tells_how_it_goes(oil_rim, flow, monkeypatch):
    what_if, page = oil_rim.bench.what_if, oil_rim.turn_to(oil_rim.panel.simulation)
    oil_rim.choose(page.general.editors["simulator"].box, "flow")
    oil_rim.fill(page.schedule, "days", "30")
    oil_rim.settle()
    assert what_if.evaluation is None and not oil_rim.message
    monkeypatch.setattr(what_if_module, "_LONG_SECONDS", 0)
    monkeypatch.setattr("trustwell.runs.evaluation._TELL_SECONDS", 0.01)
    what_if.findChild(QTimer, options=Qt.FindChildOption.FindDirectChildrenOnly).setInterval(10)
    status, said = oil_rim.window.status_line, []
    what_if.takes_long.connect(lambda: said.append((oil_rim.message, status.activity.text())))
    oil_rim.press(oil_rim.commands.running.simulate)
    oil_rim.settle()
    [(message, activity)] = said
    assert "This takes under a minute on OPM Flow" in message
    assert "Simulating on OPM Flow" in activity
    oil_rim.click(status.log)
    assert status.log.view.isVisible() and "step" in status.log.view.toPlainText().lower()
    assert what_if.evaluation.simulator == "flow"
    assert oil_rim.views.flood_bar.slider.isEnabled()
    oil_rim.drag(oil_rim.map, (700, 520), (700, 900))
    oil_rim.settle()
    assert what_if.evaluation is None, "old figures do not stand for new wells"
    assert not oil_rim.views.flood_bar.slider.isEnabled()


def test_options_that_flow_lacks_are_dropped_only_with_consent(launch, small_deck):
    same_without = plain_flow(small_deck).last_value("FOPT")
    text = DECK.replace("UNIFOUT\n", "UNIFOUT\nEQLOPTS\n 'QUIESC' /\n")
    user = launch(deck := write(small_deck.parent / "other" / "ECL.DATA", text))
    page = user.turn_to(user.panel.simulation)
    user.choose(page.general.editors["simulator"].box, "flow")
    user.fill(page.schedule, "max_step_days", "100")
    for answer, adapted in (("Cancel", False), ("Adapt and go on", True)):
        asked = user.will_answer(answer)
        user.press(user.commands.running.simulate)
        wait_until(asked.copy)
        user.settle()
        assert "QUIESC" in asked[0]
        assert user.study.adapt_deck is adapted
    assert user.bench.what_if.evaluation.totals["FOPT"] == pytest.approx(same_without, rel=0.01)
    assert deck.read_text() == text
