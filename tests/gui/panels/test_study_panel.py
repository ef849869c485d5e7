from datetime import date

import numpy as np
import pytest

from tests.small_field import DECK, write
from trustwell.study.schema import ControlChange


def test_weights_are_typed_and_a_wrong_vector_is_refused(five_spot):
    page = five_spot.turn_to(five_spot.panel.objective)
    five_spot.type_in_cell(page.weights, 1, 1, "-0.5")
    five_spot.type_in_cell(page.weights, 2, 0, "fwit")
    five_spot.settle()
    totals = five_spot.bench.what_if.evaluation.totals
    by_hand = totals["FOPT"] - 0.5 * totals["FWPT"] + totals["FWIT"]
    assert five_spot.bench.what_if.evaluation.objective == pytest.approx(by_hand)
    five_spot.type_in_cell(page.weights, 3, 0, "oil!")
    assert "FOPT" in page.error.text()
    assert list(five_spot.study.objective.terms) == ["FOPT", "FWPT", "FWIT"]


def test_net_present_value_replaces_the_usual_weights(five_spot):
    page = five_spot.turn_to(five_spot.panel.objective)
    five_spot.tick(page.use_npv)
    prices = {"oil_price": 400, "water_production_cost": 30, "water_injection_cost": 10}
    for key, price in (prices | {"discount_rate": 0}).items():
        five_spot.fill(page.economics, key, str(price))
    five_spot.settle()
    evaluation = five_spot.bench.what_if.evaluation
    oil, water, injected = (evaluation.totals[key] for key in ("FOPT", "FWPT", "FWIT"))
    assert evaluation.objective == pytest.approx(400 * oil - 30 * water - 10 * injected)


def test_an_infill_well_opens_on_a_date_in_a_group_and_is_shut_later(launch, small_deck):
    user = launch(small_deck)
    page = user.panel.wells
    user.draw("producer", (70, 320), (190, 240))
    user.fill(user.unfold(page.completion), "opens", "2020-04-10")
    user.fill(page.completion, "group", "INFILL")
    user.click(user.unfold(page.changes).add)
    user.fill(page.changes.form, "day", "2020-10-27")
    user.tick(page.changes.form.editors["shut"].box)
    user.settle()
    well = user.well("PROD1")
    assert (well.opens, well.group) == (date(2020, 4, 10), "INFILL")
    assert well.controls == (ControlChange(day=date(2020, 10, 27), shut=True, bhp=170),)
    (curves,) = user.bench.what_if.evaluation.curves
    oil = [curves.at("WOPT:PROD1", day) for day in (100, 300, 400)]
    assert oil[0] == 0 < oil[1] == pytest.approx(oil[2])
    user.click(page.changes.remove)
    assert not user.well("PROD1").controls


def test_an_error_that_only_the_run_finds_stands_beside_its_field(oil_rim):
    page = oil_rim.panel.wells
    oil_rim.fill(oil_rim.unfold(page.completion), "opens", "9000")
    oil_rim.turn_to(oil_rim.panel.limits)
    oil_rim.run_to_the_end()
    assert page.completion.errors["opens"].isVisible()
    assert "day 9000" in page.completion.errors["opens"].text()
    assert oil_rim.workspace.editable


def test_run_takes_a_number_still_being_typed_but_not_a_refused_one(five_spot):
    form = five_spot.turn_to(five_spot.panel.optimizer).usual
    line = form.editors["max_simulations"].lines[0]
    five_spot.type(line, "many")
    five_spot.turn_to(five_spot.panel.wells)
    five_spot.press(five_spot.commands.running.run)
    assert not five_spot.session.active
    assert form.errors["max_simulations"].isVisible()
    five_spot.type(line, "77", enter=False)
    five_spot.press(five_spot.commands.running.run)
    five_spot.wait_for_simulations(1)
    assert five_spot.session.history.started.study.optimizer.max_simulations == 77


def test_a_second_well_cannot_take_a_name(five_spot):
    five_spot.fill(five_spot.panel.wells.identity, "name", "inj2")
    assert "INJ2" in five_spot.panel.wells.identity.errors["name"].text()
    assert five_spot.workspace.selected.name == "PROD1"


def test_the_map_switches_between_realizations(launch, small_deck):
    user = launch(small_deck)
    tight = write(small_deck.with_name("TIGHT.DATA"), DECK.replace("128*0.2", "128*0.1"))
    user.will_answer(tight)
    user.click(user.turn_to(user.panel.simulation).add)
    user.choose(user.views.map_bar.quantity, "Porosity")
    user.settle()
    for number, porosity in ((2, 0.1), (1, 0.2)):
        user.choose(user.views.map_bar.realization, f"Realization {number}")
        user.settle()
        assert user.map.picture.values == pytest.approx(np.full(64, porosity), rel=1e-3)

    page = user.turn_to(user.panel.objective)
    user.choose(page.risk.editors["risk"].box, "cvar")
    user.fill(page.risk, "level", "50")
    user.settle()
    evaluation = user.bench.what_if.evaluation
    assert evaluation.objective == pytest.approx(evaluation.objectives[1])
    assert evaluation.objectives[1] < evaluation.objectives[0]

    user.click(user.turn_to(user.panel.simulation).remove)
    user.settle()
    assert user.study.decks == (small_deck,)
    assert not user.views.map_bar.realization.isVisible()
