"""Which cells merge: nested partitions of a reservoir, and the choice among them around wells."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from trustwell.arrays import Bools, Floats, Ints
from trustwell.engine.coarsening.blocks import Blocks, CellGraph, cell_graph, merged
from trustwell.engine.coarsening.typical_flows import typical_pressures
from trustwell.reservoir.model import Reservoir

_LAYER = 0.25
"""The distance from one layer to the next, where that between columns is 1."""
_SEALING = 0.02
"""A face that passes less than this share of what its cells would is a fault or a barrier."""


@dataclass(frozen=True)
class BlockSize:
    columns: int
    layers: int
    from_oil: float
    """The least distance from oil and gas at which cells merge so far; 0 to merge those too."""
    from_wells: float
    oil_blocks: float = np.inf
    """Oil and gas merge so far after all, if they would otherwise fill more blocks than this."""


SCREENING = (
    BlockSize(1, 2, 0, 0.1),
    BlockSize(1, 4, 0.1, 0.1, oil_blocks=2000),
    BlockSize(2, 4, 0.1, 2, oil_blocks=6000),
    BlockSize(4, 8, 2, 3, oil_blocks=6000),
    BlockSize(8, 16, 4, 6, oil_blocks=6000),
)
"""Merging columns of oil spoils the ranking of wells, so only a large field has that done."""


class Mergeable:
    """What all partitions of a reservoir have in common."""

    def __init__(self, reservoir: Reservoir, has_oil: Bools) -> None:
        self.cells, self.has_oil = cell_graph(reservoir), has_oil
        faces, lengths = self.cells.faces, np.where(self.cells.axis == 2, _LAYER, 1.0)
        half = csr_array((lengths, (faces.first, faces.second)), shape=(faces.size, faces.size))
        self._ways = csr_array(half + half.T)

    @cached_property
    def pressures(self) -> Floats:
        return typical_pressures(self.cells.faces, self.cells.ijk, self.cells.volume, self.has_oil)

    def distance(self, sources: Ints, limit: float) -> Floats:
        if not len(sources):
            return np.full(self.cells.faces.size, np.inf)
        return np.asarray(dijkstra(self._ways, indices=sources, limit=limit, min_only=True))

    def beside(self, cells: Ints) -> Ints:
        """These, and the cells within a column's width of them."""
        return np.flatnonzero(np.isfinite(self.distance(cells, 1.0)))


class Partitions:
    """Ever larger blocks, each a connected part of a box of cells and all of one `kind`."""

    def __init__(self, mergeable: Mergeable, kind: Ints, sizes: Sequence[BlockSize]) -> None:
        cells, faces, has_oil = mergeable.cells, mergeable.cells.faces, mergeable.has_oil
        self._cells, self._sizes, self._distance = cells, sizes, mergeable.distance
        reach = max((size.from_oil for size in sizes), default=0.0)
        from_oil = self._distance(np.flatnonzero(has_oil), reach)
        joins = _communicate(cells) & (kind[faces.first] == kind[faces.second])
        first, second = faces.first[joins], faces.second[joins]
        self._pressures = mergeable.pressures if sizes else np.empty((faces.size, 0))
        self._blocks: list[Ints] = []
        block = np.arange(faces.size)
        for size in sizes:
            box = cells.ijk // np.array([[size.columns], [size.columns], [size.layers]])
            is_crowded = len(np.unique(block[has_oil])) > size.oil_blocks
            may = _throughout(block, from_oil >= size.from_oil) | is_crowded
            inside = (box[:, first] == box[:, second]).all(axis=0) & may[first] & may[second]
            ends, count = (block[first[inside]], block[second[inside]]), block.max() + 1
            links = csr_array((np.ones(len(ends[0]), bool), ends), shape=(count, count))
            block = connected_components(links, directed=False)[1][block]
            self._blocks.append(block)

    def around(self, well_cells: Ints) -> Blocks:
        """The largest blocks that keep their distance from the wells, whose cells stay whole."""
        count = self._cells.faces.size
        reach = max((size.from_wells for size in self._sizes), default=0.0)
        chosen, distance = np.arange(count), self._distance(well_cells, reach)
        for level, (size, block) in enumerate(zip(self._sizes, self._blocks, strict=True), 1):
            is_clear = _throughout(block, distance >= size.from_wells)
            chosen = np.where(is_clear, level * count + block, chosen)
        used = np.zeros(count * (len(self._sizes) + 1), bool)
        used[chosen] = True
        return merged(self._cells, used.cumsum()[chosen] - 1, self._pressures)


def _throughout(block: Ints, holds: Bools) -> Bools:
    """For each cell, whether this holds in all of its block."""
    fails = np.zeros(len(block), bool)
    fails[block[~holds]] = True
    return ~fails[block]


def _communicate(cells: CellGraph) -> Bools:
    """Along a layer unless a fault lies between, and down unless flow sideways is far easier."""
    faces, sideways = cells.faces, cells.conductivity[:2].max(axis=0)
    least = np.minimum(sideways[faces.first], sideways[faces.second])
    in_layer = cells.ijk[2, faces.first] == cells.ijk[2, faces.second]
    return np.asarray((faces.weight >= _SEALING * least) & (in_layer | (cells.axis == 2)))
