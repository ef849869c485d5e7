import json
from datetime import date

import numpy as np
import pytest

from tests.small_field import DECK, write
from trustwell import InputError, load_study
from trustwell.cli import main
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
    assert (study.platforms, study.objective) == (by_hand.platforms, by_hand.objective)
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
