"""Local time steps for transport: a cell of level k takes 2ᵏ sub-steps in a pressure step.

Sources: Osher and Sanders (Mathematics of Computation 41, 1983) for local time steps; Coats,
IMPES stability: selection of stable timesteps (SPE Journal 8, 2003), for the bound.
"""

from numba.cpython.unsafe.numbers import leading_zeros

from trustwell.engine.jit import kernel
from trustwell.engine.oil_water.records import LEVELS, Record, Rock, State, Tables, TransportWork
from trustwell.engine.oil_water.relative_permeability_and_pvt import saturation_piece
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
def measure_cfl_fluxes(
    rock: Rock, tables: Tables, state: State, work: TransportWork, days: float, cautious: bool
) -> None:
    """How strongly each cell's net outflow of water can respond to its own saturation.

        F_i = max f′(S) × Σ outflowing u,    with f = λ_w / (λ_w + λ_o)

    Changes travel slowly through swept rock. Unless `cautious`, assume that it stays swept, and
    take the maximum only from the band `assumed` up. Writes `cfl_flux` and `assumed`, each (n,).
    """
    cfl_flux = work.cfl_flux
    cfl_flux[:] = 0.0
    for at in range(len(rock.faces)):
        face, flux = rock.faces[at], state.fluxes[at]
        cfl_flux[face.first if flux > 0.0 else face.second] += abs(flux)
    for at in range(len(state.connections)):
        cfl_flux[state.connections[at].cell] += max(state.connections[at].flux, 0.0)
    for at in range(len(rock.cells)):
        cell = state.cells[at]
        driest = cell.saturation + 2.0 * days * min(min(cell.trend, cell.end_trend), 0.0) - _DRYING
        work.assumed[at] = 0 if cautious else band(driest)
        cfl_flux[at] *= work.speeds[rock.cells[at].saturation_region, work.assumed[at]].viscous
    if rock.segregates:
        _add_segregation(rock, tables, state, work, days)


@kernel
def _add_segregation(
    rock: Rock, tables: Tables, state: State, work: TransportWork, days: float
) -> None:
    """Add gravity and capillarity to F for both cells of each face:

        F_i += T (|G − ΔPc| max |∂Λ/∂S_i| + Λ |Pc′|),    Λ = λ_w λ_o / (λ_w + λ_o)

    G is the `buoyancy`. Also writes `face_level` (f,), the level that this term alone needs.
    """
    for at in range(len(rock.faces)):
        face = rock.faces[at]
        a, b = state.fluids[face.first], state.fluids[face.second]
        drive = buoyancy(a, b) - (a.capillary - b.capillary)
        if drive == 0.0 and not rock.capillary:
            work.face_level[at] = 0
            continue
        mobility = in_series(
            max(a.water_mobility, b.water_mobility), max(a.oil_mobility, b.oil_mobility)
        )
        driest, steps = min(work.assumed[face.first], work.assumed[face.second]), 0.0
        for side in (face.first, face.second):
            cell, region = state.cells[side], rock.cells[side].saturation_region
            speeds, gives_water = work.speeds[region, driest], (drive > 0.0) == (side == face.first)
            speed = abs(drive) * (speeds.water if gives_water else speeds.oil)
            if rock.capillary:
                piece = saturation_piece(tables, region, min(max(cell.saturation, 0.0), 1.0))
                speed += max(mobility * abs(piece.capillary_slope), work.capillary_speed[region])
            work.cfl_flux[side] += face.transmissibility * speed
            steps = max(steps, speed / rock.cells[side].volume)
        work.face_level[at] = _level(steps * face.transmissibility * days / _FACE_COURANT)


@kernel
def buoyancy(a: Record, b: Record) -> float:
    """G = (γ_w − γ_o) (z_b − z_a): how much harder gravity drives water from a to b than oil."""
    contrast = a.water_gradient + b.water_gradient - a.oil_gradient - b.oil_gradient
    drive: float = 0.5 * contrast * (b.depth - a.depth)
    return drive


@kernel
def assign_levels(rock: Rock, work: TransportWork, stepping: Record) -> int:
    """Give each cell the level that keeps it stable, in `level` (n,), and return the highest.

        the least k ≥ 1 with Δt F_i / (2ᵏ V_i) < 0.7

    A few tiny or fast cells would need very high levels. They get a larger capacity instead, by
    a negligible share of the reservoir's in all. The water so delayed stays in their volumes in
    place, and returns in the next pressure step.
    """
    cells, level_of = rock.cells, work.level
    needed, held = work.needed, work.held
    needed[:] = 0.0
    held[:] = 0.0
    total, scale = 0.0, stepping.step / _COURANT
    for at in range(len(cells)):
        volume = cells[at].volume
        work.cfl_flux[at] *= scale
        level = _level(work.cfl_flux[at] / volume)
        level_of[at] = level
        needed[level] += work.cfl_flux[at]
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
