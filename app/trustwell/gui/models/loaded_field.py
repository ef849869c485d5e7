"""A reservoir with what the window often asks about it, worked out once."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.deck.faults_and_contacts import Fault, initial_contacts, named_faults
from trustwell.deck.history import end_of_history
from trustwell.gui.models.quantities import Quantities
from trustwell.reservoir.grid import Grid
from trustwell.reservoir.model import Reservoir
from trustwell.reservoir.restart_steps import RestartStep
from trustwell.simulators.opening import Model
from trustwell.study.schema import Well

_TRACE = 0.1
"""A column with less mobile saturation than this in every cell counts as aquifer."""


@dataclass(frozen=True, eq=False)
class Field:
    """One realization. An EGRID opened without its deck has no model and no wells."""

    reservoir: Reservoir
    model: Model | None = None
    deck_wells: tuple[Well, ...] = field(default=(), repr=False)
    steps: tuple[RestartStep, ...] = field(default=(), repr=False)
    """Of the restart files beside it, after the initial state."""

    @property
    def grid(self) -> Grid:
        return self.reservoir.grid

    @property
    def description(self) -> str:
        grid, reservoir = self.grid, self.reservoir
        return (
            f"{' × '.join(map(str, grid.dimensions))} cells, {len(grid.active_cells):,} active\n"
            f"{', '.join(reservoir.phases).capitalize()}; {reservoir.units.name} units"
        )

    @property
    def start(self) -> datetime | None:
        """The date of day 0."""
        return self.model.deck.start if self.model else next((s.start for s in self.steps), None)

    @property
    def first_day(self) -> float:
        return self.model.deck.first_day if self.model else 0.0

    @cached_property
    def end_of_history(self) -> float | None:
        return end_of_history(self.model.deck) if self.model else None

    @cached_property
    def faults(self) -> tuple[Fault, ...]:
        return named_faults(self.model.deck, self.grid) if self.model else ()

    @cached_property
    def contacts(self) -> dict[str, Floats]:
        return initial_contacts(self.model.deck, self.reservoir) if self.model else {}

    @cached_property
    def top_cells(self) -> Ints:
        """The highest active cell of each column that has any."""
        nx, ny, nz = self.grid.dimensions
        layers = self.grid.active.reshape(nz, -1).argmax(axis=0)
        return np.asarray(np.arange(nx * ny) + nx * ny * layers)

    @cached_property
    def map_bounds(self) -> Floats:
        """(2, 2): the least and the greatest easting and northing of the active columns."""
        corners = self.grid.to_map(self.footprints[:, self._active_columns[0]]).reshape(-1, 2)
        return np.array([corners.min(axis=0), corners.max(axis=0)])

    @cached_property
    def oil_bounds(self) -> Floats:
        """As `map_bounds`, of the columns that begin with mobile oil or gas."""
        corners = self.grid.to_map(self.footprints[:, self._oil_columns]).reshape(-1, 2)
        return np.array([corners.min(axis=0), corners.max(axis=0)])

    @cached_property
    def middle_column(self) -> int:
        """Of those with oil or gas."""
        nx = self.grid.dimensions[0]
        j, i = np.divmod(self._oil_columns, nx)
        return int((i.min() + i.max() + 1) // 2 + nx * ((j.min() + j.max() + 1) // 2))

    @cached_property
    def _oil_columns(self) -> Ints:
        """All active ones, if none has any."""
        nx, ny, _ = self.grid.dimensions
        reservoir = self.reservoir
        if "SOIL" in reservoir.initial:
            mobile = reservoir.initial["SOIL"] - reservoir.residual_oil
            cells = self.grid.active_cells[mobile + reservoir.initial.get("SGAS", 0) > _TRACE]
            if cells.size:
                return np.unique(cells % (nx * ny))
        return self._active_columns[0]

    @cached_property
    def quantities(self) -> Quantities:
        return Quantities(self.reservoir)

    @cached_property
    def richest_layer(self) -> int:
        """The layer, from 0, with most mobile oil."""
        nx, ny, _ = self.grid.dimensions
        layers = self.grid.active_cells // (nx * ny)
        has_pores = "PORV" in self.reservoir.properties
        oil = np.bincount(layers, self.quantities.mobile_oil if has_pores else None)
        return int(oil.argmax() if oil.any() else layers[0])

    @cached_property
    def footprints(self) -> Floats:
        """The outline of each column in the top, the richest and the bottom layer: (3, n, 4, 2)."""
        nx, ny, nz = self.grid.dimensions
        columns = np.arange(nx * ny)
        layers = (0, self.richest_layer, nz - 1)
        return np.stack([outlines(self.grid.corners(columns + k * nx * ny)) for k in layers])

    def column_at(self, x: float, y: float) -> Ints:
        """The active cells, from the top, of the column whose centre is nearest."""
        nx, ny, nz = self.grid.dimensions
        columns, centres = self._active_columns
        column = columns[np.argmin(np.square(centres - (x, y)).sum(axis=1))]
        cells: Ints = column + nx * ny * np.arange(nz)
        return cells[self.grid.active[cells]]

    @cached_property
    def _active_columns(self) -> tuple[Ints, Floats]:
        columns = np.flatnonzero(self.grid.active.reshape(self.grid.dimensions[2], -1).any(axis=0))
        return columns, self.footprints[1, columns].mean(axis=1)


AROUND = [0, 1, 3, 2]
"""A cell's top corners in order round its face; add 4 for the bottom."""


def outlines(corners: Floats) -> Floats:
    """Cells seen from above, halfway down: (n, 8, 3) → (n, 4, 2)."""
    return (corners[:, :4, :2] + corners[:, 4:, :2])[:, AROUND] / 2
