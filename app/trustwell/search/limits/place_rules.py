"""Limits on where a path lies. They answer as the rules in `shape_rules` do."""

import numpy as np

from trustwell.arrays import Bools, Floats
from trustwell.reservoir.connections import connect
from trustwell.reservoir.model import Reservoir
from trustwell.search import path_geometry
from trustwell.search.grid_extent import GridExtent
from trustwell.search.limits.shape_rules import Finding, shortfall
from trustwell.search.path_geometry import norm, unit

_PAD = 0.02
"""How far within a limit a path is put, in the deck's unit of length."""
_LAYER_SAMPLES = 17


def in_block(bounds: Floats, checked: Bools, ceilings: Floats, paths: Floats) -> Finding:
    """The `checked` points lie in a grid that fills its bounds, or above it up to `ceilings`."""
    least = np.tile(bounds[0], (len(ceilings), 1))
    least[:, 2] = np.minimum(least[:, 2], ceilings)
    moves = shortfall(paths, least, bounds[1], _PAD) * checked[:, None]
    return np.asarray(moves.any(axis=(1, 2))), moves


def over_grid(extent: GridExtent, checked: Bools, vertical: bool, paths: Floats) -> Finding:
    """The `checked` points lie in active columns."""
    place = extent.place(paths * [1, 1, np.nan] if vertical else paths)
    moves = np.zeros_like(paths)
    moves[..., :2] = (place.nearest - paths[..., :2]) * checked[:, None]
    return np.asarray((~place.inside & checked).any(axis=1)), moves


def within_grid(extent: GridExtent, checked: Bools, ceilings: Floats, paths: Floats) -> Finding:
    """The `checked` points lie within their columns, or above them up to `ceilings`."""
    top, bottom = _surfaces(extent, paths)
    moves = np.zeros_like(paths)
    top = np.minimum(top, ceilings)
    moves[..., 2] = shortfall(paths[..., 2], top, bottom, _PAD) * checked
    return np.asarray(moves.any(axis=(1, 2))), moves


def within_layers(
    extent: GridExtent, reservoir: Reservoir, layers: tuple[int, int], paths: Floats
) -> Finding:
    """All of the path lies in the layers, which may dip, fold and be faulted."""
    points, shares = path_geometry.along(paths, 2 if extent.is_flat else _LAYER_SAMPLES)
    top, bottom = _surfaces(extent, points)
    margin = np.minimum(_PAD, (bottom - top) / 4)  # A path on a face may be in either layer.
    pad = _PAD if extent.is_flat else 0.05 * float(np.mean(bottom - top))
    wanted = np.zeros_like(points)
    wanted[..., 2] = shortfall(points[..., 2], top + margin, bottom - margin, pad)
    broken, moves = worst_of_each_segment(wanted, shares)
    if not extent.is_flat:  # The samples can miss the corner of a cell; the connections cannot.
        for row in np.flatnonzero(~broken):
            crossed = connect(reservoir, tuple(map(tuple, paths[row])), 1e-3).ijk[:, 2] + 1
            broken[row] = ((crossed < layers[0]) | (crossed > layers[1])).any()
    return broken, moves


def within_range(axis: int, limits: tuple[float, float], paths: Floats) -> Finding:
    moves = np.zeros_like(paths)
    moves[..., axis] = shortfall(paths[..., axis], *limits, pad=_PAD)
    return np.asarray(moves.any(axis=(1, 2))), moves


def on_one_side(polygon: Floats, inside: bool, paths: Floats) -> Finding:
    """Seen from above, the whole path lies inside the polygon, or outside it; or on its edge."""
    starts, spans = paths[:, :-1, :2], np.diff(paths[..., :2], axis=1)
    shares = path_geometry.sample_shares(polygon, starts, spans)
    points = starts[:, :, None] + shares[..., None] * spans[:, :, None]
    astray = path_geometry.contains(polygon, points) != inside
    ways = path_geometry.to_outline(polygon, points[astray])
    wanted = np.zeros((*astray.shape, 3))
    wanted[astray, :2] = (1.02 * ways + _PAD * unit(ways)) * (norm(ways) > 1e-9)[:, None]
    return worst_of_each_segment(wanted, shares)


def apart(spacing: float, starts: Floats, ends: Floats, paths: Floats) -> Finding:
    """The path keeps its distance from the segments `starts` to `ends`, of shape (m, s, 3)."""
    spans = np.diff(paths, axis=1)[:, :, None]
    shares, gaps = path_geometry.closest_approach(
        paths[:, :-1, None], spans, starts[:, None], (ends - starts)[:, None]
    )
    distances = norm(gaps)
    missing = np.where(distances < spacing * (1 - 1e-12), 1.002 * spacing - distances, 0.0)
    # Wells that touch have no direction from each other: any will do.
    away = unit(gaps + np.array([3e-9, 2e-9, 0]))
    return worst_of_each_segment(away * missing[..., None], shares)


def near(starts: Floats, ends: Floats, path: Floats, distance: float) -> Bools:
    """Which segments come within a distance of the box around a path."""
    low, high = path.min(axis=0) - distance, path.max(axis=0) + distance
    overlap = (np.maximum(starts, ends) >= low) & (np.minimum(starts, ends) <= high)
    return np.asarray(overlap.all(axis=1))


def _surfaces(extent: GridExtent, points: Floats) -> tuple[Floats, Floats]:
    if extent.is_flat:
        return np.array(extent.depths[0]), np.array(extent.depths[1])
    place = extent.place(points)
    return place.top, place.bottom


def worst_of_each_segment(wanted: Floats, shares: Floats) -> Finding:
    """Move each segment's ends so that its point that must go furthest, of (m, s, k, 3), does."""
    sizes = norm(wanted)
    worst = sizes.argmax(axis=2)[..., None]
    share = np.take_along_axis(np.broadcast_to(shares, sizes.shape), worst, axis=2)
    move = np.take_along_axis(wanted, worst[..., None], axis=2)[:, :, 0]
    move /= share**2 + (1 - share) ** 2
    moves = np.zeros((len(wanted), wanted.shape[1] + 1, 3))
    moves[:, :-1] = (1 - share) * move
    at_ends = share * move
    # A bend that both its segments would move follows the one that asks for more.
    larger = (norm(at_ends) > norm(moves[:, 1:]))[..., None]
    moves[:, 1:] = np.where(larger, at_ends, moves[:, 1:])
    return np.asarray(sizes.any(axis=(1, 2))), moves
