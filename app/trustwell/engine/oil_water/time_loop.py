"""The time loop: a pressure step, transport, the wells' accounts, and the next step's length."""

import math

from trustwell.engine.jit import entry, kernel
from trustwell.engine.oil_water.control_switching import (
    awaits_drawdown,
    close_if_reversed,
    switching_error,
)
from trustwell.engine.oil_water.local_time_steps import (
    assign_levels,
    measure_turnover,
)
from trustwell.engine.oil_water.pressure import (
    assemble_cells,
    assemble_faces,
    correct,
    evaluate_fluids,
    predict,
)
from trustwell.engine.oil_water.records import Record, Records, Rock, State, Sweep, Tables
from trustwell.engine.oil_water.step_size import plan_next_step
from trustwell.engine.oil_water.transport import book, carry, learn_trend
from trustwell.engine.oil_water.transport_setup import line_up_cells, line_up_feeds, line_up_links
from trustwell.engine.oil_water.wave_speeds import bound_speeds
from trustwell.engine.oil_water.well_equations import (
    assemble_wells,
    convert_voidage,
    correct_wells,
    operate_wells,
)
from trustwell.engine.oil_water.wellbore import settle, weigh_bore
from trustwell.engine.solvers.equations import Equations, Skyline
from trustwell.engine.solvers.multigrid import solve

_MOST_ITERATIONS = 8
_MOST_CUTS = 12
_MOST_HELD = 0.025
"""Of the saturation change that a step aims at, what the brakes may hold back until the next."""


@kernel
def _find_fluxes(
    rock: Rock, tables: Tables, state: State, equations: Equations, skyline: Skyline, trial: bool
) -> float:
    """Returns the nonlinearity that is left: at most 1 once converged, NaN if a solve failed."""
    clock, nonlinearity = state.clock[0], math.inf
    predict(rock, tables, state, clock)
    convert_voidage(rock, tables, state, clock)
    for iteration in range(_MOST_ITERATIONS):
        evaluate_fluids(rock, tables, state)
        for number in range(len(state.wells) if iteration == 0 else 0):
            weigh_bore(state.wells[number], state.connections, state.fluids)
            close_if_reversed(state.wells[number], state)
        through_faces = assemble_faces(rock, state, equations)
        through_wells = operate_wells(state)
        assemble_cells(rock, tables, state, equations, clock)
        assemble_wells(rock, state, equations)
        flux = max(max(through_wells, 1e-3 * through_faces), clock.least_flux)
        if solve(equations, skyline, clock.solver_tolerance * flux) < 0:
            return math.nan
        nonlinearity = correct(rock, state, equations, clock)
        nonlinearity = max(nonlinearity, correct_wells(rock, state, equations, clock))
        if not nonlinearity > 1.0 or (trial and iteration == 0 and not clock.switched):
            break
    return nonlinearity


@kernel
def _move_water(rock: Rock, tables: Tables, state: State, sweep: Sweep) -> None:
    clock = state.clock[0]
    bound_speeds(tables, state, sweep)
    for cautious in (clock.restart != 0, True):
        measure_turnover(rock, tables, state, sweep, clock.step, cautious)
        top = assign_levels(rock, sweep, clock)
        line_up_cells(rock, state, sweep, clock, top)
        line_up_feeds(rock, state, sweep, clock)
        line_up_links(rock, state, sweep, clock)
        if carry(tables, sweep, top) <= _MOST_HELD * clock.saturation_change or cautious:
            break


@kernel
def _record(rock: Rock, state: State, clock: Record, field: Record, wells: Records) -> None:
    water, oil, weighted, weight = 0.0, 0.0, 0.0, 0.0
    for at in range(len(rock.cells)):
        cell, ledger = state.cells[at], state.ledgers[at]
        water += ledger.water
        oil += ledger.oil
        share = rock.cells[at].volume * max(1.0 - cell.saturation, 1e-12)
        weighted += share * cell.pressure
        weight += share
    clock.mean_pressure_slope = (weighted / weight - clock.mean_pressure) / clock.step
    clock.mean_pressure = weighted / weight
    field.day, field.pressure, field.water, field.oil = clock.day, weighted / weight, water, oil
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
    sweep: Sweep,
    until: float,
    field_log: Records,
    well_log: Records,
) -> int:
    """Step until the day `until` or the logs are full. Returns the steps taken, −1 on failure."""
    clock, taken, cuts = state.clock[0], 0, 0
    # After a control change the past says little of the saturations, so a trial step finds out.
    trial = clock.restart != 0
    while clock.day < until and taken < len(field_log):
        remaining = math.ceil((until - clock.day) / clock.next_step - 0.05)
        clock.step = (until - clock.day) / max(remaining, 1)
        clock.reach = 0.0 if clock.restart else clock.step / (clock.step + clock.last_step)
        nonlinearity = _find_fluxes(rock, tables, state, equations, skyline, trial)
        if not nonlinearity < (10.0 if cuts < 3 and not trial else math.inf):
            cuts += 1
            if cuts > _MOST_CUTS:
                return -1
            clock.next_step, clock.restart = 0.25 * clock.step, True
            for at in range(len(state.connections)):
                state.connections[at].flux = 0.0
            continue
        if clock.step > 0.3 * clock.flow_step and awaits_drawdown(state):
            clock.next_step = 0.25 * clock.flow_step
            continue
        if switching_error(state, clock) > clock.switch_error:
            clock.next_step = 0.4 * clock.step
            clock.restart = clock.next_step < clock.shortest_step
            continue
        _move_water(rock, tables, state, sweep)
        if trial:
            learn_trend(state, sweep, clock)
            trial = False
            continue
        swept, missed = book(rock, state, sweep, clock), 0.0
        for number in range(len(state.wells)):
            missed = max(missed, settle(state.wells[number], state, clock.step))
        plan_next_step(state, clock, swept, missed)
        clock.day = until if remaining <= 1 else clock.day + clock.step
        clock.last_step, clock.restart, cuts = clock.step, False, 0
        _record(rock, state, clock, field_log[taken], well_log[taken])
        if not math.isfinite(clock.mean_pressure + field_log[taken].oil):
            return -1
        taken += 1
    return taken
