"""The arrays that the compiled proxy works on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Floats, Ints

STEPS = np.array([0.2, 0.3, 0.5, 1.0])
"""The tracers' time steps, as shares of the simulation; the last looks beyond its end."""

SIGN, RATE, BHP, OPEN = range(4)
"""Columns of the wells' targets. An injector's sign is 1; OPEN is the share of time it flows."""

_MOST_CONNECTIONS = 2000

Indices = NDArray[np.uint32]


class Network(NamedTuple):
    """Blocks and their links; block b's are `starts[b]` to `starts[b + 1]`."""

    response: Floats
    """Rise in each block's pressure for a unit rate into another, over the whole simulation."""
    starts: Indices
    neighbours: Indices
    conductance: Floats
    movable: Floats
    """The pore volume that a displacement passes through, over the simulated time."""
    shares: Floats
    """Oil's share of what flows at first."""


class CellLookup(NamedTuple):
    """Finds the cell at a point, and tells what a well gains there."""

    corner: Floats
    pixel: Floats
    """Its width and height, then the cells' typical thickness."""
    columns: Ints
    surfaces: Floats
    """For each pixel, the top and bottom of its column."""
    levels: Floats
    """Shape (columns, layers): each cell's bottom, as a share of the column's height."""
    cells: Ints
    """Shape (columns, layers): positions among the active cells, or −1."""
    blocks: Ints
    conductance: Floats
    """Shape (active cells, 3): between bore and block, per unit of length along x, y and z."""
    pressure: Floats


class Work(NamedTuple):
    """Room for one set of wells: by connection, then by well, then by block."""

    owner: Ints
    block: Ints
    conductance: Floats
    flows: Floats
    matrix: Floats
    per_rise: Floats
    coupling: Floats
    rises: Floats
    most_rise: Floats
    at_rate: Floats
    pressure: Floats
    fed: Floats
    """The water that is injected."""
    held: Floats
    keys: Indices
    order: Indices
    spare: Indices
    counts: Indices


def work_for(wells: int, blocks: int) -> Work:
    links = max(wells, min(100 * wells + 300, _MOST_CONNECTIONS))
    return Work(
        owner=np.zeros(links, np.int64),
        block=np.zeros(links, np.int64),
        conductance=np.zeros(links),
        flows=np.zeros(links),
        matrix=np.zeros((links, links + 1)),
        per_rise=np.zeros((wells, links)),
        coupling=np.zeros((wells, wells)),
        rises=np.zeros(wells),
        most_rise=np.zeros(wells),
        at_rate=np.zeros(wells),
        pressure=np.zeros(blocks),
        fed=np.zeros(blocks),
        held=np.zeros((blocks, len(STEPS))),
        keys=np.zeros(blocks, np.uint32),
        order=np.zeros(blocks, np.uint32),
        spare=np.zeros(blocks, np.uint32),
        counts=np.zeros(257, np.uint32),
    )
