"""Sets out one step's transport: cells and links fastest first, and what flows into each cell.

Those due at any sub-step are then the start of their list.
"""

from trustwell.engine.jit import kernel
from trustwell.engine.oil_water.local_time_steps import buoyancy
from trustwell.engine.oil_water.records import BANDS, FEEDS, Record, Records, Rock, State, Sweep

_GRACE = 0.02
"""How far a cell may dry below the band that its level assumes, before a brake keeps it stable."""


@kernel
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
        cell, room, mobility = state.cells[at], state.rooms[at], state.mobilities[at]
        pores, level = rock.cells[at], sweep.level[at]
        place = ends[level]
        ends[level] += 1
        sweep.place[at] = place
        mover, stream = sweep.movers[place], sweep.streams[place]
        mover.region = pores.saturation_region
        mover.last = cell.saturation - cell.pace * clock.step * finest * (1 << (top - level))
        padded = max(pores.volume, sweep.turnover[at] * finest)
        mover.per_capacity = pores.volume / (padded * room.next_water_capacity)
        drift = room.free_water - cell.saturation * room.next_water_capacity
        mover.offset, mover.rate = cell.saturation, drift * mover.per_capacity
        mover.water_fluidity, mover.oil_fluidity = mobility.water_fluidity, mobility.oil_fluidity
        slack = padded * (1 << level) / (sweep.turnover[at] + 1e-100)
        assumed = sweep.assumed[at]
        mover.braking = min(slack * sweep.speeds[mover.region, assumed].share, 1.0)
        mover.brake = (assumed / BANDS - _GRACE) * (1.0 - mover.braking)
        mover.drain, sweep.filled[place], sweep.more[place] = 0.0, 0, 0
        stream.offset = stream.fraction = 0.0
        for slot in range(FEEDS):
            feed = sweep.feeds[place * FEEDS + slot]
            feed.source, feed.share = place, 0.0


@kernel
def line_up_feeds(rock: Rock, state: State, sweep: Sweep, clock: Record) -> None:
    feeds, spare = sweep.feeds, len(rock.cells)
    for at in range(len(rock.faces)):
        face, flux = rock.faces[at], state.fluxes[at]
        up = sweep.place[face.first if flux > 0.0 else face.second]
        down = sweep.place[face.second if flux > 0.0 else face.first]
        giver, taker = sweep.movers[up], sweep.movers[down]
        if sweep.filled[down] == FEEDS:
            for slot in range(FEEDS):
                full, copy = feeds[down * FEEDS + slot], feeds[spare * FEEDS + slot]
                copy.source, copy.share, full.share = full.source, full.share, 0.0
            sweep.more[spare], sweep.more[down] = sweep.more[down], spare
            sweep.filled[down], spare = 0, spare + 1
        volume = abs(flux) * state.flows[at].water_shrinkage * clock.step
        feed = feeds[down * FEEDS + sweep.filled[down]]
        feed.source, feed.share = up, volume * taker.per_capacity
        sweep.filled[down] += 1
        giver.drain += volume * giver.per_capacity
    for number in range(len(state.wells)):
        well = state.wells[number]
        for at in range(well.start, well.end):
            connection = state.connections[at]
            mover = sweep.movers[sweep.place[connection.cell]]
            share = connection.flux * state.fluids[connection.cell].water_shrinkage
            share *= clock.step * mover.per_capacity
            mover.drain += max(share, 0.0)
            mover.rate += max(-share, 0.0) * well.water_share


@kernel
def line_up_links(rock: Rock, state: State, sweep: Sweep, clock: Record) -> None:
    """A link runs at its face's own level, but no faster than both of its cells."""
    ends, levels = sweep.link_ends, sweep.face_level
    ends[:] = 0
    for at in range(len(levels)):
        face = rock.faces[at]
        levels[at] = min(levels[at], max(sweep.level[face.first], sweep.level[face.second]))
        ends[levels[at]] += 1
    _first_places(ends)
    for at in range(len(levels)):
        face, flux, level = rock.faces[at], state.fluxes[at], levels[at]
        if level == 0:
            continue
        up = face.first if flux > 0.0 else face.second
        down = face.second if flux > 0.0 else face.first
        link, scale = sweep.links[ends[level]], state.flows[at].water_shrinkage * clock.step
        ends[level] += 1
        link.face, link.up, link.down = at, sweep.place[up], sweep.place[down]
        link.flux, link.transmissibility = abs(flux) * scale, face.transmissibility * scale
        link.buoyancy = buoyancy(state.fluids[up], state.fluids[down])
        link.span, link.rate, link.carried = 1.0 / (1 << level), 0.0, 0.0
