"""Which cells are shown, and with what values."""

from dataclasses import dataclass, replace

import numpy as np

from trustwell.arrays import Bools, Ints
from trustwell.gui.models.loaded_field import Field
from trustwell.gui.models.quantities import SPREAD, TERNARY, Quantity, Scale, Values
from trustwell.gui.models.timeline import Timeline
from trustwell.runs.drilling_map import DrillingMap
from trustwell.study.schema import Range, Section


class CellFilter(Section):
    i_range: Range | None = None
    """Show only cells with I in this range, counted from 1."""
    j_range: Range | None = None
    """Show only cells with J in this range, counted from 1."""
    k_range: Range | None = None
    """Show only these layers, counted from 1. Column sums and averages then cover only these."""
    value_range: Range | None = None
    """Show only cells whose value of the property lies in this range."""


@dataclass(frozen=True)
class Colouring:
    field: Field
    quantity: Quantity
    cell_filter: CellFilter = CellFilter()  # noqa: RUF009
    timeline: Timeline | None = None
    frame: int = 0
    gains: DrillingMap | None = None

    @property
    def scale(self) -> Scale:
        if self.quantity.is_gain:
            return Scale.spanning(self._everywhere(self.quantity.key), log=False)
        if self.timeline:
            return self.timeline.scale(self.quantity, self.frame)
        return self.field.quantities.scale(self.quantity.key)

    @property
    def at_the_start(self) -> "Colouring":
        return replace(self, frame=0)

    def of_cells(self, cells: Ints) -> tuple[Values, Bools]:
        """The values of active cells, and whether the filter lets each through.

        The three saturations are (n, 3), and are filtered by that of oil.
        """
        grid, wanted = self.field.grid, self.cell_filter
        active, is_ternary = grid.active_index[cells], self.quantity.is_ternary
        values = self._everywhere("SOIL" if is_ternary else self.quantity.key)[active]
        shown = np.ones(len(cells), dtype=bool)
        for axis, limits in enumerate((wanted.i_range, wanted.j_range, wanted.k_range)):
            if limits:
                index = grid.ijk(cells)[:, axis] + 1
                shown &= (limits[0] <= index) & (index <= limits[1])
        if wanted.value_range:
            shown &= (wanted.value_range[0] <= values) & (values <= wanted.value_range[1])
        if is_ternary:
            values = np.column_stack([self._everywhere(key)[active] for key in TERNARY])
        return values, shown

    def of_columns(self, columns: Ints, average: bool) -> tuple[Values, Bools]:
        """Sums or averages; pressure and saturations are averaged by pore volume."""
        grid = self.field.grid
        count = grid.dimensions[0] * grid.dimensions[1]
        values, shown = self.of_cells(grid.active_cells)
        weights, average = shown.astype(float), average or self.quantity.is_ternary
        if average and self.quantity.is_state:
            weights *= self.field.reservoir.properties["PORV"]
        column = grid.active_cells % count
        weight = np.bincount(column, weights, count)[columns]
        totals = np.array(
            [
                np.bincount(column, weights * part, count)[columns]
                for part in np.atleast_2d(values.T)
            ]
        )
        totals = totals / np.where(average & (weight > 0), weight, 1)
        return totals.T if values.ndim > 1 else totals[0], weight > 0

    def _everywhere(self, key: str) -> Values:
        grid = self.field.grid
        if not self.quantity.is_gain:
            state = self.timeline.moments[self.frame].state() if self.timeline else None
            return self.field.quantities.values(key, state)
        nx, ny, _ = grid.dimensions
        columns = np.full(nx * ny, np.nan)
        if (gains := self.gains) and gains.wells and gains.sites.shape == (nx, ny):
            found = gains.spread if key == SPREAD else gains.mean
            columns[gains.sites.columns] = found[gains.nearest]
        return np.asarray(columns[grid.active_cells % (nx * ny)])
