"""Where a cell lies on the map, going in and coming out."""

import itertools

import numpy as np
import pytest
from resdata.grid import Grid

from tests.small_field import DECK, NEW_WELL, small_study
from tests.study.test_surveyed_wells import surveyed, table_of
from trustwell.deck.map_axes import egrid_error
from trustwell.deck.reader import read_deck
from trustwell.deck.written_grid import written_reservoir
from trustwell.export.trajectories import write_surveys
from trustwell.runs.events import Started
from trustwell.runs.storage.migration import migration
from trustwell.simulators.opening import open_model, write_initial_files
from trustwell.study.case import open_case

TURNED = "MAPAXES\n 451600 6781300 452000 6781000 452300 6781400 /\n"
LEFT_HANDED = "MAPAXES\n 452000 6780000 452000 6781000 453000 6781000 /\n"
UNITS = (None, "METRES", "FEET")
CELL = 2 + 8 * 5
"""Its centre is at 125, 275 and a depth of 2005, in the unit of the grid."""


def study_with(folder, keywords, system="METRIC", **changes):
    deck = DECK.replace("METRIC", system).replace("GRID\n", f"GRID\n{keywords}", 1)
    return small_study(folder, deck, coordinates="map", **changes)


def units(of_map, of_grid):
    pairs = ("MAPUNITS", of_map), ("GRIDUNIT", of_grid)
    return "".join(f"{keyword}\n {unit} /\n" for keyword, unit in pairs if unit)


def cells(study):
    return open_case(study).scenario().wells[0].connections.cells.tolist()


@pytest.mark.parametrize(
    ("system", "of_map", "of_grid"), list(itertools.product(("METRIC", "FIELD"), UNITS, UNITS))
)
def test_a_cell_is_where_resdata_has_it(flow, tmp_path, system, of_map, of_grid):
    study = study_with(
        tmp_path, units(of_map, of_grid) + (LEFT_HANDED if of_grid else TURNED), system
    )
    write_initial_files(study.deck, tmp_path / "plain")
    theirs = Grid(str(next((tmp_path / "plain").glob("*.EGRID"))))
    centres = np.array([theirs.get_xyz(global_index=cell) for cell in range(128)])
    for reservoir in (open_model(study.deck).reservoir, written_reservoir(read_deck(study.deck))):
        ours = reservoir.grid.to_map(reservoir.grid.centres(range(128))[:, :2])
        assert ours == pytest.approx(centres[:, :2], abs=0.01)
    study = study.changed(wells=[{**NEW_WELL, "path": centres[[CELL, CELL + 2]].tolist()}])
    write_surveys(study, tmp_path)
    table, dev = (
        table_of(tmp_path / "NEW.csv"),
        np.loadtxt(tmp_path / "NEW.dev", comments=("#", "W", "-999")),
    )
    for place in ([table[key][-1] for key in ("x", "y", "depth")], dev[-1, :3]):
        assert place == pytest.approx(centres[CELL + 2], abs=0.01)
    for each in (study, *(surveyed(study, tmp_path / name) for name in ("NEW.csv", "NEW.dev"))):
        assert cells(each) == [CELL, CELL + 1, CELL + 2]


def test_eastings_in_the_unit_of_mapunits_are_converted_both_ways(flow, tmp_path):
    study = study_with(tmp_path, units("METRES", None) + TURNED, "FIELD")
    place = 452000 + 0.3048 * (125 * 0.6 - 275 * 0.8), 6781000 + 0.3048 * (125 * 0.8 + 275 * 0.6)
    rows = "".join(f"{place[0]},{place[1]},{depth}\n" for depth in (2001, 2009))
    (tmp_path / "well.csv").write_text(f"X (m),Y (m),TVDSS (ft)\n{rows}")
    study = surveyed(study, tmp_path / "well.csv")
    assert cells(study) == [CELL] and "MAPAXES is in m" in open_model(study.deck).notes[-1]
    write_surveys(study, tmp_path)
    table = table_of(tmp_path / "NEW.csv")
    assert (table["easting_m"][0], table["northing_m"][0]) == pytest.approx(place, abs=1e-3)
    typed = study.changed(wells=[{**NEW_WELL, "path": [place]}])
    assert cells(typed.changed(coordinates="mapunits")) == [CELL, CELL + 64]
    stored = migration(3, typed)(Started(typed, "builtin", None, "FIELD", ()))
    assert stored.study.coordinates == "mapunits"


def test_us_survey_feet_are_the_feet_of_a_map_in_feet(flow, tmp_path):
    axes = "MAPAXES\n 2140000 13561000 2140000 13560000 2141000 13560000 /\n"
    study = study_with(tmp_path, units("FEET", None) + axes, "FIELD")
    (tmp_path / "well.csv").write_text(
        "X (ftUS),Y (ftUS),Z\n2140125,13560299,2001\n2140125,13560299,2009"
    )
    assert cells(surveyed(study, tmp_path / "well.csv")) == [CELL]


@pytest.mark.parametrize(
    ("keywords", "system", "expected"),
    [
        (
            "MAPAXES\n 451999.5 6781000.8 452000.3 6781000.2 452000.9 6781001 /\n",
            "METRIC",
            (451855.3, 6781265.2),
        ),
        (units("METRES", "METRES MAP") + TURNED, "METRIC", (125, 275)),
        (units("METRES", "METRES MAP") + TURNED, "FIELD", (125, 275)),
    ],
    ids=["short axes", "on the map", "on a map in other units"],
)
def test_what_an_egrid_file_loses_is_taken_from_the_deck(
    flow, tmp_path, keywords, system, expected
):
    deck = study_with(tmp_path, keywords, system).deck
    for grid in (open_model(deck).reservoir.grid, written_reservoir(read_deck(deck)).grid):
        assert grid.to_map(grid.centres([CELL])[0, :2]) == pytest.approx(expected, abs=1e-3)
    assert egrid_error(grid, read_deck(deck)) > 10
