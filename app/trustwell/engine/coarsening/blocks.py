"""Cells merged into blocks, and the transmissibilities between the blocks."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array

from trustwell.arrays import Floats, Ints
from trustwell.engine.faces import faces_of
from trustwell.engine.solvers.hierarchy import Graph, banded_numbers, renumbered
from trustwell.reservoir.model import Reservoir

_MOST_LOWERED, _MOST_RAISED = 100.0, 2.0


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
        if share is None:
            return self.sum(self.volume * values) / self._block_volume
        weights = self.volume * share
        return self.sum(weights * values) / self.sum(weights)

    @cached_property
    def _block_volume(self) -> Floats:
        return self.sum(self.volume)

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


def merged(cells: CellGraph, block: Ints, pressures: Floats) -> Blocks:
    """`block` numbers each cell's block from 0, without gaps.

    The transmissibility between two blocks is fitted to the typical `pressures` (cells, flows):

        T = √(Σ F² / Σ Δp²)

    over the flows, for the flux F between them and the difference Δp of their mean pressures
    (global upscaling: Holden and Nielsen, Transport in Porous Media 40, 2000). That sees barriers
    inside a block. It is kept near a first estimate, in which each face is in series with the way
    from either cell to its block's centre, 1 / T + d₁ / c₁ + d₂ / c₂, for d cells, each of
    conductivity c.
    """
    faces = cells.faces
    between = np.flatnonzero(block[faces.first] != block[faces.second])
    ends, axis = (faces.first[between], faces.second[between]), cells.axis[between].astype(np.int64)
    count, weight = np.bincount(block), faces.weight[between]
    centre = np.array([np.bincount(block, along) for along in cells.ijk]) / count
    # `take` on flat arrays is several times faster than an index for each dimension.
    sides, rows = [block[cell] for cell in ends], [axis * faces.size + cell for cell in ends]
    places, resistance = [cells.ijk.take(row) for row in rows], 1 / weight
    for own, other, side, row in zip(places, places[::-1], sides, rows, strict=True):
        way = (own - centre.take(axis * len(count) + side)) * np.sign(other - own)
        resistance += np.maximum(way, 0.0) / cells.conductivity.take(row)
    graph, place = renumbered(Graph(faces.size, *ends, 1 / resistance), block)
    drops = pressures.take(ends[0], axis=0)
    drops -= pressures.take(ends[1], axis=0)
    flux = _summing(place, np.where(sides[0] < sides[1], weight, -weight)) @ drops
    means = _summing(block, cells.volume / np.bincount(block, cells.volume)[block]) @ pressures
    drop = means[graph.first] - means[graph.second]
    fitted = np.sqrt((flux * flux).sum(axis=1) / ((drop * drop).sum(axis=1) + 1e-300))
    is_known = ((count[graph.first] == 1) & (count[graph.second] == 1)) | ~flux.any(axis=1)
    fitted = np.clip(fitted, graph.weight / _MOST_LOWERED, graph.weight * _MOST_RAISED)
    graph = replace(graph, weight=np.where(is_known, graph.weight, fitted))
    order = banded_numbers(graph)
    return Blocks(order[block], renumbered(graph, order)[0], cells.volume)


def _summing(group: Ints, weights: Floats) -> csc_array:
    """The matrix that sums rows by group, with these weights."""
    shape = int(group.max(initial=-1)) + 1, len(group)
    return csc_array((weights, group, np.arange(len(group) + 1)), shape=shape)
