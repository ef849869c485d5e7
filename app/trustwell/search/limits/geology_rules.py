"""Distances from faults and fluid contacts. They answer as the rules in `shape_rules` do."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.reservoir.grid import Grid
from trustwell.search.limits import place_rules
from trustwell.search.limits.shape_rules import Finding
from trustwell.search.path_geometry import closest_approach, norm

_PAD = 0.05


def off_faults(faults: Floats, distance: float, paths: Floats) -> Finding:
    """Seen from above, a path keeps its distance from the lines `faults`, (n, 2, 3) at depth 0."""
    broken, moves = np.zeros(len(paths), dtype=bool), np.zeros_like(paths)
    distance = max(distance, 1e-3)
    for row, path in enumerate(paths * [1, 1, 0]):
        near = faults[place_rules.near(faults[:, 0], faults[:, 1], path, distance)]
        if not len(near):
            continue
        found = place_rules.apart(distance, near[None, :, 0], near[None, :, 1], path[None])
        broken[row], moves[row] = found[0][0], found[1][0]
        if broken[row] and (shortened := _in_one_block(near, path)) is not None:
            moves[row] = shortened - path
    return broken, moves


def _in_one_block(faults: Floats, path: Floats) -> Floats | None:
    """A path that crosses faults is drawn back into its longest stretch between them."""
    spans = np.diff(path, axis=0)
    shares, gaps = closest_approach(
        path[:-1, None], spans[:, None], faults[:, 0], faults[:, 1] - faults[:, 0]
    )
    along = np.append(0.0, norm(spans).cumsum())
    cuts = (along[:-1, None] + shares * np.diff(along)[:, None])[norm(gaps) < 1e-6]
    if not len(cuts) or not along[-1]:
        return None
    cuts = np.sort([0.0, *cuts, along[-1]])
    first, last = cuts[np.diff(cuts).argmax() :][:2]
    inset = 0.05 * (last - first)
    wanted = first + inset + along / along[-1] * (last - first - 2 * inset)
    return np.column_stack([np.interp(wanted, along, axis) for axis in path.T])


def off_contact(grid: Grid, depths: Floats, down: int, paths: Floats) -> Finding:
    """In each active cell a path lies below that cell's depth if `down` is 1, and above if −1."""
    wanted = np.zeros((len(paths), paths.shape[1] - 1, 1, 3))
    shares = np.zeros(wanted.shape[:3])
    for row, path in enumerate(paths):
        pieces = grid.trace_path(path)
        lines, ends = np.tile(pieces.lines, 2), np.concatenate([pieces.enter, pieces.leave])
        limits = np.tile(depths[grid.active_index[pieces.cells]], 2)
        excess = down * (limits - path[lines, 2] - ends * np.diff(path[:, 2])[lines])
        for worst in sorted(np.flatnonzero(excess > 1e-9), key=excess.__getitem__):
            wanted[row, lines[worst], 0, 2] = down * (excess[worst] + _PAD)
            shares[row, lines[worst], 0] = ends[worst]
    return place_rules.worst_of_each_segment(wanted, shares)
