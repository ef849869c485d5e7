"""Which cells merge, and what flows between the blocks."""

from threading import Event

import numpy as np
import pytest

from tests.engine.black_oil.flow_runs import misses, run_flow
from tests.engine.black_oil.fluid_decks import LIVE, SGOF, deck
from tests.engine.decks import FLUIDS, SWOF, faulted, keyword, runspec, simulate, steps
from tests.small_field import small_study, write
from trustwell.deck.scenario import Scenario
from trustwell.engine.black_oil import solver
from trustwell.engine.coarsening.blocks import cell_graph
from trustwell.engine.coarsening.partition import BlockSize, Mergeable, Partitions
from trustwell.simulators.builtin import BuiltinSimulator
from trustwell.simulators.opening import open_model
from trustwell.study.case import open_case

pytestmark = pytest.mark.usefixtures("flow")
NO_WELLS = np.empty(0, np.int64)


def box(folder, shape, grid=""):
    """Cells of 50 × 40 × 5 m and 200 mD."""
    count = np.prod(shape)
    values = {"DX": 50, "DY": 40, "DZ": 5, "PORO": 0.2, "PERMX": 200, "PERMY": 200, "PERMZ": 200}
    text = runspec(shape) + "".join(f"{name}\n {count}*{x} /\n" for name, x in values.items())
    text += f"TOPS\n {shape[0] * shape[1]}*2000 /\n{grid}PROPS\n{FLUIDS}{SWOF}"
    text += "SOLUTION\nEQUIL\n 2000 250 2500 /\nSCHEDULE\nTSTEP\n 1 /\nEND\n"
    return open_model(write(folder / "BOX.DATA", text)).reservoir


def merge(reservoir, size, wells=NO_WELLS, kind=None):
    cells = cell_graph(reservoir)
    kind = np.zeros(len(cells.volume), int) if kind is None else kind
    return Partitions(Mergeable(reservoir, np.ones(len(kind), bool)), kind, [size]).around(wells)


def test_uniform_blocks_have_darcys_transmissibility(tmp_path):
    """Nearly: the flows that it is fitted to have their sources inside the blocks."""
    blocks = merge(box(tmp_path, (48, 1, 2)), BlockSize(4, 2, 0, 0))
    assert blocks.sum(blocks.volume) == pytest.approx([8 * 50 * 40 * 5 * 0.2] * 12)
    assert blocks.graph.weight == pytest.approx([0.00852702 * 200 * 40 * 10 / 200] * 11, rel=0.05)


def test_blocks_end_at_faults_barriers_and_contacts(tmp_path):
    grid = keyword("FAULTS", "F 2 2 1 4 1 4 X") + keyword("MULTFLT", "F 0.001")
    reservoir = box(tmp_path, (4, 4, 4), grid + keyword("EQUALS", "MULTZ 1E-5 4* 1 1"))
    i, _, k = reservoir.grid.ijk(reservoir.grid.active_cells).T
    blocks = merge(reservoir, BlockSize(4, 4, 0, 0), kind=1 * (k == 3))
    sides = (i >= 2) + 2 * (k >= 1) + 4 * (k == 3)
    assert blocks.graph.size == len(set(zip(sides, blocks.number, strict=True))) == 6


def test_the_cells_of_a_well_stay_whole(tmp_path):
    wells = np.array([5, 69])
    blocks = merge(box(tmp_path, (8, 8, 2)), BlockSize(2, 2, 0, 0.1), wells)
    assert np.bincount(blocks.number)[blocks.number[wells]].tolist() == [1, 1]
    assert blocks.graph.size == 15 + 8


@pytest.mark.parametrize(("others", "is_infill"), [(1, False), (2, True)])
def test_screening_keeps_the_cells_beside_an_infill_well_whole(
    tmp_path, monkeypatch, others, is_infill
):
    names = ["A", "B"][:others]
    schedule = (
        keyword("WELSPECS", *(f"{name} G 1 {j} 1* OIL" for j, name in enumerate(names, 1)))
        + keyword("COMPDAT", *(f"{name} 2* 1 2 OPEN 2* 0.2" for name in names))
        + keyword("WCONPROD", *(f"{name} OPEN LRAT 3* 20 1* 150" for name in names))
        + steps(300, 150)
    )
    well = {"name": "NEW", "role": "producer", "path": [[195, 80]], "bhp": 150}
    case = open_case(small_study(tmp_path, deck(schedule=schedule), wells=[well]))
    seen, discretize = [], solver.discretize

    def noting(field, blocks):
        seen.append(blocks)
        return discretize(field, blocks)

    monkeypatch.setattr(solver, "discretize", noting)
    scenario = case.scenario()
    BuiltinSimulator(case.model, "screening").simulate(scenario, Event())
    grid, number = case.model.reservoir.grid, seen[-1].number
    north = scenario.wells[0].connections.cells + grid.dimensions[0]
    assert (np.bincount(number)[number[grid.active_index[north]]] == 1).all() == is_infill


def test_merged_cells_with_capillary_pressure_start_at_rest(tmp_path):
    file = write(tmp_path / "CASE.DATA", deck(schedule="TSTEP\n 3000 /\n"))
    maps, initial = simulate(file, "screening", snapshots=1).snapshots.maps, open_model(file)
    assert abs(maps["PRESSURE"][0] - initial.reservoir.initial["PRESSURE"]).max() < 0.02
    assert abs(maps["SWAT"][0] - initial.reservoir.initial["SWAT"]).max() < 0.002


def test_merged_water_is_divided_again_where_gas_arrives(tmp_path, monkeypatch):
    """Gas that is injected at the far end of a long aquifer rises through all of it."""
    shape = (36, 4, 2)
    schedule = (
        keyword("WELSPECS", "P G 2 2 1* OIL", "I G 35 2 1* GAS")
        + keyword("COMPDAT", "P 2* 1 2 OPEN 2* 0.2", "I 2* 1 1 OPEN 2* 0.2")
        + keyword("WCONPROD", "P OPEN LRAT 3* 150 1* 150")
        + keyword("WCONINJE", "I GAS OPEN RATE 40000 1* 400")
        + steps(1500, 150)
    )
    solution = "EQUIL\n 2018 250 2035 0 1900 0 1 1* 0 /\nRSVD\n 1900 100\n 2200 100 /\n"
    text = faulted(schedule, shape=shape, props=LIVE + SWOF + SGOF, solution=solution)
    text = text.replace("OIL\nWATER\n", "OIL\nWATER\nGAS\nDISGAS\n", 1)
    file = write(tmp_path / "deck" / "CASE.DATA", text.replace("SUMMARY\n", "SUMMARY\nFGPT\n"))
    summary, sizes, discretize = run_flow(file, "wheel"), [], solver.discretize

    def counting(field, blocks):
        sizes.append(blocks.graph.size)
        return discretize(field, blocks)

    monkeypatch.setattr(solver, "_WORTH_MERGING", 0)
    monkeypatch.setattr(solver, "discretize", counting)
    curves = BuiltinSimulator(open_model(file)).simulate(Scenario(), Event()).curves
    assert sorted(sizes)[1] < 0.75 * np.prod(shape) < sizes[-1]
    assert {key: miss for key, miss in misses(curves, summary).items() if abs(miss) > 1} == {}
    gas = curves.vectors["FGIP"] + curves.vectors["FGPT"] - curves.vectors["FGIT"]
    assert np.ptp(gas) < 1e-8 * gas[0]
