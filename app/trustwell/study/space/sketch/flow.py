"""The compiled sketch: one pressure solve for the whole simulation, then tracers on its fluxes.

The pressure is one implicit step, so that it covers depletion as well as a flood. The network's
response is known beforehand, which leaves only the wells' connections to solve for.
"""

import numpy as np
from numba import njit

from trustwell.arrays import Floats, Ints
from trustwell.study.space.sketch.rock import Atlas, Network

STEPS = np.array([1, 1, 2, 2, 2, 2, 3, 3]) / 8
"""Lengths of the tracers' time steps, as shares of the simulation; they run on to twice its end."""
_COUNT = len(STEPS)

SIGN, RATE, BHP, GAS, OPEN = range(5)
"""Columns of `drives`. The sign is 1 for an injector; OPEN is the share of time that it flows."""

_compiled = njit(cache=True, nogil=True, fastmath={"reassoc", "contract"}, error_model="numpy")


@_compiled  # type: ignore[untyped-decorator]
def sketch_flow(
    network: Network, atlas: Atlas, drives: Floats, firsts: Ints, points: Floats, duration: float
) -> tuple[Floats, Floats, Floats]:
    """Well w has the points `firsts[w]` to `firsts[w + 1]` of each of m sets of wells.

    Returns each well's rate (m, wells), how many times that its pressure limit would allow, and
    the shares of oil and gas in what it produces in each step (m, wells, 2, steps).
    """
    count, wells, blocks = len(points), len(drives), len(network.movable)
    rates, headroom = np.zeros((count, wells)), np.ones((count, wells))
    shares = np.zeros((count, wells, 2, _COUNT))
    phases = 2 if network.shares[1].max() > 1e-6 or drives[:, GAS].max() > 0 else 1
    for row in range(count):
        owner, block, index, level = _connect(atlas, drives, firsts, points[row], blocks)
        flows = _solve_wells(network.response, drives, owner, block, index, level, headroom[row])
        pressure, fed = np.zeros(blocks), np.zeros((3, blocks))
        for link in range(len(owner)):
            response, flow = network.response[block[link]], flows[link]
            for other in range(blocks):
                pressure[other] += flow * response[other]
            rates[row, owner[link]] += flow * drives[owner[link], SIGN]
            if flow > 0 and drives[owner[link], SIGN] > 0:
                fed[1, block[link]] += flow * drives[owner[link], GAS]
                fed[2, block[link]] += flow
        order, inflows = _downstream(network, pressure)
        for phase in range(phases):
            held = _carry(
                network, order, inflows, network.shares[phase], fed[phase], fed[2], duration
            )
            for link in range(len(owner)):
                well = owner[link]
                if drives[well, SIGN] < 0 and rates[row, well] > 0:
                    for step in range(_COUNT):
                        part = -flows[link] * held[block[link], step] / rates[row, well]
                        shares[row, well, phase, step] += part
    return rates, headroom, shares


@_compiled  # type: ignore[untyped-decorator]
def _connect(
    atlas: Atlas, drives: Floats, firsts: Ints, points: Floats, blocks: int
) -> tuple[Ints, Ints, Floats, Floats]:
    """Each connection's well, block and conductance, and each well's initial pressure."""
    most = 64 * len(points) + blocks
    owner, block, index = np.empty(most, np.int64), np.empty(most, np.int64), np.zeros(most)
    level, found = np.zeros(len(drives)), 0
    for well in range(len(drives)):
        first, total = found, 1e-300
        for point in range(firsts[well], firsts[well + 1] - 1):
            x, y, z = points[point, 0], points[point, 1], points[point, 2]
            dx, dy, dz = (
                points[point + 1, 0] - x,
                points[point + 1, 1] - y,
                points[point + 1, 2] - z,
            )
            reach = (
                abs(dx) / atlas.pixel[0] + abs(dy) / atlas.pixel[1] + 4 * abs(dz) / atlas.pixel[2]
            )
            samples = min(int(reach) + 2, 500)
            for sample in range(samples):
                share = (sample + 0.5) / samples
                cell = _cell_at(atlas, x + share * dx, y + share * dy, z + share * dz)
                if cell < 0:
                    continue
                along = atlas.conductance[cell]
                gain = np.sqrt((along[0] * dx) ** 2 + (along[1] * dy) ** 2 + (along[2] * dz) ** 2)
                gain = gain * drives[well, OPEN] / samples + 1e-12
                if (found == first or block[found - 1] != atlas.blocks[cell]) and found < most:
                    owner[found], block[found] = well, atlas.blocks[cell]
                    found += 1
                index[found - 1] += gain
                level[well] += gain * atlas.pressure[cell]
                total += gain
        level[well] /= total
    return owner[:found], block[:found], index[:found], level


@_compiled  # type: ignore[untyped-decorator]
def _cell_at(atlas: Atlas, x: float, y: float, z: float) -> int:
    i = int(np.floor((x - atlas.corner[0]) / atlas.pixel[0]))
    j = int(np.floor((y - atlas.corner[1]) / atlas.pixel[1]))
    if not (0 <= i < atlas.columns.shape[0] and 0 <= j < atlas.columns.shape[1]):
        return -1
    column, top, bottom = atlas.columns[i, j], atlas.surfaces[i, j, 0], atlas.surfaces[i, j, 1]
    height = (z - top) / (bottom - top)
    if column >= 0 and -1e-6 <= height <= 1 + 1e-6:
        for layer in range(atlas.levels.shape[1]):
            if atlas.levels[column, layer] + 1e-6 >= height:
                return int(atlas.cells[column, layer])
    return -1


@_compiled  # type: ignore[untyped-decorator]
def _solve_wells(
    response: Floats,
    drives: Floats,
    owner: Ints,
    block: Ints,
    index: Floats,
    level: Floats,
    headroom: Floats,
) -> Floats:
    """The flow into the rock at each connection, each well at the stricter of its limits."""
    links, wells = len(owner), len(drives)
    matrix, per_rise = np.empty((links, links)), np.zeros((wells, links))
    for link in range(links):
        for other in range(link + 1):
            matrix[link, other] = response[block[link], block[other]]
        matrix[link, link] += 1 / index[link]
        per_rise[owner[link], link] = 1.0
    _solve_symmetric(matrix, per_rise)
    coupling = np.zeros((wells, wells))
    for well in range(wells):
        for link in range(links):
            coupling[well, owner[link]] += per_rise[well, link]

    # In terms of each well's push: its pressure above the initial one, or below for a producer.
    signs, rises = drives[:, SIGN], np.zeros((1, wells))
    at_rate = drives[:, RATE].copy()
    for _ in range(8):
        system = np.zeros((wells, wells))
        for well in range(wells):
            free = at_rate[well] < np.inf and coupling[well, well] > 0
            system[well, well] = 1.0
            rises[0, well] = (
                signs[well] * at_rate[well] if free else drives[well, BHP] - level[well]
            )
            for other in range(wells if free else 0):
                if at_rate[other] < np.inf:
                    system[well, other] = coupling[well, other]
                else:
                    rises[0, well] -= coupling[well, other] * (drives[other, BHP] - level[other])
        _solve_symmetric(system, rises)
        settled = True
        for well in range(wells):
            rate = 0.0
            for other in range(wells):
                rate += signs[well] * coupling[well, other] * rises[0, other]
            spare = signs[well] * (drives[well, BHP] - level[well] - rises[0, well])
            headroom[well] = 1 + max(spare, 0.0) * coupling[well, well] / max(rate, 1e-9)
            was = at_rate[well]
            if was == np.inf and not 0 <= rate <= drives[well, RATE]:
                at_rate[well] = 0.0 if rate < 0 else drives[well, RATE]
            elif was > 0 and spare < 0:
                at_rate[well] = np.inf
            settled = settled and at_rate[well] == was
        if settled:
            break
    flows = np.zeros(links)
    for well in range(wells):
        for link in range(links):
            flows[link] += per_rise[well, link] * rises[0, well]
    return flows


@_compiled  # type: ignore[untyped-decorator]
def _solve_symmetric(matrix: Floats, sides: Floats) -> None:
    """Cholesky's method in place, from the lower triangle; each row of `sides` is solved for."""
    size = len(matrix)
    for i in range(size):
        for j in range(i + 1):
            rest = matrix[i, j]
            for k in range(j):
                rest -= matrix[i, k] * matrix[j, k]
            matrix[i, j] = (
                np.sqrt(max(rest, 1e-14 * matrix[i, i])) if i == j else rest / matrix[j, j]
            )
    for side in sides:
        for i in range(size):
            rest = side[i]
            for k in range(i):
                rest -= matrix[i, k] * side[k]
            side[i] = rest / matrix[i, i]
        for i in range(size - 1, -1, -1):
            solved = side[i] = side[i] / matrix[i, i]
            for k in range(i):
                side[k] -= matrix[i, k] * solved


@_compiled  # type: ignore[untyped-decorator]
def _downstream(network: Network, pressure: Floats) -> tuple[Ints, Floats]:
    """The blocks, each after those that flow into it; and the flow into a block on each link."""
    blocks, starts, neighbours = len(pressure), network.starts, network.neighbours
    inflows, waiting = np.empty(len(neighbours)), np.empty(blocks, np.int64)
    order, known = np.zeros(blocks + 1, np.int64), 0
    for block in range(blocks):
        upstream = 0
        for link in range(starts[block], starts[block + 1]):
            inflows[link] = network.conductance[link] * (
                pressure[neighbours[link]] - pressure[block]
            )
            upstream += inflows[link] > 0
        waiting[block], order[known] = upstream, block
        known += upstream == 0
    for position in range(blocks):
        block = order[position]
        for link in range(starts[block], starts[block + 1]):
            other, below = neighbours[link], inflows[link] < 0
            waiting[other] -= below
            order[known] = other
            known += below & (waiting[other] == 0)
    return order[:blocks], inflows


@_compiled  # type: ignore[untyped-decorator]
def _carry(
    network: Network,
    order: Ints,
    inflows: Floats,
    initial: Floats,
    fed: Floats,
    injected: Floats,
    duration: float,
) -> Floats:
    """A phase's share in each block after each implicit upwind step."""
    held = np.zeros((len(order), _COUNT))
    arriving, kept = np.empty(_COUNT), np.empty(_COUNT)
    for block in order:
        total = injected[block]
        for step in range(_COUNT):
            arriving[step] = fed[block]
        for link in range(network.starts[block], network.starts[block + 1]):
            flow, other = max(inflows[link], 0.0), network.neighbours[link]
            total += flow
            for step in range(_COUNT):
                arriving[step] += flow * held[other, step]
        volume = network.movable[block] / duration
        for step in range(_COUNT):
            inverse = 1 / (volume + total * STEPS[step])
            kept[step], arriving[step] = volume * inverse, arriving[step] * STEPS[step] * inverse
        share = initial[block]
        for step in range(_COUNT):
            share = held[block, step] = kept[step] * share + arriving[step]
    return held
