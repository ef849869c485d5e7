import json
import re
from datetime import date
from textwrap import indent

import numpy as np
import pytest

from tests.small_field import DECK, write
from trustwell import InputError, load_study
from trustwell.cli import main
from trustwell.reservoir.curves import Curves
from trustwell.study.case import open_case
from trustwell.study.importers.everest import import_experiment

GUESSES = {
    **{"p1_x": 100, "p1_y": 100, "p1_z": 2004, "p2_a": 0.5, "p2_b": 0.05, "p2_c": 0.25},
    **{"p3_x": 300, "p3_y": 100, "p3_z": 2012},
}
CONTROLS = "".join(
    f"  - name: {name}\n    variables: [{{name: W1, initial_guess: {guess}}}]\n"
    + "    enabled: false\n" * name.endswith("z")
    for name, guess in GUESSES.items()
)
FILES = {
    "model/experiment.yml": f"""\
definitions: {{inputs: "r{{{{configpath}}}}/../input"}}
controls:
{CONTROLS}  - {{name: rates, variables: []}}
install_data: [{{source: "r{{{{inputs}}}}", target: files}}]
objective_functions: [{{name: npv}}, {{name: rf}}]
input_constraints: [{{upper_bound: 1}}]
forward_model:
  - well_trajectory -c files/wells.yml
  - schmerge -s a.sch
  - npv -c files/prices.yml -i files/dates.json
""",
    "input/wells.yml": """\
connections:
  formations_file: ./files/zones.lyr
  perforations:
    - {well: W1, formations: [1], static: [{key: PERMX, min: 10}]}
platforms: [{name: P, x: -900, y: 100, k: 250}]
wells: [{name: W1, phase: OIL, group: G, skin: 2, dogleg: 5, cost: 2e6, platform: P}]
npv_input_file: prices.yml
""",
    "input/zones.lyr": "-- Zones\n'Upper sand' 1\n'Lower sand' 2 - 2\n",
    "input/prices.yml": """\
prices:
  FOPT: [{date: 2020-01-01, value: 400}, {date: 2020-07-01, value: 300}]
  FWPT: [{date: 2020-01-01, value: -7}]
""",
    "input/dates.json": '[\n\t{"name": "W1", "readydate": "2020-03-01"}\n]',
}


def project(folder, old="", new=""):
    for name, text in FILES.items():
        write(folder / name, text.replace(old, new))
    return folder / "model/experiment.yml", write(folder / "deck/SMALL.DATA", DECK)


def test_a_configuration_becomes_a_study_with_a_list_of_what_is_left(flow, tmp_path, capsys):
    config, deck = project(tmp_path)
    out = tmp_path / "study.toml"
    command = ["import-everest", str(config), "--deck", str(deck), "--out", str(out), "--json"]
    assert main(command) == 0
    left = " ".join(json.loads(capsys.readouterr().out)["left"])
    for word in ("control rates", "job schmerge", "objective rf", "input_constraints", "a guess"):
        assert word in left
    assert "does not yet fit" not in left
    study = load_study(out)
    (well,), (platform,), npv = study.wells, study.platforms, study.objective.npv
    assert well.path == ((100, 100, 2004), (200, 90, 2010), (300, 100, 2012))
    assert (well.role, well.group, well.skin, well.opens) == ("producer", "G", 2, date(2020, 3, 1))
    assert well.optimize and not {"heel.z", "toe.z"} & set(well.free)
    assert (well.perforate.layers, well.perforate.properties) == ((2, 2), {"PERMX": (10, np.inf)})
    assert (platform.position, platform.kick_off, study.constraints.dogleg) == ((-900, 100), 250, 5)
    assert (npv.water_production_cost, npv.length_cost) == (7, 2000)
    assert list(dict(npv.oil_price).values()) == [400, 300]
    assert main(command) == 2


@pytest.mark.parametrize(
    ("old", "new", "file", "cause"),
    [
        ("name: p3_y", "name: other", "experiment.yml", "no p3_y for the well W1"),
        ("phase: OIL", "phase: [", "wells.yml", "not plain YAML"),
        ("dogleg: 5", "dogleg: five", "wells.yml", "dogleg should be a number"),
        ("formations: [1]", "formations: [2]", "wells.yml", "from 0 to 1"),
        ("2 - 2", "two", "zones.lyr", "a formation reads"),
        ("2020-03-01", "March", "dates.json", "should be a date"),
    ],
)
def test_a_bad_configuration_is_refused_with_file_and_line(flow, tmp_path, old, new, file, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        import_experiment(*project(tmp_path, old, new))
    assert refusal.value.file.name == file and refusal.value.line


def test_everests_tutorial_gives_the_wells_of_the_study_written_by_hand(flow, reference):
    by_hand = load_study(reference / "cases/drogon-platform.toml")
    study, _ = import_experiment(reference / "data/everest-trajectory", by_hand.deck)
    # Everest discounts to the job's start date, and the study by hand to the deck's.
    npv = by_hand.objective.npv.changed(valuation_date=date(2023, 1, 1))
    assert (study.platforms, study.objective.npv) == (by_hand.platforms, npv)
    assert (study.coordinates, study.constraints.dogleg) == ("map", 4)
    keys = {"name", "role", "platform", "perforate", "radius", "optimize", "opens"}
    for well, other in zip(study.wells, by_hand.wells, strict=True):
        assert well.model_dump(include=keys) == other.model_dump(include=keys)
        assert np.array(well.path) == pytest.approx(np.array(other.path), abs=0.051)
    # The study by hand has its bends rounded to a decimetre.
    cases = open_case(study.with_paths(by_hand.paths)), open_case(by_hand)
    for well, other in zip(*(case.scenario().wells for case in cases), strict=True):
        assert well.connections.cells.tolist() == other.connections.cells.tolist()
        assert well.connections.factor == pytest.approx(other.connections.factor)


MONEY = """\
prices:
  FOPT: [{date: 2020-03-01, value: 60, currency: USD}, {date: 2020-09-01, value: 300}]
  FWPT: [{date: 2019-01-01, value: -7}]
  FWIT: [{date: 2019-01-01, value: -99}]
summary_keys: [FOPT, FWPT]
exchange_rates: {USD: [{date: 2020-04-01, value: 8}, {date: 2020-06-01, value: 9}]}
discount_rates: [{date: 2018-01-01, value: 0.5}, {date: 2019-01-01, value: 0.2}]
well_costs: [{well: W1, value: 0, currency: USD}, {well: NOT_DRILLED, value: 1e9}]
multiplier: 5
"""


@pytest.mark.parametrize(
    ("flags", "start", "reference"),
    [
        ("", "2020-01-01", "2020-01-01"),
        ("-sd 2020-05-01", "2020-05-01", "2020-05-01"),
        ("-sd 2020-05-01 --ref-date=2020-02-01", "2020-05-01", "2020-02-01"),
        ("-rd 2015-01-01", "2020-01-01", "2015-01-01"),
    ],
)
def test_the_value_is_that_of_everests_daily_sum(flow, tmp_path, flags, start, reference):
    config, deck = project(tmp_path, "dates.json", f"dates.json -der 1.5 --multi 2 {flags}")
    write(tmp_path / "input/prices.yml", MONEY)
    study, left = import_experiment(config, deck)
    assert not [text for text in left if "prices.yml" in text or "discount rate" in text]
    case, days = open_case(study), np.arange(1.0, 401)
    curves = Curves(days, {"FOPT": 500 * days, "FWPT": days**2, "FWIT": 400 * days})
    dates = np.datetime64("2020-01-01") + days.astype(int)

    def since(text):
        return dates > np.datetime64(text)

    dollar = np.select([since("2020-06-01"), since("2020-04-01")], [9, 8], 1.5)
    oil = np.select([since("2020-09-01"), since("2020-03-01")], [300 * 1.5, 60 * dollar], 0)
    cash = (500 * oil - 7 * 1.5 * (2 * days - 1)) * since(start)
    cash[dates == np.datetime64("2020-03-01")] -= 1.5 * 2000 * case.drilling()[0].length
    years = (dates - np.datetime64(reference)).astype(int) / 365.25
    assert case.value(curves) == pytest.approx(2 * cash @ 1.2**-years, rel=5e-4)


def test_a_price_of_liquid_is_one_of_oil_and_of_water(flow, tmp_path):
    study, left = import_experiment(*project(tmp_path, "FWPT", "FLPT"))
    assert study.objective.npv.oil_price == {"2020-01-01": 393, "2020-07-01": 293}
    assert study.objective.npv.water_production_cost == 7
    assert not [text for text in left if "price" in text]


def test_wells_keep_their_own_costs_and_bounds(flow, tmp_path):
    config, deck = project(tmp_path, "npv_input_file: prices.yml", "")
    second = r"\1, {name: W2, initial_guess: \2, min: -1, max: 3000}"
    write(config, re.sub(r"(\{name: W1, initial_guess: ([\d.]+)\})", second, config.read_text()))
    write(tmp_path / "input/wells.yml", "wells: [{name: W1, phase: OIL}, {name: W2, phase: OIL}]")
    dates = [{"name": "W1", "readydate": "2020-03-01"}, {"name": "W2", "readydate": "2020-05-01"}]
    write(tmp_path / "input/dates.json", json.dumps(dates))
    costs = "well_costs: [{well: W1, value: 3e6}, {well: W2, value_per_km: 2e6}]\n"
    write(tmp_path / "input/prices.yml", FILES["input/prices.yml"] + costs)
    study, left = import_experiment(config, deck)
    assert study.objective.npv.well_cost == {"2020-03-01": 3e6, "2020-05-01": 0}
    assert study.objective.npv.length_cost == {"2020-03-01": 0, "2020-05-01": 2000}
    assert [well.box for well in study.wells] == [None, ((-1, 3000), (-1, 3000))]
    assert not [text for text in left if "cost" in text or "widest" in text]


def test_a_platform_may_be_given_by_controls_and_a_perturbation_as_a_share(flow, tmp_path):
    config, deck = project(tmp_path, "platforms: [{name: P, x: -900, y: 100, k: 250}]", "")
    controls = "".join(
        f"  - {{name: platform_{key}, variables: [{{name: P, initial_guess: {guess}}}]}}\n"
        for key, guess in (("x", -900), ("y", 100))
    )
    share = "min: 0\nmax: 400\nperturbation_type: relative\nperturbation_magnitude: 0.05\n"
    first = "  - name: p1_x\n"
    write(config, config.read_text().replace(first, controls + first + indent(share, "    ")))
    study, left = import_experiment(config, deck)
    assert (study.platforms[0].position, study.platforms[0].kick_off) == ((-900, 100), 0)
    assert study.optimizer.initial_radius == 2 * 0.05 * 400
    assert "perturbation" not in " ".join(left)


@pytest.mark.parametrize("level", ["[{}]", "{{<<: [{}]}}"], ids=["lists", "merges"])
def test_aliases_that_multiply_are_refused_before_they_are_expanded(tmp_path, level):
    lines = [f"a{n}: &a{n} " + level.format(", ".join([f"*a{n - 1}"] * 9)) for n in range(1, 30)]
    config = write(tmp_path / "a.yml", "\n".join(["a0: &a0 {x: 1}", *lines, "controls: *a29"]))
    with pytest.raises(InputError, match="line 7: the aliases repeat more than the limit"):
        import_experiment(config, tmp_path / "NONE.DATA")
