"""The time loop: a pressure step, transport, the wells' accounts, and the next step's length."""

import math

from trustwell.simulators.builtin.kernels.jit import entry, kernel
from trustwell.simulators.builtin.kernels.lookup import pressure_piece, shrinkage
from trustwell.simulators.builtin.kernels.multigrid import solve
from trustwell.simulators.builtin.kernels.pacing import (
    assign_levels,
    bound_speeds,
    measure_turnover,
)
from trustwell.simulators.builtin.kernels.pressure import (
    assemble_cells,
    assemble_faces,
    assemble_wells,
    correct,
    evaluate_fluids,
    operate_wells,
    predict,
)
from trustwell.simulators.builtin.kernels.transport import (
    book,
    carry_along,
    carry_and_segregate,
    learn_trend,
    line_up_cells,
    line_up_faces,
)
from trustwell.simulators.builtin.kernels.wellbore import settle, weigh_bore
from trustwell.simulators.builtin.layout import (
    Equations,
    Record,
    Records,
    Rock,
    Skyline,
    State,
    Sweep,
    Tables,
)

_MOST_ITERATIONS = 8
_MOST_CUTS = 12


@kernel
def _convert_voidage(rock: Rock, tables: Tables, state: State, clock: Record) -> None:
    """Reservoir rates are measured at the field's mean pressure, here that of mid-step."""
    pressure = clock.mean_pressure + 0.5 * clock.step * clock.mean_pressure_slope
    for number in range(len(state.wells)):
        well = state.wells[number]
        if well.sign != 0:
            cell = state.connections[well.start].cell
            oil = tables.oil[pressure_piece(tables.oil, state.cells[cell].oil_piece, pressure)]
            water = tables.water[rock.cells[cell].fluid_region]
            well.oil_volume_factor = 1.0 / shrinkage(oil, pressure)[0]
            well.water_volume_factor = 1.0 / shrinkage(water, pressure)[0]


@kernel
def _flux_change(state: State, clock: Record) -> float:
    """By what share the fluxes differ from the last step's."""
    moved, total = 0.0, 0.0
    for at in range(len(state.flows)):
        flow = state.flows[at]
        moved += abs(flow.flux - flow.last_flux)
        total += abs(flow.flux)
        flow.last_flux = flow.flux
    clock.throughput += total * clock.step
    # Flow that has died down to a trickle of what it was no longer needs following closely.
    usual: float = clock.throughput / (clock.day + clock.step)
    return moved / max(max(total, 0.5 * usual), clock.trickle)  # type: ignore[no-any-return]


@kernel
def _record(rock: Rock, state: State, clock: Record, field: Record, wells: Records) -> None:
    water, oil, weighted, weight = 0.0, 0.0, 0.0, 0.0
    for at in range(len(rock.cells)):
        cell = state.cells[at]
        water += cell.water
        oil += cell.oil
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
        predict(rock, tables, state, clock)
        _convert_voidage(rock, tables, state, clock)

        nonlinearity = math.inf
        for iteration in range(_MOST_ITERATIONS):
            evaluate_fluids(rock, tables, state)
            if iteration == 0:
                for number in range(len(state.wells)):
                    weigh_bore(state.wells[number], state.connections, state.fluids)
            through_faces = assemble_faces(rock, state, equations)
            through_wells = operate_wells(state)
            assemble_cells(rock, tables, state, equations, clock)
            assemble_wells(rock, state, equations)
            flux = max(max(through_wells, 1e-3 * through_faces), clock.least_flux)
            count = solve(equations, skyline, clock.solver_tolerance * flux)
            clock.solves += 1
            clock.iterations += count
            nonlinearity = correct(rock, state, equations, clock) if count >= 0 else math.nan
            if not nonlinearity > 1.0 or (trial and iteration == 0 and not clock.switched):
                break
        if not nonlinearity < (10.0 if cuts < 3 and not trial else math.inf):
            cuts += 1
            if cuts > _MOST_CUTS:
                return -1
            clock.next_step, clock.restart = 0.25 * clock.step, True
            for at in range(len(state.connections)):
                state.connections[at].flux = 0.0
            continue

        bound_speeds(rock, tables, state, sweep)
        measure_turnover(rock, tables, state, sweep)
        top = assign_levels(state, sweep, clock)
        line_up_cells(rock, state, sweep, clock, top)
        line_up_faces(rock, state, sweep, clock, top)
        for level in range(top + 1):
            clock.updates += sweep.mover_ends[level] << max(level - 1, 0)
        if rock.segregates:
            carry_and_segregate(tables, sweep, top)
        else:
            carry_along(tables, sweep, top)
        if trial:
            learn_trend(state, sweep, clock)
            trial = False
            continue
        strain = book(rock, state, sweep, clock, top) / clock.saturation_change
        for number in range(len(state.wells)):
            missed = settle(
                state.wells[number], state.connections, state.fluids, state.cells, clock.step
            )
            strain = max(strain, missed / clock.rate_miss)
        change = _flux_change(state, clock) / clock.flux_change
        if not clock.restart:
            strain = max(strain, change * 2.0 * clock.reach)

        wanted = clock.step / min(max(strain, 1e-9), 2.0)
        longest = min(clock.growth * max(clock.step, 0.5 * clock.next_step), clock.longest_step)
        clock.next_step = max(min(wanted, longest), clock.shortest_step)
        clock.day = until if remaining <= 1 else clock.day + clock.step
        clock.last_step, clock.restart, cuts = clock.step, False, 0
        _record(rock, state, clock, field_log[taken], well_log[taken])
        if not math.isfinite(clock.mean_pressure + field_log[taken].oil):
            return -1
        taken += 1
    return taken
