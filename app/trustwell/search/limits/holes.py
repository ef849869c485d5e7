"""The part of a well that limits apply to, for wells that curve between their targets."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from trustwell.arrays import Floats
from trustwell.reservoir.extent import GridExtent
from trustwell.reservoir.trajectory import Trajectory
from trustwell.search.limits.place_rules import worst_of_each_segment
from trustwell.search.limits.shape_rules import Finding
from trustwell.search.variables import Member

Check = Callable[[Floats], Finding]

_REMEMBERED = 128


class Section(NamedTuple):
    points: Floats
    places: Floats
    """Of each point among the targets: 1.5 is halfway from the second to the third."""


class Hole:
    """Takes a member's targets, (rows, 3). One that is out of reach stands as straight lines."""

    def __init__(self, member: Member, extent: GridExtent) -> None:
        self.member, self.design, self._extent = member, member.design, extent
        self.is_straight = self.design.is_plain or member.vertical
        """Whether it is straight between its targets."""
        self._remembered = lru_cache(_REMEMBERED)(self._section)

    def path(self, targets: Floats) -> Floats:
        return targets[:1, :2] if self.member.vertical else targets

    def trajectory(self, targets: Floats) -> Trajectory | None:
        return self.design.attempt(self.path(targets))

    def section(self, targets: Floats, entry: bool) -> Section:
        """From the heel on; with `entry`, from where the hole enters the reservoir, if earlier."""
        if self.is_straight:
            return Section(targets, np.arange(len(targets), dtype=float))
        return self._remembered(targets.tobytes(), entry)

    def sections(self, paths: Floats, entry: bool = False) -> Section:
        """Of (m, rows, 3), each filled up to the longest with its toe."""
        if self.is_straight:
            return Section(paths, np.broadcast_to(np.arange(paths.shape[1]), paths.shape[:2]))
        each = [self.section(targets, entry) for targets in paths]
        numbers = np.arange(max(len(section.places) for section in each))
        points = [section.points.take(numbers, axis=0, mode="clip") for section in each]
        places = [section.places.take(numbers, mode="clip") for section in each]
        return Section(np.array(points), np.array(places))

    def along(self, check: Check, entry: bool = False) -> Check:
        """A rule for straight lines, made to judge the curve and to move its targets."""
        if self.is_straight:
            return check

        def on_curve(paths: Floats) -> Finding:
            points, places = self.sections(paths, entry)
            broken, moves = check(points)
            return broken, onto_targets(moves, places, paths.shape[1])

        return on_curve

    def _section(self, stored: bytes, entry: bool) -> Section:
        targets = np.frombuffer(stored).reshape(-1, 3)
        numbers = np.arange(len(targets), dtype=float)
        if (hole := self.trajectory(targets)) is None:
            return Section(targets, numbers)
        first = int(hole.targets[0])
        if entry and len(deep := np.flatnonzero(hole.depth[:first] >= self._extent.depths[0])):
            place, depths = self._extent.place(hole.points[deep]), hole.depth[deep]
            inside = deep[place.inside & (depths >= place.top)]
            first = max(int(inside[0]) - 1, 0) if len(inside) else first
        stations = hole.since(first)
        places = np.interp(hole.md[stations], hole.md[hole.targets], numbers)
        return Section(hole.points[stations], places)


def onto_targets(moves: Floats, places: Floats, count: int) -> Floats:
    """From moves (m, k, 3) of points on curves to moves (m, count, 3) of their targets."""
    if not moves.any():
        return np.zeros((len(moves), count, 3))
    shares = places[:, None] - np.arange(count - 1)[:, None]
    on_leg = (shares >= 0) & (shares <= 1)
    # A curve does not follow its targets exactly, so they go a little further.
    return 1.05 * worst_of_each_segment(on_leg[..., None] * moves[:, None], shares.clip(0, 1))[1]
