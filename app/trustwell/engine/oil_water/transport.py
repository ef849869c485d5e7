"""Explicit transport of water along frozen total fluxes u, with local time steps.

    C_w dS_i/dt = Σ_faces and wells b_w u_w,    u_w = f(S_up) u + segregation,    f = λ_w / λ

Water is the upstream cell's fraction of each flux, plus what gravity and capillarity exchange
for oil across a link. The first part needs only the integral of each cell's fraction over time,
so a cell gathers it when it is due and faces take no sub-steps; the second is mostly far slower.
Mobilities are taken half a sub-step ahead (Adams–Bashforth), since first-order steps would undo
part of the grid's numerical diffusion.

Time τ runs from 0 to 1 in a step. `nodes`, `outflows` and `saturations` have shape (n,), in the
order of `place`. For the fractional-flow form see Aziz and Settari, Petroleum Reservoir
Simulation (1979).
"""

import numpy as np

from trustwell.engine.jit import kernel
from trustwell.engine.oil_water.records import INFLOWS, Record, Rock, State, Tables, TransportWork
from trustwell.engine.oil_water.relative_permeability_and_pvt import (
    capillary_pressure,
    relative_permeabilities,
    saturation_piece,
)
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
def _fraction_integral(outflow: Record, time: float) -> float:
    """I(τ) = ∫₀^τ f dτ, which is linear between two sub-steps of its cell."""
    integral: float = outflow.offset + outflow.fraction * time
    return integral


@kernel
def _gather(work: TransportWork, start: int, end: int, time: float) -> None:
    """S_i(τ) = offset + rate τ − outflow_share I_i(τ) + Σ_j share_ij I_j(τ), for `start:end`."""
    outflows, inflows = work.outflows, work.inflows
    for at in range(np.uint64(start), np.uint64(end)):
        node, row = work.nodes[at], np.uint64(at)
        saturation = (
            node.offset
            + node.rate * time
            - node.outflow_share * _fraction_integral(outflows[at], time)
        )
        while True:
            for slot in range(INFLOWS):
                inflow = inflows[row * np.uint64(INFLOWS) + np.uint64(slot)]
                saturation += inflow.share * _fraction_integral(outflows[inflow.source], time)
            row = np.uint64(work.more[row])
            if row == 0:
                break
        work.saturations[at] = saturation


@kernel
def _limited(node: Record, saturation: float) -> float:
    """max(S, floor + floor_slope S): slows a cell that dries faster than its level allows."""
    held: float = max(saturation, node.floor + node.floor_slope * saturation)
    return held


@kernel
def _update_fractional_flow(
    tables: Tables, work: TransportWork, start: int, end: int, time: float
) -> None:
    """Mobilities, Pc and f at S + ½ (S − S_last), for `start:end`; I(τ) stays continuous."""
    for at in range(np.uint64(start), np.uint64(end)):
        node = work.nodes[at]
        saturation = _limited(node, work.saturations[at])
        work.saturations[at] = min(max(saturation + 0.5 * (saturation - node.last), 0.0), 1.0)
        node.last = saturation
    for at in range(np.uint64(start), np.uint64(end)):
        node, ahead = work.nodes[at], work.saturations[at]
        prefetch(work.nodes, at + np.uint64(2 * _CHUNK))
        prefetch(work.inflows, (at + np.uint64(2 * _CHUNK)) * np.uint64(INFLOWS))
        row = min(at + np.uint64(_CHUNK), np.uint64(len(work.nodes) - 1)) * np.uint64(INFLOWS)
        for slot in range(3):
            prefetch(work.outflows, work.inflows[row + np.uint64(slot)].source)
        piece = saturation_piece(tables, node.region, ahead)
        water, oil = relative_permeabilities(piece, ahead)
        water, oil = water * node.water_fluidity, oil * node.oil_fluidity
        node.water, node.oil, node.capillary = water, oil, capillary_pressure(piece, ahead)
        outflow, fraction = work.outflows[at], water / (water + oil + _TINY)
        outflow.offset += (outflow.fraction - fraction) * time
        outflow.fraction = fraction


@kernel
def _segregate(work: TransportWork, count: int, time: float) -> None:
    """The water that crosses the first `count` links beyond f(S_up) u.

        u_w = λ_w (u + λ_o T (G − Pc_up + Pc_down)) / (λ_w + λ_o)

    Each phase takes its own upstream mobility, found as by Brenier and Jaffré (SIAM Journal on
    Numerical Analysis 28, 1991).
    """
    nodes = work.nodes
    for at in range(np.uint64(count)):
        link, later = work.links[at], work.links[min(at + np.uint64(16), np.uint64(count - 1))]
        prefetch(nodes, later.up)
        prefetch(nodes, later.down)
        prefetch(work.outflows, later.up)
        up, down = nodes[link.up], nodes[link.down]
        drive = link.transmissibility * (link.buoyancy - up.capillary + down.capillary)
        water = nodes[link.up if link.flux + up.oil * drive >= 0.0 else link.down].water
        oil = nodes[link.up if link.flux - up.water * drive >= 0.0 else link.down].oil
        rate = water * (link.flux + oil * drive) / (_TINY + water + oil)
        rate -= link.flux * work.outflows[link.up].fraction
        change, link.rate = rate - link.rate, rate
        link.carried += rate * link.span
        _add_inflow(up, -change, time)
        _add_inflow(down, change, time)


@kernel
def _add_inflow(node: Record, inflow: float, time: float) -> None:
    """Change a node's dS/dτ from `time` on, and keep its saturation continuous."""
    change = inflow * node.per_capacity
    node.rate += change
    node.offset -= change * time


@kernel
def take_sub_steps(tables: Tables, work: TransportWork, top: int) -> float:
    """Leave S(1) in `saturations`; return the mean saturation that the limiter held back.

    There are 2^top ticks, and level k is due at every 2^(top − k)-th.
    """
    for tick in range(1 << top):
        level, time = _levels_due(tick, top), tick / (1 << top)
        for start in range(0, work.node_ends[level], _CHUNK):
            end = min(start + _CHUNK, work.node_ends[level])
            _gather(work, start, end, time)
            _update_fractional_flow(tables, work, start, end, time)
        _segregate(work, work.link_ends[level], time)
    _gather(work, 0, len(work.nodes), 1.0)
    held, capacity = 0.0, 0.0
    for at in range(len(work.nodes)):
        node, free = work.nodes[at], work.saturations[at]
        work.saturations[at] = _limited(node, free)
        held += (work.saturations[at] - free) / node.per_capacity
        capacity += 1.0 / node.per_capacity
    return held / capacity


@kernel
def keep_trend(state: State, work: TransportWork, stepping: Record) -> None:
    """Keep nothing of a trial step but where the saturations were heading."""
    for at in range(len(state.cells)):
        cell = state.cells[at]
        cell.trend = (work.saturations[work.place[at]] - cell.saturation) / stepping.step


@kernel
def _transfer(rock: Rock, state: State, at: int, water: float, volume: float) -> None:
    """From a face's first cell to its second: this water, and oil for the rest of the volume."""
    face, flow = rock.faces[at], state.flows[at]
    oil = (volume - water / flow.water_shrinkage) * flow.oil_shrinkage
    first, second = state.in_place[face.first], state.in_place[face.second]
    first.water -= water
    first.oil -= oil
    second.water += water
    second.oil += oil


@kernel
def update_cells(rock: Rock, state: State, work: TransportWork, stepping: Record) -> float:
    """Move the cells (n,) to the step's end; return the mean change of saturation.

        across a face:  ΔN_w = Δt u b_w I_up(1) + segregation,    ΔN_o = (Δt u − ΔN_w / b_w) b_o

    What one cell loses the other gains, so both phases are conserved. Also leaves each producing
    connection's surface rates for `update_well`.
    """
    cells, days = state.cells, stepping.step
    for at in range(len(rock.faces)):
        face, volume = rock.faces[at], state.fluxes[at] * days
        outflow = work.outflows[work.place[face.first if volume > 0.0 else face.second]]
        water = volume * state.flows[at].water_shrinkage * _fraction_integral(outflow, 1.0)
        _transfer(rock, state, at, water, volume)
    for at in range(work.link_ends[0]):
        link = work.links[at]
        direction = 1.0 if state.fluxes[link.face] > 0.0 else -1.0
        _transfer(rock, state, link.face, direction * link.carried, 0.0)
    for at in range(len(state.connections)):
        connection = state.connections[at]
        fluid, outflow = state.fluids[connection.cell], work.outflows[work.place[connection.cell]]
        produced, fraction = max(connection.flux, 0.0), _fraction_integral(outflow, 1.0)
        connection.water = produced * fraction * fluid.water_shrinkage
        connection.oil = produced * max(1.0 - fraction, 0.0) * fluid.oil_shrinkage
    swept, volume = 0.0, 0.0
    for at in range(len(cells)):
        cell, place, pressure = cells[at], work.place[at], state.fluids[at].pressure
        change = work.saturations[place] - cell.saturation
        cell.saturation += change
        cell.trend = change / days
        cell.end_trend = (cell.saturation - work.nodes[place].last) * (1 << work.level[at]) / days
        cell.pressure = pressure + stepping.extrapolation * (pressure - cell.mid_pressure)
        cell.mid_pressure = pressure
        capacity = state.capacities[at]
        capacity.water_capacity, capacity.oil_capacity = (
            capacity.next_water_capacity,
            capacity.next_oil_capacity,
        )
        swept += abs(change) * rock.cells[at].volume
        volume += rock.cells[at].volume
    mean: float = swept / volume
    return mean
