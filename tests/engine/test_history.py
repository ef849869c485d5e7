"""All candidates start from one simulation of the history, on either solver."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Event

import pytest

from tests.small_field import DECK, write
from trustwell.bundled import bundled_folder
from trustwell.deck.scenario import CompletedWell, Control, Scenario
from trustwell.reservoir.connections import connect
from trustwell.simulators.builtin import BuiltinSimulator
from trustwell.simulators.opening import open_model

FIELDS = {"oil-water": (200, (60, 310, 2003), 170), "black-oil": (1461, (1300, 1250, 2018), 120)}


@pytest.fixture(scope="module", params=FIELDS)
def field(request, tmp_path_factory, flow):
    """A model, the day on which its history ends, and a way to make new wells."""
    deck = bundled_folder("decks") / "terrace" / "TERRACE.DATA"
    if request.param == "oil-water":
        deck = write(tmp_path_factory.mktemp("deck") / "CASE.DATA", DECK)
    model, (day, (x, y, z), bhp) = open_model(deck), FIELDS[request.param]

    def well(name, shift, opens=day):
        path = ((x, y - shift, z), (x + 130, y - shift, z + 10))
        controls = (Control(opens, liquid_rate=150, bhp=bhp),)
        connections = connect(model.reservoir, path, 0.1, 0.0)
        return CompletedWell(name, "producer", connections, 0.1, 0.0, controls, None, opens)

    return model, day, well


def histories(simulator):
    return sum(simulator.engine.histories)


def totals(simulator, scenario):
    curves = simulator.simulate(scenario, Event()).curves
    return {key: curves.at(key) for key in curves.vectors if key[1:4] in ("OPT", "WPT", "WIT")}


@pytest.mark.parametrize("accuracy", ["screening", "coarse"])
def test_threads_share_it_whichever_wells_are_drilled_and_when(field, accuracy):
    model, day, well = field
    sets = [
        (well("A", 0),),
        (well("A", 60), well("B", 120, day + 50)),
        (well("B", 120, day + 70),),
        (),
    ]
    scenarios = [Scenario(wells, history_days=day) for wells in sets]
    simulator = BuiltinSimulator(replace(model), accuracy)
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda scenario: totals(simulator, scenario), scenarios))
    assert histories(simulator) == 1
    assert together[1] == totals(BuiltinSimulator(replace(model), accuracy), scenarios[1])
    assert together[1]["WOPT:B"] > together[2]["WOPT:B"] / 2 > 0


@pytest.mark.parametrize(("accuracy", "bound"), [("screening", 0.02), ("normal", 0.002)])
def test_it_gives_what_an_unbroken_simulation_gives(field, accuracy, bound):
    model, day, well = field
    simulator, scenario = BuiltinSimulator(replace(model), accuracy), Scenario((well("A", 0),))
    whole = totals(simulator, replace(scenario, history_days=0))
    assert histories(simulator) == 0
    for end in (None, 0.8 * day):
        broken = totals(simulator, replace(scenario, history_days=end))
        assert broken == pytest.approx(whole, abs=bound * whole["FOPT"])
    assert histories(simulator) == 2


def test_a_well_whose_controls_change_later_takes_part_in_it(field):
    model, day, well = field
    old = well("OLD", 0, opens=day / 2)
    simulator = BuiltinSimulator(replace(model), "screening")

    def oil(rate):
        controls = (*old.controls, replace(old.controls[0], day=day, liquid_rate=rate))
        scenario = Scenario((replace(old, controls=controls),), history_days=day)
        curves = simulator.simulate(scenario, Event()).curves
        return curves.at("WOPT:OLD", day), curves.at("WOPT:OLD")

    (before, slow), (same, fast) = oil(10), oil(100)
    assert 0 < before == same < slow < fast
    assert histories(simulator) == 1
