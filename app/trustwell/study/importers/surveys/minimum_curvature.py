"""Positions along a hole from its measured depths and angles.

Between two stations the hole is the circular arc that has their directions t₁ and t₂ (Sawaryn and
Thorogood, SPE 84246). With β the angle between them, it advances ΔMD · tan(β/2)/β · (t₁ + t₂).
"""

import numpy as np

from trustwell.arrays import Floats
from trustwell.reservoir.surveyed import turns


def offsets(md: Floats, tangents: Floats) -> Floats:
    """(n, 3): how far east, north and down of the first station each one lies."""
    half = turns(tangents) / 2
    ratio = np.sinc(half / np.pi) / np.cos(half)  # tan(β/2) / (β/2), also where β is 0
    steps = (np.diff(md) * ratio / 2)[:, None] * (tangents[:-1] + tangents[1:])
    return np.vstack([np.zeros(3), steps.cumsum(axis=0)])


def filled_in(
    md: Floats, tangents: Floats, points: Floats, step: float
) -> tuple[Floats, Floats, Floats]:
    """Measured depths, points and directions at most `step` apart, on arcs through `points`."""
    parts = np.ceil(np.diff(md) / step).astype(int)
    leg = np.repeat(np.arange(len(parts)), parts)
    share = np.concatenate([np.arange(count) / count for count in parts])
    turn = turns(tangents)[leg] / np.pi
    between = sum(
        (weight * np.sinc(weight * turn) / np.sinc(turn))[:, None] * tangents[leg + end]
        for end, weight in enumerate((1 - share, share))
    )
    fine = np.append(md[leg] + share * np.diff(md)[leg], md[-1])
    ways = np.vstack([between, tangents[-1]])
    # A file's own positions hold, where they differ from those that its angles give.
    misses = points - offsets(md, tangents)
    corrections = np.column_stack([np.interp(fine, md, miss) for miss in misses.T])
    return fine, offsets(fine, ways) + corrections, ways


def tangents_through(points: Floats) -> Floats:
    """At each point, of the circle through it and its two neighbours; at the ends, of the next."""
    chords = np.diff(points, axis=0)
    lengths = np.linalg.norm(chords, axis=1, keepdims=True)
    ways = chords / lengths
    inner = ways[:-1] * lengths[1:] + ways[1:] * lengths[:-1]
    sizes = np.linalg.norm(inner, axis=1, keepdims=True)
    inner = np.where(sizes > 1e-9, inner / sizes.clip(1e-9), ways[:-1])
    outer, next_to = ways[[0, -1]], inner[[0, -1]] if len(inner) else ways[[0, -1]]
    ends = 2 * (outer * next_to).sum(axis=1, keepdims=True) * outer - next_to
    return np.vstack([ends[0], inner, ends[1]])
