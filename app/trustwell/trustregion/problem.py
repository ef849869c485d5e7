"""What is known about a function without evaluating it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from trustwell.arrays import Bools, Floats


class Domain(Protocol):
    """Constraints beyond the bounds, and which points mean the same. Points are rows."""

    def restore(self, points: Floats) -> tuple[Floats, Bools]:
        """Nearby points, and which of them are feasible. Feasible points stay as they are."""

    def snap(self, points: Floats) -> Floats:
        """One point for all those that are known to have the same value."""

    def align(self, points: Floats, reference: Floats) -> Floats:
        """Each point's symmetric twin that is nearest to `reference`."""


Guide = Callable[[Floats], Floats]
"""Cheap knowledge of the function, which the adaptive method corrects as it learns.

For m points it gives shape (m, p): an estimate, then quantities that its error may depend on.
"""
Scatter = Callable[[Floats, np.random.Generator], Floats]
"""Gives the points with some part of each drawn anew, at a plausible place."""


@dataclass(frozen=True, eq=False, init=False)
class Problem:
    """Minimise from a feasible `start`; the trust region is ‖(x − centre) / scale‖ ≤ radius.

    `roughness` is the distance below which the function has kinks and plateaus, or 0.
    """

    start: Floats
    lower: Floats
    upper: Floats
    scale: Floats
    domain: Domain | None
    guide: Guide | None
    scatter: Scatter | None
    roughness: float

    def __init__(
        self,
        start: ArrayLike,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        scale: ArrayLike | None = None,
        domain: Domain | None = None,
        guide: Guide | None = None,
        scatter: Scatter | None = None,
        roughness: float = 0.0,
    ) -> None:
        point = np.array(start, dtype=float)
        low, high, scales = (
            np.full(point.shape, default if given is None else given, dtype=float)
            for given, default in ((lower, -np.inf), (upper, np.inf), (scale, 1.0))
        )
        if point.ndim != 1 or not point.size or not np.isfinite(point).all():
            raise ValueError("the start must be a vector of finite numbers")
        if not ((low <= high).all() and (scales > 0).all()):
            raise ValueError("lower bounds must not exceed upper ones, and scales be positive")
        vars(self).update(start=np.clip(point, low, high), lower=low, upper=high, scale=scales)
        vars(self).update(domain=domain, guide=guide, scatter=scatter, roughness=roughness)

    @property
    def size(self) -> int:
        return len(self.start)

    @cached_property
    def diameter(self) -> float:
        """Of the bounds, in the units of the radius; infinite without bounds."""
        return float(np.linalg.norm((self.upper - self.lower) / self.scale))

    def restore(self, points: Floats) -> tuple[Floats, Bools]:
        """Nearby points within the bounds, and which of them meet every constraint."""
        points = np.clip(points, self.lower, self.upper)
        if self.domain is None:
            return points, np.ones(len(points), dtype=bool)
        return self.domain.restore(points)

    def snap(self, points: Floats) -> Floats:
        return points if self.domain is None else self.domain.snap(points)

    def align(self, points: Floats, reference: Floats) -> Floats:
        return points if self.domain is None else self.domain.align(points, reference)
