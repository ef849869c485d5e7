"""Schedules whose meaning lies in the order or the repetition of keywords, against Flow."""

import os
import subprocess
import sys
from importlib.util import find_spec

import pytest
from resdata.summary import Summary

from tests.conftest import missing
from tests.engine.decks import FLUIDS, faulted, keyword, misses, simulate, steps, two_wells
from tests.engine.variations import BASE, LAYERED, in_two_regions
from tests.small_field import plain_flow, write
from trustwell.deck.inert_gas import with_inert_gas
from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.deck.writer import write_deck
from trustwell.simulators import flow_wheel

pytestmark = pytest.mark.usefixtures("flow")
RUN = steps(200, 50)


def wheel_flow(deck):
    if not (find_spec("opm") and find_spec("opm.simulators")):
        missing("the opm-simulators wheel is not installed")
    copy = deck.parent / "wheel" / deck.name
    read = normalise(read_deck(deck))
    write_deck(read if "gas" in read.phases else with_inert_gas(read), copy)
    command = [sys.executable, "-P", flow_wheel.__file__, copy.name]
    environment = os.environ | {"OMP_NUM_THREADS": "1"}
    subprocess.run(
        command, cwd=copy.parent, env=environment, capture_output=True, check=True, timeout=120
    )
    return Summary(str(copy.with_suffix("")))


BOTH, NEWER = (plain_flow, wheel_flow), (wheel_flow,)


def agreeing(folder, text, flows, bound=0.01):
    """The engine's curves, once they are found to agree with each Flow's, well by well."""
    deck = write(folder / "deck" / "CASE.DATA", text)
    curves = simulate(deck, "fine").curves
    for flow in flows:
        assert {
            k: miss for k, miss in misses(curves, flow(deck)).items() if abs(miss) > bound
        } == {}
    return curves


def specified(name, row, rest="1* OIL"):
    return keyword("WELSPECS", f"{name} G 2 {row} {rest}")


def connected(name, status="OPEN", layers="1 3"):
    return keyword("COMPDAT", f"{name} 2* {layers} {status} 2* 0.2")


def producing(name, bhp=225, status="OPEN"):
    return keyword("WCONPROD", f"{name} {status} BHP 5* {bhp}")


def test_a_well_opens_only_once_it_has_connections(tmp_path):
    def opened(name):
        return keyword("WELOPEN", f"{name} OPEN")

    schedule = BASE + "".join(specified(name, row) for row, name in enumerate("ABCDE", 1))
    schedule += producing("A") + connected("A")
    schedule += producing("B", status="SHUT") + opened("B") + connected("B")
    schedule += connected("C", "SHUT") + producing("C") + connected("C")
    schedule += producing("D") + connected("D") + opened("D")
    schedule += keyword("WCONINJE", "E WATER OPEN BHP 2* 300") + connected("E")
    curves = agreeing(tmp_path, faulted(schedule + RUN), BOTH)
    moved = {name: curves.at(f"WLPT:{name}") + curves.at(f"WWIT:{name}") for name in "ABCDE"}
    assert {name for name, volume in moved.items() if volume} == {"C", "D"}


@pytest.mark.parametrize(
    ("first", "second", "flows"),
    [("1900", "1*", NEWER), ("1900", "-1", NEWER), ("1900", "1800", BOTH), ("1*", "1*", BOTH)],
)
def test_a_repeated_welspecs_gives_flows_reference_depth(tmp_path, first, second, flows):
    well = specified("Q", 3, f"{first} OIL") + connected("Q", layers="4 4") + producing("Q", 215)
    again = connected("Q") + specified("Q", 3, f"{second} OIL")
    agreeing(tmp_path, faulted(two_wells("BHP 5* 215") + well + RUN + again + RUN), flows)


def test_a_repeated_welspecs_sets_crossflow_anew(tmp_path):
    wells = BASE + keyword("WELOPEN", "P SHUT 2* 3", "P SHUT 2* 4", "I SHUT 2* 1", "I SHUT 2* 2")
    wells += specified("Q", 3, "1* OIL 3* NO") + connected("Q", layers="1 4")
    wells += producing("Q", status="STOP") + specified("Q", 3)
    agreeing(tmp_path, faulted(wells + RUN, grid=LAYERED), NEWER)


def test_a_record_of_defaults_repeats_the_region_before(tmp_path):
    fluids = FLUIDS.replace("0.5 0 /", "0.5 0 /\n 5* /").replace("3.5 /", "3.5 /\n /")
    fluids = fluids.replace("5E-5 /", "3E-4 /\n 2* /").replace("1040 1 /", "1040 1 /\n 3* /")
    agreeing(tmp_path, in_two_regions(fluids, two_wells(injector="RATE 0") + RUN), BOTH)


def raised_limit(step):
    """P's limit jumps over the pressure around it, which I soon brings back."""
    first = two_wells("BHP 5* 225", "RATE 250 1* 500") + RUN
    later = f"TSTEP\n {step} /\n" + RUN
    return faulted(first + keyword("WELTARG", "P BHP 241") + later)


@pytest.mark.parametrize(("step", "stays_open"), [(0.01, False), (10, True)])
def test_a_well_has_flows_first_time_step_to_regain_its_drawdown(tmp_path, step, stays_open):
    curves = agreeing(tmp_path, raised_limit(step), BOTH)
    assert (curves.at("WOPR:P") > 0) == stays_open


def test_the_bound_on_flows_steps_shortens_that_time(tmp_path):
    deck = write(tmp_path / "CASE.DATA", raised_limit(10))
    assert simulate(deck, max_step_days=0.05).curves.at("WOPR:P") == 0


def test_a_limit_just_out_of_reach_on_the_first_day_closes_the_well(tmp_path):
    text = faulted(two_wells("BHP 5* 252", "RATE 5 1* 400") + RUN)
    deck = write(tmp_path / "deck" / "CASE.DATA", text)
    curves = simulate(deck).curves
    assert curves.at("FPR") > 260
    assert [curves.at("FOPT"), *(flow(deck).last_value("FOPT") for flow in BOTH)] == [0, 0, 0]


def test_weltarg_does_not_reopen_a_closed_well(tmp_path):
    wells = two_wells("BHP 5* 290", "RATE 25 1* 400") + specified("Q", 3) + connected("Q")
    text = faulted(wells + producing("Q") + RUN + keyword("WELTARG", "P BHP 200") + RUN)
    assert agreeing(tmp_path, text, NEWER).at("WOPT:P") == 0
