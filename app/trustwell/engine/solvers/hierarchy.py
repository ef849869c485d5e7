"""The pattern of the pressure equations: an order of cells and coarser grids, found once."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from trustwell.arrays import Floats, Ints
from trustwell.engine.solvers.aggregation import pair_up
from trustwell.engine.solvers.equations import Equations, Indices, Skyline, aligned

# Tile products for each cell that a direct solve may take: alone, where it replaces some ten
# multigrid cycles, and on the coarsest level, where it adds to them.
_DIRECT_BUDGET = 15
_COARSEST_BUDGET = 4
_COARSENING, _LEAST_QUALITY = 4.5, 0.1


@dataclass(frozen=True, eq=False)
class Graph:
    """Edges are unique and sorted by `second`, which is the later of their two nodes."""

    size: int
    first: Ints
    second: Ints
    weight: Floats

    def matrix(self) -> csr_array:
        half = csr_array((self.weight, (self.second, self.first)), shape=(self.size, self.size))
        return csr_array(half + half.T)


@dataclass(frozen=True, eq=False)
class Level:
    """`parent` and `merged` give each node and edge its place on the next level, or −1."""

    rows: Indices
    lower: Indices
    parent: Ints
    merged: Ints


def renumbered(graph: Graph, number: Ints) -> tuple[Graph, Ints]:
    """The graph with nodes of one number joined, and each old edge's new place or −1."""
    size = int(number.max()) + 1
    first, second = number[graph.first], number[graph.second]
    apart = first != second
    keys = (np.maximum(first, second) * size + np.minimum(first, second))[apart]
    keys, places = np.unique(keys, return_inverse=True)
    merged = np.full(len(first), -1)
    merged[apart] = places
    weight = np.bincount(places, graph.weight[apart], len(keys)).astype(float)
    return Graph(size, keys % size, keys // size, weight), merged


def banded_numbers(graph: Graph) -> Ints:
    """A number for each node that keeps neighbours close, and so the skyline low."""
    number = np.empty(graph.size, np.int64)
    number[reverse_cuthill_mckee(graph.matrix(), symmetric_mode=True)] = np.arange(graph.size)
    return number


def coarsen(graph: Graph) -> tuple[Level, ...]:
    """Levels down to one that is cheap to factorise, which on a small grid is the first."""
    levels: list[Level] = []
    cells, nothing = graph.size, np.empty(0, np.int64)
    while True:
        rows = np.searchsorted(graph.second, np.arange(graph.size + 1)).astype(np.uint32)
        lower = graph.first.astype(np.uint32)
        first = _first_tiles(graph.size, graph.first, graph.second)
        widths = np.arange(len(first)) - first + 1.0
        # Each of about ten cycles reaches the coarsest level twice as often as the one above.
        cost = (widths**2).sum() / 2 + (5 * 2 ** len(levels) * widths.sum() if levels else 0)
        if graph.size <= 64 or cost <= cells * (_COARSEST_BUDGET if levels else _DIRECT_BUDGET):
            return (*levels, Level(rows, lower, nothing, nothing))
        parent, coarse = _aggregated(graph)
        parent = banded_numbers(coarse)[parent]
        graph, merged = renumbered(graph, parent)
        levels.append(Level(rows, lower, parent, merged))


def _aggregated(graph: Graph) -> tuple[Ints, Graph]:
    """Each node's aggregate, and their graph. Worse pairs must do where few are good."""
    parent, coarse, least = np.arange(graph.size), graph, _LEAST_QUALITY
    diagonal = graph.matrix().sum(axis=1) + 1e-300
    while coarse.size > graph.size / _COARSENING and coarse.size > 1:
        matrix, group = coarse.matrix(), np.full(coarse.size, -1)
        starts, neighbours = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64)
        pair_up(starts, neighbours, matrix.data, diagonal, least, group)
        parent, coarse = group[parent], renumbered(coarse, group)[0]
        diagonal = np.bincount(group, diagonal)
        if coarse.size > 0.8 * len(group):
            least /= 3
    return parent, coarse


def _first_tiles(size: int, first: Ints, second: Ints) -> Ints:
    tiles = np.arange(-(-size // 8))
    np.minimum.at(tiles, second >> 3, first >> 3)
    return tiles


def with_wells(levels: tuple[Level, ...], starts: Ints, cells: Ints) -> tuple[Equations, Skyline]:
    """Work space for one simulation. On every level each well is a node after the cells."""
    wells, connections = np.arange(len(starts) - 1), np.arange(len(cells))
    nodes = np.cumsum([0, *(len(level.rows) - 1 + len(wells) for level in levels)])
    edges = np.cumsum([0, *(len(level.lower) + len(cells) for level in levels)])
    rows, lower, parent, merged = [], [], [], []
    for at, level in enumerate(levels):
        rows += [edges[at] + level.rows[:-1], edges[at] + len(level.lower) + starts[:-1]]
        lower += [nodes[at] + level.lower, nodes[at] + cells]
        if level is not levels[-1]:
            parent += [nodes[at + 1] + level.parent, nodes[at + 2] - len(wells) + wells]
            merged.append(np.where(level.merged < 0, edges[-1], edges[at + 1] + level.merged))
            merged.append(edges[at + 2] - len(cells) + connections)
            cells = level.parent[cells]
    equations = Equations(
        nodes,
        _joined([*rows, edges[-1:]]),
        _joined(lower),
        _joined(parent),
        _joined(merged),
        np.zeros(edges[-1] + 1, np.float32),
        np.zeros(nodes[-1], np.float32),
        *np.zeros((5, nodes[-1])),
        *np.zeros((2, nodes[1])),
    )
    size = nodes[-1] - nodes[-2]
    second = np.repeat(np.arange(size), np.diff(equations.rows[nodes[-2] :]))
    first = _first_tiles(size, equations.lower[edges[-2] :] - nodes[-2], second)
    ends = 64 * np.cumsum(np.arange(len(first)) - first + 1)
    origin = ends - 64 * np.arange(1, len(first) + 1)
    return equations, Skyline(first, origin, *map(aligned, (ends[-1], 8 * len(first), 64)))


def _joined(parts: list[Ints]) -> Indices:
    return np.concatenate([np.empty(0, np.int64), *parts]).astype(np.uint32)
