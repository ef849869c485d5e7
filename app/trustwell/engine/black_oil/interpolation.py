"""Piecewise linear curves: gathering them for the kernels, and looking them up."""

import numpy as np
from numpy.typing import ArrayLike

from trustwell.arrays import Floats
from trustwell.engine.black_oil.dual_numbers import Dual, value
from trustwell.engine.black_oil.layout import BINS, CURVE, PIECE, Records, Tables
from trustwell.engine.jit import kernel


class Curves:
    """The curves of one model."""

    def __init__(self) -> None:
        self._pieces: list[Records] = []

    def __len__(self) -> int:
        return len(self._pieces)

    def add(self, x: ArrayLike, first: ArrayLike, second: ArrayLike = 0.0, branch: int = 0) -> int:
        """Two functions of increasing x, extended linearly. Returns the curve's number.

        The pieces' branches count up from `branch`.
        """
        nodes = np.asarray(x, float)
        pieces = np.zeros(len(nodes) - 1, PIECE)
        pieces["end"], pieces["branch"] = nodes[1:], branch + np.arange(len(pieces))
        for name, given in (("first", first), ("second", second)):
            values = np.broadcast_to(np.asarray(given, float), nodes.shape)
            pieces[name + "_slope"] = np.diff(values) / np.diff(nodes)
            pieces[name] = values[:-1] - pieces[name + "_slope"] * nodes[:-1]
        self._pieces.append(pieces)
        return len(self._pieces) - 1

    def add_level(self, x: Floats, y: Floats, margin: float = 0.0) -> int:
        """One function, constant from this far beyond either end."""
        slopes = np.diff(y) / np.diff(x)
        nodes, values = x.copy(), y.copy()
        nodes[[0, -1]] += -margin, margin
        values[[0, -1]] += -margin * slopes[0], margin * slopes[-1]
        return self.add([x[0] - 1, *nodes, x[-1] + 1], np.pad(values, 1, "edge"))

    def tables(self) -> Tables:
        starts = np.cumsum([0, *map(len, self._pieces)])
        curves, bins = np.zeros(len(self), CURVE), []
        for at, ends in enumerate(pieces["end"] for pieces in self._pieces):
            width = (ends[max(len(ends) - 2, 0)] - ends[0]) / (BINS - 1) or 1.0
            curves[at] = ends[0] - width, 1 / width
            edges = ends[0] + width * (np.arange(BINS) - 1 - 1e-9)
            bins.append(starts[at] + np.searchsorted(ends[:-1], edges))
        pieces = np.concatenate(self._pieces)
        pieces["end"][starts[1:] - 1] = np.inf
        return Tables(pieces, curves, np.concatenate(bins).astype(np.uint32))


def extended_lines(table: Floats, x: Floats) -> Floats:
    """The other columns at these values of the first, going on straight beyond its ends."""
    piece = np.searchsorted(table[0, 1:-1], x)
    slopes = np.diff(table[1:]) / np.diff(table[0])
    return np.asarray(table[1:, piece] + slopes[:, piece] * (x - table[0, piece]))


@kernel
def interpolate(tables: Tables, curve: int, x: Dual) -> tuple[Dual, Dual, int]:
    """A curve's two functions at x, y = y₀ + slope · x, and the branch of that piece."""
    number, grid = value(x), tables.curves[np.uint32(curve)]
    place = (number - grid["origin"]) * grid["bins_per_unit"]
    place = min(place, BINS - 1.0) if place > 0.0 else 0.0
    at = np.uint64(tables.bins[np.uint32(curve * BINS + int(place))])
    while number > tables.pieces[at]["end"]:
        at += np.uint64(1)
    piece = tables.pieces[at]
    first = x * piece["first_slope"] + piece["first"]
    return first, x * piece["second_slope"] + piece["second"], piece["branch"]
