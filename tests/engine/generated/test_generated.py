"""A few generated decks against Flow. `python -m tests.engine.generated` runs thousands."""

import pytest

from tests.engine.generated.comparing import Comparison, Verdict
from tests.engine.generated.reservoirs import Rock
from tests.engine.generated.schedules import generated

pytestmark = pytest.mark.usefixtures("flow")

WELLS = """WELSPECS P1 GA 1 1 1* OIL; COMPDAT P1 2* 1 3 OPEN 2* 0.2;
    WELSPECS I1 GI 4 4 1* WATER; COMPDAT I1 2* 1 3 OPEN 2* 0.2;"""
FLOOD = "WCONINJE I1 WATER OPEN BHP 2* 260;"
DRAWN = "WCONPROD P1 OPEN BHP 5* 170;"
RUN = "TSTEP 4*30;"
TUBING = """VFPPROD 1 2000 LIQ WCT GOR THP '' METRIC BHP /\n 20 40 /\n 10 30 /\n 0 /\n 0 /\n 0 /
    1 1 1 1 130 132 /\n 2 1 1 1 150 152;"""
INJECTING = "VFPINJ 1 2000 WAT /\n 10 900 /\n 10 90 /\n 1 240 230 /\n 2 320 310;"
SCHEDULES = {
    "a group's RESV limit without a procedure": FLOOD + DRAWN + "GCONPROD FIELD ORAT 5000 10* 90;",
    "a group holds a history well": FLOOD + "WCONHIST P1 OPEN ORAT 300; GCONPROD FIELD ORAT 90;",
    "a defaulted mode stays": f"{FLOOD} WCONPROD P1 OPEN ORAT 50; {RUN} WCONPROD P1 OPEN 1* 90;",
    "a mode that stays has no rate": f"{FLOOD} WCONPROD P1 OPEN ORAT 50; {RUN}"
    "WCONPROD P1 OPEN 6* 170;",
    "WRAT stays without its rate": f"{FLOOD} WCONPROD P1 OPEN WRAT 1* 50 3* 170; {RUN}"
    "WCONPROD P1 OPEN 6* 170;",
    "a dry well's liquid is 0 beside a mode that stays": f"{FLOOD}{DRAWN}"
    "WCONPROD P1 OPEN 4* 0 1* 170;",
    "a dry group's liquid is 0": f"{FLOOD}{DRAWN} GCONPROD FIELD LRAT 3* 0;",
    "a well recovers its drawdown while another stops": f"{DRAWN} WCONINJE I1 WATER OPEN RATE 300;"
    "WELSPECS P2 GA 1 4 1* OIL; COMPDAT P2 2* 1 3 OPEN 2* 0.2; WCONPROD P2 OPEN ORAT 9;"
    f"{RUN} WELOPEN P2 STOP; WCONINJE I1 WATER OPEN BHP 2* 215;",
    "a limit above a group on VREP": f"{FLOOD} WCONPROD P1 OPEN LRAT 3* 200 1* 100;"
    f"GCONINJE GI WATER VREP 3* 0.9 3* FIELD FIELD; {RUN} GCONINJE FIELD WATER RATE 100;",
    "a limit above a group whose own does not bind": f"{DRAWN} WCONINJE I1 WATER OPEN RATE 170;"
    "GCONINJE FIELD WATER RESV 1* 120; GCONINJE GI WATER RATE 300;",
    "a defaulted injection stays": f"{DRAWN} WCONINJH I1 WATER OPEN 200; {RUN}"
    "WCONINJH I1 WATER OPEN;",
    "a defaulted BHP stays": f"{FLOOD} WCONHIST P1 OPEN BHP 9 5* 190; {RUN} WCONHIST P1 OPEN BHP;",
    "WELTARG in a history": f"{FLOOD} WCONHIST P1 OPEN LRAT 200; {RUN} WELTARG P1 ORAT 50;",
    "a second COMPDAT leaves the reference depth": FLOOD
    + "WELSPECS P2 GA 1 4 1* OIL; COMPDAT P2 2* 3 3 OPEN 2* 0.2; COMPDAT P2 2* 1 1 OPEN 2* 0.2;"
    "WCONPROD P2 OPEN BHP 5* 215;",
    "negative items match no connection": f"{FLOOD}{DRAWN}{RUN} WELOPEN P1 SHUT -1 -1 -1;",
    "a table goes on beyond its rates": f"{FLOOD}{TUBING} WCONPROD P1 OPEN THP 5* 50 20 1;",
    "an injector's THP of 0": f"{DRAWN}{INJECTING} WCONINJE I1 WATER OPEN BHP 2* 300 0 1;",
    "a workover outlasts WCONPROD": f"{FLOOD}{DRAWN} WECON P1 2* 0.002 2* CON; {RUN}"
    f"WECON P1 2* 0.9 2* CON; {DRAWN}",
    "WECON closes a well on a rate of 0": f"{FLOOD}{DRAWN} WECON P1 20; {RUN} WELTARG P1 ORAT 0;"
    f"{RUN} WELTARG P1 ORAT 200;",
}


@pytest.fixture(scope="module")
def comparison(tmp_path_factory):
    return Comparison(tmp_path_factory.mktemp("generated"))


def written(schedule):
    entries = (entry.strip().split(" ", 1) for entry in (WELLS + schedule + RUN).split(";")[:-1])
    return [tuple(entry) for entry in entries]


@pytest.mark.parametrize("seed", [0, 1, 3, 17, 27, 51, 56, 103, 133, 151, 168, 511, 718, 853, 1326])
def test_a_generated_deck_agrees(comparison, seed):
    verdict, _ = comparison.settled(*generated(seed))
    assert verdict.kind == "agrees", verdict


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(3589, id="a flux that turns round books no oil out of water"),
        pytest.param(3184, id="oil swings from step to step"),
        pytest.param(3467, id="drawdown dies away, in oil and water"),
        pytest.param(5792, id="a lower group's limit is slack"),
        pytest.param(5639, id="a liquid limit of 0 stops a group's gas"),
        pytest.param(3848, id="drawdown dies away, in black oil"),
    ],
)
def test_a_hard_deck_agrees_at_the_steps_of_a_study(comparison, seed):
    verdict = comparison.verdict(*generated(seed))
    assert verdict.kind == "agrees", verdict


@pytest.mark.parametrize("name", SCHEDULES)
def test_an_item_means_what_it_means_in_flow(comparison, name):
    verdict = comparison.verdict(Rock(0), written(SCHEDULES[name]))
    assert verdict.kind == "agrees", verdict


@pytest.mark.parametrize(
    ("rock", "schedule", "cause"),
    [
        (0, "WCONPROD P1 OPEN BHP 5* 280;", "closed P1, as it had no drawdown"),
        (1, "WCONPROD P1 OPEN BHP 5* 280;", "closed P1, as it had no drawdown"),
        (0, DRAWN + RUN + "WECON P1 9000;", "closed P1, as it fell below a least rate"),
        (1, DRAWN + RUN + "WECON P1 3* 10 1* WELL;", "closed P1, as it passed a highest ratio"),
        (1, DRAWN + RUN + "WECON P1 3* 10 1* CON;", "closed completions of P1"),
    ],
)
def test_a_well_that_closes_is_named_and_gives_what_it_gives_on_flow(
    comparison, rock, schedule, cause
):
    verdict, _ = comparison.settled(Rock(rock), written(FLOOD + schedule))
    assert verdict.kind == "agrees", verdict
    assert any(cause in warning for warning in verdict.warnings)


@pytest.mark.parametrize("limits", ["9000", "3* 10 1* WELL"])
def test_a_well_that_closes_early_in_a_long_report_step_stays_closed(comparison, limits):
    verdict = comparison.verdict(Rock(1), written(f"{FLOOD}{DRAWN} WECON P1 {limits};"), steps=4)
    assert abs(verdict.misses["FOPT"]) < 0.01


def test_weltarg_stops_a_dry_well_by_its_liquid(comparison):
    verdict = comparison.verdict(Rock(1), written(f"{FLOOD}{DRAWN} WELTARG P1 LRAT 0;"))
    assert verdict.kind == "agrees", verdict


def test_a_difference_is_shrunk_to_the_entries_that_cause_it(comparison, monkeypatch):
    def differs_with_wefac(self, rock, entries, steps):
        return Verdict("differs" if ("WEFAC", "P1 0.5") in entries else "agrees")

    monkeypatch.setattr(Comparison, "verdict", differs_with_wefac)
    entries = written(FLOOD + "WEFAC P1 0.5;" + DRAWN)
    assert comparison.shrunk(Rock(0), entries) == [("WEFAC", "P1 0.5"), ("TSTEP", "4*30")]
