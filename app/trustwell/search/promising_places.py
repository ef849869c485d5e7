"""Places worth trying a well at: where the rock is permeable and the oil can move."""

from functools import cached_property

import numpy as np

from trustwell.arrays import Floats
from trustwell.reservoir.model import Reservoir
from trustwell.search.variables import Layout, Member

_SPOTS = 2000


def likely_spots(reservoir: Reservoir, role: str, random: np.random.Generator) -> Floats:
    """The middles of permeable cells; for a producer, of those with mobile oil."""
    pores = reservoir.properties["PORV"].astype(float)
    content = reservoir.mobile_oil() if role == "producer" else pores
    weights = (content + 1e-3 * pores) * np.maximum(reservoir.properties["PERMX"], 1e-6) ** 0.25
    cells = random.choice(reservoir.grid.active_cells, _SPOTS, p=weights / weights.sum())
    return reservoir.grid.centres(cells)


class PromisingPlaces:
    def __init__(self, reservoir: Reservoir, layout: Layout, lower: Floats, upper: Floats) -> None:
        self._reservoir, self._layout = reservoir, layout
        self._lower, self._upper = lower, upper

    def scatter(self, points: Floats, random: np.random.Generator) -> Floats:
        """One well of each set drawn anew between two likely spots."""
        points, moving = points.copy(), self._layout.moving
        chosen = random.integers(len(moving), size=len(points))
        for number, (member, spots) in enumerate(zip(moving, self._spots, strict=True)):
            rows = np.flatnonzero(chosen == number)
            heels, toes = spots[random.integers(len(spots), size=(2, len(rows)))]
            level = random.random(len(rows)) < 0.5
            toes[level, 2] = heels[level, 2]
            shares = np.linspace(0, 1, len(member.free))[:, None]
            paths = heels[:, None] + shares * (toes - heels)[:, None]
            points[np.ix_(rows, member.variables)] = self._layout.pick(member, paths)
        return points

    @cached_property
    def _spots(self) -> list[Floats]:
        return [self._likely_spots(member) for member in self._layout.moving]

    def _likely_spots(self, member: Member) -> Floats:
        """Within the well's bounds."""
        random = np.random.default_rng(0)
        spots = likely_spots(self._reservoir, member.well.role, random)
        spots = self._layout.frame.from_grid(spots)
        for axis in range(3):
            own = member.variables[self._layout.axes[member.variables] == axis]
            if len(own):
                low, high = self._lower[own].min(), self._upper[own].max()
                outside = (spots[:, axis] < low) | (spots[:, axis] > high)
                spots[outside, axis] = (
                    random.choice(spots[~outside, axis], outside.sum())
                    if (~outside).sum() > 50
                    else random.uniform(low, high, outside.sum())
                )
        return self._layout.frame.to_grid(spots)
