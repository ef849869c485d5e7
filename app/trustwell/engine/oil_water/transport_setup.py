"""Sets out one step's transport: cells and links fastest first, and what flows into each cell.

Those due at any sub-step are then the start of their list. These are the coefficients of the
equation in `transport`; the order comes from a counting sort.
"""

from trustwell.engine.jit import kernel
from trustwell.engine.oil_water.local_time_steps import buoyancy
from trustwell.engine.oil_water.records import (
    BANDS,
    INFLOWS,
    Record,
    Records,
    Rock,
    State,
    TransportWork,
)

_DRYING_MARGIN = 0.02
"""How far a cell may dry below the band that its level assumes, before a limiter acts."""


@kernel
def _first_places(counts: Records) -> None:
    """Turn counts by level into where each level starts; filling them in leaves where it ends."""
    place = 0
    for level in range(len(counts) - 1, -1, -1):
        counts[level], place = place, place + counts[level]


@kernel
def order_cells(rock: Rock, state: State, work: TransportWork, stepping: Record, top: int) -> None:
    """Fill `nodes` (n,), and `place` (n,) with each cell's position among them.

        offset = S,    rate = (N_w,to_fit − S C_w) / C_w,    per_capacity = 1 / C_w

    C_w is the water capacity at the step's end, enlarged for a cell whose level was capped.
    """
    ends, finest = work.node_ends, 1.0 / (1 << top)
    ends[:] = 0
    for at in range(len(rock.cells)):
        ends[work.level[at]] += 1
    _first_places(ends)
    for at in range(len(rock.cells)):
        cell, capacity, mobility = state.cells[at], state.capacities[at], state.mobilities[at]
        pores, level = rock.cells[at], work.level[at]
        place = ends[level]
        ends[level] += 1
        work.place[at] = place
        node, outflow = work.nodes[place], work.outflows[place]
        node.region = pores.saturation_region
        node.last = cell.saturation - cell.end_trend * stepping.step * finest * (1 << (top - level))
        padded = max(pores.volume, work.cfl_flux[at] * finest)
        node.per_capacity = pores.volume / (padded * capacity.next_water_capacity)
        drift = capacity.water_to_fit - cell.saturation * capacity.next_water_capacity
        node.offset, node.rate = cell.saturation, drift * node.per_capacity
        node.water_fluidity, node.oil_fluidity = mobility.water_fluidity, mobility.oil_fluidity
        slack = padded * (1 << level) / (work.cfl_flux[at] + 1e-100)
        assumed = work.assumed[at]
        node.floor_slope = min(slack * work.speeds[node.region, assumed].share, 1.0)
        node.floor = (assumed / BANDS - _DRYING_MARGIN) * (1.0 - node.floor_slope)
        node.outflow_share, work.filled[place], work.more[place] = 0.0, 0, 0
        outflow.offset = outflow.fraction = 0.0
        for slot in range(INFLOWS):
            inflow = work.inflows[place * INFLOWS + slot]
            inflow.source, inflow.share = place, 0.0


@kernel
def collect_inflows(rock: Rock, state: State, work: TransportWork, stepping: Record) -> None:
    """Fill `inflows` (rows × INFLOWS,) from the faces, and add the wells to the nodes.

        share = |u| b_w Δt / C_w

    With the downstream cell's C_w it is an inflow, and with the upstream cell's it adds to that
    one's `outflow_share`. An injecting connection adds to its cell's `rate`.
    """
    inflows, spare = work.inflows, len(rock.cells)
    for at in range(len(rock.faces)):
        face, flux = rock.faces[at], state.fluxes[at]
        up = work.place[face.first if flux > 0.0 else face.second]
        down = work.place[face.second if flux > 0.0 else face.first]
        upstream, downstream = work.nodes[up], work.nodes[down]
        if work.filled[down] == INFLOWS:
            for slot in range(INFLOWS):
                full, copy = inflows[down * INFLOWS + slot], inflows[spare * INFLOWS + slot]
                copy.source, copy.share, full.share = full.source, full.share, 0.0
            work.more[spare], work.more[down] = work.more[down], spare
            work.filled[down], spare = 0, spare + 1
        volume = abs(flux) * state.flows[at].water_shrinkage * stepping.step
        inflow = inflows[down * INFLOWS + work.filled[down]]
        inflow.source, inflow.share = up, volume * downstream.per_capacity
        work.filled[down] += 1
        upstream.outflow_share += volume * upstream.per_capacity
    for number in range(len(state.wells)):
        well = state.wells[number]
        for at in range(well.start, well.end):
            connection = state.connections[at]
            node = work.nodes[work.place[connection.cell]]
            share = connection.flux * state.fluids[connection.cell].water_shrinkage
            share *= stepping.step * node.per_capacity
            node.outflow_share += max(share, 0.0)
            node.rate += max(-share, 0.0) * well.water_share


@kernel
def order_links(rock: Rock, state: State, work: TransportWork, stepping: Record) -> None:
    """Fill `links` (at most f,) with each face's |u| b_w Δt, T b_w Δt and buoyancy.

    A link runs at its face's own level, but no faster than both of its cells.
    """
    ends, levels = work.link_ends, work.face_level
    ends[:] = 0
    for at in range(len(levels)):
        face = rock.faces[at]
        levels[at] = min(levels[at], max(work.level[face.first], work.level[face.second]))
        ends[levels[at]] += 1
    _first_places(ends)
    for at in range(len(levels)):
        face, flux, level = rock.faces[at], state.fluxes[at], levels[at]
        if level == 0:
            continue
        up = face.first if flux > 0.0 else face.second
        down = face.second if flux > 0.0 else face.first
        link, scale = work.links[ends[level]], state.flows[at].water_shrinkage * stepping.step
        ends[level] += 1
        link.face, link.up, link.down = at, work.place[up], work.place[down]
        link.flux, link.transmissibility = abs(flux) * scale, face.transmissibility * scale
        link.buoyancy = buoyancy(state.fluids[up], state.fluids[down])
        link.span, link.rate, link.carried = 1.0 / (1 << level), 0.0, 0.0
