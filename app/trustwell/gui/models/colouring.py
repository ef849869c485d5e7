"""Which cells are shown, and with what values."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Bools, Ints
from trustwell.gui.models.loaded_field import Field
from trustwell.gui.models.quantities import Quantity, Scale, Values
from trustwell.simulators.protocol import Snapshots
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
    flood: Snapshots | None = None
    frame: int = 0

    @property
    def scale(self) -> Scale:
        return self.field.quantities.scale(self.quantity.key, self.flood)

    def of_cells(self, cells: Ints) -> tuple[Values, Bools]:
        """The values of active cells, and whether the filter lets each through."""
        grid, wanted = self.field.grid, self.cell_filter
        everywhere = self.field.quantities.values(self.quantity.key, self.flood, self.frame)
        values = everywhere[grid.active_index[cells]]
        shown = np.ones(len(cells), dtype=bool)
        for axis, limits in enumerate((wanted.i_range, wanted.j_range, wanted.k_range)):
            if limits:
                index = grid.ijk(cells)[:, axis] + 1
                shown &= (limits[0] <= index) & (index <= limits[1])
        if wanted.value_range:
            shown &= (wanted.value_range[0] <= values) & (values <= wanted.value_range[1])
        return values, shown

    def of_columns(self, columns: Ints, average: bool) -> tuple[Values, Bools]:
        """Sums or averages; pressure and saturations are averaged by pore volume."""
        grid = self.field.grid
        count = grid.dimensions[0] * grid.dimensions[1]
        values, shown = self.of_cells(grid.active_cells)
        weights = shown.astype(float)
        if average and self.quantity.flows:
            weights *= self.field.reservoir.properties["PORV"]
        column = grid.active_cells % count
        total = np.bincount(column, weights * values, count)[columns]
        weight = np.bincount(column, weights, count)[columns]
        return total / np.where(average & (weight > 0), weight, 1), weight > 0
