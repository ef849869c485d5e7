"""DEPTH in EDIT, which Flow passes over. If it moves all cells alike, the grid can move instead."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from trustwell.arrays import Floats
from trustwell.deck.gaps.gap import Place, places_setting
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.written_grid import written_reservoir
from trustwell.errors import InputError

_SAME_DEPTH = 0.02
"""In the deck's unit. Depths are seldom written to more than two decimals."""
_DEPTHS_AMONG = {"TOPS": slice(None), "ZCORN": slice(None), "COORD": slice(2, None, 3)}
_PER_LINE = 8


def edited_depths(deck: Deck) -> Iterator[Place]:
    return (place for place in places_setting(deck, "DEPTH") if place.keyword.section == "EDIT")


def with_grid_at_its_depths(deck: Deck) -> Deck:
    """Unchanged if cells move unlike: a grid with their depths has other transmissibilities."""
    keyword, *others = (place.keyword for place in edited_depths(deck))
    if others or keyword.name != "DEPTH" or len(keyword.numbers) != math.prod(deck.dimensions):
        return deck
    depths, moved = np.array(keyword.numbers), deck.replaced({keyword: [keyword.silenced()]})
    try:
        if abs(shifts := _shifts(deck, depths)).max(initial=0) <= _SAME_DEPTH:
            return moved
        shift = float(np.median(shifts))
        geometry = moved.find(*_DEPTHS_AMONG)
        moved = moved.replaced({k: [k.silenced(), _lowered(k, shift)] for k in geometry})
        return moved if abs(_shifts(moved, depths)).max() <= _SAME_DEPTH else deck
    except InputError:
        return deck


def _shifts(deck: Deck, depths: Floats) -> Floats:
    """From the centres of the active cells. A defaulted depth is the centre's."""
    grid = written_reservoir(deck).grid
    shifts = depths[grid.active_cells] - grid.centres(grid.active_cells)[:, 2]
    return np.where(np.isnan(shifts), 0.0, shifts)


def _lowered(geometry: Keyword, shift: float) -> Keyword:
    values = np.array(geometry.numbers)
    values[_DEPTHS_AMONG[geometry.name]] += shift
    words = ["1*" if math.isnan(value) else f"{value:.11g}" for value in values.tolist()]
    lines = (" ".join(words[n : n + _PER_LINE]) for n in range(0, len(words), _PER_LINE))
    heir = geometry.neighbour(geometry.name)
    return replace(heir, text=heir.text + "\n".join(lines) + " /\n")
