"""The wells' limits and symmetries, as the optimizer sees them."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Bools, Floats
from trustwell.study.space.layout import Layout
from trustwell.study.space.limits import Rule
from trustwell.study.space.repair import mend
from trustwell.study.space.symmetry import Symmetry
from trustwell.study.space.terrain import Terrain

_PASSES = 6


@dataclass(frozen=True, eq=False)
class WellDomain:
    layout: Layout
    rules: list[Rule]
    symmetry: Symmetry
    terrain: Terrain

    def restore(self, points: Floats) -> tuple[Floats, Bools]:
        points, broken = mend(self.layout, self.rules, points, _PASSES)
        return points, np.asarray(~broken.any(axis=1))

    def snap(self, points: Floats) -> Floats:
        """A one-point well is the same anywhere in its column, so it goes to the middle."""
        snapped = points.copy()
        for member in self.layout.movers:
            if member.vertical:
                heads = self.layout.points(points)[:, member.rows.start] * [1, 1, np.nan]
                middles = self.terrain.middle(self.terrain.place(heads).column)
                snapped[:, member.variables] = self.layout.pick(member, middles[:, None])
        return snapped

    def align(self, points: Floats, reference: Floats) -> Floats:
        return self.symmetry.align(points, reference)
