"""The Jacobian against finite differences, and aquifers on merged cells and in a saved state."""

from dataclasses import replace
from threading import Event

import numpy as np
import pytest

from tests.engine.black_oil.flow_runs import write_case
from tests.engine.black_oil.fluid_decks import CASES
from trustwell.engine.black_oil.accuracy import ACCURACIES
from trustwell.engine.black_oil.discretization import discretize
from trustwell.engine.black_oil.field import read_field
from trustwell.engine.black_oil.fluxes import add_fluxes
from trustwell.engine.black_oil.simulation import SavedState, Simulation
from trustwell.engine.coarsening.blocks import cell_graph, merged, unmerged
from trustwell.engine.schedule.periods import read_schedule
from trustwell.simulators.opening import open_model

pytestmark = pytest.mark.usefixtures("flow")


def prepared(folder, case):
    model = open_model(write_case(folder, case))
    return read_field(model.deck, model.reservoir), read_schedule(model.deck, model.reservoir)


def run(field, schedule, blocks=None, start=None, until=np.inf):
    grid = discretize(field, blocks or unmerged(field.reservoir))
    start = start or SavedState(0.0, field.initial, run_days=1200.0)
    simulation, steps = Simulation(grid, schedule, start, ACCURACIES["fine"]), []
    for step in simulation.steps([until], Event()):
        steps.append(step)
        if step.day > until - 1e-6:
            break
    return simulation, steps


@pytest.mark.parametrize(
    "name",
    [
        "a condensate dries, with the second family",
        "vertical scaling at the middle of three points",
        "STONE1",
        "STONE2",
        "ROCKTAB",
        "Fetkovich aquifers",
    ],
)
def test_the_jacobian_is_the_derivative_of_the_residuals(tmp_path, name):
    newton = run(*prepared(tmp_path, CASES[name]), until=400)[0].newton
    faces, unknowns, jacobian = newton.grid.faces, newton.unknowns, newton.jacobian
    state, before = unknowns.state.copy(), unknowns.amounts.copy()

    def residuals(change):
        unknowns.state[:] = state + change
        newton.evaluate(before, 10.0)
        add_fluxes(faces, unknowns, jacobian, np.empty(len(faces.records), np.float32))
        if newton.influx:
            newton.influx.add(unknowns.properties, jacobian, np.zeros(len(state)))
        return jacobian.diagonal[:, :, 0].copy()

    # A saturation of 0 or 1 lies on a kink, so it stays.
    room = np.minimum(
        state[:, 2:], np.where(state[:, :1] == 0, 1 - state[:, 2:].sum(1)[:, None], 1)
    )
    sizes = np.column_stack([0 * state[:, 0], 1e-2 * state[:, 1], room * (room > 1e-6)])
    sizes[abs(state[:, 2] - 0.15) < 1e-3, 2] = 0
    change = 1e-6 * sizes * np.random.default_rng(0).normal(size=state.shape)
    measured = (residuals(change) - residuals(-change)) / 2
    residuals(0.0)
    later = np.repeat(np.arange(len(state)), np.diff(faces.rows))
    expected = np.einsum("cij,cj->ci", jacobian.diagonal, change)
    np.add.at(expected, later, np.einsum("fij,fj->fi", jacobian.lower, change[faces.earlier]))
    upper = jacobian.upper[faces.mirror]
    np.add.at(expected, faces.earlier, np.einsum("fij,fj->fi", upper, change[later]))
    assert (abs(measured - expected).sum(axis=0) < 1e-4 * abs(measured).sum(axis=0)).all()


@pytest.mark.parametrize("name", ["Fetkovich aquifers", "a Carter-Tracy aquifer"])
def test_an_aquifer_goes_on_from_a_saved_state_and_on_merged_cells(tmp_path, name):
    field, schedule = prepared(tmp_path, CASES[name])
    whole = run(field, schedule)[1]
    first, before = run(field, schedule, until=500)
    assert run(field, schedule, start=first.saved())[1][-1].influx == pytest.approx(
        whole[-1].influx, rel=0.003
    )
    cells = cell_graph(field.reservoir)
    i, _, k = cells.ijk
    block = np.unique(np.where(i >= 6, -1 - i - 8 * k, np.arange(len(i))), return_inverse=True)[1]
    steps = before + run(field, schedule, merged(cells, block, 1.0 * cells.ijk.T), first.saved())[1]
    assert steps[-1].influx == pytest.approx(whole[-1].influx, rel=0.03)
    produced = np.cumsum([step.moved[:, 0].sum() for step in steps])
    account = produced + [step.in_place[0] - step.influx for step in steps]
    assert np.ptp(account) < 1e-8 * account[0]


def test_an_aquifer_in_equilibrium_gives_nothing_to_merged_cells(tmp_path):
    case = CASES["a Carter-Tracy aquifer"]
    field, schedule = prepared(tmp_path, replace(case, text=case.text.replace("P OPEN", "P SHUT")))
    cells = cell_graph(field.reservoir)
    blocks = merged(cells, cells.ijk[0] + 8 * cells.ijk[1], 1.0 * cells.ijk.T)
    assert abs(run(field, schedule, blocks)[1][-1].influx) < 1e-4 * cells.volume.sum()
