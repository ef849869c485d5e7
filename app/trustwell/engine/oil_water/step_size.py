"""How long the next pressure step may be."""

from trustwell.engine.jit import kernel
from trustwell.engine.oil_water.records import ON_BHP, Record, State


@kernel
def _share(moved: float, total: float, throughput: float, clock: Record) -> float:
    """Flow that has died down to a trickle of what it was no longer needs following closely."""
    usual = throughput / (clock.day + clock.step)
    share: float = moved / max(max(total, 0.5 * usual), clock.trickle)
    return share


@kernel
def _flux_change(state: State, clock: Record) -> float:
    moved, total = 0.0, 0.0
    for at in range(len(state.fluxes)):
        flux = state.fluxes[at]
        moved += abs(flux - state.last_fluxes[at])
        total += abs(flux)
        state.last_fluxes[at] = flux
    clock.face_throughput += total * clock.step
    return _share(moved, total, clock.face_throughput, clock)


@kernel
def _rate_change(state: State, clock: Record) -> float:
    """Only on BHP does an error in the mobilities become one in a well's total."""
    moved, total = 0.0, 0.0
    for number in range(len(state.wells)):
        well = state.wells[number]
        flux = well.flux if well.sign != 0 else 0.0
        if well.mode == ON_BHP:
            moved += abs(flux - well.last_flux)
        total += abs(flux)
        well.last_flux, well.last_mode = flux, well.mode
    clock.well_throughput += total * clock.step
    return _share(moved, total, clock.well_throughput, clock)


@kernel
def plan_next_step(state: State, clock: Record, swept: float, missed: float) -> None:
    """`swept` is this step's mean change of saturation, `missed` its worst miss of a rate."""
    change = max(
        _flux_change(state, clock) / clock.flux_change,
        _rate_change(state, clock) / clock.rate_change,
    )
    # The change is that between two mid-steps, and says nothing on a restart.
    strain = max(swept / clock.saturation_change, missed / clock.rate_miss)
    strain = max(strain, change * 2.0 * clock.reach)
    wanted = clock.step / min(max(strain, 1e-9), 2.0)
    grown = (1.0 + clock.growth) * max(clock.step, 0.5 * clock.next_step)
    clock.next_step = max(min(wanted, min(grown, clock.longest_step)), clock.shortest_step)
