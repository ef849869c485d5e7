"""The shortest study against the same wells typed into the deck, on plain Flow."""

import numpy as np
import pytest

from tests.small_field import DECK, RESERVOIR, plain_flow, small_study, write
from tests.small_history import FORECAST, HISTORY
from trustwell import InputError, evaluate, export_study, forecast
from trustwell.deck.history import end_of_history
from trustwell.deck.reader import read_deck
from trustwell.deck.timeline import step_ends
from trustwell.search.search_space import SearchSpace
from trustwell.study.case import open_case
from trustwell.study.new_well import new_well

pytestmark = pytest.mark.usefixtures("flow")
NEW = {"name": "NEW", "role": "producer", "path": [[125, 275]]}
P1 = {"name": "P1", "role": "producer"}
GROUPED = FORECAST.replace("WCONINJE", "GCONPROD\n 'G' 'LRAT' 3* 380 'RATE' /\n/\nWCONINJE")
DRY_GAS = (
    RESERVOIR[: RESERVOIR.index("PVDO")].replace("OIL\n", "GAS\n")
    + """\
PVDG
 20 0.06 0.012
 200 0.006 0.02
 400 0.004 0.03 /
ROCK
 200 4e-5 /
DENSITY
 820 1020 1 /
SWFN
 0.2 0 0
 1 1 0 /
SGFN
 0 0 0
 0.8 1 0 /
SOLUTION
EQUIL
 2000 200 2500 0 2500 0 /
SCHEDULE
WELSPECS
 P1 G 8 8 1* GAS /
/
COMPDAT
 P1 8 8 1 2 OPEN 2* 0.2 /
/
WCONHIST
 P1 OPEN RESV 0 0.5 1e5 /
/
TSTEP
 4*50 /
"""
)


def by_hand(folder, text):
    text = text.replace("FOPT\n", "FOPT\nWBHP\n/\n").replace("2 2 1 2 /", "3 2 1 3 /")
    return plain_flow(write(folder / "hand/A.DATA", text))


def study_of(folder, text, *wells, **changes):
    return small_study(folder, text, wells=wells, **{"schedule": {"max_step_days": 100}} | changes)


def test_a_new_well_opens_with_the_forecast_in_its_neighbours_group_and_limit(tmp_path):
    typed = "WELSPECS\n NEW G 3 6 1* OIL /\n/\nCOMPDAT\n NEW 3 6 1 2 OPEN 2* 0.2 /\n/\n"
    typed += "WCONPROD\n NEW OPEN LRAT 3* 900 1* 170 /\n/\nGCONPROD"
    expected = by_hand(tmp_path, GROUPED.replace("GCONPROD", typed))
    result = evaluate(study_of(tmp_path, GROUPED, NEW | {"liquid_rate": 900}), "flow")
    assert result.totals["FOPT"] == pytest.approx(expected.last_value("FOPT"), rel=1e-3)
    assert "NEW takes opens = 2020-07-19, group = G, bhp = 170" in result.notes[0]


def test_a_drawn_well_and_a_typed_one_take_the_same(tmp_path):
    study = study_of(tmp_path, GROUPED, NEW)
    case = open_case(study)
    drawn = new_well(study.changed(wells=[]), case.model, "producer", ((125, 275),))
    assert drawn.changed(name="NEW", optimize=False, radius=None) == case.study.wells[0]


def test_a_later_control_keeps_the_pressure_limit_before_it(tmp_path):
    injector = NEW | {"role": "injector", "controls": [{"day": 300, "water_rate": 1e5}]}
    [curves] = evaluate(study_of(tmp_path, FORECAST, injector | {"water_rate": 10})).curves
    assert curves.vectors["WBHP:NEW"].max() == pytest.approx(400)


@pytest.mark.parametrize(
    ("well", "changes", "key", "advice"),
    [
        (P1 | {"path": [[125, 275]]}, {}, "wells.0.path", "a well with a new name"),
        (P1 | {"path": [[375, 375]], "optimize": True}, {}, "wells.0.optimize", "new name"),
        (P1 | {"bhp": 150}, {}, "wells.0.bhp", "controls = [{ day = 200, bhp = 150 }]"),
        (P1 | {"controls": [{"day": 90, "shut": True}]}, {}, "wells.0.controls", "day = 200"),
        (P1 | {"vary": {"bhp": [1, 9]}, "vary_from": [0]}, {}, "wells.0.vary_from", "day 200"),
        (P1 | {"group": "OTHER"}, {}, "wells.0.group", "WELSPECS"),
        (NEW | {"opens": 100}, {}, "wells.0.opens", "Leave `opens` out"),
        (NEW | {"vary": {"opens": [0, 300]}}, {}, "wells.0.vary", "vary.opens"),
        (NEW, {"drilling": {"begins": 0, "days_per_well": 9}}, "drilling.begins", "begins"),
        (NEW, {"undrilled": ["I1"]}, "undrilled", "shut = true"),
        (NEW, {"schedule": {"days": 200}}, "schedule.days", "end on day 2025"),
    ],
)
def test_a_change_to_the_past_is_refused_with_what_was_meant(tmp_path, well, changes, key, advice):
    with pytest.raises(InputError, match="forecast_from = 0") as refusal:
        evaluate(study_of(tmp_path, FORECAST, well, **changes))
    assert refusal.value.key == key and advice in refusal.value.cause


def test_hindsight_is_allowed_on_request(tmp_path):
    study = study_of(tmp_path, FORECAST, P1 | {"oil_rate": 10}, schedule={"forecast_from": 0})
    assert evaluate(study).totals["FOPT"] == pytest.approx(10 * 400)


def test_controls_for_another_well_do_not_end_the_history(tmp_path):
    other = "WELSPECS\n P2 G 4 4 1* OIL /\n/\nWCONPROD\n P2 SHUT BHP 5* 99 /\n/\nTSTEP"
    assert (
        end_of_history(read_deck(write(tmp_path / "A.DATA", HISTORY.replace("TSTEP", other))))
        == 200
    )


@pytest.mark.parametrize(("given", "today"), [(None, 200), (0, 0), ("2020-10-27", 300)])
@pytest.mark.parametrize("simulator", ["builtin", "flow"])
def test_money_counts_from_the_valuation_date(tmp_path, simulator, given, today):
    controls = [{"day": 200, "oil_rate": 50}]
    npv = {"oil_price": 3, "discount_rate": 0.2, "valuation_date": given}
    text = FORECAST.replace("'LRAT' 330", "'ORAT' 80")
    study = study_of(
        tmp_path, text, P1 | {"controls": controls}, objective={"npv": npv}, schedule={}
    )
    days = np.arange(today, 400) + 0.5
    expected = 3 * np.where(days < 200, 80, 50) @ 1.2 ** -((days - today) / 365.25)
    assert evaluate(study, simulator).objective == pytest.approx(expected, rel=1e-4)


def test_a_history_alone_is_still_evaluated(tmp_path):
    result = evaluate(study_of(tmp_path, HISTORY, objective={"npv": {"oil_price": 1}}, schedule={}))
    assert result.totals["FOPT"] > result.objective == 0
    assert "no money counts" in result.notes[0]


def test_the_forecast_has_steps_of_a_200th_of_its_own_length(tmp_path):
    text = FORECAST.replace("2*100", "2*3000", 1).replace("2*100", "2*200")
    deck = read_deck(export_study(study_of(tmp_path, text, schedule={}), tmp_path / "out"))
    ends = np.array([day for _, days in step_ends(deck) for day in days])
    steps = np.diff(ends, prepend=0)
    assert steps[ends <= 6000].max() == pytest.approx(6400 / 200, rel=0.01)
    assert steps[ends > 6000].max() == pytest.approx(400 / 200)


def test_a_forecast_goes_on_from_each_wells_own_flowing_pressure(tmp_path):
    text = HISTORY.replace("'OPEN' 400", "'OPEN' 360").replace("2*100", "100*2")
    flowing = by_hand(tmp_path, text).last_value("WBHP:P1")
    study = study_of(tmp_path, text, schedule={"days": 300, "max_step_days": 10})
    producer = forecast(study).wells[0].controls[0]
    assert flowing < 0.6 * 200
    assert flowing - 15 < producer.bhp < flowing and producer.liquid_rate == 330
    unasked = evaluate(study)
    assert unasked.totals == evaluate(forecast(study)).totals
    assert unasked.curves[0].vectors["WBHP:P1"].min() >= producer.bhp - 1e-6
    assert unasked.curves[0].at("FLPR", 205) == pytest.approx(330)


def test_observed_rates_do_not_run_on_until_a_later_control(tmp_path):
    later = P1 | {"controls": [{"day": 900, "shut": True}]}
    case = open_case(study_of(tmp_path, HISTORY, later, schedule={"days": 1000}))
    assert [(c.day, c.shut) for c in case.study.wells[0].controls] == [(200, False), (900, True)]


def test_a_gas_well_goes_on_at_its_gas_rate_and_the_gas_counts(tmp_path):
    result = evaluate(study_of(tmp_path, DRY_GAS, schedule={"days": 220, "max_step_days": 10}))
    assert result.curves[0].at("FGPR") == pytest.approx(1e5)
    assert result.objective == result.totals["FGPT"]


@pytest.mark.parametrize(
    "vary",
    [{"bhp": [100, 190]}, {"oil_rate": [10, 500]}, {"liquid_rate": [10, 900]}],
    ids=lambda vary: next(iter(vary)),
)
def test_a_freed_control_starts_as_the_deck_has_it(tmp_path, vary):
    later = "TSTEP\n 100 /\nWCONPROD\n P1 OPEN ORAT 60 4* 150 /\n/\nTSTEP\n 3*100 /\n"
    text = DECK.replace("'BHP' 5* 170", "'ORAT' 100 4* 170").replace("TSTEP\n 4*100 /\n", later)
    study = study_of(tmp_path, text, P1 | {"vary": vary})
    space = SearchSpace(open_case(study))
    start = study.with_decisions(space.decisions(space.problem.start))
    exported = plain_flow(export_study(start, tmp_path / "out")).last_value("FOPT")
    for oil in (evaluate(study).totals["FOPT"], evaluate(start).totals["FOPT"], exported):
        assert oil == pytest.approx(100 * 100 + 60 * 300)


def test_a_pressure_leaves_the_decks_rate_unless_it_is_to_replace_it(tmp_path):
    text = DECK.replace("'BHP' 5* 170", "'ORAT' 100 4* 170")
    kept, lifted = (
        evaluate(study_of(tmp_path, text, P1 | {"bhp": 150, "keeps_targets": keeps})).totals["FOPT"]
        for keeps in (None, False)
    )
    on_pressure = by_hand(tmp_path, DECK.replace("5* 170", "5* 150").replace("4*100", "200*2"))
    assert (kept, lifted) == pytest.approx((100 * 400, on_pressure.last_value("FOPT")), rel=0.01)


def test_a_rate_for_a_well_on_a_pressure_target_keeps_that_as_its_limit(tmp_path):
    [curves] = evaluate(study_of(tmp_path, DECK, P1 | {"liquid_rate": 1e5})).curves
    assert curves.vectors["WBHP:P1"].min() == pytest.approx(170)


@pytest.mark.parametrize("simulator", ["builtin", "flow"])
def test_running_costs_end_when_the_deck_shuts_the_well(tmp_path, simulator):
    text = DECK.replace("4*100 /", "100 /\nWELOPEN\n P1 SHUT /\n/\nTSTEP\n 300 /")
    study = study_of(tmp_path, text, P1 | {"bhp": 170}, objective={"npv": {"running_cost": 7}})
    assert evaluate(study, simulator).objective == pytest.approx(-7 * 100)


def test_prices_by_year_are_years_unless_they_could_be_days(tmp_path):
    def value(price, **schedule):
        objective = {"npv": {"oil_price": price}}
        return evaluate(study_of(tmp_path, DECK, objective=objective, schedule=schedule)).objective

    assert value({"2020": 4, "2021": 1}) == value({"2020-01-01": 4, "2021-01-01": 1})
    with pytest.raises(InputError, match="2020 could be a year or a day; write 2020-01-01"):
        value({"2020": 4, "2021": 1}, days=3000)


def test_a_deck_well_can_be_converted_when_the_forecast_begins(tmp_path):
    controls = [{"day": 200, "water_rate": 5}]
    study = study_of(tmp_path, FORECAST, P1 | {"role": "injector", "controls": controls})
    [curves] = evaluate(study.changed(wells=[*study.wells, NEW]), "flow").curves
    assert curves.at("WWIT:P1") == pytest.approx(5 * 200, rel=1e-3)
    assert curves.at("WOPT:P1") == curves.at("WOPT:P1", 200) > 0
