"""Distances between segments, and paths against polygons. Leading axes are batches."""

import numpy as np

from trustwell.arrays import Bools, Floats

TINY = 1e-12


def dot(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.einsum("...x,...x->...", first, second))


def norm(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Floats) -> Floats:
    """The vectors' directions; zero where they have none."""
    return vectors / np.maximum(norm(vectors), TINY)[..., None]


def along(paths: Floats, count: int) -> tuple[Floats, Floats]:
    """`count` evenly spaced points on each segment, ends included, and their shares of it."""
    shares = np.linspace(0, 1, count)
    return paths[:, :-1, None] + shares[:, None] * np.diff(paths, axis=1)[:, :, None], shares


def closest_approach(
    start: Floats, span: Floats, other_start: Floats, other_span: Floats
) -> tuple[Floats, Floats]:
    """The share of the first segment where it is nearest the other, and the gap from that one.

    Ericson, Real-Time Collision Detection, section 5.1.9.
    """
    offset = start - other_start
    own, other = np.maximum(dot(span, span), TINY), np.maximum(dot(other_span, other_span), TINY)
    mixed, ahead, behind = dot(span, other_span), dot(span, offset), dot(other_span, offset)
    share = (mixed * behind - ahead * other) / np.maximum(own * other - mixed**2, TINY)
    other_share = np.clip((mixed * np.clip(share, 0, 1) + behind) / other, 0, 1)
    share = np.clip((mixed * other_share - ahead) / own, 0, 1)
    return share, offset + share[..., None] * span - other_share[..., None] * other_span


def contains(polygon: Floats, points: Floats) -> Bools:
    """By the number of edges that a ray along x crosses."""
    (x0, y0), (x1, y1) = polygon.T, np.roll(polygon, -1, axis=0).T
    x, y = points[..., :1], points[..., 1:2]
    slope = (x1 - x0) / np.where(y1 == y0, 1.0, y1 - y0)
    crossed = ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * slope)
    return np.asarray(crossed.sum(axis=-1) % 2 == 1)


def to_outline(polygon: Floats, points: Floats) -> Floats:
    """The shortest way from each of (m, 2) points to the polygon's edges."""
    edges = np.roll(polygon, -1, axis=0) - polygon
    offsets = points[:, None] - polygon
    shares = np.clip(dot(offsets, edges) / np.maximum(dot(edges, edges), TINY), 0, 1)
    ways = shares[..., None] * edges - offsets
    return np.asarray(ways[np.arange(len(points)), dot(ways, ways).argmin(axis=1)])


def sample_shares(polygon: Floats, starts: Floats, spans: Floats) -> Floats:
    """Shares of each segment: its ends, and the middle of each piece that the polygon cuts."""
    edges = np.roll(polygon, -1, axis=0) - polygon
    offsets, spans = polygon - starts[..., None, :], spans[..., None, :]
    turn = _cross(spans, edges)
    turn = np.where(turn == 0, np.nan, turn)
    shares, on_edge = _cross(offsets, edges) / turn, _cross(offsets, spans) / turn
    cut = (shares > 0) & (shares < 1) & (on_edge >= -1e-9) & (on_edge <= 1 + 1e-9)
    cuts = np.sort(np.where(cut, shares, 1.0), axis=-1)[..., : cut.sum(axis=-1).max()]
    zeros = np.zeros((*cuts.shape[:-1], 2))
    cuts = np.concatenate([zeros, cuts, zeros + 1], axis=-1)
    return np.asarray((cuts[..., :-1] + cuts[..., 1:]) / 2)


def _cross(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]
