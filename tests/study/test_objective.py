import numpy as np
import pytest

from tests.small_field import DECK, NEW_WELL, small_study, write
from trustwell import InputError, evaluate
from trustwell.deck.reader import read_deck
from trustwell.simulators.protocol import Curves
from trustwell.study.objective import WellLife, combined, value_of
from trustwell.study.schema import Objective


def test_npv_agrees_with_a_sum_worked_by_hand(tmp_path):
    totals = {"FOPT": [1000, 1600], "FGPT": [50, 90], "FWPT": [100, 500], "FWIT": [900, 1800]}
    curves = Curves(np.array([730.5, 1461]), {k: np.array(v, float) for k, v in totals.items()})
    economics = {
        "oil_price": 400,
        "gas_price": 2,
        "water_production_cost": 10,
        "water_injection_cost": 5,
        "discount_rate": 0.1,
        "well_cost": 20_000,
        "length_cost": 30,
    }
    # Two steps of two years, paid after one year and after three:
    #   400,000 + 100 − 1,000 − 4,500 = 394,600;  / 1.1   = 358,727.27
    #   240,000 +  80 − 4,000 − 4,500 = 231,580;  / 1.331 = 173,989.48
    # A well of 100 m at once, 23,000; one of 140 m after two years, 24,200 / 1.21 = 20,000.
    deck = read_deck(write(tmp_path / "A.DATA", DECK))
    value = value_of(
        Objective(npv=economics), curves, deck, [WellLife(0, 100), WellLife(730.5, 140)]
    )
    assert value == pytest.approx(358_727.27 + 173_989.48 - 23_000 - 20_000, abs=0.01)


@pytest.mark.parametrize(
    ("risk", "level", "sense", "expected"),
    [
        ("mean", 10, "maximize", 40),
        ("percentile", 25, "maximize", 20),
        ("percentile", 25, "minimize", 40),
        ("cvar", 40, "maximize", 15),
        ("cvar", 30, "minimize", (100 + 0.5 * 40) / 1.5),
    ],
)
def test_risk_measures_count_from_the_bad_end(risk, level, sense, expected):
    objective = Objective(risk=risk, level=level, sense=sense)
    assert combined(objective, [30, 10, 100, 20, 40]) == pytest.approx(expected)


@pytest.mark.parametrize("simulator", ["flow", "builtin"])
def test_a_well_on_rate_control_earns_what_its_rate_says(tmp_path, flow, simulator):
    well = {**NEW_WELL, "bhp": 20, "oil_rate": 10, "opens": "2020-01-31"}
    well["controls"] = [{"day": 130, "oil_rate": 20, "bhp": 20}, {"day": 230, "shut": True}]
    objective = {"weights": {"WOPT:new@77": 1, "WOPT:NEW": 100}, "npv": {"length_cost": 2}}
    result = evaluate(small_study(tmp_path, wells=[well], objective=objective), simulator)
    length = 2003 + np.linalg.norm([130, 70, 13])
    assert result.objective == pytest.approx(470 + 100 * 3000 - 2 * length, rel=2e-4)


@pytest.mark.parametrize(
    ("changes", "key", "cause"),
    [
        ({"wells": [{**NEW_WELL, "opens": 500}]}, "wells.0.opens", "outside days 0 to 400"),
        ({"wells": [{**NEW_WELL, "name": "I1", "bhp": None}]}, "wells.0.role", "give it a rate"),
        ({"wells": [{**NEW_WELL, "path": [[900, 900]]}]}, "wells.0.path", "no connection"),
        ({"objective": {"weights": {"WOPT:X": 1}}}, "objective.weights", "no such well"),
        ({"objective": {"weights": {"FOPT@401": 1}}}, "objective.weights", "days 0 to 400"),
        ({"objective": {"npv": {"gas_price": 1}}}, "objective.npv.gas_price", "no GAS"),
    ],
)
def test_a_study_that_does_not_fit_its_deck_is_refused_by_key(tmp_path, flow, changes, key, cause):
    with pytest.raises(InputError, match=cause) as caught:
        evaluate(small_study(tmp_path, **changes))
    assert caught.value.key == key
