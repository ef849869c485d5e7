"""The proxy's kernels: one pressure solve for the whole simulation, then tracers on its fluxes.

The pressure is one implicit step, so that it covers depletion as well as a flood. The network's
response R is known beforehand (`block_network`), which leaves only the connections to solve for:

    δp = R q,    q_c = W_c (δb_w − δp_block(c))

δp and δb are the rises in block and bottom-hole pressure, q_c is the reservoir rate into the rock
at connection c of well w, and W_c its conductance. Shapes count B blocks, C connections, N wells
and m sets of wells.

This is the sequential two-point scheme of Aziz and Settari, Petroleum Reservoir Simulation (1979),
cut down to a single step with fixed mobilities. The tracers are solved block by block downstream,
as in Natvig and Lie, J. Comput. Phys. 227 (2008).
"""

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.engine.flow_proxy.proxy_arrays import (
    BHP,
    OPEN,
    RATE,
    SIGN,
    STEPS,
    CellLookup,
    Network,
    Work,
)
from trustwell.engine.jit import entry, kernel

_FIRST, _SECOND, _THIRD, _FOURTH = STEPS.tolist()


@entry
def solve_flow(
    network: Network,
    lookup: CellLookup,
    work: Work,
    targets: Floats,
    firsts: Ints,
    points: Floats,
    rates: Floats,
    headroom: Floats,
    shares: Floats,
) -> None:
    """Solves the module's equations for each of m sets of wells.

    `targets` is (N, 4) and `points` (m, rows, 3); `firsts` has the first row of each well.
    Adds up each well's rate Q_w = ±Σ q_c in `rates` (m, N), how many times that its pressure limit
    would allow in `headroom` (m, N), and the shares −Σ q_c s_block(c) / Q_w of oil in what it
    produces in each step in `shares` (m, N, steps).
    """
    owner, block, flows, pressure, fed = work.owner, work.block, work.flows, work.pressure, work.fed
    for row in range(len(points)):
        links = _connect(lookup, work, targets, firsts, points[row])
        _couple_wells(network, work, links)
        _meet_limits(work, targets, headroom[row])
        for other in range(len(pressure)):
            pressure[other] = fed[other] = 0.0
        for link in range(links):
            well, flow = owner[link], 0.0
            for other in range(len(targets)):
                flow += work.per_rise[other, link] * work.rises[other]
            flows[link], response = flow, network.response[block[link]]
            for other in range(len(pressure)):
                pressure[other] += flow * response[other]
            rates[row, well] += flow * targets[well, SIGN]
            if flow > 0 and targets[well, SIGN] > 0:
                fed[block[link]] += flow
        _order_downstream(work)
        _carry(network, work)
        for link in range(links):
            well = owner[link]
            if targets[well, SIGN] < 0 and rates[row, well] > 0:
                for step in range(shares.shape[2]):
                    part = -flows[link] * work.held[block[link], step] / rates[row, well]
                    shares[row, well, step] += part


@kernel
def _connect(lookup: CellLookup, work: Work, targets: Floats, firsts: Ints, points: Floats) -> int:
    """Sets each connection's well, block and conductance, all (C,), and returns C.

        W_c = open share · Σ √((w_x Δx)² + (w_y Δy)² + (w_z Δz)²)

    The sum is over even pieces Δ of the paths `points` (rows, 3), and w is their cell's conductance
    per length: the projection method of `reservoir.connections`, by sampling. `most_rise` (N,) is
    the pressure limit less the W-weighted initial pressure.
    """
    owner, block, index, pixel, found = work.owner, work.block, work.conductance, lookup.pixel, 0
    for well in range(len(targets)):
        first, total, weighted = found, 1e-300, 0.0
        for at in range(firsts[well], firsts[well + 1] - 1):
            x, y, z = points[at, 0], points[at, 1], points[at, 2]
            dx, dy, dz = points[at + 1, 0] - x, points[at + 1, 1] - y, points[at + 1, 2] - z
            samples = int(abs(dx) / pixel[0] + abs(dy) / pixel[1] + 4 * abs(dz) / pixel[2]) + 2
            for sample in range(samples):
                share = (sample + 0.5) / samples
                cell = _cell_at(lookup, x + share * dx, y + share * dy, z + share * dz)
                if cell < 0 or found == len(owner):
                    continue
                if found == first or block[found - 1] != lookup.blocks[cell]:
                    owner[found], block[found], index[found] = well, lookup.blocks[cell], 1e-12
                    found += 1
                along = lookup.conductance[cell]
                gain = np.sqrt((along[0] * dx) ** 2 + (along[1] * dy) ** 2 + (along[2] * dz) ** 2)
                index[found - 1] += gain * targets[well, OPEN] / samples
                weighted += gain * lookup.pressure[cell]
                total += gain
        work.most_rise[well] = targets[well, BHP] - weighted / total
    return found


@kernel
def _cell_at(lookup: CellLookup, x: float, y: float, z: float) -> int:
    """The active cell at a point, or −1.

    In its pixel's column, it is the first whose level is at least (z − top) / (bottom − top).
    """
    i = int(np.floor((x - lookup.corner[0]) / lookup.pixel[0]))
    j = int(np.floor((y - lookup.corner[1]) / lookup.pixel[1]))
    if not (0 <= i < lookup.columns.shape[0] and 0 <= j < lookup.columns.shape[1]):
        return -1
    column, top, bottom = lookup.columns[i, j], lookup.surfaces[i, j, 0], lookup.surfaces[i, j, 1]
    height = (z - top) / (bottom - top)
    if column >= 0 and height >= -1e-6:
        for layer in range(lookup.levels.shape[1]):
            if lookup.levels[column, layer] + 1e-6 >= height:
                return int(lookup.cells[column, layer])
    return -1


@kernel
def _couple_wells(network: Network, work: Work, links: int) -> None:
    """The flow at each connection, and of each well, for a unit rise in each well's pressure.

        (R_cc + diag(1 / W)) q = E δb,    G = Eᵀ (R_cc + diag(1 / W))⁻¹ E

    This is the module's system with δp eliminated. R_cc (C, C) is R at the connections' blocks, and
    E (C, N) says which well owns each. Sets q in `per_rise` (N, C) and G in `coupling` (N, N).
    """
    matrix, per_rise, wells = work.matrix, work.per_rise, len(work.rises)
    for link in range(links):
        for other in range(link + 1):
            matrix[link, other] = network.response[work.block[link], work.block[other]]
        matrix[link, link] += 1 / work.conductance[link]
    _factorise(matrix, links)
    for well in range(wells):
        for link in range(links):
            per_rise[well, link] = work.owner[link] == well
        _solve(matrix, links, per_rise[well])
        for other in range(wells):
            work.coupling[well, other] = 0.0
        for link in range(links):
            work.coupling[well, work.owner[link]] += per_rise[well, link]


@kernel
def _meet_limits(work: Work, targets: Floats, headroom: Floats) -> None:
    """Sets each well's rise in pressure, holding it to the stricter of its rate and its bhp.

        (G δb)_w = ±rate_w on rate control,    δb_w = most_rise_w on pressure control

    An active-set iteration: a well that breaks its other limit switches, for up to eight rounds.
    Sets δb in `rises` (N,), and `headroom` (N,) = 1 + G_ww · unused pressure / rate.
    """
    wells, coupling, system = len(targets), work.coupling, work.matrix
    rises, most_rise, at_rate = work.rises, work.most_rise, work.at_rate
    for well in range(wells):
        at_rate[well] = targets[well, RATE]
    for _ in range(8):
        for well in range(wells):
            free = at_rate[well] < np.inf and coupling[well, well] > 0
            rises[well] = targets[well, SIGN] * at_rate[well] if free else most_rise[well]
            for other in range(wells):
                system[well, other] = 1.0 if other == well else 0.0
                if free and at_rate[other] < np.inf:
                    system[well, other] = coupling[well, other]
                elif free:
                    rises[well] -= coupling[well, other] * most_rise[other]
        _factorise(system, wells)
        _solve(system, wells, rises)
        settled = True
        for well in range(wells):
            rate, was = 0.0, at_rate[well]
            for other in range(wells):
                rate += targets[well, SIGN] * coupling[well, other] * rises[other]
            spare = targets[well, SIGN] * (most_rise[well] - rises[well])
            headroom[well] = 1 + max(spare, 0.0) * coupling[well, well] / max(rate, 1e-9)
            if was == np.inf and not 0 <= rate <= targets[well, RATE]:
                at_rate[well] = 0.0 if rate < 0 else targets[well, RATE]
            elif was > 0 and spare < 0:
                at_rate[well] = np.inf
            settled = settled and at_rate[well] == was
        if settled:
            break


@kernel
def _factorise(matrix: Floats, size: int) -> None:
    """Cholesky's A = L Lᵀ of the leading (size, size) block, in place in its lower triangle.

    L_ij = (A_ij − Σ_k<j L_ik L_jk) / L_jj. Golub and Van Loan, Matrix Computations, section 4.2.
    """
    for i in range(size):
        for j in range(i + 1):
            rest = matrix[i, j]
            for k in range(j):
                rest -= matrix[i, k] * matrix[j, k]
            if i == j:
                matrix[i, i] = np.sqrt(max(rest, 1e-14 * matrix[i, i]))
            else:
                matrix[i, j] = rest / matrix[j, j]


@kernel
def _solve(factor: Floats, size: int, side: Floats) -> None:
    """Solves L Lᵀ x = b by forward and back substitution; x replaces b in `side` (size,)."""
    for i in range(size):
        rest = side[i]
        for k in range(i):
            rest -= factor[i, k] * side[k]
        side[i] = rest / factor[i, i]
    for i in range(size - 1, -1, -1):
        solved = side[i] = side[i] / factor[i, i]
        for k in range(i):
            side[k] -= factor[i, k] * solved


@kernel
def _order_downstream(work: Work) -> None:
    """Sorts the blocks by falling pressure into `order` (B,), as fluid only flows that way.

    The keys are (2²⁴ − 1)(highest − δp) / (highest − lowest). A radix sort on their three bytes has
    none of the branches that slow a comparison sort.
    """
    pressure, keys, order, spare, counts = (
        work.pressure,
        work.keys,
        work.order,
        work.spare,
        work.counts,
    )
    highest = lowest = pressure[0]
    for block in range(len(pressure)):
        highest, lowest = max(highest, pressure[block]), min(lowest, pressure[block])
    for block in range(len(pressure)):
        keys[block] = int((highest - pressure[block]) * (0xFFFFFF / (highest - lowest + 1e-30)))
        spare[block] = block
    for shift in (0, 8, 16):
        for digit in range(257):
            counts[digit] = 0
        for block in range(len(keys)):
            counts[((keys[block] >> shift) & 255) + 1] += 1
        for digit in range(256):
            counts[digit + 1] += counts[digit]
        for block in spare:
            digit = (keys[block] >> shift) & 255
            order[counts[digit]] = block
            counts[digit] += 1
        order, spare = spare, order


@kernel
def _carry(network: Network, work: Work) -> None:
    """Sets oil's share s in each block after each of four implicit upwind steps: `held` (B, 4).

        s_i′ = (V_i s_i + τ Σ_j u_ji s_j′) / (V_i + τ (F_i + Σ_j u_ji))

    u_ji = T_ij (δp_j − δp_i) comes from the blocks upstream, and F is the injection. V is the
    movable volume over the duration, and τ the step's share of the duration.
    """
    held, keys, pressure = work.held, work.keys, work.pressure
    for block in work.order:
        total = work.fed[block]
        first = second = third = fourth = 0.0
        for link in range(network.starts[block], network.starts[block + 1]):
            other = network.neighbours[link]
            flow = network.conductance[link] * (pressure[other] - pressure[block])
            flow *= keys[other] < keys[block]
            total += flow
            first += flow * held[other, 0]
            second += flow * held[other, 1]
            third += flow * held[other, 2]
            fourth += flow * held[other, 3]
        volume, share = network.movable[block], network.shares[block]
        held[block, 0] = share = (volume * share + _FIRST * first) / (volume + _FIRST * total)
        held[block, 1] = share = (volume * share + _SECOND * second) / (volume + _SECOND * total)
        held[block, 2] = share = (volume * share + _THIRD * third) / (volume + _THIRD * total)
        held[block, 3] = (volume * share + _FOURTH * fourth) / (volume + _FOURTH * total)
