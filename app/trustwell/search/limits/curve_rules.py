"""Limits on a hole as it would be drilled. They judge the curve, and move its targets."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from trustwell.arrays import Bools, Floats
from trustwell.reservoir.trajectory import turn_in_plan
from trustwell.search.limits import place_rules, shape_rules
from trustwell.search.limits.holes import Check, Hole, onto_targets
from trustwell.search.limits.shape_rules import Finding, shortfall
from trustwell.search.path_geometry import TINY, norm, unit

_HALVINGS = 4
_PAD = 0.005
"""How far within a limit on length a curve is put, as a share of that length."""


def reachable(hole: Hole, paths: Floats) -> Finding:
    """Mended by straightening the well; failing that, by turning it away from its platform."""

    def reaches(tries: Floats) -> Bools:
        return np.array([hole.design.reaches(hole.path(targets)) for targets in tries])

    broken = np.array([hole.trajectory(targets) is None for targets in paths])
    moves = np.zeros_like(paths)
    for row in np.flatnonzero(broken):
        path = paths[row : row + 1]
        goal = _straight(path, hole.member.free)
        if reaches(goal)[0]:
            moves[row] = _least_move(path, goal, reaches)[0]
            continue
        for goal in _easier_landings(hole, _straight(path, hole.member.free)[0]):
            moves[row] = goal - path[0]
            if reaches(goal[None])[0]:
                break
    return broken, moves


def length(hole: Hole, limits: tuple[float, float], whole: bool, paths: Floats) -> Finding:
    """From the heel to the toe, or the `whole` hole."""
    holes = map(hole.trajectory, paths)
    # What is out of reach has no length, and breaks its own rule.
    lengths = np.array(
        [(h.measured_depth if whole else h.length) if h else limits[0] for h in holes]
    )
    change = shortfall(lengths, *limits, pad=_PAD * max(float(lengths.min()), 100.0))
    if not change.any():
        return change != 0, 0 * paths
    slopes = shape_rules.onto_points(unit(np.diff(paths, axis=1)))
    if hole.member.vertical:
        slopes[:] = unit((paths - hole.design.kick_off) * [1, 1, 0]) / 2
    elif whole and hole.design.platform:
        slopes[:, 0] += unit(paths[:, 0] - hole.design.kick_off)
        slopes[..., 2] = 0  # A reservoir is too thin for depth to help.
    return change != 0, shape_rules.newton(change, slopes)


def turn(hole: Hole, most: float, paths: Floats) -> Finding:
    def holds(tries: Floats) -> Bools:
        return turn_in_plan(hole.sections(tries).points) <= most + 1e-6

    broken, moves = ~holds(paths), np.zeros_like(paths)
    if broken.any():
        goal = _straight(paths[broken], hole.member.free)
        goal[..., 2] = paths[broken, :, 2]
        moves[broken] = _least_move(paths[broken], goal, holds)
    return broken, moves


def direction(hole: Hole, check: Check, paths: Floats) -> Finding:
    """A curve swings wider than the lines between its targets, and less so once straightened."""
    broken = check(hole.sections(paths).points)[0]
    moves = check(paths)[1] + (_straight(paths, hole.member.free) - paths) / 2
    return broken, moves * broken[:, None, None]


def apart(hole: Hole, others: Sequence[Hole], spacing: float, points: Floats) -> Finding:
    """Takes the points of all wells. Only what is near is measured, as curves have many lines."""
    paths = points[:, hole.member.rows]
    broken, moves = np.zeros(len(paths), dtype=bool), np.zeros_like(paths)
    for row, wells in enumerate(points):
        own, places = hole.section(paths[row], entry=True)
        lines = [other.section(wells[other.member.rows], entry=True).points for other in others]
        starts, ends = (np.concatenate([each[part] for each in lines]) for part in _ENDS)
        near = place_rules.near(starts, ends, own, spacing)
        if near.any():
            found = place_rules.apart(spacing, starts[None, near], ends[None, near], own[None])
            broken[row] = found[0][0]
            moves[row] = onto_targets(found[1], places[None], paths.shape[1])[0]
    return broken, moves


_ENDS = slice(None, -1), slice(1, None)


def _straight(paths: Floats, free: Bools) -> Floats:
    """The targets on a line, which keeps to those that are held and else to heel and toe."""
    along = np.cumsum(norm(np.diff(paths, axis=1, prepend=paths[:, :1])), axis=1)
    shares = (along / np.maximum(along[:, -1:], TINY))[..., None]
    weights = np.where(free.any(axis=1), 1e-6, 1e6)[:, None]
    weights[[0, -1]] += 1
    weights /= weights.sum()
    shares = shares - (weights * shares).sum(axis=1, keepdims=True)
    middle = (weights * paths).sum(axis=1, keepdims=True)
    spread = np.maximum((weights * shares**2).sum(axis=1, keepdims=True), TINY)
    slope = (weights * shares * (paths - middle)).sum(axis=1, keepdims=True) / spread
    return np.asarray(middle + shares * slope)


def _least_move(paths: Floats, goal: Floats, holds: Callable[[Floats], Bools]) -> Floats:
    """About the least part of the way to the goal at which a limit holds, by bisection."""
    share = np.ones((len(paths), 1, 1))
    for halving in range(1, _HALVINGS + 1):
        less = share - 0.5**halving
        share = np.where(holds(paths + less * (goal - paths))[:, None, None], less, share)
    return np.asarray(share * (goal - paths))


def _easier_landings(hole: Hole, straight: Floats) -> Iterator[Floats]:
    """A straight well, ever nearer to one that leads down and away from its platform."""
    design, plan = hole.design, straight[:, 0] + 1j * straight[:, 1]
    platform, middle = complex(*design.kick_off[:2]), plan.mean()
    away = np.exp(1j * np.angle(middle - platform))
    angle = np.angle(away / (plan[-1] - plan[0] or away))
    room = max(1.05 * design.radius + abs(plan[0] - middle) - abs(middle - platform), 0.0)
    for share in (0.1, 0.25, 0.5, 0.75, 1.0):
        moved = middle + (plan - middle) * np.exp(1j * share * angle) + share * room * away
        if hole.member.vertical:
            moved = plan + share * (platform - plan)
        depths = straight[:, 2] + share * np.maximum(straight[0, 2] - straight[:, 2], 0)
        yield np.column_stack([moved.real, moved.imag, depths])
