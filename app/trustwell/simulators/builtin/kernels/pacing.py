"""Local time steps for transport: a cell of level k takes 2ᵏ sub-steps in a pressure step."""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

from trustwell.simulators.builtin.kernels.jit import inlined, kernel
from trustwell.simulators.builtin.kernels.lookup import (
    capillary_pressure,
    relative_permeabilities,
    saturation_piece,
)
from trustwell.simulators.builtin.layout import LEVELS, Record, Rock, State, Sweep, Tables

_TINY = 1e-100


@kernel
def bound_speeds(rock: Rock, tables: Tables, state: State, sweep: Sweep) -> None:
    """For each saturation region, the steepest slopes of the water flux at present viscosities."""
    water, oil, thinnest, thickest = 0.0, 0.0, np.inf, 0.0
    for at in range(len(rock.cells)):
        cell = state.cells[at]
        water, oil = max(water, cell.water_fluidity), max(oil, cell.oil_fluidity)
        ratio = cell.water_fluidity / cell.oil_fluidity
        thinnest, thickest = min(thinnest, ratio), max(thickest, ratio)
    pieces = tables.saturation
    for region in range(len(sweep.speeds)):
        speeds = sweep.speeds[region]
        speeds.viscous = speeds.water = speeds.oil = speeds.capillary = 0.0
        start, end = tables.regions[region], tables.regions[region + 1]
        most_water, most_oil = water * pieces[end - 1].water, oil * pieces[start].oil
        for at in range(start, end):
            piece = pieces[at]
            width = piece.end - piece.start
            # Chords over quarters of a piece: a slope confined to less does no harm.
            for quarter in range(4):
                low = piece.start + 0.25 * quarter * width
                w0, o0 = relative_permeabilities(piece, low)
                w1, o1 = relative_permeabilities(piece, low + 0.25 * width)
                per_width = 4.0 / (width + _TINY)
                for ratio in (thinnest, thickest):
                    rise = w1 / (ratio * w1 + o1 + _TINY) - w0 / (ratio * w0 + o0 + _TINY)
                    speeds.viscous = max(speeds.viscous, ratio * rise * per_width)
                rise = _in_series(water * w1, most_oil) - _in_series(water * w0, most_oil)
                speeds.water = max(speeds.water, rise * per_width)
                rise = _in_series(oil * o0, most_water) - _in_series(oil * o1, most_water)
                speeds.oil = max(speeds.oil, rise * per_width)
            if piece.capillary_slope != 0.0:
                dry = oil * relative_permeabilities(piece, piece.start)[1]
                for other in range(at, end):
                    wet = pieces[other]
                    mobility = _in_series(water * relative_permeabilities(wet, wet.end)[0], dry)
                    chord = abs(piece.capillary - capillary_pressure(wet, wet.end))
                    chord /= wet.end - piece.start + _TINY
                    speeds.capillary = max(speeds.capillary, mobility * chord)


@inlined
def _in_series(first: float, second: float) -> float:
    return first * second / (first + second + _TINY)


@kernel
def measure_turnover(rock: Rock, tables: Tables, state: State, sweep: Sweep) -> None:
    """How strongly each cell's net outflow of water can respond to its own saturation."""
    turnover = sweep.turnover
    turnover[:] = 0.0
    for at in range(len(rock.faces)):
        face, flux = rock.faces[at], state.flows[at].flux
        turnover[face.first if flux > 0.0 else face.second] += abs(flux)
    for at in range(len(state.connections)):
        turnover[state.connections[at].cell] += max(state.connections[at].flux, 0.0)
    for at in range(len(rock.cells)):
        turnover[at] *= sweep.speeds[rock.cells[at].saturation_region].viscous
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
            mobility = _in_series(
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
    total, scale = 0.0, clock.step / clock.courant
    for at in range(len(cells)):
        capacity = cells[at].next_water_capacity
        sweep.turnover[at] *= scale * state.fluids[at].water_shrinkage
        steps = min(max(sweep.turnover[at] / capacity, 0.0), 2.0 ** (LEVELS - 2))
        level = max(_bit_length(int(steps)), clock.least_level)
        level_of[at] = level
        needed[level] += sweep.turnover[at]
        held[level] += capacity
        total += capacity
    top, need, have = LEVELS - 1, 0.0, 0.0
    while top > clock.least_level:
        need, have = need + needed[top], have + held[top]
        if need / (1 << (top - 1)) - have > clock.padding * total:
            break
        top -= 1
    for at in range(len(cells)):
        level_of[at] = min(level_of[at], top)
    return top


@inlined
def _bit_length(number: int) -> int:
    return 64 - leading_zeros(number)  # type: ignore[no-any-return]
