"""The cells that a hole passes through, by measured depth, and the fluids that they hold."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Bools, Floats, Ints
from trustwell.reservoir.grid import Grid
from trustwell.reservoir.model import Reservoir
from trustwell.reservoir.trajectory import Trajectory

State = Mapping[str, NDArray[Any]]
"""PRESSURE, SOIL, SWAT and SGAS for each active cell, on some day."""
Stretch = tuple[float, float]
"""From one measured depth to another."""


@dataclass(frozen=True, eq=False)
class Crossings:
    """Straight pieces of a hole, each within one active cell, in order."""

    cells: Ints
    top: Floats
    bottom: Floats
    """Measured depths, like `top`."""
    steps: Floats
    """(n, 3): each piece as a vector."""

    def where(self, kept: Bools) -> "Crossings":
        return Crossings(self.cells[kept], self.top[kept], self.bottom[kept], self.steps[kept])

    def within(self, stretches: list[Stretch]) -> "Crossings":
        """The parts between measured depths. The stretches may overlap."""
        first, last = np.array(joined(stretches)).reshape(-1, 2).T
        top, bottom = np.maximum(self.top[:, None], first), np.minimum(self.bottom[:, None], last)
        kept = bottom - top > 1e-9
        own, top, bottom = kept.nonzero()[0], top[kept], bottom[kept]
        shares = (bottom - top) / (self.bottom - self.top)[own]
        return Crossings(self.cells[own], top, bottom, shares[:, None] * self.steps[own])

    def stretches(self) -> list[Stretch]:
        return joined(list(zip(self.top.tolist(), self.bottom.tolist(), strict=True)))


class Lengths(NamedTuple):
    """How much of a well lies in cells of each fluid, and in no active cell."""

    oil: float
    gas: float
    water: float
    outside: float


def crossings_of(trajectory: Trajectory, grid: Grid) -> Crossings:
    pieces, md = grid.trace_path(trajectory.outline), trajectory.md[trajectory.corners]
    start, length = md[pieces.lines], np.diff(md)[pieces.lines]
    steps = (pieces.leave - pieces.enter)[:, None] * np.diff(trajectory.outline, axis=0)[
        pieces.lines
    ]
    return Crossings(
        pieces.cells, start + pieces.enter * length, start + pieces.leave * length, steps
    )


def fluid_lengths(
    trajectory: Trajectory, reservoir: Reservoir, state: State | None = None
) -> Lengths:
    """From the heel to the toe; for a heel above the whole grid, from the first cell.

    A cell counts as water where it holds three times as much movable water as oil or gas, and
    else as whichever of those is more. `state` is by default that of the start.
    """
    crossings = crossings_of(trajectory, reservoir.grid)
    heel, toe = reservoir_section(trajectory, crossings, reservoir.grid)
    crossings = crossings.within([(heel, toe)])
    state = state or reservoir.initial
    movable = (
        state.get("SOIL", float("oil" in reservoir.phases)) - reservoir.residual_oil,
        state.get("SGAS", 0.0),
        (state.get("SWAT", 0.0) - reservoir.connate_water) / 3,
    )
    places = reservoir.grid.active_index[crossings.cells]
    count = len(reservoir.grid.active_cells)
    fluids = np.argmax([np.broadcast_to(each, count)[places] for each in movable], axis=0)
    oil, gas, water = np.bincount(fluids, crossings.bottom - crossings.top, 3).tolist()
    return Lengths(oil, gas, water, max(round(toe - heel - oil - gas - water, 6), 0.0))


def reservoir_section(trajectory: Trajectory, crossings: Crossings, grid: Grid) -> Stretch:
    """Heel to toe, less the overburden of a path that is given from the surface."""
    heel = trajectory.targets[0]
    if trajectory.depth[heel] < grid.bounds[0, 2] and len(crossings.top):
        return float(max(crossings.top[0], trajectory.md[heel])), trajectory.measured_depth
    return float(trajectory.md[heel]), trajectory.measured_depth


def joined(stretches: list[Stretch]) -> list[Stretch]:
    """In order, with those that touch as one."""
    whole: list[Stretch] = []
    for top, bottom in sorted(stretches):
        if whole and top <= whole[-1][1] + 1e-6:
            whole[-1] = whole[-1][0], max(whole[-1][1], bottom)
        else:
            whole.append((top, bottom))
    return whole
