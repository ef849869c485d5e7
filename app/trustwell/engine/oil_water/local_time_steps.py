"""Local time steps for transport: a cell of level k takes 2ᵏ sub-steps in a pressure step."""

from numba.cpython.unsafe.numbers import leading_zeros

from trustwell.engine.jit import kernel
from trustwell.engine.oil_water.properties import saturation_piece
from trustwell.engine.oil_water.records import LEVELS, Record, Rock, State, Sweep, Tables
from trustwell.engine.oil_water.wave_speeds import band, in_series

_TINY = 1e-100
_COURANT = 0.7
_FACE_COURANT = _COURANT / 2
"""For one face, of the several that a cell has."""
_LEAST_LEVEL = 1
_PADDING = 2e-3
"""The share of the pore volume that may be added to the fastest cells to slow them down."""
_DRYING = 0.01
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
        face, flux = rock.faces[at], state.fluxes[at]
        turnover[face.first if flux > 0.0 else face.second] += abs(flux)
    for at in range(len(state.connections)):
        turnover[state.connections[at].cell] += max(state.connections[at].flux, 0.0)
    for at in range(len(rock.cells)):
        cell = state.cells[at]
        driest = cell.saturation + 2.0 * days * min(min(cell.trend, cell.pace), 0.0) - _DRYING
        sweep.assumed[at] = 0 if cautious else band(driest)
        turnover[at] *= sweep.speeds[rock.cells[at].saturation_region, sweep.assumed[at]].viscous
    if rock.segregates:
        _add_segregation(rock, tables, state, sweep, days)


@kernel
def _add_segregation(rock: Rock, tables: Tables, state: State, sweep: Sweep, days: float) -> None:
    """Also gives each face the level that gravity and capillarity alone need across it."""
    for at in range(len(rock.faces)):
        face = rock.faces[at]
        a, b = state.fluids[face.first], state.fluids[face.second]
        pull = buoyancy(a, b) - (a.capillary - b.capillary)
        if pull == 0.0 and not rock.capillary:
            sweep.face_level[at] = 0
            continue
        mobility = in_series(
            max(a.water_mobility, b.water_mobility), max(a.oil_mobility, b.oil_mobility)
        )
        driest, steps = min(sweep.assumed[face.first], sweep.assumed[face.second]), 0.0
        for side in (face.first, face.second):
            cell, region = state.cells[side], rock.cells[side].saturation_region
            speeds, gives_water = sweep.speeds[region, driest], (pull > 0.0) == (side == face.first)
            speed = abs(pull) * (speeds.water if gives_water else speeds.oil)
            if rock.capillary:
                piece = saturation_piece(tables, region, min(max(cell.saturation, 0.0), 1.0))
                speed += max(mobility * abs(piece.capillary_slope), sweep.suction[region])
            sweep.turnover[side] += face.transmissibility * speed
            steps = max(steps, speed / rock.cells[side].volume)
        sweep.face_level[at] = _level(steps * face.transmissibility * days / _FACE_COURANT)


@kernel
def buoyancy(a: Record, b: Record) -> float:
    """By how much gravity drives water from cell a to cell b harder than oil."""
    contrast = a.water_gradient + b.water_gradient - a.oil_gradient - b.oil_gradient
    drive: float = 0.5 * contrast * (b.depth - a.depth)
    return drive


@kernel
def assign_levels(rock: Rock, sweep: Sweep, clock: Record) -> int:
    """Give each cell the level that keeps it stable, and return the highest.

    A few tiny or fast cells would need very high levels. They get a larger capacity instead, by a
    negligible share of the reservoir's in all, and their ledgers return the water so delayed.
    """
    cells, level_of = rock.cells, sweep.level
    needed, held = sweep.needed, sweep.held
    needed[:] = 0.0
    held[:] = 0.0
    total, scale = 0.0, clock.step / _COURANT
    for at in range(len(cells)):
        volume = cells[at].volume
        sweep.turnover[at] *= scale
        level = _level(sweep.turnover[at] / volume)
        level_of[at] = level
        needed[level] += sweep.turnover[at]
        held[level] += volume
        total += volume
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
def _level(steps: float) -> int:
    """The least that has more sub-steps than this."""
    bits: int = 64 - leading_zeros(int(min(max(steps, 0.0), 2.0 ** (LEVELS - 2))))
    return max(bits, _LEAST_LEVEL)
