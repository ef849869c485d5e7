"""The study's controls, against plain Flow on the same schedule typed by hand; and refusals."""

import json
import re
from datetime import date

import numpy as np
import pytest

from tests.small_field import DECK, RESERVOIR, WELLS, plain_flow, small_study, write
from trustwell import InputError, evaluate, export_study, forecast, load_study, run
from trustwell.cli import main
from trustwell.simulators.protocol import Curves
from trustwell.study.case import open_case

pytestmark = pytest.mark.usefixtures("flow")
HEAD = RESERVOIR.replace("UNIFOUT\n", "UNIFOUT\nWSEGDIMS\n 1 3 1 /\n") + "FWPT\nFWIT\nSCHEDULE\n"
TUBING = """\
VFPPROD
 2 2005 LIQ WCT GOR THP GRAT METRIC BHP /
 10 1010 /
 10 100 /
 0 /
 0 /
 0 /
 1 1 1 1 110 160 /
 2 1 1 1 200 250 /
"""
"""BHP = THP + 100 + (rate − 10) / 20."""
SEGMENTS = """\
WELSEGS
 P1 2000 0 1* INC HFA /
 2 3 1 1 10 10 0.2 1E-4 /
/
COMPSEGS
 P1 /
 8 8 1 1 0 10 /
 8 8 2 1 10 20 /
/
"""
HALF = "TSTEP\n 4*50 /\n"
HISTORY = WELLS[: WELLS.index("WCONPROD")] + (
    "WCONHIST\n P1 OPEN LRAT 200 0 /\n/\nWCONINJH\n I1 WATER OPEN 250 /\n/\nTSTEP\n 2*50 /\n"
    "WCONHIST\n P1 OPEN LRAT 290 10 /\n/\nWCONINJH\n I1 WATER OPEN 360 /\n/\nTSTEP\n 2*50 /\n"
)


def with_gas(text):
    tables = "PVDG\n 20 0.05 0.013\n 200 0.005 0.02\n 600 0.003 0.04 /\n"
    tables += "SGOF\n 0 0 0.9 0\n 0.3 0.2 0.2 0\n 0.79 0.9 0 0 /\n"
    text = text.replace("WATER\n", "WATER\nGAS\nVFPPDIMS\n 2 2 1 1 1 2 /\n", 1)
    return text.replace("PROPS\n", "PROPS\n" + tables).replace("2500 0 /", "2500 0 1000 0 /")


def assert_like(summary, by_hand):
    for key in ("FOPT", "FWPT", "FWIT"):
        assert summary.last_value(key) == pytest.approx(by_hand.last_value(key), 1e-4, 1)


def test_a_multi_segment_well_changes_its_controls_without_a_path(tmp_path):
    start = HEAD + WELLS + SEGMENTS + HALF
    typed = "WCONPROD\n P1 OPEN LRAT 3* 150 1* 120 /\n/\n"
    change = {"day": 200, "liquid_rate": 150, "bhp": 120}
    wells = [{"name": "P1", "role": "producer", "controls": [change]}]
    deck = export_study(small_study(tmp_path, start + HALF, wells=wells), tmp_path / "out")
    summary = plain_flow(deck)
    assert_like(summary, plain_flow(write(tmp_path / "hand/A.DATA", start + typed + HALF)))
    assert summary.last_value("FOPR") + summary.last_value("FWPR") == pytest.approx(150)
    assert "COMPDAT" not in deck.with_name("wells.inc").read_text()


def test_gas_rates_and_a_tubing_head_pressure_hold_on_both_simulators(tmp_path):
    text = with_gas(HEAD) + TUBING + WELLS + HALF
    wells = [
        {"name": "P1", "role": "producer", "gas_rate": 3000, "bhp": 170},
        {"name": "T", "role": "producer", "path": [[75, 325]], "thp": 80, "vfp_table": 2},
        {"name": "G", "role": "injector", "injects": "gas", "path": [[325, 325]], "gas_rate": 8000},
    ]
    for simulator in ("flow", "builtin"):
        (curves,) = evaluate(small_study(tmp_path, text, wells=wells), simulator).curves
        assert curves.at("WGPR:P1") == pytest.approx(3000, rel=1e-2)
        assert curves.at("WGIT:G") == pytest.approx(200 * 8000, rel=1e-3)
        rate, pressure = curves.at("WOPR:T", 50), curves.at("WBHP:T", 50)
        assert rate > 50 and pressure == pytest.approx(180 + (rate - 10) / 20, rel=1e-3)


def test_a_history_is_continued_at_its_last_rates_in_one_step(tmp_path, capsys):
    deck, file = write(tmp_path / "deck/H.DATA", HEAD + HISTORY), tmp_path / "forecast.toml"
    command = ["forecast", str(deck), "--out", str(file), "--days", "200", "--json"]
    assert main([*command, "--producer-bhp", "185", "--injector-bhp", "230"]) == 0
    told = json.loads(capsys.readouterr().out)["wells"]
    assert told[0] == {"name": "P1", "day": 200, "liquid_rate": 300, "bhp": 185}
    study = load_study(file, ["schedule.max_step_days=50"])
    typed = "WCONPROD\n P1 OPEN LRAT 3* 300 1* 185 /\n/\n"
    typed += "WCONINJE\n I1 WATER OPEN RATE 360 1* 230 /\n/\n"
    by_hand = plain_flow(write(tmp_path / "hand/A.DATA", HEAD + HISTORY + typed + HALF))
    assert_like(plain_flow(export_study(study, tmp_path / "out")), by_hand)
    with pytest.raises(InputError, match="nothing to continue"):
        forecast(study)
    assert main(command) == 2


def test_prices_by_date_and_the_costs_of_a_rigs_wells_follow_the_formula(tmp_path):
    wells = [
        {"name": "A", "role": "producer", "path": [[75, 325]], "bhp": 170},
        {"name": "B", "role": "producer", "path": [[325, 75]], "bhp": 170},
        {"name": "P1", "role": "producer", "controls": [{"day": 300, "shut": True}]},
    ]
    npv = {
        "oil_price": {date(2020, 1, 1): 10, date(2020, 7, 19): 30},
        "well_cost": {0: 1000, 150: 4000},
        "running_cost": 2,
        "discount_rate": 0.1,
    }
    rig = {"begins": date(2020, 4, 10), "days_per_well": 80}
    case = open_case(small_study(tmp_path, wells=wells, drilling=rig, objective={"npv": npv}))
    assert 200 in case.scenario().report_days

    def discount(days):
        return 1.1 ** -(np.asarray(days) / 365.25)

    days = np.arange(1.0, 401)
    income = 5 * np.where(days <= 200, 10, 30) @ discount(days - 0.5)
    on_stream = 1 * (days > 100) + (days > 180) + (days <= 300)
    costs = [1000, 4000] @ discount([100, 180]) + 2 * on_stream @ discount(days - 0.5)
    vectors = {"FOPT": 5 * days, "WOPR:P1": 1.0 * (days <= 300)}
    assert case.value(Curves(days, vectors)) == pytest.approx(income - costs)


NEW = '[[wells]]\nname = "A"\nrole = "producer"\npath = [[75, 325]]\nbhp = 170\n'
SECOND = NEW.replace('"A"', '"B"').replace("75, 325", "325, 75")
VARIED = "vary = { bhp = [100, 190] }\n"
CLASSIC = '[optimizer]\nmethod = "classic"\n'


@pytest.mark.parametrize(
    ("text", "key", "cause"),
    [
        (NEW + "vary = { bhp = [190, 100] }", "wells.0.vary.bhp", "least value comes first"),
        (NEW + "vary = { opens = [200, 2020-02-01] }", "wells.0.vary.opens", "latest day before"),
        (NEW + "vary = { opens = [0, 500] }", "wells.0.vary.opens", "outside days 0 to 400"),
        (NEW + VARIED + "vary_from = [0, 400]", "wells.0.vary_from", "ends on day 400"),
        (NEW + VARIED + "vary_from = [90, 30]", "wells.0.vary_from", "must increase"),
        (NEW + VARIED + "thp = 20", "wells.0.thp", "needs a vfp_table"),
        (NEW + "vary = { gas_rate = [0, 9] }", "wells.0.vary.gas_rate", "no GAS"),
        (NEW + SECOND + "[drilling]\ndays_per_well = 400", "drilling.days_per_well", "too slow"),
        (NEW + "optional = true\n" + CLASSIC, "wells.0.optional", "classic"),
        (
            NEW + SECOND + CLASSIC + "[drilling]\ndays_per_well = 9\nfree_order = true",
            "drilling.free_order",
            "classic",
        ),
        (NEW + '[objective.npv]\noil_price = { "May" = 3 }', "objective.npv.oil_price", "no date"),
    ],
)
def test_what_cannot_be_done_is_refused_by_its_key_and_line(tmp_path, capsys, text, key, cause):
    write(tmp_path / "SMALL.DATA", DECK)
    file = write(tmp_path / "study.toml", f'deck = "SMALL.DATA"\n{text}\n')
    assert main(["run", str(file), "--out", str(tmp_path / "run")]) == 2
    message = capsys.readouterr().err
    line = int(re.search(r"study.toml, line (\d+)", message)[1])
    assert f"{key}: " in message and cause in message
    assert f"{key.rpartition('.')[2]} = " in file.read_text().splitlines()[line - 1]


def test_the_classic_method_takes_rates(tmp_path):
    injector = {"name": "I1", "role": "injector", "vary": {"water_rate": [100, 700]}}
    optimizer = {"method": "classic", "max_simulations": 10}
    study = small_study(
        tmp_path, wells=[injector], objective={"weights": {"FWIT": 1}}, optimizer=optimizer
    )
    result = run(study, tmp_path / "run", simulator="builtin", workers=1)
    assert result.initial_objective == pytest.approx(400 * 400, rel=1e-3)
    assert result.decisions["I1"].controls[0].water_rate == 700
    assert main(["report", str(tmp_path / "run"), "--out", str(tmp_path / "report.html")]) == 0
    page = (tmp_path / "report.html").read_text()
    assert "I1 water rate (Sm³/day)" in page and "Oil left" in page and "Radius (m)" not in page
