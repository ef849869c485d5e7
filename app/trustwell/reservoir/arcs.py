"""A hole of straight lines and circular arcs, from a kick-off point through targets.

An arc of radius R that turns by θ lies between two tangents of length R·tan(θ/2), and every
construction here follows from that. See Sawaryn and Thorogood, "A compendium of directional
calculations based on the minimum curvature method", SPE 84246.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trustwell.arrays import Floats

DOWN = np.array([0.0, 0.0, 1.0])
_SETTLED = 1e-10
_MOST_STEPS = 60
_WIDEST = math.pi - 1e-2
"""The tangents of half a circle never meet."""


class Arc(NamedTuple):
    """It leaves `start` along `direction` and turns towards `inward`; a line has no curvature."""

    start: Floats
    direction: Floats
    inward: Floats
    curvature: float
    length: float

    def end(self) -> tuple[Floats, Floats]:
        """The last point, and the direction there."""
        if not self.curvature:
            return self.start + self.length * self.direction, self.direction
        angle = self.curvature * self.length
        last = math.cos(angle) * self.direction + math.sin(angle) * self.inward
        aside = 2 * math.sin(angle / 2) ** 2 * self.inward
        return self.start + (math.sin(angle) * self.direction + aside) / self.curvature, last

    def backwards(self) -> "Arc":
        angle, (point, last) = self.curvature * self.length, self.end()
        inward = math.cos(angle) * self.inward - math.sin(angle) * self.direction
        return Arc(point, -last, inward, self.curvature, self.length)


Leg = list[Arc]
"""From one target to the next."""


class UnreachableError(Exception):
    """`target` counts from 0."""

    def __init__(self, target: int) -> None:
        super().__init__(target)
        self.target = target


def line(start: Floats, end: Floats) -> Arc:
    return Arc(start, _unit(end - start), 0 * DOWN, 0.0, _norm(end - start))


def from_kick_off(kick_off: Floats, targets: Floats, radius: float) -> list[Leg]:
    """A leg to each target. The hole is vertical at the kick-off, and no arc is below `radius`.

    The targets set the hole's direction at the first, so that it stays near the straight lines
    between them. Only if it cannot land so does it turn after the first target.
    """
    legs = through(targets, radius)
    if landing := land(kick_off, targets[0], legs[0][0].direction, radius):
        return [landing, *legs]
    landing = _turn_and_hold(kick_off, DOWN, targets[0], radius)
    if not landing or not _descends(landing):
        raise UnreachableError(0)
    heading = landing[-1].direction
    if len(targets) == 2:
        first = _turn_and_hold(targets[0], heading, targets[1], radius)
    else:
        first = _turn_hold_turn(targets[0], heading, targets[1], legs[1][0].direction, radius)
    if not first:
        raise UnreachableError(1)
    return [landing, first, *legs[1:]]


def through(targets: Floats, radius: float) -> list[Leg]:
    """The legs between targets, passing each as the circle through it and its neighbours does."""
    chords = [line(*pair) for pair in pairwise(targets)]
    if len(chords) == 1:
        return [chords]
    headings = [_unit(b.length * a.direction + a.length * b.direction) for a, b in pairwise(chords)]
    back = _turn_and_hold(targets[1], -headings[0], targets[0], radius)
    legs = [back and [arc.backwards() for arc in reversed(back)]]
    for n, (before, after) in enumerate(pairwise(headings), 1):
        legs.append(_turn_hold_turn(targets[n], before, targets[n + 1], after, radius))
    legs.append(_turn_and_hold(targets[-2], headings[-1], targets[-1], radius))
    for n, leg in enumerate(legs):
        if not leg:
            raise UnreachableError(max(n + 1, 2))
    return legs


def land(kick_off: Floats, heel: Floats, heading: Floats, radius: float) -> Leg:
    """From the vertical to a point and a direction, without climbing on the way; or empty.

    A well that heads back to its platform may lack the height to turn over, and swings out to
    one side instead.
    """
    direct = _turn_hold_turn(kick_off, DOWN, heel, heading, radius)
    if direct and _descends(direct):
        return direct
    side, ways = _unit(np.array([-heading[1], heading[0], 0.0])), []
    for inward in (side, -side) if side.any() else ():
        swing = Arc(heel, -heading, inward, 1 / radius, math.pi / 2 * radius).backwards()
        before = _turn_hold_turn(kick_off, DOWN, swing.start, swing.direction, radius)
        if before and _descends(before):
            ways.append([*before, swing])
    return min(ways, key=length_of, default=[])


def rounded(points: Floats) -> Leg:
    """The polyline with an arc in each corner, which reaches to the middle of the shorter side."""
    chords = [line(*pair) for pair in pairwise(points)]
    arcs, cut = [], 0.0
    for before, after in pairwise(chords):
        reach = min(before.length, after.length) / 2
        start = before.start + cut * before.direction
        arcs.append(before._replace(start=start, length=before.length - cut - reach))
        start, angle = (
            after.start - reach * before.direction,
            _angle(before.direction, after.direction),
        )
        radius = reach / math.tan(angle / 2) if angle > 1e-9 else math.inf
        arc = _turn(start, before.direction, after.direction, radius)
        arcs.append(arc if angle > 1e-9 else line(start, after.start + reach * after.direction))
        cut = reach
    return [*arcs, line(chords[-1].start + cut * chords[-1].direction, points[-1])]


def length_of(arcs: Sequence[Arc]) -> float:
    return sum(arc.length for arc in arcs)


def stations(arcs: Sequence[Arc], along: Floats) -> tuple[Floats, Floats]:
    """Points and directions (n, 3) at distances along arcs that follow one another."""
    starts, directions, inwards, curvatures, lengths = map(np.array, zip(*arcs, strict=True))
    begins = lengths.cumsum() - lengths
    own = np.maximum(begins.searchsorted(along, "right") - 1, 0)
    distance = (along - begins[own])[:, None]
    angle = curvatures[own, None] * distance
    ahead = distance * np.sinc(angle / np.pi)
    aside = distance * angle / 2 * np.sinc(angle / (2 * np.pi)) ** 2
    directions, inwards = directions[own], inwards[own]
    points = starts[own] + ahead * directions + aside * inwards
    return points, np.cos(angle) * directions + np.sin(angle) * inwards


def _aim(way: Floats, heading: Floats, radius: float) -> tuple[Floats, float] | None:
    """The direction and the length of the line that ends `way` off, after less than half a turn."""
    ahead = float(way @ heading)
    across = way - ahead * heading
    aside = _norm(across)
    square = ahead**2 + aside * (aside - 2 * radius)
    hold = math.sqrt(max(square, 0.0))
    angle = 2 * math.atan2(aside, ahead + hold)
    if square < -1e-9 * ahead**2 or ahead + hold < 1e-9 or angle > _WIDEST or not heading.any():
        return None
    return math.cos(angle) * heading + math.sin(angle) / (aside or 1.0) * across, hold


def _turn_and_hold(start: Floats, heading: Floats, end: Floats, radius: float) -> Leg:
    if not (aim := _aim(end - start, heading, radius)):
        return []
    direction, hold = aim
    straight = Arc(end - hold * direction, direction, 0 * DOWN, 0.0, hold)
    return [_turn(start, heading, direction, radius), straight]


def _turn_hold_turn(start: Floats, first: Floats, end: Floats, last: Floats, radius: float) -> Leg:
    """Finds the last arc's angle by the secant method: the line aims at where its tangents meet."""
    angle, known = 0.0, (0.0, math.nan)
    for _ in range(_MOST_STEPS if last.any() else 0):
        reach = radius * math.tan(angle / 2)
        aim = _aim(end - reach * last - start, first, radius) if angle < _WIDEST else None
        if aim is None:
            if abs(angle - known[0]) < 1e-3:
                break
            angle = (angle + known[0]) / 2
            continue
        direction, hold = aim
        miss = _angle(direction, last) - angle
        if abs(miss) * (1 + (reach / radius) ** 2) < _SETTLED:
            if hold < reach - 1e-7 * radius:
                break
            turn = _turn(start, first, direction, radius)
            straight = Arc(turn.end()[0], direction, 0 * DOWN, 0.0, max(hold - reach, 0.0))
            return [turn, straight, _turn(straight.end()[0], direction, last, radius)]
        slope = (miss - known[1]) / (angle - known[0]) if angle != known[0] else math.nan
        known = angle, miss
        angle = max(angle - miss / slope if slope < 0 else angle + miss, 0.0)
    return []


def _turn(start: Floats, first: Floats, last: Floats, radius: float) -> Arc:
    inward = _unit(last - (last @ first) * first)
    angle = _angle(first, last)
    return Arc(start, first, inward, 1 / radius, radius * angle if angle else 0.0)


def _descends(leg: Leg) -> bool:
    """Whether the line after the first arc does not climb."""
    return bool(leg[1].direction[2] > -1e-9)


def _angle(first: Floats, second: Floats) -> float:
    return 2 * math.atan2(_norm(first - second), _norm(first + second))


def _norm(vector: Floats) -> float:
    return math.hypot(*vector.tolist())


def _unit(vector: Floats) -> Floats:
    size = _norm(vector)
    return vector / size if size > 1e-12 else 0 * vector
