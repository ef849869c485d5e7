"""Fluids, rock, saturation functions and aquifers, against Flow on the same deck."""

from dataclasses import replace
from threading import Event

import numpy as np
import pytest
import resfo

from tests.engine.black_oil import fluid_decks as decks
from tests.engine.black_oil.flow_runs import misses, run_flow, write_case
from tests.engine.black_oil.fluid_decks import CASES, by_side, equals
from tests.engine.decks import SWOF, array, faulted, keyword, two_wells
from tests.small_field import write
from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.deck.scenario import Scenario
from trustwell.errors import UnsupportedError
from trustwell.simulators.builtin import BuiltinSimulator
from trustwell.simulators.choice import create_simulator
from trustwell.simulators.opening import open_model
from trustwell.simulators.settings import Settings


def simulate(model, accuracy="normal", **scenario):
    return BuiltinSimulator(model, accuracy).simulate(Scenario(**scenario), Event())


def beyond_tolerance(curves, summary):
    return {key: miss for key, miss in misses(curves, summary).items() if abs(miss) > 1}


def assert_conserved(curves):
    vector = curves.vectors.get
    for name in "OWG" if "FGIP" in curves.vectors else "OW":
        put_in = vector(f"F{name}IT", 0) + (vector("FAQT", 0) if name == "W" else 0)
        account = vector(f"F{name}IP") + vector(f"F{name}PT") - put_in
        assert np.ptp(account) <= 1e-8 * max(account[0], 1)


@pytest.mark.parametrize("name", CASES)
def test_totals_agree_by_virtue_of_the_keyword_and_all_is_conserved(tmp_path, name):
    case = CASES[name]
    deck = write_case(tmp_path / "deck", case)
    summary, model = run_flow(deck, case.flow), open_model(deck)
    curves = simulate(model).curves
    assert beyond_tolerance(curves, summary) == {}
    assert_conserved(curves)
    for changed, text in case.variants():
        other = normalise(read_deck(write(deck.with_name("OTHER.DATA"), text)))
        assert beyond_tolerance(simulate(replace(model, deck=other)).curves, summary), changed


@pytest.mark.parametrize(
    "name",
    [
        "vertical scaling, with FILLEPS",
        "vertical scaling at the middle of three points",
        "array operations and IMPORT",
        "THPRES defaulted",
        "SWATINIT and THPRES in FIELD units",
    ],
)
def test_the_files_of_either_flow_give_the_same_result(tmp_path, name):
    """But for PCW and PCG, which Flow 2022.10 takes from EQUALS as pascals."""
    text = CASES[name].text.replace(equals(PCW=8) + equals(PCG=5), "")
    case = replace(CASES[name], text=text.partition("TSTEP")[0] + "TSTEP\n 1 /\n")
    totals = []
    for kind in ("wheel", "path"):
        deck = write_case(tmp_path / kind, case)
        run_flow(deck, kind)
        curves = simulate(open_model(deck), days=600).curves
        totals.append([curves.at(key) for key in ("FOPT", "FWPT", "FGPT", "FPR")])
    assert totals[1] == pytest.approx(totals[0], rel=0.01)


def test_maps_of_gas_and_dissolved_gas_agree(tmp_path):
    case = CASES["DRSDT"]
    text = case.text.replace("END\n", "RPTRST\n BASIC=2 /\nTSTEP\n 1 /\nEND\n")
    deck = write(tmp_path / "deck" / "CASE.DATA", text)
    run_flow(deck, case.flow)
    last = {name.strip(): values for name, values in resfo.read(deck.with_suffix(".UNRST"))}
    maps = simulate(open_model(deck), snapshots=2).snapshots.maps
    has_oil = last["SWAT"] + last["SGAS"] < 0.95
    assert np.ptp(last["SGAS"]) > 0.3
    assert abs(maps["SGAS"][-1] - last["SGAS"]).mean() < 0.003
    assert abs(maps["RS"][-1] - last["RS"])[has_oil].mean() < 0.02 * last["RS"].mean()


def test_an_operation_on_defaulted_end_points_counts(tmp_path):
    """Flow leaves such cells out of its INIT file, unless it is asked for them."""
    points = "SOWCR\n 48*0.2 48* /\n" + keyword("MULTIPLY", "SOWCR 1.5")
    text = decks.deck(f"{decks.ALL}\nENDSCALE\n/\n", decks.LIVE + SWOF + decks.SGOF + points)
    deck = write(tmp_path / "deck" / "CASE.DATA", text)
    curves, summary = simulate(open_model(deck)).curves, run_flow(deck, "wheel")
    assert beyond_tolerance(curves, summary) == {}


JOINED = keyword("NNC", "2 1 3 7 3 3 1")
HALVED = "EDIT\n" + keyword("EDITNNC", "7 3 3 2 1 3 0.5")
BETWEEN_REGIONS = by_side("FLUXNUM", 1, 2) + keyword("MULTREGT", "1 2 0.3 2* F")
PINCHED = keyword("EQUALS", "ACTNUM 0 4* 2 2") + "PINCH\n 10 /\n"
NO_API = decks.LIVE.replace(decks.DENSITY, "GRAVITY\n 1* 1.1 /\n") + SWOF + decks.SGOF


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"grid": JOINED * 2 + HALVED}, "given twice"),
        ({"grid": JOINED + BETWEEN_REGIONS + HALVED}, "MULTREGT"),
        ({"grid": keyword("NNC", "8 1 3 1 2 3 2")}, "end of a row"),
        ({"grid": PINCHED + keyword("NNC", "7 3 1 7 3 3 1")}, "PINCH"),
        ({"props": NO_API}, "GRAVITY: .* item 1"),
    ],
)
def test_what_flow_writes_or_defaults_wrongly_is_declined(tmp_path, changes, cause):
    deck = write(tmp_path / "CASE.DATA", decks.deck(**changes))
    with pytest.raises(UnsupportedError, match=cause):
        simulate(open_model(deck))


def test_long_steps_leave_the_residual_oil_behind(tmp_path):
    """Each of the first steps sweeps the injector's cell several times. Sor is 0.2."""
    schedule = two_wells("BHP 5* 200", "RATE 400 1* 900", shape=(12, 12, 1)) + "TSTEP\n 3000 /\n"
    props = decks.DEAD + "SWOF\n 0.2 0 1 0\n 0.5 0.2 0.3 0\n 0.8 0.6 0 0\n 1 1 0 0 /\n"
    text = faulted(schedule, shape=(12, 12, 1), props=props, solution="EQUIL\n 2000 250 2300 /\n")
    text = text.replace("GRID\n", "ENDSCALE\n/\nGRID\n", 1)
    maps = simulate(open_model(write(tmp_path / "CASE.DATA", text)), snapshots=2).snapshots.maps
    assert maps["SWAT"][-1].max() == pytest.approx(0.8, abs=0.01)


def test_spe1_agrees_where_the_injected_gas_dissolves(reference, tmp_path):
    text = (reference / "data" / "spe1" / "SPE1CASE1.DATA").read_text()
    assert "DRSDT\n 0 /" in text
    deck = write(tmp_path / "deck" / "CASE.DATA", text.replace("DRSDT\n 0 /", ""))
    model = open_model(deck)
    flow = create_simulator("flow", model, settings=Settings(flow="wheel"))
    theirs = flow.simulate(Scenario(max_step_days=16), Event()).curves
    assert simulate(model).curves.at("FOPT") == pytest.approx(theirs.at("FOPT"), rel=0.005)


def test_a_blowdown_through_one_cell_yields_the_gas_that_flow_does(tmp_path):
    """That cell passes on many times what it holds in a step."""
    steps = array("TSTEP", 1200 * np.diff(np.linspace(0, 1, 151) ** 3))
    text = decks.deck(schedule=decks.wells("BHP 5* 30", "") + steps)
    deck = write(tmp_path / "deck" / "CASE.DATA", text)
    summary, curves = run_flow(deck, "wheel"), simulate(open_model(deck)).curves
    for key in ("FGPT", "FPR"):
        assert curves.at(key) == pytest.approx(summary.last_value(key), rel=0.01)


@pytest.mark.parametrize(
    "path",
    [
        "spe1/SPE1CASE1.DATA",
        "spe3/SPE3CASE1.DATA",
        "horzwell/HORZWELL.DATA",
        "opm-models/model1/BASE_MODEL_1.DATA",
    ],
)
def test_a_public_deck_agrees(reference, path):

    model = open_model(reference / "data" / path)
    curves = simulate(model, "normal").curves
    flow = create_simulator("flow", model, adapt_deck=True, settings=Settings(flow="wheel"))
    theirs = flow.simulate(Scenario(max_step_days=curves.days[-1] / 250), Event()).curves
    liquid = theirs.at("FOPT") + theirs.at("FWPT")
    assert curves.at("FOPT") == pytest.approx(theirs.at("FOPT"), rel=0.01)
    assert curves.at("FGPT") == pytest.approx(theirs.at("FGPT"), rel=0.02)
    assert curves.at("FWPT") == pytest.approx(theirs.at("FWPT"), abs=0.02 * liquid)
    for key in (key for key in theirs.vectors if key.startswith("WOPT:")):
        assert curves.at(key) == pytest.approx(theirs.at(key), abs=0.03 * theirs.at("FOPT"))
    assert_conserved(curves)
