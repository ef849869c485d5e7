"""Measures of a hole as it is drilled, taken by sampling it. Paths are points of shape (n, 3)."""

import numpy as np

from trustwell.arrays import Floats

_SAMPLES, _REFINEMENTS = 200, 5
_LEVEL = 1e-3
"""A line that gets no further than this has no direction."""


def samples(path: Floats, count: int = _SAMPLES) -> Floats:
    """Its points, and about `count` more at even distances."""
    along = _along(path)
    return _at(path, along, np.union1d(along, np.linspace(0, along[-1], count)))


def inclinations(path: Floats) -> Floats:
    spans = np.diff(path, axis=0)
    spans = spans[np.linalg.norm(spans, axis=1) > _LEVEL]
    return np.asarray(np.degrees(np.arctan2(np.hypot(*spans.T[:2]), spans[:, 2])))


def azimuths(path: Floats) -> Floats:
    east, north = np.diff(path, axis=0).T[:2]
    return np.asarray(np.degrees(np.arctan2(east, north))[np.hypot(east, north) > _LEVEL] % 360)


def lines_of(path: Floats) -> Floats:
    """(n − 1, 2, 3): the start and the end of each."""
    return np.stack([path[:-1], path[1:]], axis=1)


def least_distance(path: Floats, lines: Floats, within: float) -> float:
    """From the path to any of the lines; infinite if none comes near enough to be `within` that."""
    low, high = path.min(axis=0) - within, path.max(axis=0) + within
    lines = lines[((lines.max(axis=1) >= low) & (lines.min(axis=1) <= high)).all(axis=1)]
    if not len(lines):
        return np.inf
    along = _along(path)
    places = np.union1d(along, np.linspace(0, along[-1], _SAMPLES))
    for _ in range(_REFINEMENTS):
        gaps = _distances(_at(path, along, places), lines)
        nearest, step = int(gaps.argmin()), np.diff(places, append=places[-1]).max()
        if gaps[nearest] > within + step:
            break
        places = np.linspace(places[nearest] - step, places[nearest] + step, 41).clip(0, along[-1])
    return float(gaps[nearest])


def depths_in_polygon(polygon: Floats, points: Floats) -> Floats:
    """How far inside it each point lies, seen from above; negative outside."""
    corners = np.column_stack([polygon, np.zeros(len(polygon))])[[*range(len(polygon)), 0]]
    rays = (corners - points[:, None])[..., :2] @ [1, 1j]
    turns = np.rint(np.angle(rays[:, 1:] * rays[:, :-1].conj()).sum(axis=1) / (2 * np.pi))
    gaps = _distances(points * [1, 1, 0], lines_of(corners))
    return np.asarray(np.where(turns % 2, gaps, -gaps))


def _distances(points: Floats, lines: Floats) -> Floats:
    offsets, spans = points[:, None] - lines[:, 0], lines[:, 1] - lines[:, 0]
    shares = (offsets * spans).sum(axis=2) / np.maximum((spans**2).sum(axis=1), 1e-300)
    gaps = offsets - shares.clip(0, 1)[..., None] * spans
    return np.asarray(np.sqrt((gaps**2).sum(axis=2).min(axis=1)))


def _along(path: Floats) -> Floats:
    return np.append(0.0, np.linalg.norm(np.diff(path, axis=0), axis=1).cumsum())


def _at(path: Floats, along: Floats, places: Floats) -> Floats:
    return np.column_stack([np.interp(places, along, axis) for axis in path.T])
