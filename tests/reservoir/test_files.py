import contextlib
import pickle

import numpy as np
import pytest
import resfo
from resdata.grid import Grid as ResdataGrid

from tests.reservoir.grids import header, write_arrays, write_files
from trustwell.errors import InputError, UnsupportedError
from trustwell.reservoir.binary import read_keywords
from trustwell.reservoir.files import read_reservoir

ARRAYS = {
    "NUMBERS": np.arange(2500),
    "REALS": np.arange(1001) / 8,
    "NAMES": [f"W {n}" for n in range(120)],
    "FLAGS": [True, False, True],
    "NOTHING": np.empty(0, int),
}
both_forms = pytest.mark.parametrize("formatted", [False, True])


@both_forms
@pytest.mark.parametrize("file", ["PLAIN", "ø any name"])
def test_arrays_of_every_kind_come_back(tmp_path, formatted, file):
    path = write_arrays(tmp_path / file, ARRAYS, formatted)
    assert {name: list(values) for name, values in read_keywords(path)} == {
        name: list(values) for name, values in ARRAYS.items()
    }
    assert [name for name, _ in read_keywords(path, {"FLAGS"})] == ["FLAGS"]


def test_fortrans_exponents_are_understood(tmp_path):
    path = tmp_path / "T.FINIT"
    path.write_bytes(b" 'TAB     '           2 'DOUB'\r\n  0.15D+02  -0.25-100\r\n")
    assert read_keywords(path)[0][1].tolist() == [15, -0.25e-100]


@both_forms
def test_a_file_cut_short_inside_an_array_is_refused(tmp_path, formatted):
    path = write_arrays(tmp_path / "T", {"REALS": ARRAYS["REALS"]}, formatted)
    whole = path.read_bytes()
    for size in (0, 3, 24, 100, 4028, len(whole) - 3):
        path.write_bytes(whole[:size])
        with pytest.raises(InputError, match=r"T.*: the file"):
            read_keywords(path)


def test_garbled_files_give_an_input_error_or_a_reservoir_and_nothing_else(tmp_path):
    files = write_files(tmp_path)
    random = np.random.default_rng(0)
    refused = 600
    for path in files:
        whole = path.read_bytes()
        for _ in range(300):
            damaged = np.frombuffer(whole, np.uint8).copy()
            damaged[random.integers(len(whole), size=4)] = random.integers(256, size=4)
            path.write_bytes(damaged.tobytes())
            with contextlib.suppress(InputError):
                read_reservoir(*files)
                refused -= 1
        path.write_bytes(whole)
    assert 100 < refused < 600


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"NONE\.EGRID"):
        read_keywords(tmp_path / "NONE.EGRID")


def test_corners_equal_resdatas_on_a_distorted_grid(tmp_path):
    egrid, init = write_files(tmp_path, (4, 3, 2), warp=1, slope=0.5, throw=7, turn=0.4)
    theirs = ResdataGrid(str(egrid))
    expected = theirs.export_corners(theirs.export_index()).reshape(-1, 8, 3)
    assert read_reservoir(egrid, init).grid.corners(range(24)) == pytest.approx(expected, abs=1e-3)


def test_eclipses_own_files_open_and_survive_the_trip_to_a_worker(reference):
    stem = reference / "data" / "horzwell" / "HORZWELL"
    reservoir = read_reservoir(stem.with_suffix(".EGRID"), stem.with_suffix(".INIT"))
    reservoir = pickle.loads(pickle.dumps(reservoir))
    theirs = {name.strip(): values for name, values in resfo.read(stem.with_suffix(".INIT"))}
    grid = reservoir.grid
    assert (grid.dimensions, reservoir.units.name) == ((20, 9, 9), "FIELD")
    assert reservoir.phases == ("oil", "water", "gas")
    assert grid.centres(grid.active_cells)[:, 2] == pytest.approx(theirs["DEPTH"])
    assert grid.cell_size == tuple(np.median(theirs[name]) for name in ("DX", "DY", "DZ"))
    assert reservoir.pore_volume == pytest.approx(theirs["PORV"].sum())
    assert reservoir.initial == {}
    assert 0 < reservoir.mobile_oil().sum() < reservoir.pore_volume


@pytest.mark.parametrize(
    ("arrays", "name"),
    [
        ({"LGR": ["FINE"]}, "local grid refinements"),
        ({"FILEHEAD": header(100, {5: 1})}, "dual porosity"),
        ({"CORSNUM": np.ones(12, int)}, "COARSEN"),
        ({"GRIDHEAD": header(100, {0: 1, 1: 3, 2: 2, 3: 2, 26: 1})}, "radial"),
    ],
)
def test_grids_that_we_cannot_model_are_refused_by_name(tmp_path, arrays, name):
    with pytest.raises(UnsupportedError, match=name):
        read_reservoir(*write_files(tmp_path, egrid=arrays))


@pytest.mark.parametrize(
    ("egrid", "init", "cause"),
    [
        ({"ZCORN": np.zeros(95)}, {}, "ZCORN has 95 values"),
        ({"ZCORN": np.zeros(96)}, {}, "no active cell"),
        ({"COORD": np.full(72, np.nan)}, {}, "COORD has values that are not finite"),
        ({"GRIDHEAD": None}, {}, "no EGRID"),
        ({"ACTNUM": np.arange(12)}, {}, "not from the same simulation"),
        ({"NNC1": [1], "NNC2": [13]}, {}, "outside the grid"),
        ({}, {"PORV": None}, "no PORV"),
        ({}, {"INTEHEAD": header(411, {8: 2, 9: 3, 10: 2})}, "2 × 3 × 2"),
        ({}, {"INTEHEAD": header(411, {2: 4, 8: 3, 9: 2, 10: 2})}, "PVT-M"),
    ],
)
def test_inconsistent_files_are_refused_with_the_cause(tmp_path, egrid, init, cause):
    with pytest.raises(InputError, match=cause):
        read_reservoir(*write_files(tmp_path, egrid=egrid, init=init))


def test_cells_without_pore_volume_are_inactive_even_if_the_egrid_lists_them(tmp_path):
    head = header(411, {2: 1, 8: 3, 9: 2, 10: 2, 11: 11})
    reservoir = read_reservoir(
        *write_files(tmp_path, init={"INTEHEAD": head, "PORV": np.arange(12.0)})
    )
    assert reservoir.grid.active_index.tolist() == list(range(-1, 11))
    assert reservoir.properties["PORV"].tolist() == list(range(1, 12))


def test_a_grid_in_feet_is_converted_to_a_metric_decks_units(tmp_path):
    grid = read_reservoir(*write_files(tmp_path, egrid={"GRIDUNIT": ["FEET", ""]})).grid
    assert grid.cell_size == pytest.approx((12.192, 9.144, 1.524))


@pytest.mark.parametrize(
    ("arrays", "expected"),
    [
        ({}, (10, 20)),
        ({"MAPAXES": np.zeros(6)}, (10, 20)),
        ({"MAPAXES": [500.0, 100, 500, 900, 700, 900]}, (510, 880)),
        ({"MAPAXES": [5.0, 1, 5, 0, 6, 0], "MAPUNITS": ["FEET"]}, (15, 20)),
        ({"MAPAXES": [500.0, 100, 500, 900, 700, 900], "GRIDUNIT": ["METRES", "MAP"]}, (10, 20)),
    ],
)
def test_map_coordinates_follow_mapaxes(tmp_path, arrays, expected):
    grid = read_reservoir(*write_files(tmp_path, egrid=arrays)).grid
    assert grid.to_map((10, 20)) == pytest.approx(expected)
    assert grid.has_map_axes == (expected != (10, 20))
