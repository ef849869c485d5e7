"""The depths at which a well drawn on the map does best: in oil, in good rock, along the layers.

Each cell has a merit from 0 to 1. The merits under the well's line make a table by distance and
depth, and dynamic programming (Bellman, 1957) finds the polyline through it that collects most.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Floats
from trustwell.reservoir.model import Reservoir
from trustwell.reservoir.paths import PathPoints, polyline

State = Mapping[str, NDArray[Any]]
"""SOIL, and SGAS if there is gas, for each active cell on some day."""

_BINS, _CHOICES, _MOST_SAMPLES = 240, 40, 20
_MOST_BENDS, _GAIN_OF_A_BEND = 3, 1.06
_SHORTEST_LEG_METRES, _SHORTEST_LEG_CELLS = 200, 3
_FAVOUR = 1.5
_TIE = 1e-3
_NEARLY_ALL = 0.9


@dataclass(frozen=True, eq=False)
class Pay:
    """Where a well should be open: `merit` has a value from 0 to 1 for each active cell."""

    reservoir: Reservoir
    merit: Floats

    @classmethod
    def of(
        cls, reservoir: Reservoir, produces: bool, state: State | None, layer: int | None = None
    ) -> "Pay":
        """A producer wants mobile oil, an injector anything but gas. `layer` is favoured."""
        state, properties = state or reservoir.initial, reservoir.properties
        oil = state.get("SOIL", 1.0 - reservoir.connate_water if "oil" in reservoir.phases else 0)
        gas = state.get("SGAS", 0.0)
        fluid = np.maximum(oil - reservoir.residual_oil, 0) * (oil > gas)
        if not produces:
            fluid = np.where(np.asarray(gas) > 0.3, 0.05, 1.0)
        elif not np.any(fluid):  # A gas field, or one that is swept.
            fluid = oil + gas
        rock = np.maximum(properties.get("PERMX", 1.0) * properties.get("NTG", 1.0), 0)
        merit = fluid * np.sqrt(rock / (rock + np.mean(rock) + 1e-30))
        merit = merit * np.ones(len(reservoir.grid.active_cells))
        if layer is not None:
            nx, ny, _ = reservoir.grid.dimensions
            merit[reservoir.grid.active_cells // (nx * ny) == layer] *= _FAVOUR
        return cls(reservoir, merit / (merit.max() or 1))

    def share(self, path: PathPoints) -> float:
        """How much of the path's length lies in cells of any merit to speak of."""
        grid, good, whole = self.reservoir.grid, 0.0, 0.0
        for start, end in pairwise(polyline(grid, path)):
            pieces, length = grid.trace(start, end), float(np.linalg.norm(end - start))
            has_merit = self.merit[grid.active_index[pieces.cells]] > 0.03
            good += length * float((pieces.leave - pieces.enter)[has_merit].sum())
            whole += length
        return good / whole if whole else 0.0

    def column(self, x: float, y: float) -> tuple[Floats, Floats, Floats]:
        """Top, bottom and merit of each active cell under a point, from the top down."""
        grid = self.reservoir.grid
        top, bottom = grid.bounds[:, 2].tolist()
        pieces = grid.trace(np.array([x, y, top]), np.array([x, y, bottom]))
        tops, bottoms = (top + (bottom - top) * share for share in (pieces.enter, pieces.leave))
        return tops, bottoms, self.merit[grid.active_index[pieces.cells]]


def vertical_in_pay(pay: Pay, x: float, y: float) -> Floats:
    """From the top of the pay to its bottom: (2, 3); or (1, 2) if that is the whole column."""
    tops, bottoms, merit = pay.column(x, y)
    if merit.any():
        first, last = np.flatnonzero(merit >= 0.15 * merit.max())[[0, -1]]
        top, bottom = tops[first], bottoms[last]
        if bottom - top < _NEARLY_ALL * (bottoms[-1] - tops[0]):
            inset = 0.01 * (bottom - top)
            return np.array([[x, y, top + inset], [x, y, bottom - inset]])
    return np.array([[x, y]])


def line_in_pay(pay: Pay, heel: Floats, toe: Floats) -> Floats:
    """A path (m, 3) under a straight line on the map, with a bend for each that is worth it."""
    reservoir, length = pay.reservoir, float(np.linalg.norm(toe - heel))
    shortest = max(
        _SHORTEST_LEG_METRES / reservoir.units.metres,
        _SHORTEST_LEG_CELLS * min(reservoir.grid.cell_size[:2]),
    )
    curtain = _Curtain(pay, np.array([heel, toe]))
    best, most = np.empty((0, 3)), -np.inf
    for legs in range(1, min(max(int(length / shortest), 1), _MOST_BENDS + 1) + 1):
        shares = np.linspace(0, 1, legs + 1)
        plan = heel + shares[:, None] * (toe - heel)
        depths, merit = curtain.best(shares, [curtain.choices(*point) for point in plan])
        if legs == 1 or merit > max(most, _TIE) * _GAIN_OF_A_BEND:
            best, most = np.column_stack([plan, depths]), merit
    return best


def depths_in_pay(pay: Pay, points: Floats, free: NDArray[np.bool_]) -> Floats:
    """The same points (m, 3) seen from above, of which the `free` ones have their best depths."""
    curtain = _Curtain(pay, points[:, :2])
    choices = [
        curtain.choices(x, y) if may_move else np.array([depth])
        for (x, y, depth), may_move in zip(points, free, strict=True)
    ]
    return np.column_stack([points[:, :2], curtain.best(curtain.corners, choices)[0]])


class _Curtain:
    """The merits under a line on the map: a table (samples, depths)."""

    def __init__(self, pay: Pay, plan: Floats) -> None:
        self._grid = grid = pay.reservoir.grid
        along = np.concatenate([[0], np.linalg.norm(np.diff(plan, axis=0), axis=1).cumsum()])
        self.corners = along / (along[-1] or 1)
        count = int(np.clip(2 * along[-1] / min(grid.cell_size[:2]), 2, _MOST_SAMPLES))
        self._shares = (np.arange(count) + 0.5) / count
        xs, ys = (np.interp(self._shares, self.corners, axis) for axis in plan.T)
        columns = [pay.column(x, y) for x, y in zip(xs, ys, strict=True)]
        ends = np.concatenate([depths for column in columns for depths in column[:2]])
        ends = ends if len(ends) else grid.bounds[:, 2]
        self._span = float(ends.min()), float(ends.max())
        edges = np.linspace(*self._span, _BINS + 1)
        self._depths = (edges[:-1] + edges[1:]) / 2
        table = np.array([self._by_depth(*column) for column in columns])
        # The layers wander between samples, and a well should keep off the contacts.
        near, far = (self._blurred(table, cells * grid.cell_size[2]) for cells in (0.5, 3))
        self._table = np.pad((table + near + far * (table > 0)) / 3, ((0, 0), (1, 1)))

    def choices(self, x: float, y: float) -> Floats:
        """Depths within the reservoir under a point."""
        top, bottom = self._grid.depth_range(x, y) or self._span
        return np.linspace(top, bottom, _CHOICES + 1)[1:-1]

    def best(self, shares: Floats, choices: list[Floats]) -> tuple[Floats, float]:
        """A depth for the point at each share of the line, and the mean merit along them."""
        top, height = self._span[0], (self._span[1] - self._span[0]) or 1.0
        leg_of = np.clip(shares.searchsorted(self._shares) - 1, 0, len(shares) - 2)
        total, came_from = np.zeros(len(choices[0])), []
        for leg, (first, second) in enumerate(pairwise(choices)):
            (samples,) = (leg_of == leg).nonzero()
            way = (self._shares[samples] - shares[leg]) / (shares[leg + 1] - shares[leg] or 1)
            rise = second[None, :] - first[:, None]
            depths = first[:, None, None] + rise[..., None] * way
            bins = np.clip(np.floor((depths - top) / height * _BINS) + 1, 0, _BINS + 1).astype(int)
            merit = self._table[samples, bins].sum(axis=2) / len(self._shares)
            sums = total[:, None] + merit - _TIE * np.abs(rise) / height
            came_from.append(sums.argmax(axis=0))
            total = sums.max(axis=0)
        picks = [int(total.argmax())]
        for previous in reversed(came_from):
            picks.insert(0, int(previous[picks[0]]))
        depths = np.array([each[pick] for each, pick in zip(choices, picks, strict=True)])
        return depths, float(total.max())

    def _by_depth(self, tops: Floats, bottoms: Floats, merit: Floats) -> Floats:
        if not len(tops):
            return np.zeros(_BINS)
        cell = np.maximum(tops.searchsorted(self._depths, "right") - 1, 0)
        return np.asarray(
            merit[cell] * (tops[cell] <= self._depths) * (self._depths < bottoms[cell])
        )

    def _blurred(self, table: Floats, width: float) -> Floats:
        weights = np.exp(-np.abs(self._depths[:, None] - self._depths) / width)
        return np.asarray(table @ weights / weights.sum(axis=0).max())
