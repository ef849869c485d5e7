"""The time loop: a pressure step, transport, the wells' rates, and the next step's length.

This is IMPES (Aziz and Settari, Petroleum Reservoir Simulation, 1979) with many transport steps
in each pressure step. `pressure` and `transport` state the equations.
"""

import math

from trustwell.engine.jit import entry, kernel
from trustwell.engine.oil_water.control_switching import (
    awaits_drawdown,
    close_if_reversed,
    switching_error,
)
from trustwell.engine.oil_water.local_time_steps import (
    assign_levels,
    measure_cfl_fluxes,
)
from trustwell.engine.oil_water.pressure import (
    assemble_cells,
    assemble_faces,
    correct,
    evaluate_fluids,
    predict,
)
from trustwell.engine.oil_water.records import Record, Records, Rock, State, Tables, TransportWork
from trustwell.engine.oil_water.step_size import plan_next_step
from trustwell.engine.oil_water.transport import keep_trend, take_sub_steps, update_cells
from trustwell.engine.oil_water.transport_setup import collect_inflows, order_cells, order_links
from trustwell.engine.oil_water.wave_speeds import bound_speeds
from trustwell.engine.oil_water.well_equations import (
    apply_controls,
    assemble_wells,
    convert_voidage,
    correct_wells,
)
from trustwell.engine.oil_water.wellbore import hydrostatic_heads, update_well
from trustwell.engine.solvers.equations import Equations, Skyline
from trustwell.engine.solvers.multigrid import solve

_MOST_ITERATIONS = 8
_MOST_CUTS = 12
_MOST_HELD = 0.025
"""Of the saturation change that a step aims at, what the limiter may hold back until the next."""


@kernel
def _find_fluxes(
    rock: Rock, tables: Tables, state: State, equations: Equations, skyline: Skyline, trial: bool
) -> float:
    """Iterate A δ = right, p ← p + δ on the volume balance, with the mobilities left out of A.

    Leaves `fluxes` (f,) and the connections' (c,). Returns the nonlinearity that is left: at
    most 1 once converged, NaN if a solve failed.
    """
    stepping, nonlinearity = state.stepping[0], math.inf
    predict(rock, tables, state, stepping)
    convert_voidage(rock, tables, state, stepping)
    for iteration in range(_MOST_ITERATIONS):
        evaluate_fluids(rock, tables, state)
        for number in range(len(state.wells) if iteration == 0 else 0):
            hydrostatic_heads(state.wells[number], state.connections, state.fluids)
            close_if_reversed(state.wells[number], state)
        through_faces = assemble_faces(rock, state, equations)
        through_wells = apply_controls(state)
        assemble_cells(rock, tables, state, equations, stepping)
        assemble_wells(rock, state, equations)
        flux = max(max(through_wells, 1e-3 * through_faces), stepping.least_flux)
        if solve(equations, skyline, stepping.solver_tolerance * flux) < 0:
            return math.nan
        nonlinearity = correct(rock, state, equations, stepping)
        nonlinearity = max(nonlinearity, correct_wells(rock, state, equations, stepping))
        if not nonlinearity > 1.0 or (trial and iteration == 0 and not stepping.switched):
            break
    return nonlinearity


@kernel
def _transport(rock: Rock, tables: Tables, state: State, work: TransportWork) -> None:
    """Find the saturations at the step's end; again with all sub-steps if the limiter held much."""
    stepping = state.stepping[0]
    bound_speeds(tables, state, work)
    for cautious in (stepping.restart != 0, True):
        measure_cfl_fluxes(rock, tables, state, work, stepping.step, cautious)
        top = assign_levels(rock, work, stepping)
        order_cells(rock, state, work, stepping, top)
        collect_inflows(rock, state, work, stepping)
        order_links(rock, state, work, stepping)
        if take_sub_steps(tables, work, top) <= _MOST_HELD * stepping.saturation_change or cautious:
            break


@kernel
def _record(rock: Rock, state: State, stepping: Record, field: Record, wells: Records) -> None:
    """One row of the field's and the wells' (w,) results. FPR = Σ V So p / Σ V So."""
    water, oil, weighted, weight = 0.0, 0.0, 0.0, 0.0
    for at in range(len(rock.cells)):
        cell, in_place = state.cells[at], state.in_place[at]
        water += in_place.water
        oil += in_place.oil
        share = rock.cells[at].volume * max(1.0 - cell.saturation, 1e-12)
        weighted += share * cell.pressure
        weight += share
    stepping.mean_pressure_slope = (weighted / weight - stepping.mean_pressure) / stepping.step
    stepping.mean_pressure = weighted / weight
    field.day, field.pressure, field.water, field.oil = stepping.day, weighted / weight, water, oil
    for number in range(len(wells)):
        well, row = state.wells[number], wells[number]
        row.oil, row.water, row.injected = well.oil_rate, well.water_rate, well.injection_rate
        row.bhp, row.efficiency = (well.bhp if well.sign != 0 else 0.0), well.efficiency


@entry
def advance(
    rock: Rock,
    tables: Tables,
    state: State,
    equations: Equations,
    skyline: Skyline,
    work: TransportWork,
    until: float,
    field_log: Records,
    well_log: Records,
) -> int:
    """Step until the day `until` or the logs are full. Returns the steps taken, −1 on failure.

    `field_log` has shape (steps,) and `well_log` (steps, w).
    """
    stepping, taken, cuts = state.stepping[0], 0, 0
    # After a control change the past says little of the saturations, so a trial step finds out.
    trial = stepping.restart != 0
    while stepping.day < until and taken < len(field_log):
        remaining = math.ceil((until - stepping.day) / stepping.next_step - 0.05)
        stepping.step = (until - stepping.day) / max(remaining, 1)
        stepping.extrapolation = (
            0.0 if stepping.restart else stepping.step / (stepping.step + stepping.last_step)
        )
        nonlinearity = _find_fluxes(rock, tables, state, equations, skyline, trial)
        if not nonlinearity < (10.0 if cuts < 3 and not trial else math.inf):
            cuts += 1
            if cuts > _MOST_CUTS:
                return -1
            stepping.next_step, stepping.restart = 0.25 * stepping.step, True
            for at in range(len(state.connections)):
                state.connections[at].flux = 0.0
            continue
        if stepping.step > 0.3 * stepping.flow_step and awaits_drawdown(state):
            stepping.next_step = 0.25 * stepping.flow_step
            continue
        if switching_error(state, stepping) > stepping.switch_error:
            stepping.next_step = 0.4 * stepping.step
            stepping.restart = stepping.next_step < stepping.shortest_step
            continue
        _transport(rock, tables, state, work)
        if trial:
            keep_trend(state, work, stepping)
            trial = False
            continue
        swept, missed = update_cells(rock, state, work, stepping), 0.0
        for number in range(len(state.wells)):
            missed = max(missed, update_well(state.wells[number], state, stepping.step))
        plan_next_step(state, stepping, swept, missed)
        stepping.day = until if remaining <= 1 else stepping.day + stepping.step
        stepping.last_step, stepping.restart, cuts = stepping.step, False, 0
        _record(rock, state, stepping, field_log[taken], well_log[taken])
        if not math.isfinite(stepping.mean_pressure + field_log[taken].oil):
            return -1
        taken += 1
    return taken
