from dataclasses import replace

import pytest

from tests.small_field import DECK, small_study
from tests.small_history import FORECAST
from tests.study.generated_histories import faults
from trustwell import InputError, evaluate
from trustwell.deck.edit import apply_scenario
from trustwell.study.case import open_case

pytestmark = pytest.mark.usefixtures("flow")


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5, 7, 9, 23, 37])
def test_an_export_keeps_the_history_and_each_capacity(tmp_path, seed):
    assert faults(seed, tmp_path, ["builtin"]) == []


@pytest.mark.parametrize("simulator", ["builtin", "flow"])
@pytest.mark.parametrize(
    ("own", "rates"),
    [
        ("FIELD LRAT 3* 60 RATE", (90, 60)),
        ("FIELD LRAT 3* 200 RATE", (90, 90)),
        ("FIELD LRAT 5 2* 200 NONE", (90, 90)),
        ("G LRAT 3* 200 RATE NO", (90, 90)),
    ],
)
def test_the_tighter_of_the_decks_limit_and_the_capacity_holds(tmp_path, simulator, own, rates):
    text = FORECAST.replace("2*100 /\nEND", f"100 /\nGCONPROD\n {own} /\n/\nTSTEP\n 100 /\nEND")
    study = small_study(tmp_path, text, wells=[], capacity={"liquid_production": 90})
    [curves] = evaluate(study, simulator).curves
    assert [curves.at("FLPR", day) for day in (200, 300, 400)] == pytest.approx([330, *rates], 0.01)


def test_a_capacity_that_the_targets_keep_leaves_the_deck_as_it_is(tmp_path):
    case = open_case(small_study(tmp_path, capacity={"water_injection": 400}))
    scenario = case.scenario()
    held, free = (
        apply_scenario(case.model.deck, s) for s in (scenario, replace(scenario, capacity={}))
    )
    assert held.fingerprint == free.fingerprint


@pytest.mark.parametrize(
    ("text", "changes", "cause"),
    [
        (FORECAST, {"schedule": {"forecast_from": 0}}, "P1, which is on observed rates"),
        (DECK.replace("TSTEP", "GCONPROD\n FIELD ORAT 9 9 2* WELL /\n/\nTSTEP"), {}, "by WELL"),
        (DECK.replace("TSTEP", "GCONPROD\n FIELD RESV 11* 99 /\n/\nTSTEP"), {}, "reservoir rate"),
        (
            DECK.replace("TSTEP", "GCONPROD\n G ORAT 99 /\n/\nWGRUPCON\n P1 NO /\n/\nTSTEP"),
            {},
            "P1 is exempt from the limits of G",
        ),
    ],
    ids=["observed", "procedure", "reservoir rate", "exempt"],
)
def test_a_capacity_that_no_simulator_would_keep_is_refused(tmp_path, text, changes, cause):
    with pytest.raises(InputError, match=cause):
        evaluate(small_study(tmp_path, text, capacity={"liquid_production": 90}, **changes))
