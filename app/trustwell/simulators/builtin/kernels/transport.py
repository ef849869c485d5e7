"""Explicit transport of water along frozen total fluxes, each cell at its own pace.

A face runs at the level of its faster cell. Cells and faces are sorted fastest first, so those due
at any sub-step are the start of their list. Mobilities are taken half a sub-step ahead
(Adams–Bashforth), since first-order steps would undo part of the grid's numerical diffusion.
"""

import numpy as np

from trustwell.simulators.builtin.kernels.jit import inlined, kernel
from trustwell.simulators.builtin.kernels.lookup import (
    capillary_pressure,
    relative_permeabilities,
    saturation_piece,
)
from trustwell.simulators.builtin.kernels.pacing import buoyancy
from trustwell.simulators.builtin.layout import Record, Records, Rock, State, Sweep, Tables

_TINY = 1e-100


@inlined
def _first_places(counts: Records) -> None:
    """Turn counts by level into where each level starts; filling them in leaves where it ends."""
    place = 0
    for level in range(len(counts) - 1, -1, -1):
        counts[level], place = place, place + counts[level]


@kernel
def line_up_cells(rock: Rock, state: State, sweep: Sweep, clock: Record, top: int) -> None:
    ends, finest = sweep.mover_ends, 1.0 / (1 << top)
    ends[:] = 0
    for at in range(len(rock.cells)):
        ends[sweep.level[at]] += 1
    _first_places(ends)
    for at in range(len(rock.cells)):
        cell, level = state.cells[at], sweep.level[at]
        place = ends[level]
        ends[level] += 1
        sweep.place[at] = place
        mover = sweep.movers[place]
        mover.region = rock.cells[at].saturation_region
        mover.start = cell.saturation
        mover.last = cell.saturation - cell.pace * clock.step * finest * (1 << (top - level))
        mover.per_capacity = 1.0 / max(cell.next_water_capacity, sweep.turnover[at] * finest)
        mover.drift = cell.free_water - cell.saturation * cell.next_water_capacity
        mover.water_fluidity, mover.oil_fluidity = cell.water_fluidity, cell.oil_fluidity
        sweep.gains[place] = 0.0
    for number in range(len(state.wells)):
        well = state.wells[number]
        for at in range(well.start, well.end):
            connection = state.connections[at]
            injected = max(-connection.flux, 0.0) * well.water_share * clock.step
            mover = sweep.movers[sweep.place[connection.cell]]
            mover.drift += injected * state.fluids[connection.cell].water_shrinkage


@kernel
def line_up_faces(rock: Rock, state: State, sweep: Sweep, clock: Record, top: int) -> None:
    """Make a link along the total flux of each face, and from each connection to a sink."""
    ends, level_of, finest = sweep.link_ends, sweep.level, clock.step / (1 << top)
    ends[:] = 0
    for at in range(len(rock.faces)):
        ends[max(level_of[rock.faces[at].first], level_of[rock.faces[at].second])] += 1
    for at in range(len(state.connections)):
        ends[level_of[state.connections[at].cell]] += 1
    _first_places(ends)
    for at in range(len(rock.faces)):
        face, flow = rock.faces[at], state.flows[at]
        up = face.first if flow.flux > 0.0 else face.second
        down = face.second if flow.flux > 0.0 else face.first
        level = max(level_of[up], level_of[down])
        flow.link = ends[level]
        ends[level] += 1
        link = sweep.links[flow.link]
        scale = flow.water_shrinkage * finest * (1 << (top - level))
        link.up, link.down = sweep.place[up], sweep.place[down]
        link.flux, link.carried = abs(flow.flux) * scale, 0.0
        if rock.segregates:
            pull = sweep.pulls[flow.link]
            pull.transmissibility = face.transmissibility * scale
            pull.buoyancy = buoyancy(state.fluids[up], state.fluids[down])
    for at in range(len(state.connections)):
        connection = state.connections[at]
        level = level_of[connection.cell]
        connection.link = ends[level]
        ends[level] += 1
        link = sweep.links[connection.link]
        scale = state.fluids[connection.cell].water_shrinkage * finest * (1 << (top - level))
        link.up, link.down = sweep.place[connection.cell], len(rock.cells)
        link.flux, link.carried = max(connection.flux, 0.0) * scale, 0.0
        if rock.segregates:
            sweep.pulls[connection.link].transmissibility = 0.0


@inlined
def _look_ahead(mover: Record, gain: float, elapsed: float) -> float:
    saturation = mover.start + (gain + mover.drift * elapsed) * mover.per_capacity
    ahead: float = saturation + 0.5 * (saturation - mover.last)
    mover.last = saturation
    return min(max(ahead, 0.0), 1.0)


@inlined
def _levels_due(tick: int, top: int) -> int:
    """The slowest level that starts a sub-step at this tick."""
    level = top
    while level > 0 and tick & 1 == 0:
        level, tick = level - 1, tick >> 1
    return level


@kernel
def carry_along(tables: Tables, sweep: Sweep, top: int) -> None:
    """Without gravity or capillarity, water is the upstream cell's fraction of each flux."""
    gains, fractions = sweep.gains, sweep.fractions
    for tick in range(1 << top):
        level, elapsed = _levels_due(tick, top), tick / (1 << top)
        for at in range(np.uint64(sweep.mover_ends[level])):
            mover = sweep.movers[at]
            saturation = _look_ahead(mover, gains[at], elapsed)
            piece = saturation_piece(tables, mover.region, saturation)
            water, oil = relative_permeabilities(piece, saturation)
            water *= mover.water_fluidity
            fractions[at] = water / (water + oil * mover.oil_fluidity + _TINY)
        for at in range(np.uint64(sweep.link_ends[level])):
            link = sweep.links[at]
            water = link.flux * fractions[link.up]
            link.carried += water
            gains[link.up] -= water
            gains[link.down] += water


@kernel
def carry_and_segregate(tables: Tables, sweep: Sweep, top: int) -> None:
    """Each phase takes its own upstream mobility, found as by Brenier and Jaffré (1991)."""
    gains, mobilities = sweep.gains, sweep.mobilities
    for tick in range(1 << top):
        level, elapsed = _levels_due(tick, top), tick / (1 << top)
        for at in range(np.uint64(sweep.mover_ends[level])):
            mover, mobility = sweep.movers[at], mobilities[at]
            saturation = _look_ahead(mover, gains[at], elapsed)
            piece = saturation_piece(tables, mover.region, saturation)
            water, oil = relative_permeabilities(piece, saturation)
            mobility.water, mobility.oil = water * mover.water_fluidity, oil * mover.oil_fluidity
            mobility.capillary = capillary_pressure(piece, saturation)
        for at in range(np.uint64(sweep.link_ends[level])):
            link, pull = sweep.links[at], sweep.pulls[at]
            up, down = mobilities[link.up], mobilities[link.down]
            drive = pull.transmissibility * (pull.buoyancy - up.capillary + down.capillary)
            water = mobilities[link.up if link.flux + up.oil * drive >= 0.0 else link.down].water
            oil = mobilities[link.up if link.flux - up.water * drive >= 0.0 else link.down].oil
            water *= (link.flux + oil * drive) / (water + oil + _TINY)
            link.carried += water
            gains[link.up] -= water
            gains[link.down] += water


@kernel
def learn_trend(state: State, sweep: Sweep, clock: Record) -> None:
    """Keep nothing of a trial step but where the saturations were heading."""
    for at in range(len(state.cells)):
        place = sweep.place[at]
        mover = sweep.movers[place]
        state.cells[at].trend = (sweep.gains[place] + mover.drift) * mover.per_capacity / clock.step


@kernel
def book(rock: Rock, state: State, sweep: Sweep, clock: Record) -> float:
    """Move the cells to the step's end; return the mean change of saturation in the reservoir."""
    cells, days = state.cells, clock.step
    for at in range(len(rock.faces)):
        face, flow = rock.faces[at], state.flows[at]
        water = sweep.links[flow.link].carried * (1.0 if flow.flux > 0.0 else -1.0)
        oil = (flow.flux * days - water / flow.water_shrinkage) * flow.oil_shrinkage
        cells[face.first].water -= water
        cells[face.first].oil -= oil
        cells[face.second].water += water
        cells[face.second].oil += oil
    for at in range(len(state.connections)):
        connection = state.connections[at]
        fluid = state.fluids[connection.cell]
        connection.water = sweep.links[connection.link].carried / days
        oil = connection.flux - connection.water / fluid.water_shrinkage
        connection.oil = max(oil, 0.0) * fluid.oil_shrinkage
    swept, volume = 0.0, 0.0
    for at in range(len(cells)):
        cell, place = cells[at], sweep.place[at]
        mover, pressure = sweep.movers[place], state.fluids[at].pressure
        change = (sweep.gains[place] + mover.drift) * mover.per_capacity
        cell.saturation += change
        cell.trend = change / days
        cell.pace = (cell.saturation - mover.last) * (1 << sweep.level[at]) / days
        cell.pressure = pressure + clock.reach * (pressure - cell.mid_pressure)
        cell.mid_pressure = pressure
        cell.water_capacity, cell.oil_capacity = cell.next_water_capacity, cell.next_oil_capacity
        swept += abs(change) * rock.cells[at].volume
        volume += rock.cells[at].volume
    return swept / volume
