"""Moving wells until they meet their limits, by successive projections."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from trustwell.arrays import Bools, Floats
from trustwell.errors import InputError
from trustwell.search.limits.rules import Rule
from trustwell.search.path_geometry import TINY, dot
from trustwell.search.variables import Layout

_TRIES, _PATIENT_PASSES = 96, 40
_CURVED_TRIES, _CURVED_PASSES = 4, 12
"""Straight wells are checked in batches, but curves one by one."""
_REACHES = (0.0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 0.7)
"""How far wells that are stuck are thrown, as shares of the grid's size."""


def mend(
    layout: Layout,
    rules: Sequence[Rule],
    vectors: Floats,
    passes: int,
    reference: Floats | None = None,
) -> tuple[Floats, Bools]:
    """The vectors after some passes over the rules, and which rules each breaks: (m, rules).

    A well that lies as in `reference`, which meets the rules, is neither checked nor moved.
    """
    vectors = vectors.copy()
    broken = np.zeros((len(vectors), len(rules)), dtype=bool)
    checked = ~broken
    if reference is not None:
        differs = vectors != reference
        moved = {member: differs[:, member.variables].any(axis=1) for member in layout.members}
        checked = np.array([moved[rule.member] for rule in rules]).T.reshape(broken.shape)
    rows = np.arange(len(vectors))
    for done in range(passes + 1):
        if not len(rows):
            break
        points = layout.points(vectors[rows])
        for number in np.flatnonzero(checked[rows].any(axis=0)).tolist():
            rule, among = rules[number], np.flatnonzero(checked[rows, number])
            breaks, moves = rule.check(points if reference is None else points[among])
            broken[rows[among], number] = breaks
            if done < passes and len(among := among[breaks]):
                steps = _allowed_steps(layout, rule, moves[breaks])
                vectors[np.ix_(rows[among], rule.member.variables)] += steps
                points[among] = layout.points(vectors[rows[among]])
        rows = rows[broken[rows].any(axis=1)]
    return vectors, broken


def _allowed_steps(layout: Layout, rule: Rule, moves: Floats) -> Floats:
    """The least change of the free coordinates that goes as far along each move."""
    if rule.member.vertical:  # Its two ends move as one, as far as the keener of them.
        keener = dot(moves, moves).argmax(axis=1)
        moves = moves[np.arange(len(moves)), keener][:, None]
    steps, moves = layout.steps(rule.member, moves), layout.frame.moves_from_grid(moves)
    # Where the free coordinates barely help, a full step would throw the well far away.
    factor = (moves**2).sum(axis=(1, 2)) / np.maximum(dot(steps, steps), TINY)
    return np.asarray(steps * np.where(factor < 16, factor, 4 * np.sqrt(factor))[:, None])


def feasible_start(layout: Layout, rules: Sequence[Rule], bounds: Floats) -> Floats:
    """The wells as drawn, or the nearest found that meet the rules; else the conflict is named.

    `bounds` are the grid's, in the study's coordinates.
    """
    vector, stuck = _search(layout, rules, bounds)
    if not stuck:
        return vector
    member = stuck[0].member
    conflict = [rule for rule in rules if rule.member is member]
    if not _search(layout, conflict, bounds)[1]:
        names = ", ".join(dict.fromkeys(rule.member.well.name for rule in stuck))
        cause = f"no place was found for {names}: the spacing leaves no room within the limits"
        raise InputError(cause, key="constraints.spacing")
    for demand in dict.fromkeys(rule.demand for rule in conflict):
        rest = [rule for rule in conflict if rule.demand != demand]
        if _search(layout, rest, bounds)[1]:
            conflict = rest
    demands = " and ".join(dict.fromkeys(f"{rule.demand} ({rule.limit})" for rule in conflict))
    held = "" if member.well.free is None else ", moving only what `free` allows"
    cause = f"these limits cannot be met together: {member.well.name} must {demands}{held}"
    raise InputError(cause, key=_key(layout, conflict[0]))


def _search(layout: Layout, rules: Sequence[Rule], bounds: Floats) -> tuple[Floats, list[Rule]]:
    """The best vector found, and the rules that it still breaks."""
    random = np.random.default_rng(0)
    low, high = bounds[:, layout.axes]
    best, stuck = layout.start, list(rules)
    are_straight = all(member.design.is_plain for member in layout.members)
    count, passes = (_TRIES, _PATIENT_PASSES) if are_straight else (_CURVED_TRIES, _CURVED_PASSES)
    for reach in _REACHES:
        thrown = np.zeros(len(best))
        for rule in stuck:
            thrown[rule.member.variables] = reach
        tries = best + thrown * (high - low) * random.normal(size=(count * bool(reach), len(best)))
        tries = np.where(thrown > 0, np.clip(tries, low, high), tries)
        if not are_straight:  # The wells that have found a place keep it.
            rules = [rule for rule in rules if any(rule.member is each.member for each in stuck)]
        vectors, broken = mend(layout, rules, np.vstack([best, tries]), passes)
        distances = np.linalg.norm((vectors - layout.start) / layout.scale, axis=1)
        row = np.lexsort([distances, broken.sum(axis=1)])[0]
        best, stuck = vectors[row], list(compress(rules, broken[row]))
        if not stuck:
            break
    return best, stuck


def _key(layout: Layout, rule: Rule) -> str:
    well = f"wells.{layout.members.index(rule.member)}"
    if rule.limit == "grid":
        return f"{well}.path"
    own = getattr(rule.member.well, rule.limit, None) is not None
    return f"{well if own else 'constraints'}.{rule.limit}"
