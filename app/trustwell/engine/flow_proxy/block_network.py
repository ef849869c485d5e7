"""The proxy's network of blocks and its look-up of cells, made once for a reservoir."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import inv

from trustwell.arrays import Floats, Ints
from trustwell.engine.flow_proxy.coarse_blocks import Blocks
from trustwell.engine.flow_proxy.constant_fluids import Fluids
from trustwell.engine.flow_proxy.proxy_arrays import CellLookup, Network
from trustwell.reservoir.model import Reservoir

_MOST_PIXELS = 400

ColumnsAt = Callable[[Floats], tuple[Ints, Floats, Floats]]
"""For points (..., 3) without a depth: the active column there or −1, its top and its bottom."""


def mobilities(reservoir: Reservoir, fluids: Fluids, flooded: bool) -> Floats:
    """Of oil and water in each cell, (2, cells), with relative permeabilities of Corey's form.

    λ = S² / μ, where S is the mobile saturation over 1 − S_wc − S_or.
    """
    pores = np.maximum(reservoir.properties["PORV"], 1e-30)
    span = np.maximum(1 - reservoir.connate_water - reservoir.residual_oil, 0.05)
    water = reservoir.initial.get("SWAT", reservoir.connate_water) - reservoir.connate_water
    mobile = [reservoir.mobile_oil() / pores, water]
    # Over a flood, the oil's place is taken by water.
    oil = 1 / fluids.flood_mobility if flooded else fluids.oil.viscosity
    phases = np.array([np.clip(np.broadcast_to(s / span, pores.shape), 0, 1) ** 2 for s in mobile])
    return np.asarray(phases / np.array([[oil], [fluids.water.viscosity]]) + 1e-9)


def build_network(
    reservoir: Reservoir, blocks: Blocks, fluids: Fluids, mobility: Floats, duration: float
) -> Network:
    """One backward Euler step of the pressure equation, over the whole `duration`.

        (c V / duration) δp_i + Σ_j T_ij (δp_i − δp_j) = q_i

    c V is a block's compressible pore volume, and T the transmissibility times the harmonic mean of
    the total mobilities. `response` (blocks, blocks) is the inverse of this matrix. `mobility` is
    (2, cells). Aziz and Settari, Petroleum Reservoir Simulation (1979).
    """
    pores = reservoir.properties["PORV"].astype(float)
    volume = blocks.total(pores) + 1e-30
    by_phase = np.array([blocks.total(pores * phase) / volume for phase in mobility]) + 1e-12
    total = by_phase.sum(axis=0)
    links = blocks.transmissibility * 2 / (1 / total + 1 / total[:, None])

    water = reservoir.initial.get("SWAT", reservoir.connate_water)
    give = (
        fluids.rock_compressibility
        + water * fluids.water.compressibility
        + (1 - water) * fluids.oil.compressibility
    )
    outflow = links.sum(axis=1)
    storage = np.maximum(blocks.total(pores * give) / duration, 1e-9 * outflow.mean() + 1e-12)
    response = inv(np.diag(outflow + storage) - links, check_finite=False)

    rows, neighbours = np.nonzero(links)
    span = np.maximum(1 - reservoir.connate_water - reservoir.residual_oil, 0.05)
    return Network(
        np.ascontiguousarray(response),
        np.searchsorted(rows, np.arange(len(links) + 1)).astype(np.uint32),
        neighbours.astype(np.uint32),
        links[rows, neighbours],
        blocks.total(pores * span) / duration + 1e-30,
        by_phase[0] / total,
    )


def build_lookup(
    reservoir: Reservoir,
    columns_at: ColumnsAt,
    blocks: Blocks,
    mobility: Floats,
    radius: float,
    pressure: Floats,
) -> CellLookup:
    grid = reservoir.grid
    low, high = grid.bounds[:, :2]
    counts = np.clip(np.rint(3 * (high - low) / grid.cell_size[:2]), 1, _MOST_PIXELS).astype(int)
    pixel = (high - low) / counts
    x, y = np.meshgrid(
        *(low[a] + pixel[a] * (np.arange(counts[a]) + 0.5) for a in (0, 1)), indexing="ij"
    )
    columns, *surfaces = columns_at(np.stack([x, y, np.full(x.shape, np.nan)], axis=-1))

    cells = np.ascontiguousarray(grid.active_index.reshape(grid.dimensions[2], -1).T)
    thickness = np.broadcast_to(reservoir.properties.get("DZ", grid.cell_size[2]), pressure.shape)
    depth = (
        reservoir.properties["DEPTH"]
        if "DEPTH" in reservoir.properties
        else grid.centres(grid.active_cells)[:, 2]
    )
    bottoms = np.where(cells >= 0, (depth + thickness / 2)[cells], -1e30)
    top = np.where(cells >= 0, (depth - thickness / 2)[cells], 1e30).min(axis=1, keepdims=True)
    bottoms = np.maximum.accumulate(bottoms.astype(float), axis=1)
    return CellLookup(
        low.copy(),
        np.append(pixel, grid.cell_size[2]),
        columns,
        np.stack(surfaces, axis=-1),
        (bottoms - top) / np.maximum(bottoms[:, -1:] - top, 1e-9),
        cells,
        blocks.of_cell,
        _bore_conductance(reservoir, blocks, radius) * mobility.sum(axis=0)[:, None],
        pressure,
    )


def _bore_conductance(reservoir: Reservoir, blocks: Blocks, radius: float) -> Floats:
    """Peaceman's, from the bore to its cell's radius, and on in series to the block's: (cells, 3).

        w = 2π C / (ln(r_cell / r_w) / k_cell + ln(r_block / r_cell) / k_block)

    It is per length along each axis, with k = √(k_a k_b) across it and r as in
    `reservoir.connections`.
    """
    names = ("PERMX", "PERMY", "PERMZ")
    own = np.maximum(np.array([reservoir.properties[name] for name in names], dtype=float), 1e-9)
    typical = [blocks.total(np.log(k)) / np.bincount(blocks.of_cell) for k in own]
    around = np.exp(typical)[:, blocks.of_cell]
    sizes = np.array(reservoir.grid.cell_size)
    conductance = np.empty((own.shape[1], 3))
    for axis, (a, b) in enumerate([(1, 2), (2, 0), (0, 1)]):
        cell, block = (
            0.28
            * np.sqrt(d[b] ** 2 * own[a] + d[a] ** 2 * own[b])
            / np.sqrt(own[[a, b]]).sum(axis=0)
            for d in (sizes, sizes * blocks.factors)
        )
        inner = np.maximum(np.log(cell / radius), 0.1) / np.sqrt(own[a] * own[b])
        conductance[:, axis] = 1 / (inner + np.log(block / cell) / np.sqrt(around[a] * around[b]))
    net = np.reshape(reservoir.properties.get("NTG", 1.0), (-1, 1))
    return np.asarray(2 * np.pi * reservoir.units.darcy * conductance * net ** np.array([0, 0, 1]))
