"""Ways to move one well. Its points keep their height within the reservoir as they travel."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trustwell.arrays import Floats
from trustwell.search.grid_extent import extent_of
from trustwell.simulators.opening import Model

ONE_POINT = {"shift": 1.0, "relocate": 0.25}
SEVERAL_POINTS = {
    "shift": 1.0,
    "end": 1.5,
    "bend": 0.5,
    "height": 1.0,
    "stretch": 0.7,
    "turn": 0.5,
    "reach": 1.0,
    "relocate": 0.5,
}
"""How often each kind is tried before anything is known of it."""
JUMPS = ("reach", "relocate")
"""These may leave the trust region."""


@dataclass(frozen=True, eq=False)
class PathMoves:
    model: Model
    longest: float
    """The greatest length that the well may have."""
    spots: Floats
    """Where jumps lead."""

    def moved(self, path: Floats, kind: str, step: float, random: np.random.Generator) -> Floats:
        """`path` is (points, 3), or (1, 2) for a vertical well; `step` is a distance in plan."""
        angle = random.uniform(0, 2 * np.pi)
        way = np.array([np.cos(angle), np.sin(angle)])
        if len(path) == 1:
            return path + step * way if kind == "shift" else self._spot(random)[None, :2]
        plan, heights = path[:, :2].copy(), self._heights(path)
        # From the end that stays to the end that moves.
        along = np.linspace(0, 1, len(path))[:: random.choice([-1, 1])]
        fixed, free = plan[along.argmin()].copy(), plan[along.argmax()].copy()
        length = max(float(np.linalg.norm(free - fixed)), 1e-6)
        rise = random.normal() * min(0.5, 0.06 * step / self._cell)
        match kind:
            case "shift":
                plan += step * way
            case "end":
                plan += np.outer(along, step * way)
                heights += along * rise * (random.random() < 0.3)
            case "bend":
                inner = random.integers(1, len(path) - 1)
                plan[inner] += step * way
            case "height":
                one = np.arange(len(path)) == random.integers(len(path))
                heights += (one, along, 1.0, 2 * along - 1)[random.integers(4)] * rise
            case "stretch":
                change = step if random.random() < 0.6 else -min(step, 0.7 * length)
                plan += np.outer(along, change * (free - fixed) / length)
            case "turn":
                turn, middle = np.clip(2 * step / length, 0, np.pi) * np.sign(way[0]), plan.mean(0)
                cos, sin = np.cos(turn), np.sin(turn)
                plan = middle + (plan - middle) @ np.array([[cos, sin], [-sin, cos]])
            case _:
                return self._jumped(
                    path[along.argmin()] if kind == "reach" else None, along, random
                )
        return self._at_heights(plan, heights)

    def _jumped(self, fixed: Floats | None, along: Floats, random: np.random.Generator) -> Floats:
        """A straight well to a likely spot, from the end that stays or from another such spot."""
        first = self._spot(random) if fixed is None else fixed
        others = self.spots[random.integers(len(self.spots), size=40)]
        wanted = self.longest * random.uniform(0.1, 1.0)
        last = others[np.abs(np.linalg.norm(others[:, :2] - first[:2], axis=1) - wanted).argmin()]
        ends = self._heights(np.array([first, last]))
        if random.random() < 0.5:  # Through the zones, which may not communicate.
            ends[1] = random.uniform(0.6, 1.0) if ends[0] < 0.5 else random.uniform(0.0, 0.3)
        plan = first[:2] + np.outer(along, last[:2] - first[:2])
        return self._at_heights(plan, ends[0] + along * (ends[1] - ends[0]))

    def _heights(self, points: Floats) -> Floats:
        """0 at the top of the reservoir, 1 at its bottom."""
        place = extent_of(self.model).place(points)
        return np.asarray((points[:, 2] - place.top) / np.maximum(place.bottom - place.top, 1e-9))

    def _at_heights(self, plan: Floats, heights: Floats) -> Floats:
        place = extent_of(self.model).place(np.column_stack([plan, np.full(len(plan), np.nan)]))
        depths = place.top + np.clip(heights, 0.01, 0.99) * (place.bottom - place.top)
        return np.column_stack([place.nearest, depths])

    def _spot(self, random: np.random.Generator) -> Floats:
        return np.asarray(self.spots[random.integers(len(self.spots))])

    @cached_property
    def _cell(self) -> float:
        return float(np.sqrt(np.prod(self.model.reservoir.grid.cell_size[:2])))
