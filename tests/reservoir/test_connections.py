import math
import subprocess

import numpy as np
import pytest
import resfo

from tests.reservoir.grids import TOP, make_grid, make_reservoir
from trustwell.errors import InputError
from trustwell.reservoir.connections import LEAST_RESISTANCE, connect
from trustwell.reservoir.files import read_reservoir

WELLS = {
    "X": [(i, 2, 2) for i in range(1, 5)],
    "Y": [(3, j, 1) for j in range(1, 4)],
    "Z": [(1, 1, k) for k in range(1, 4)],
}
DECK = """RUNSPEC
DIMENS
4 3 3 /
{units}
OIL
WATER
WELLDIMS
3 10 1 3 /
START
1 JAN 2030 /
UNIFOUT
{output}
GRID
INIT
MAPUNITS
METRES /
MAPAXES
900 5000 1000 5000 1000 5100 /
{rock}
PROPS
DENSITY
50 60 1 /
PVTW
200 1 1E-5 1 0 /
PVDO
10 1.1 1
900 1.0 1.1 /
ROCK
200 1E-5 /
SWOF
0.15 0 1 0
0.7 0.5 0 0
1 1 0 0 /
SOLUTION
EQUIL
1000 200 3000 0 /
RPTRST
BASIC=2 /
SCHEDULE
WELSPECS
X G 1 2 1* OIL /
Y G 3 1 1* OIL /
Z G 1 1 1* OIL /
/
COMPORD
'*' INPUT /
/
COMPDAT
{connections}
/
WCONPROD
'*' OPEN BHP 5* 190 /
/
TSTEP
1 /
END
"""


def rock():
    """Uneven, dipping, anisotropic cells, with a fault after the second row."""
    random = np.random.default_rng(0)
    x, y = np.meshgrid([0, 30, 75, 100, 160], [0, 20, 70, 100])
    nodes = 1000 + 0.1 * x + np.array([0, 4, 11, 20])[:, None, None]
    zcorn = nodes.repeat(2, 0).repeat(2, 1).repeat(2, 2)[1:-1, 1:-1, 1:-1]
    zcorn[:, :, 6:] += 5
    arrays = {
        "COORD": np.stack([x, y, 0 * x + 1000, x, y, 0 * x + 1100], axis=-1),
        "ZCORN": zcorn,
        "PORO": np.full(36, 0.2),
        "NTG": random.uniform(0.4, 1, 36),
        **{f"PERM{axis}": random.uniform(5, 500, 36) for axis in "XYZ"},
        "ACTNUM": np.arange(36) != 3,
    }
    return "\n".join(
        f"{name}\n" + "\n".join(f"{value:g}" for value in values.ravel()) + " /"
        for name, values in arrays.items()
    )


@pytest.fixture(scope="module", params=["METRIC", "FIELD", "LAB"])
def simulated(request, flow, tmp_path_factory):
    """Flow's files for wells whose factors it computes itself; formatted in FIELD units."""
    folder = tmp_path_factory.mktemp("factors")
    prefix = "F" if request.param == "FIELD" else ""
    connections = "\n".join(
        f"{axis} {i} {j} {k} {k} OPEN 2* 0.3 1* 1.5 1* {axis} /"
        for axis, cells in WELLS.items()
        for i, j, k in cells
    )
    text = DECK.format(
        units=request.param, output=prefix and "FMTOUT", rock=rock(), connections=connections
    )
    (folder / "T.DATA").write_text(text)
    subprocess.run(
        [flow, "T.DATA", "--threads-per-process=1"], cwd=folder, check=True, capture_output=True
    )
    files = [folder / f"T.{prefix}{kind}" for kind in ("EGRID", "INIT", "UNRST")]
    return read_reservoir(*files), {name.strip(): values for name, values in resfo.read(files[2])}


@pytest.mark.parametrize("axis", WELLS)
def test_factors_along_an_axis_equal_those_that_flow_computes(simulated, axis):
    reservoir, restart = simulated
    grid, number = reservoir.grid, "XYZ".index(axis)
    cells = [grid.cell(i - 1, j - 1, k - 1) for i, j, k in WELLS[axis]]
    corners = grid.corners(cells)
    far = (np.arange(8) >> number & 1) == 1
    faces = np.stack([corners[:, ~far].mean(axis=1), corners[:, far].mean(axis=1)], axis=1)
    # One cell at a time, because the wells along x step across the fault.
    found = [connect(reservoir, path, 0.15, skin=1.5) for path in faces]
    head = restart["INTEHEAD"]
    theirs = restart["SCON"].reshape(-1, head[17], head[33])[number, : len(cells)]
    assert [one.cells.item() for one in found] == cells
    assert [one.factor.item() for one in found] == pytest.approx(theirs[:, 0], rel=1e-5)
    assert [one.depth.item() for one in found] == pytest.approx(theirs[:, 1], rel=1e-6)
    assert [one.kh.item() for one in found] == pytest.approx(theirs[:, 3], rel=1e-5)
    assert {one.direction.item() for one in found} == {number}


def test_flows_files_give_back_what_the_deck_said(simulated):
    reservoir, _ = simulated
    grid = reservoir.grid
    assert (grid.dimensions, reservoir.phases) == ((4, 3, 3), ("oil", "water"))
    assert np.flatnonzero(~grid.active).tolist() == [3]
    assert grid.centres(grid.active_cells)[:, 2] == pytest.approx(reservoir.properties["DEPTH"])
    assert reservoir.initial["SOIL"] == pytest.approx(0.85)
    assert reservoir.mobile_oil().sum() == pytest.approx(0.55 * reservoir.pore_volume)
    assert grid.to_map((10, 20)) == pytest.approx((1000 - 20, 5000 + 10))
    ends = grid.ijk(reservoir.nnc.first)[:, 0] + grid.ijk(reservoir.nnc.second)[:, 0]
    assert set(ends.tolist()) == {2 + 3}
    assert (reservoir.nnc.transmissibility > 0).all()


def peaceman(first, second, first_size, second_size, length):
    ratio = second / first
    r0 = 0.28 * math.sqrt(first_size**2 * ratio**0.5 + second_size**2 / ratio**0.5)
    r0 /= ratio**0.25 + ratio**-0.25
    return 0.00852702 * 2 * math.pi * math.sqrt(first * second) * length / math.log(r0 / 0.1)


@pytest.mark.parametrize("placing", [{}, {"turn": 1.1}, {"turn": 2.0, "hand": -1}])
def test_a_slanted_piece_is_the_root_sum_of_squares_however_the_grid_is_turned(placing):
    grid = make_grid((1, 1, 1), **placing)
    reservoir = make_reservoir(grid, PERMX=200.0, PERMY=50.0, PERMZ=8.0, NTG=0.5)
    found = connect(reservoir, grid.corners([0])[0, [0, 7]], 0.1)
    parts = peaceman(50, 8, 30, 2.5, 40), peaceman(200, 8, 40, 2.5, 30)
    assert found.factor == pytest.approx([math.hypot(*parts, peaceman(200, 50, 40, 30, 2.5))])
    assert found.kh == pytest.approx([math.hypot(20 * 40, 40 * 30, 100 * 2.5)])


def test_without_vertical_permeability_only_the_vertical_part_of_a_path_flows():
    reservoir = make_reservoir(make_grid((1, 1, 1)), PERMZ=0.0)
    slanted = connect(reservoir, [(0, 0, TOP), (40, 30, TOP + 5)], 0.1)
    assert slanted.factor == pytest.approx([peaceman(100, 100, 40, 30, 5)])
    assert not slanted.capped.any()
    assert len(connect(reservoir, [(0, 15, TOP + 2), (40, 15, TOP + 2)], 0.1)) == 0


@pytest.mark.parametrize(("radius", "skin"), [(20.0, 0.0), (0.1, -9.0)])
def test_a_bore_too_wide_for_its_cell_gets_a_finite_factor_and_is_marked(radius, skin):
    found = connect(make_reservoir(make_grid((1, 1, 1))), [(20, 15)], radius, skin)
    assert found.factor == pytest.approx([0.00852702 * 2 * math.pi * 500 / LEAST_RESISTANCE])
    assert found.capped.all()


def test_missing_permeability_is_named():
    reservoir = make_reservoir(make_grid((1, 1, 1)))
    del reservoir.properties["PERMY"]
    with pytest.raises(InputError, match="PERMY"):
        connect(reservoir, [(20, 15)], 0.1)
