"""What becomes of a well that runs into its pressure limit.

Kernels work on `wells` (w,) and `connections` (c,). The rule for closing follows what Flow is
seen to do; the margins and the error estimate are our own.
"""

import math

from trustwell.engine.jit import kernel
from trustwell.engine.oil_water.records import IDLE, Record, State
from trustwell.engine.oil_water.wellbore import choose_control, connection_flux

# As a share of the limit. A step may take a well that has merely run out of drawdown this far past.
_CLEARLY_PAST = 0.01
# The same for a well that has not drawn the pressure there itself.
_JUST_PAST = 1e-4


@kernel
def _reversal(well: Record, state: State, solved: bool) -> float:
    """By what share of its limit it would flow backwards, at the `solved` pressures or the last.

    −sign × Σ CF λ (p − H − p_limit) / (p_limit Σ CF λ)
    """
    flux, conductance = 0.0, 0.0
    for at in range(well.start, well.end):
        connection = state.connections[at]
        fluid = state.fluids[connection.cell]
        pressure = fluid.pressure if solved else state.cells[connection.cell].mid_pressure
        weight = connection.factor * (fluid.water_mobility + fluid.oil_mobility)
        flux += weight * (pressure - connection.head - well.bhp_limit)
        conductance += weight
    share: float = -well.sign * flux / (well.bhp_limit * conductance + 1e-300)
    return share


@kernel
def close_if_reversed(well: Record, state: State) -> None:
    """Like Flow, close a well that cannot flow at its pressure limit.

    Flow decides at the end of a time step. So a well that a change in the schedule leaves without
    drawdown only stands idle at first, and the reservoir has that step in which to recover.
    """
    stepping, is_open = state.stepping[0], well.sign != 0 and not well.stopped
    reversal = _reversal(well, state, False) if is_open else 0.0
    well.is_new = well.is_new != 0 and reversal > _JUST_PAST
    if well.is_new:
        well.closed |= stepping.day >= stepping.flow_step_end
    else:
        was_idle = well.last_mode == IDLE and well.reversal > 0.0
        # Its own cells may still ring from a step that went too far; the whole field does not.
        is_pushed = well.sign * stepping.mean_pressure_slope < 0.0
        worsens_idle = was_idle and is_pushed and reversal > well.reversal + _JUST_PAST
        well.closed |= reversal > _CLEARLY_PAST or worsens_idle
    well.reversal = reversal if well.last_mode == IDLE else 0.0
    if well.closed:
        well.stopped = True
        if well.shuts or not well.crossflow:
            well.sign = 0


@kernel
def awaits_drawdown(state: State) -> bool:
    """Whether `close_if_reversed` has yet to decide on a well."""
    waiting = False
    for number in range(len(state.wells)):
        waiting |= state.wells[number].is_new != 0
    return waiting


@kernel
def switching_error(state: State, stepping: Record) -> float:
    """The volume that is uncertain because wells change control in this step, against all so
    far.

        error = Δt Σ_switching |q_end − q_mid| / Σ_wells ∫ |q| dt

    Fluxes are those of mid-step. A well that meets its limit after that would otherwise go on at
    its full rate, and take the reservoir past the limit. Uses up the connections' heads.
    """
    connections, fluids = state.connections, state.fluids
    uncertain, total = 0.0, stepping.least_flux
    for number in range(len(state.wells)):
        well = state.wells[number]
        if well.sign == 0:
            continue
        flux, final = 0.0, 0.0
        for at in range(well.start, well.end):
            connection = connections[at]
            rise = fluids[connection.cell].pressure - state.cells[connection.cell].mid_pressure
            connection.head -= stepping.extrapolation * rise
            flux += connection.flux
        well.flux = flux
        total += abs(flux)
        if stepping.restart or well.stopped:
            continue
        if _reversal(well, state, True) > _CLEARLY_PAST and well.last_mode != IDLE:
            return math.inf
        mode, bhp = choose_control(well, connections, fluids)
        if not mode == well.mode == well.last_mode:
            for at in range(well.start, well.end):
                final += connection_flux(well, connections[at], fluids[connections[at].cell], bhp)
            uncertain += abs(max(well.sign * final, 0.0) - well.sign * flux)
    error: float = uncertain / (total + stepping.well_throughput / stepping.step)
    return error
