"""Limits on a path's length and direction.

A rule takes paths of shape (m, points, 3). It returns which of them break it, and for those the
least move of their points that would mend it, to first order.
"""

import numpy as np

from trustwell.arrays import Bools, Floats
from trustwell.search.path_geometry import TINY, dot, norm, unit

Finding = tuple[Bools, Floats]

_DOWN = np.array([0.0, 0.0, 1.0])


def shortfall(values: Floats, least: Floats | float, most: Floats | float, pad: float) -> Floats:
    """What to add to be `pad` within the range; zero for values in it, give or take rounding."""
    if ((values >= least) & (values <= most)).all():
        return np.zeros(values.shape)
    pads = np.minimum(pad, np.subtract(most, least) / 2)
    slack = 1e-4 * (pad - pads) + 1e-9 * pad  # Only a range too narrow to aim into needs any.
    within = (values >= least - slack) & (values <= most + slack)
    return np.where(within, 0.0, np.clip(values, least + pads, most - pads) - values)


def length(limits: tuple[float, float], paths: Floats) -> Finding:
    spans = paths[:, 1:] - paths[:, :-1]
    change = shortfall(norm(spans).sum(axis=1), *limits, pad=1e-4 * max(limits[0], 10.0))
    if not change.any():
        return change != 0, 0 * paths
    return change != 0, newton(change, onto_points(unit(spans)))


def inclination(limits: tuple[float, float], paths: Floats) -> Finding:
    spans = np.diff(paths, axis=1)
    angles = np.arctan2(norm(spans[..., :2]), spans[..., 2])
    least, most = np.radians(limits)
    turns = shortfall(angles, least, most, pad=1e-4)
    heading = unit(spans * [1, 1, 0] + [1e-9, 0, 0])
    angles = (angles + turns)[..., None]
    return _turned(spans, turns, heading * np.sin(angles) + _DOWN * np.cos(angles))


def azimuth(limits: tuple[float, float], paths: Floats) -> Finding:
    first, last = np.radians(limits)
    half = min(last - first, 2 * np.pi) / 2 if last >= first else (last - first) % (2 * np.pi) / 2
    spans = np.diff(paths, axis=1) * [1, 1, 0]
    angles = np.arctan2(spans[..., 0], spans[..., 1])
    off_middle = (angles - first - half + np.pi) % (2 * np.pi) - np.pi
    turns = shortfall(off_middle, -half, half, pad=1e-4) * (norm(spans) > 1e-6)
    angles = angles + turns
    return _turned(spans, turns, np.stack([np.sin(angles), np.cos(angles), 0 * angles], axis=-1))


def dogleg(degrees_per_length: float, paths: Floats) -> Finding:
    """A bend's angle is spread from the middle of one segment to the middle of the next."""
    spans = np.diff(paths, axis=1)
    lengths, directions = np.maximum(norm(spans), TINY)[..., None], unit(spans)
    before, after = directions[:, :-1], directions[:, 1:]
    cosines = np.clip(dot(before, after), -1, 1)[..., None]
    allowed = np.radians(degrees_per_length) * (lengths[:, :-1] + lengths[:, 1:]) / 2
    changes = shortfall(np.arccos(cosines), -allowed, allowed, pad=2e-3)
    by_before = -unit(after - cosines * before) / lengths[:, :-1]
    by_after = -unit(before - cosines * after) / lengths[:, 1:]
    moves = np.zeros_like(paths)
    for bend in range(changes.shape[1]):
        slopes = onto_points(np.stack([by_before[:, bend], by_after[:, bend]], axis=1))
        moves[:, bend : bend + 3] += newton(changes[:, bend, 0], slopes)
    return np.asarray(changes.any(axis=(1, 2))), moves


def _turned(spans: Floats, turns: Floats, directions: Floats) -> Finding:
    """Put each segment on the line of its new direction; one turned far keeps half its length."""
    kept = norm(spans) * np.maximum(np.cos(turns), 0.5)
    changes = (directions * kept[..., None] - spans) * (turns != 0)[..., None]
    return np.asarray(turns.any(axis=1)), onto_points(changes) / 2


def onto_points(by_span: Floats) -> Floats:
    """A segment is its end less its start."""
    by_point = np.zeros((len(by_span), by_span.shape[1] + 1, 3))
    by_point[:, 1:] += by_span
    by_point[:, :-1] -= by_span
    return by_point


def newton(change: Floats, slopes: Floats) -> Floats:
    size = np.maximum((slopes**2).sum(axis=(1, 2)), TINY)
    return np.asarray(slopes * (change / size)[:, None, None])
