"""Each control on wells and groups in the black-oil solver, against Flow on the same deck."""

from threading import Event

import numpy as np
import pytest

from tests.engine.black_oil.well_decks import DECKS, HALF, live, watering_out, wells
from tests.engine.decks import keyword, simulate
from tests.engine.test_schedule_like_flow import wheel_flow
from tests.small_field import plain_flow, write
from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.engine.request import Request
from trustwell.engine.schedule.periods import read_schedule
from trustwell.engine.solver_choice import Engine
from trustwell.simulators.opening import open_model

pytestmark = pytest.mark.usefixtures("flow")
BOUNDS = {"FOPT": 0.01, "FGPT": 0.02, "FGIT": 0.02, "FWPT": 0.02, "FWIT": 0.02}
SEEN = {
    "gas injection, gas limits and WEFAC": ("FGPR", "FGIP"),
    "gas limits in one layer": ("FGPR", "FGIR", "FGOR", "FGIP", "WGOR:A", "WGIR:K"),
    "THP limits": ("WTHP:A", "WTHP:B", "WTHP:I", "WBHP:A", "WBHP:B", "WBHP:I"),
}


def assert_agreement(curves, summary):
    """Oil against all oil, gas against all gas, water against all liquid; each well within 3%."""
    theirs = summary.last_value
    scales = {
        "O": theirs("FOPT"),
        "G": max(theirs("FGPT"), theirs("FGIT")),
        "W": max(theirs("FOPT") + theirs("FWPT"), theirs("FWIT")),
    }
    keys = [*BOUNDS, *summary.keys("W??T:*")]
    misses = {k: (curves.at(k) - theirs(k)) / scales[k[1]] for k in keys if k[2] in "PI"}
    assert {k: miss for k, miss in misses.items() if abs(miss) > BOUNDS.get(k, 0.03)} == {}
    for name in "OWG":
        account = curves.vectors[f"F{name}IP"] + curves.vectors[f"F{name}PT"]
        account -= 0.0 if name == "O" else curves.vectors[f"F{name}IT"]
        assert np.ptp(account) < 1e-8 * account[0]


@pytest.mark.parametrize("name", DECKS)
def test_totals_agree_and_each_component_is_conserved(tmp_path, name):
    deck = write(tmp_path / "deck" / "CASE.DATA", DECKS[name])
    outcome, summary = simulate(deck), wheel_flow(deck)
    assert_agreement(outcome.curves, summary)
    for key in SEEN.get(name, ()):
        assert outcome.curves.at(key) == pytest.approx(summary.last_value(key), rel=0.02), key
    assert any("no longer lift" in text for text in outcome.warnings) == ("dies" in name)


def test_flowing_wells_can_be_stopped(tmp_path):
    """Against the Flow on PATH, because Flow 2026.04 lets them flow on."""
    schedule = wells(
        A="ORAT 90 4* 99", B="ORAT 60 4* 99", I="WATER OPEN BHP 2* 250", K="GAS OPEN RATE 5000"
    )
    text = live(schedule + HALF + keyword("WELOPEN", "A STOP", "K STOP") + HALF)
    deck = write(tmp_path / "deck" / "CASE.DATA", text)
    curves = simulate(deck).curves
    assert_agreement(curves, plain_flow(deck))
    assert (curves.at("WOPT:A"), curves.at("FGIT")) == pytest.approx((90 * 600, 3e6), rel=0.01)


def test_a_workover_can_close_all_below_the_worst_connection(tmp_path):
    """Flow passes over +CON, so there the wettest connection is lumped with those after it."""
    order = keyword("WELSPECS", "C SOUTH 5 2 1* OIL") + keyword("COMPORD", "C INPUT")
    order += keyword("COMPDAT", *(f"C 2* {k} {k} OPEN 2* 0.2" for k in (1, 4, 2, 3)))
    ours = watering_out("C 2* 0.3 2* +CON", first=order)
    theirs = watering_out("C 2* 0.3 2* CON", first=order, more=keyword("COMPLUMP", "C 2* 2 4 9"))
    curves = simulate(write(tmp_path / "ours" / "CASE.DATA", ours)).curves
    assert_agreement(curves, wheel_flow(write(tmp_path / "theirs" / "CASE.DATA", theirs)))


def test_a_start_from_a_kept_history_remembers_what_has_closed(tmp_path):
    late = keyword("WELSPECS", "K DRY 4 4 1* OIL") + keyword("COMPDAT", "K 2* 1 2 OPEN 2* 0.2")
    late += keyword("WCONPROD", "K OPEN ORAT 20 4* 100") + keyword("WECON", "B", "C")
    deck = write(tmp_path / "CASE.DATA", watering_out("C 2* 0.3 2* CON", "B 95", then=late))
    reservoir, text = open_model(deck).reservoir, normalise(read_deck(deck))
    schedule = read_schedule(text, reservoir)
    solver = Engine(text, reservoir).solver(schedule, "normal", Event())
    whole, first, again = (
        solver.simulate(Request(schedule, changed_wells=changed), Event()).curves
        for changed in ((), ("K",), ("K",))
    )
    assert whole.at("WOPR:B") == 0
    for key in ("WOPT:B", "WOPT:C", "WWPT:C", "FOPT"):
        assert again.at(key) == first.at(key) == pytest.approx(whole.at(key), rel=0.005)
