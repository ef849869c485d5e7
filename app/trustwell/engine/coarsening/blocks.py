"""Cells merged into blocks, and the transmissibilities between the blocks."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.engine.faces import faces_of
from trustwell.engine.solvers.hierarchy import Graph, banded_numbers, renumbered
from trustwell.reservoir.model import Reservoir


@dataclass(frozen=True, eq=False)
class CellGraph:
    """The deck's active cells and their faces."""

    faces: Graph
    axis: Ints
    ijk: Ints
    """(3, cells)"""
    volume: Floats
    conductivity: Floats
    """(3, cells): the transmissibility along each axis from a cell to a neighbour just like it."""


def cell_graph(reservoir: Reservoir) -> CellGraph:
    faces, axis = faces_of(reservoir)
    ijk = np.ascontiguousarray(reservoir.grid.ijk(reservoir.grid.active_cells).T)
    sides = np.zeros((2, 3 * faces.size))
    for side, cells in zip(sides, (faces.first, faces.second), strict=True):
        side += np.bincount(axis.astype(np.int64) * faces.size + cells, faces.weight, len(side))
    volume = reservoir.properties["PORV"].astype(float)
    return CellGraph(faces, axis, ijk, volume, sides.max(axis=0).reshape(3, -1))


@dataclass(frozen=True, eq=False)
class Blocks:
    number: Ints
    """Each active cell's block. Blocks are in the solver's order."""
    graph: Graph
    volume: Floats
    """Of each cell."""

    def sum(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.number, values, self.graph.size), float)

    def mean(self, values: Floats, share: Floats | None = None) -> Floats:
        """By pore volume, or by this share of it."""
        if self.graph.size == len(self.number):
            return self.sum(values)
        weights = self.volume if share is None else self.volume * share
        return self.sum(weights * values) / self.sum(weights)

    def typical(self, share: Floats | float = 1.0) -> Ints:
        """Each block's cell with the greatest such share of pore volume."""
        weights, most = self.volume * share, np.zeros(self.graph.size)
        np.maximum.at(most, self.number, weights)
        cells, found = np.flatnonzero(weights == most[self.number]), np.empty(len(most), np.int64)
        found[self.number[cells]] = cells
        return found


def unmerged(reservoir: Reservoir) -> Blocks:
    faces = faces_of(reservoir)[0]
    number = banded_numbers(faces)
    return Blocks(number, renumbered(faces, number)[0], reservoir.properties["PORV"].astype(float))


def merged(cells: CellGraph, block: Ints) -> Blocks:
    """`block` numbers each cell's block from 0, without gaps.

    Each face between two blocks is in series with the way from either cell to its block's centre:

        1 / T' = 1 / T + d₁ / c₁ + d₂ / c₂

    where d counts cells along the face's axis, and c is that cell's conductivity. This is exact for
    layers that are uniform within a block, and keeps a fault's multiplier on the fault.
    """
    faces = cells.faces
    between = np.flatnonzero(block[faces.first] != block[faces.second])
    ends, axis = (faces.first[between], faces.second[between]), cells.axis[between]
    count = np.bincount(block)
    centre = np.array([np.bincount(block, along) for along in cells.ijk]) / count
    resistance = 1 / faces.weight[between]
    for cell, other in (ends, ends[::-1]):
        place = cells.ijk[axis, cell]
        way = (place - centre[axis, block[cell]]) * np.sign(cells.ijk[axis, other] - place)
        resistance += np.maximum(way, 0.0) / cells.conductivity[axis, cell]
    graph = renumbered(Graph(faces.size, *ends, 1 / resistance), block)[0]
    order = banded_numbers(graph)
    return Blocks(order[block], renumbered(graph, order)[0], cells.volume)
