"""How long the next pressure step may be.

Steps aim at given changes in the solution, as in Aziz and Settari, Petroleum Reservoir
Simulation (1979). The measures of change are our own.
"""

from trustwell.engine.jit import kernel
from trustwell.engine.oil_water.records import ON_BHP, Record, State


@kernel
def _share(moved: float, total: float, throughput: float, stepping: Record) -> float:
    """moved / total, where the total counts as at least half its mean so far.

    Flow that has died down to little of what it was no longer needs following closely.
    """
    usual = throughput / (stepping.day + stepping.step)
    share: float = moved / max(max(total, 0.5 * usual), stepping.small_flux)
    return share


@kernel
def _flux_change(state: State, stepping: Record) -> float:
    """Σ|u − u_last| / Σ|u| over `fluxes` (f,), which then become `last_fluxes`."""
    moved, total = 0.0, 0.0
    for at in range(len(state.fluxes)):
        flux = state.fluxes[at]
        moved += abs(flux - state.last_fluxes[at])
        total += abs(flux)
        state.last_fluxes[at] = flux
    stepping.face_throughput += total * stepping.step
    return _share(moved, total, stepping.face_throughput, stepping)


@kernel
def _rate_change(state: State, stepping: Record) -> float:
    """Σ_on BHP |q − q_last| / Σ|q| over `wells` (w,).

    Only on BHP does an error in the mobilities become one in a well's total.
    """
    moved, total = 0.0, 0.0
    for number in range(len(state.wells)):
        well = state.wells[number]
        flux = well.flux if well.sign != 0 else 0.0
        if well.mode == ON_BHP:
            moved += abs(flux - well.last_flux)
        total += abs(flux)
        well.last_flux, well.last_mode = flux, well.mode
    stepping.well_throughput += total * stepping.step
    return _share(moved, total, stepping.well_throughput, stepping)


@kernel
def plan_next_step(state: State, stepping: Record, swept: float, missed: float) -> None:
    """Δt_next = Δt / min(max(change / its target), 2), within the bounds on growth and length.

    `swept` is this step's mean change of saturation, `missed` its worst miss of a rate.
    """
    change = max(
        _flux_change(state, stepping) / stepping.flux_change,
        _rate_change(state, stepping) / stepping.rate_change,
    )
    # The change is that between two mid-steps, and says nothing on a restart.
    overshoot = max(swept / stepping.saturation_change, missed / stepping.rate_miss)
    overshoot = max(overshoot, change * 2.0 * stepping.extrapolation)
    wanted = stepping.step / min(max(overshoot, 1e-9), 2.0)
    grown = (1.0 + stepping.growth) * max(stepping.step, 0.5 * stepping.next_step)
    stepping.next_step = max(min(wanted, min(grown, stepping.longest_step)), stepping.shortest_step)
