"""The cells and faces of one simulation, in the solver's order: the deck's own, or merged."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.engine.black_oil import layout
from trustwell.engine.black_oil.end_point_scaling import scaling
from trustwell.engine.black_oil.field import Field
from trustwell.engine.black_oil.state import CellState
from trustwell.engine.coarsening.blocks import Blocks
from trustwell.engine.solvers.hierarchy import Level, coarsen


@dataclass(frozen=True, eq=False)
class Discretization:
    field: Field
    blocks: Blocks
    model: layout.Properties
    faces: layout.Faces
    levels: tuple[Level, ...]
    depth: Floats
    near_merged: Bools
    """The merged cells and their neighbours."""
    settled: Bools
    """The faces of merged cells, across which nothing should move in the initial state."""

    def gathered(self, cells: CellState) -> CellState:
        """The state of the deck's cells as that of the blocks."""
        mean = self.blocks.mean
        rs, rv = mean(cells.rs, cells.oil + 1e-12), mean(cells.rv, cells.gas + 1e-12)
        return CellState(mean(cells.pressure), mean(cells.water), mean(cells.gas), rs, rv)

    def spread(self, now: CellState, cells_before: CellState) -> CellState:
        """The state of the deck's cells, each changed as its block has since `cells_before`."""
        number, before = self.blocks.number, self.gathered(cells_before)
        pressure = cells_before.pressure + (now.pressure - before.pressure)[number]
        water = self._moved(cells_before.water, before.water, now.water)
        room = np.maximum(1 - now.water, 1e-12)
        gas = (1 - water) * np.minimum(now.gas / room, 1.0)[number]
        return CellState(pressure, water, gas, now.rs[number], now.rv[number])

    def spread_amounts(self, amounts: Floats, cells: CellState) -> Floats:
        """The blocks' (blocks, 4) shared among their cells, by the room that each has for them."""
        blocks, room = self.blocks, 1 - cells.water + 1e-12
        shares = (blocks.volume * share for share in (1.0, cells.water + 1e-12, room, room))
        parts = [share / blocks.sum(share)[blocks.number] for share in shares]
        return np.asarray(amounts[blocks.number] * np.column_stack(parts))

    def _moved(self, cells: Floats, before: Floats, now: Floats) -> Floats:
        """Towards 0 or 1 by the block's share of the way, which keeps the block's mean."""
        number, rises = self.blocks.number, now > before
        share = (now - before) / np.maximum(np.where(rises, 1 - before, before), 1e-12)
        return np.asarray(cells + share[number] * np.where(rises[number], 1 - cells, cells))


def discretize(field: Field, blocks: Blocks) -> Discretization:
    graph, fine = blocks.graph, field.model.cells
    typical = blocks.typical(1.001 - field.initial.water)
    cells, region = fine[typical], field.saturation_region[typical]
    cells["volume"] = blocks.sum(fine["volume"])
    model = _scaled_model(field, blocks, region, cells)

    depth = blocks.mean(field.reservoir.properties["DEPTH"])
    records = np.zeros(len(graph.weight), layout.FACE)
    records["transmissibility"] = graph.weight
    records["drop"] = depth[graph.first] - depth[graph.second]
    one, other = (field.equilibration_region[typical][side] for side in (graph.first, graph.second))
    if field.thresholds is not None:
        records["threshold"] = field.thresholds[one, other] * (one != other)
    is_merged = blocks.sum(np.ones(len(fine))) > 1
    of_merged, near_merged = is_merged[graph.first] | is_merged[graph.second], is_merged.copy()
    near_merged[graph.first[of_merged]] = near_merged[graph.second[of_merged]] = True
    settled = of_merged & (one == other) & field.is_at_rest

    upper = np.argsort(graph.first, kind="stable")
    mirror = np.empty(len(upper), np.uint32)
    mirror[upper] = np.arange(len(upper))
    levels = coarsen(graph)
    faces = layout.Faces(
        rows=levels[0].rows,
        earlier=levels[0].lower,
        upper_rows=np.searchsorted(graph.first[upper], np.arange(graph.size + 1)).astype(np.uint32),
        later=graph.second[upper].astype(np.uint32),
        mirror=mirror,
        records=records,
        offsets=np.zeros((len(records) if settled.any() else 0, 4), np.float32),
    )
    return Discretization(field, blocks, model, faces, levels, depth, near_merged, settled)


def _scaled_model(
    field: Field, blocks: Blocks, region: Ints, cells: layout.Records
) -> layout.Properties:
    """A merged cell has the mean of its cells' end points. Sets each cell's row in `cells`."""
    in_tables, fine_region = field.table_end_points, field.saturation_region
    given = dict(field.end_points)
    if (region[blocks.number] != fine_region).any():
        saturations = (name for name in in_tables if name.startswith("S"))
        given = {name: in_tables[name][fine_region] for name in saturations} | given
    if given:
        oil = 1.001 - field.initial.water
        given = {n: blocks.mean(v, None if n[0] == "S" else oil) for n, v in given.items()}
        cells["scaling"] = np.arange(len(cells))
    else:
        cells["scaling"], region = region, np.arange(len(in_tables["SWL"]))
    return field.model._replace(
        cells=cells,
        scaling=scaling(given, in_tables, region, field.by_three_points).ravel(),
        connate_water=given.get("SWL", in_tables["SWL"][region]),
        critical_gas=given.get("SGCR", in_tables["SGCR"][region]),
    )


def settle(grid: Discretization, properties: Floats) -> None:
    """Offset the potentials that merging leaves in the initial state, whose properties are given.

    A block's mean saturation is not in capillary equilibrium with its neighbours'.
    """
    at = np.flatnonzero(grid.settled)
    one, other = (
        properties[:, :, 0][side[at]]
        for side in (grid.blocks.graph.first, grid.blocks.graph.second)
    )
    drop = grid.faces.records["drop"][at]
    for phase in (layout.WATER, layout.OIL, layout.GAS):
        gradient = (one[:, layout.GRADIENT + phase] + other[:, layout.GRADIENT + phase]) / 2
        potential = (
            one[:, layout.PRESSURE + phase] - other[:, layout.PRESSURE + phase] - gradient * drop
        )
        mobility = np.where(
            potential > 0, one[:, layout.MOBILITY + phase], other[:, layout.MOBILITY + phase]
        )
        grid.faces.offsets[at, phase + 1] = np.where(mobility > 0, potential, 0.0)
