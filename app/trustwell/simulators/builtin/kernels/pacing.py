"""Local time steps for transport: a cell of level k takes 2ᵏ sub-steps in a pressure step."""

from numba.cpython.unsafe.numbers import leading_zeros

from trustwell.simulators.builtin.kernels.jit import inlined, kernel
from trustwell.simulators.builtin.kernels.lookup import saturation_piece
from trustwell.simulators.builtin.kernels.speeds import band, in_series
from trustwell.simulators.builtin.layout import LEVELS, Record, Rock, State, Sweep, Tables

_COURANT = 0.7
_LEAST_LEVEL = 1
_PADDING = 2e-3
"""The share of the pore volume that may be added to the fastest cells to slow them down."""
_DRYING = 0.03
"""By how much a cell's saturation may fall in a step beyond twice its trend."""


@kernel
def measure_turnover(
    rock: Rock, tables: Tables, state: State, sweep: Sweep, days: float, cautious: bool
) -> None:
    """How strongly each cell's net outflow of water can respond to its own saturation.

    Changes travel slowly through swept rock. Unless `cautious`, assume that it stays swept.
    """
    turnover = sweep.turnover
    turnover[:] = 0.0
    for at in range(len(rock.faces)):
        face, flux = rock.faces[at], state.flows[at].flux
        turnover[face.first if flux > 0.0 else face.second] += abs(flux)
    for at in range(len(state.connections)):
        turnover[state.connections[at].cell] += max(state.connections[at].flux, 0.0)
    for at in range(len(rock.cells)):
        cell = state.cells[at]
        driest = cell.saturation + 2.0 * days * min(min(cell.trend, cell.pace), 0.0) - _DRYING
        speed = sweep.steepest[rock.cells[at].saturation_region, 0 if cautious else band(driest)]
        sweep.assumed[at] = speed
        turnover[at] *= speed
    if not rock.segregates:
        return
    for at in range(len(rock.faces)):
        face = rock.faces[at]
        a, b = state.fluids[face.first], state.fluids[face.second]
        pull = buoyancy(a, b) - (a.capillary - b.capillary)
        wet, dry = (face.first, face.second) if pull > 0.0 else (face.second, face.first)
        pull = abs(pull) * face.transmissibility
        turnover[wet] += pull * sweep.speeds[rock.cells[wet].saturation_region].water
        turnover[dry] += pull * sweep.speeds[rock.cells[dry].saturation_region].oil
        if rock.capillary:
            mobility = in_series(
                max(a.water_mobility, b.water_mobility), max(a.oil_mobility, b.oil_mobility)
            )
            for side in (face.first, face.second):
                region = rock.cells[side].saturation_region
                saturation = min(max(state.cells[side].saturation, 0.0), 1.0)
                slope = abs(saturation_piece(tables, region, saturation).capillary_slope)
                suction = max(mobility * slope, sweep.speeds[region].capillary)
                turnover[side] += face.transmissibility * suction


@inlined
def buoyancy(a: Record, b: Record) -> float:
    """By how much gravity drives water from cell a to cell b harder than oil."""
    contrast = a.water_gradient + b.water_gradient - a.oil_gradient - b.oil_gradient
    drive: float = 0.5 * contrast * (b.depth - a.depth)
    return drive


@kernel
def assign_levels(state: State, sweep: Sweep, clock: Record) -> int:
    """Give each cell the level that keeps it stable, and return the highest.

    A few tiny or fast cells would need very high levels. They get a larger capacity instead, by a
    negligible share of the reservoir's in all, and their ledgers return the water so delayed.
    """
    cells, level_of = state.cells, sweep.level
    needed, held = sweep.needed, sweep.held
    needed[:] = 0.0
    held[:] = 0.0
    total, scale = 0.0, clock.step / _COURANT
    for at in range(len(cells)):
        capacity = cells[at].next_water_capacity
        sweep.turnover[at] *= scale * state.fluids[at].water_shrinkage
        steps = min(max(sweep.turnover[at] / capacity, 0.0), 2.0 ** (LEVELS - 2))
        level = max(_bit_length(int(steps)), _LEAST_LEVEL)
        level_of[at] = level
        needed[level] += sweep.turnover[at]
        held[level] += capacity
        total += capacity
    top, need, have = LEVELS - 1, 0.0, 0.0
    while top > _LEAST_LEVEL:
        need, have = need + needed[top], have + held[top]
        if need / (1 << (top - 1)) - have > _PADDING * total:
            break
        top -= 1
    for at in range(len(cells)):
        level_of[at] = min(level_of[at], top)
    return top


@kernel
def outpaced_share(rock: Rock, sweep: Sweep) -> float:
    """Of the pore volume, that in which oil came back too fast for the sub-steps."""
    outpaced, volume = 0.0, 0.0
    for at in range(len(rock.cells)):
        pores, place = rock.cells[at], sweep.place[at]
        mover = sweep.movers[place]
        final = mover.start + (sweep.gains[place] + mover.drift) * mover.per_capacity
        speed = sweep.steepest[pores.saturation_region, band(min(final, mover.last))]
        needed = _COURANT * sweep.turnover[at] * mover.per_capacity * speed
        if needed > sweep.assumed[at] * (1 << sweep.level[at]):
            outpaced += pores.volume
        volume += pores.volume
    return outpaced / volume


@inlined
def _bit_length(number: int) -> int:
    return 64 - leading_zeros(number)  # type: ignore[no-any-return]
