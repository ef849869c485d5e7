"""Explicit transport of water along frozen total fluxes, each cell at its own pace.

Water is the upstream cell's fraction of each flux, plus what gravity and capillarity trade for oil
across a link. The first part needs only the integral of each cell's fraction over time, so a cell
gathers it when it is due and faces take no sub-steps; the second is mostly far slower. Mobilities
are taken half a sub-step ahead (Adams–Bashforth), since first-order steps would undo part of the
grid's numerical diffusion.
"""

import numpy as np

from trustwell.engine.jit import kernel
from trustwell.engine.oil_water.properties import (
    capillary_pressure,
    relative_permeabilities,
    saturation_piece,
)
from trustwell.engine.oil_water.records import FEEDS, Record, Rock, State, Sweep, Tables
from trustwell.engine.simd import prefetch

_TINY = 1e-100
_CHUNK = 64
"""Cells that stay in the nearest cache from one short loop to the next."""


@kernel
def _levels_due(tick: int, top: int) -> int:
    """The slowest level that starts a sub-step at this tick."""
    level = top
    while level > 0 and tick & 1 == 0:
        level, tick = level - 1, tick >> 1
    return level


@kernel
def _passed(stream: Record, time: float) -> float:
    integral: float = stream.offset + stream.fraction * time
    return integral


@kernel
def _gather(sweep: Sweep, start: int, end: int, time: float) -> None:
    streams, feeds = sweep.streams, sweep.feeds
    for at in range(np.uint64(start), np.uint64(end)):
        mover, row = sweep.movers[at], np.uint64(at)
        saturation = mover.offset + mover.rate * time - mover.drain * _passed(streams[at], time)
        while True:
            for slot in range(FEEDS):
                feed = feeds[row * np.uint64(FEEDS) + np.uint64(slot)]
                saturation += feed.share * _passed(streams[feed.source], time)
            row = np.uint64(sweep.more[row])
            if row == 0:
                break
        sweep.saturations[at] = saturation


@kernel
def _braked(mover: Record, saturation: float) -> float:
    held: float = max(saturation, mover.brake + mover.braking * saturation)
    return held


@kernel
def _renew_streams(tables: Tables, sweep: Sweep, start: int, end: int, time: float) -> None:
    for at in range(np.uint64(start), np.uint64(end)):
        mover = sweep.movers[at]
        saturation = _braked(mover, sweep.saturations[at])
        sweep.saturations[at] = min(max(saturation + 0.5 * (saturation - mover.last), 0.0), 1.0)
        mover.last = saturation
    for at in range(np.uint64(start), np.uint64(end)):
        mover, ahead = sweep.movers[at], sweep.saturations[at]
        prefetch(sweep.movers, at + np.uint64(2 * _CHUNK))
        prefetch(sweep.feeds, (at + np.uint64(2 * _CHUNK)) * np.uint64(FEEDS))
        row = min(at + np.uint64(_CHUNK), np.uint64(len(sweep.movers) - 1)) * np.uint64(FEEDS)
        for slot in range(3):
            prefetch(sweep.streams, sweep.feeds[row + np.uint64(slot)].source)
        piece = saturation_piece(tables, mover.region, ahead)
        water, oil = relative_permeabilities(piece, ahead)
        water, oil = water * mover.water_fluidity, oil * mover.oil_fluidity
        mover.water, mover.oil, mover.capillary = water, oil, capillary_pressure(piece, ahead)
        stream, fraction = sweep.streams[at], water / (water + oil + _TINY)
        stream.offset += (stream.fraction - fraction) * time
        stream.fraction = fraction


@kernel
def _segregate(sweep: Sweep, count: int, time: float) -> None:
    """Each phase takes its own upstream mobility, found as by Brenier and Jaffré (1991)."""
    movers = sweep.movers
    for at in range(np.uint64(count)):
        link, later = sweep.links[at], sweep.links[min(at + np.uint64(16), np.uint64(count - 1))]
        prefetch(movers, later.up)
        prefetch(movers, later.down)
        prefetch(sweep.streams, later.up)
        up, down = movers[link.up], movers[link.down]
        drive = link.transmissibility * (link.buoyancy - up.capillary + down.capillary)
        water = movers[link.up if link.flux + up.oil * drive >= 0.0 else link.down].water
        oil = movers[link.up if link.flux - up.water * drive >= 0.0 else link.down].oil
        rate = water * (link.flux + oil * drive) / (_TINY + water + oil)
        rate -= link.flux * sweep.streams[link.up].fraction
        change, link.rate = rate - link.rate, rate
        link.carried += rate * link.span
        _speed_up(up, -change, time)
        _speed_up(down, change, time)


@kernel
def _speed_up(mover: Record, inflow: float, time: float) -> None:
    change = inflow * mover.per_capacity
    mover.rate += change
    mover.offset -= change * time


@kernel
def carry(tables: Tables, sweep: Sweep, top: int) -> float:
    """Leaves the saturations at the step's end; returns the water that the brakes held back."""
    for tick in range(1 << top):
        level, time = _levels_due(tick, top), tick / (1 << top)
        for start in range(0, sweep.mover_ends[level], _CHUNK):
            end = min(start + _CHUNK, sweep.mover_ends[level])
            _gather(sweep, start, end, time)
            _renew_streams(tables, sweep, start, end, time)
        _segregate(sweep, sweep.link_ends[level], time)
    _gather(sweep, 0, len(sweep.movers), 1.0)
    held, room = 0.0, 0.0
    for at in range(len(sweep.movers)):
        mover, free = sweep.movers[at], sweep.saturations[at]
        sweep.saturations[at] = _braked(mover, free)
        held += (sweep.saturations[at] - free) / mover.per_capacity
        room += 1.0 / mover.per_capacity
    return held / room


@kernel
def learn_trend(state: State, sweep: Sweep, clock: Record) -> None:
    """Keep nothing of a trial step but where the saturations were heading."""
    for at in range(len(state.cells)):
        cell = state.cells[at]
        cell.trend = (sweep.saturations[sweep.place[at]] - cell.saturation) / clock.step


@kernel
def _transfer(rock: Rock, state: State, at: int, water: float, volume: float) -> None:
    """From a face's first cell to its second: this water, and oil for the rest of the volume."""
    face, flow = rock.faces[at], state.flows[at]
    oil = (volume - water / flow.water_shrinkage) * flow.oil_shrinkage
    first, second = state.ledgers[face.first], state.ledgers[face.second]
    first.water -= water
    first.oil -= oil
    second.water += water
    second.oil += oil


@kernel
def book(rock: Rock, state: State, sweep: Sweep, clock: Record) -> float:
    """Move the cells to the step's end; return the mean change of saturation in the reservoir."""
    cells, days = state.cells, clock.step
    for at in range(len(rock.faces)):
        face, volume = rock.faces[at], state.fluxes[at] * days
        stream = sweep.streams[sweep.place[face.first if volume > 0.0 else face.second]]
        water = volume * state.flows[at].water_shrinkage * _passed(stream, 1.0)
        _transfer(rock, state, at, water, volume)
    for at in range(sweep.link_ends[0]):
        link = sweep.links[at]
        direction = 1.0 if state.fluxes[link.face] > 0.0 else -1.0
        _transfer(rock, state, link.face, direction * link.carried, 0.0)
    for at in range(len(state.connections)):
        connection = state.connections[at]
        fluid, stream = state.fluids[connection.cell], sweep.streams[sweep.place[connection.cell]]
        produced, fraction = max(connection.flux, 0.0), _passed(stream, 1.0)
        connection.water = produced * fraction * fluid.water_shrinkage
        connection.oil = produced * max(1.0 - fraction, 0.0) * fluid.oil_shrinkage
    swept, volume = 0.0, 0.0
    for at in range(len(cells)):
        cell, place, pressure = cells[at], sweep.place[at], state.fluids[at].pressure
        change = sweep.saturations[place] - cell.saturation
        cell.saturation += change
        cell.trend = change / days
        cell.pace = (cell.saturation - sweep.movers[place].last) * (1 << sweep.level[at]) / days
        cell.pressure = pressure + clock.reach * (pressure - cell.mid_pressure)
        cell.mid_pressure = pressure
        room = state.rooms[at]
        room.water_capacity, room.oil_capacity = room.next_water_capacity, room.next_oil_capacity
        swept += abs(change) * rock.cells[at].volume
        volume += rock.cells[at].volume
    mean: float = swept / volume
    return mean
