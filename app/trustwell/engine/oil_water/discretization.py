"""The reservoir as cells and faces in its initial state: what all candidates share."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.engine.coarsening.blocks import Blocks
from trustwell.engine.oil_water.records import (
    CAPACITY,
    CELL,
    FACE,
    FLUID,
    IN_PLACE,
    PORES,
    Records,
    Rock,
    Tables,
)
from trustwell.engine.solvers.hierarchy import Level, coarsen
from trustwell.reservoir.model import Reservoir


@dataclass(frozen=True, eq=False)
class Network:
    rock: Rock
    tables: Tables
    levels: tuple[Level, ...]
    number: Ints
    """Each active cell's place in the solver's order."""
    cells: Records
    in_place: Records
    capacities: Records
    oil_pieces: Ints
    fluids: Records
    pore_volume: float
    mean_pressure: float


def build_network(reservoir: Reservoir, tables: Tables, blocks: Blocks) -> Network:
    graph, typical = blocks.graph, blocks.typical()
    faces = np.zeros(len(graph.weight), FACE)
    faces["transmissibility"] = graph.weight
    faces["first"], faces["second"] = graph.first, graph.second

    pores, fluids = np.zeros(graph.size, PORES), np.zeros(graph.size, FLUID)
    pores["volume"] = blocks.sum(blocks.volume)
    for side in (graph.first, graph.second):
        pores["conductance"] += np.bincount(side, graph.weight, graph.size)
    pores["conductance"] += pores["volume"] * 1e-6
    for field, name in (("saturation_region", "SATNUM"), ("fluid_region", "PVTNUM")):
        if name in reservoir.properties:
            pores[field] = reservoir.properties[name][typical] - 1
    fluids["depth"] = blocks.mean(reservoir.properties["DEPTH"])
    capillary = bool(tables.saturation["capillary"].any())
    sloping = bool((fluids["depth"][graph.first] != fluids["depth"][graph.second]).any())

    pressure, water = (blocks.mean(reservoir.initial[name]) for name in ("PRESSURE", "SWAT"))
    cells, in_place = np.zeros(graph.size, CELL), np.zeros(graph.size, IN_PLACE)
    cells["pressure"], cells["mid_pressure"], cells["saturation"] = pressure, pressure, water
    oil_pieces = _oil_pieces(tables, pores["fluid_region"], pressure)
    capacities = _capacities(pores, tables, oil_pieces, pressure)
    in_place["water"] = water * capacities["water_capacity"]
    in_place["oil"] = (1 - water) * capacities["oil_capacity"]
    oil_volume = pores["volume"] * np.maximum(1 - water, 1e-12)
    return Network(
        rock=Rock(pores, faces, sloping or capillary, capillary),
        tables=tables,
        levels=coarsen(graph),
        number=blocks.number,
        cells=cells,
        in_place=in_place,
        capacities=capacities,
        oil_pieces=oil_pieces,
        fluids=fluids,
        pore_volume=reservoir.pore_volume,
        mean_pressure=float(np.average(pressure, weights=oil_volume)),
    )


def _oil_pieces(tables: Tables, region: Ints, pressure: Floats) -> Ints:
    pieces, starts = np.empty(len(region), np.int64), np.flatnonzero(np.isinf(tables.oil["start"]))
    for at, (start, end) in enumerate(zip(starts, [*starts[1:], len(tables.oil)], strict=True)):
        inside = region == at
        pieces[inside] = start + np.searchsorted(tables.oil["end"][start:end], pressure[inside])
    return pieces


def _capacities(pores: Records, tables: Tables, oil_pieces: Ints, pressure: Floats) -> Records:
    def value(pieces: Records, which: Ints) -> Floats:
        x = pressure - pieces["reference"][which]
        return np.asarray(pieces["b0"][which] + x * (pieces["b1"][which] + x * pieces["b2"][which]))

    capacities, region = np.zeros(len(pores), CAPACITY), pores["fluid_region"]
    volume = pores["volume"] * value(tables.rock, region)
    capacities["water_capacity"] = volume * value(tables.water, region)
    capacities["oil_capacity"] = volume * value(tables.oil, oil_pieces)
    return capacities
