"""The faults that a deck names, and the fluid contacts with which it starts."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.deck.model import Deck
from trustwell.reservoir.grid import Grid
from trustwell.reservoir.model import Reservoir

_SIDES = {"Y-": 0, "X": 1, "Y": 2, "X-": 3}
_STEPS = np.array([(0, -1), (1, 0), (0, 1), (-1, 0)])


@dataclass(frozen=True, eq=False)
class Fault:
    """The faces of the active cells on both sides of it."""

    name: str
    cells: Ints
    sides: Ints
    """Round the cell from its first corner: 0 is J−, 1 is I+, 2 is J+ and 3 is I−."""


def named_faults(deck: Deck, grid: Grid) -> tuple[Fault, ...]:
    """Faces between layers are left out, as no map shows them."""
    faces: dict[str, list[Ints]] = {}
    for record in (record for keyword in deck.find("FAULTS") for record in keyword.records):
        side = _SIDES.get(record.word(8, "").replace("I", "X").replace("J", "Y").rstrip("+"))
        if side is None:
            continue
        first, last = np.array([record.integer(n, 1) for n in range(2, 8)]).reshape(3, 2).T
        first, last = np.maximum(first, 1), np.minimum(last, grid.dimensions)
        own = np.indices(np.maximum(last - first + 1, 0)).reshape(3, -1).T + first - 1
        for ijk, face in ((own, side), (own + np.append(_STEPS[side], 0), (side + 2) % 4)):
            inside = ijk[((ijk >= 0) & (ijk < grid.dimensions)).all(axis=1)]
            cells = np.ravel_multi_index(tuple(inside.T), grid.dimensions, order="F")
            name = record.text(1, "")
            faces.setdefault(name, []).append(4 * cells[grid.active[cells]] + face)
    whole = {name: np.unique(np.concatenate(parts)) for name, parts in faces.items()}
    return tuple(Fault(name, each // 4, each % 4) for name, each in whole.items() if each.size)


def initial_contacts(deck: Deck, reservoir: Reservoir) -> dict[str, Floats]:
    """By name, such as "oil–water": the depth that EQUIL gives for each active cell's region."""
    equil, phases = deck.last("EQUIL"), set(deck.phases)
    if equil is None or not equil.records:
        return {}
    items = {}
    if "water" in phases and len(phases) > 1:
        items["oil–water" if "oil" in phases else "gas–water"] = 3
    if {"oil", "gas"} <= phases:
        items["gas–oil"] = 5
    everywhere = np.ones(len(reservoir.grid.active_cells), np.int64)
    regions = reservoir.properties.get("EQLNUM", everywhere).astype(np.int64)
    regions = regions.clip(1, len(equil.records)) - 1
    return {
        name: np.array([record.number(item, np.nan) for record in equil.records])[regions]
        for name, item in items.items()
    }
