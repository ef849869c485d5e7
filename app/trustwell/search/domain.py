"""The wells' limits and symmetries, as the optimizer sees them."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Bools, Floats
from trustwell.search.grid_extent import GridExtent
from trustwell.search.limits.repair import mend
from trustwell.search.limits.rules import Rule
from trustwell.search.symmetry import Symmetry
from trustwell.search.variables import Layout

_PASSES = 6


@dataclass(frozen=True, eq=False)
class WellDomain:
    layout: Layout
    rules: list[Rule]
    symmetry: Symmetry
    extent: GridExtent

    def restore(self, points: Floats, reference: Floats | None = None) -> tuple[Floats, Bools]:
        """With a feasible `reference`, only the wells that differ from it are checked and moved."""
        points, broken = mend(self.layout, self.rules, points, _PASSES, reference)
        return points, np.asarray(~broken.any(axis=1))

    def snap(self, points: Floats) -> Floats:
        """A one-point well is the same anywhere in its column, so it goes to the middle."""
        snapped = points.copy()
        for member in self.layout.moving:
            if member.vertical:
                heads = self.layout.points(points)[:, member.rows.start] * [1, 1, np.nan]
                middles = self.extent.middle(self.extent.place(heads).column)
                snapped[:, member.variables] = self.layout.pick(member, middles[:, None])
        return snapped

    def align(self, points: Floats, reference: Floats) -> Floats:
        return self.symmetry.align(points, reference)
