"""Each thing that the engine models, against Flow on the same deck."""

from threading import Event

import numpy as np
import pytest

from tests.conftest import missing
from tests.engine.decks import faulted, keyword, misses, on_both, simulate, two_wells
from tests.engine.variations import HALF, RUN, TWO_FLUIDS, VARIATIONS, in_two_regions
from tests.small_field import plain_flow, write
from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.engine.faces import faces_of
from trustwell.simulators.flow import find_flow
from trustwell.simulators.initial_files import initialise
from trustwell.simulators.opening import open_model
from trustwell.simulators.settings import Settings

pytestmark = pytest.mark.usefixtures("flow")


@pytest.mark.parametrize("name", VARIATIONS)
def test_totals_agree_and_each_phase_is_conserved(tmp_path, name):
    """Flow's own time-step error is about 0.3% here."""
    curves, summary = on_both(tmp_path, VARIATIONS[name])
    assert {key: miss for key, miss in misses(curves, summary).items() if abs(miss) > 0.007} == {}
    theirs = accounts(summary.numpy_vector)
    for ours, flows in zip(accounts(curves.vectors.get), theirs, strict=True):
        assert np.ptp(ours) < 1e-10 * ours[0]
        assert ours[0] == pytest.approx(flows[0], rel=1e-4)


def accounts(vector):
    """Of oil and of water: what was there at first, as each step sees it."""
    return vector("FOIP") + vector("FOPT"), vector("FWIP") + vector("FWPT") - vector("FWIT")


def test_rates_and_pressures_on_a_day_agree(tmp_path):
    text = faulted(two_wells("LRAT 3* 220 1* 100", "BHP 2* 290") + HALF + HALF)
    keys = ("WOPR:P", "WWPR:P", "WWCT:P", "WBHP:P", "WBHP:I")
    curves, summary = on_both(tmp_path, text, vectors=keys, report_days=(600,))
    for day in (600, 1200):
        for key in keys:
            theirs = np.interp(day, summary.days, summary.numpy_vector(key))
            assert curves.at(key, day) == pytest.approx(theirs, rel=0.005 if "BHP" in key else 0.02)


def test_a_producer_that_cannot_flow_stays_closed_until_it_is_named_again(tmp_path):
    """Its limit is over the initial pressure, which injection soon raises."""
    again = keyword("WCONPROD", "P OPEN BHP 5* 270")
    text = faulted(two_wells("BHP 5* 270", "RATE 25 1* 900") + HALF + again + HALF)
    curves, summary = on_both(tmp_path, text)
    assert curves.at("FPR", 600) > 350
    assert curves.at("FOPT", 599) == np.interp(599, summary.days, summary.numpy_vector("FOPT")) == 0
    assert curves.at("FOPT") == pytest.approx(summary.last_value("FOPT"), rel=0.01)


def test_an_injector_that_cannot_flow_is_closed(tmp_path):
    curves, summary = on_both(tmp_path, faulted(two_wells("LRAT 3* 5 1* 100", "BHP 2* 230") + RUN))
    assert curves.at("FPR") < 200
    assert curves.at("FWIT") == summary.last_value("FWIT") == 0


def test_a_well_whose_drawdown_has_died_away_stays_closed(tmp_path):
    text = faulted(two_wells(injector="RATE 0") + HALF + keyword("WELTARG", "I WRAT 250") + HALF)
    curves, summary = on_both(tmp_path, text)
    assert curves.at("FOPT") == pytest.approx(summary.last_value("FOPT"), rel=0.01)
    (warning,) = simulate(write(tmp_path / "CASE.DATA", text)).warnings
    assert "closed P, as it had no drawdown" in warning


@pytest.mark.parametrize("accuracy", ["coarse", "fine"])
def test_an_injector_that_has_filled_a_shut_field_flows_again(tmp_path, accuracy):
    deck = write(tmp_path / "CASE.DATA", VARIATIONS["a well shut and opened"])
    injected = simulate(deck, accuracy).curves.at("FWIT")
    assert injected == pytest.approx(plain_flow(deck).last_value("FWIT"), rel=0.02)


def test_each_pvt_region_has_its_own_rock(tmp_path):
    """By formula, because Flow 2022.10 gives all regions the first table."""
    fluids = TWO_FLUIDS.replace("250 5E-5 /\n 250 5E-5 /", "250 0 /\n 200 3E-4 /")
    deck = write(tmp_path / "CASE.DATA", in_two_regions(fluids, "TSTEP\n 1 /\n"))
    reservoir = open_model(deck).reservoir
    pressure, water = reservoir.initial["PRESSURE"], reservoir.initial["SWAT"]
    first, second = np.exp(4e-5 * (pressure - 250)) / 1.02, np.exp(5e-5 * (pressure - 250)) / 1.04
    second *= np.exp(3e-4 * (pressure - 200))
    shrinkage = np.where(reservoir.properties["PVTNUM"] == 1, first, second)
    expected = (reservoir.properties["PORV"] * water * shrinkage).sum()
    assert simulate(deck).curves.at("FWIP") == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    "name", ["pinched-out and inactive cells", "NNC and multipliers", "repeated NNC"]
)
def test_the_flow_wheels_initial_files_give_the_same_result(tmp_path, name):
    """Versions of Flow differ in which connections they write as TRANZ and which as NNC."""
    if not find_flow(Settings(flow="wheel")):
        missing("the opm-simulators wheel is not installed")
    totals = []
    for kind in ("path", "wheel"):
        deck = write(tmp_path / kind / "CASE.DATA", VARIATIONS[name])
        initialise(normalise(read_deck(deck)), deck, Settings(flow=kind), Event())
        faces = faces_of(open_model(deck).reservoir)[0]
        totals.append((faces.weight.sum(), simulate(deck).curves.at("FOPT")))
    assert totals[1] == pytest.approx(totals[0], rel=1e-3)
