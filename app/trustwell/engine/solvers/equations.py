"""The arrays that hold a symmetric system of pressure equations and its factors."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from trustwell.arrays import Floats, Ints

Indices = NDArray[np.uint32]
Singles = NDArray[np.float32]


def aligned(size: int, kind: DTypeLike = np.float64) -> Any:
    """Zeros that start on a cache line, so that no vector or record straddles two."""
    length = size * np.dtype(kind).itemsize
    spare = np.zeros(length + 64, np.uint8)
    return spare[-spare.ctypes.data % 64 :][:length].view(kind)


class Equations(NamedTuple):
    """All multigrid levels end to end, finest first. A level's nodes are cells, then wells.

    With N nodes and E edges on all levels: `levels` (levels + 1,) holds each one's first node,
    `rows` is (N + 1,), `lower` (E,), `weight` (E + 1,), and `inverse` to `upper` are (N,).
    `parent` and `merged` leave out the coarsest level; `solution` and `direction` have only the
    finest.
    """

    levels: Ints
    rows: Indices
    """Where each node's edges to earlier nodes start."""
    lower: Indices
    parent: Indices
    merged: Indices
    """Each edge's edge on the next level; one past all edges if it is inside an aggregate."""
    weight: Singles
    """Single precision halves the matrix, and fluxes corrected with the same weights balance."""
    inverse: Singles
    storage: Floats
    diagonal: Floats
    right: Floats
    correction: Floats
    upper: Floats
    solution: Floats
    direction: Floats


class Skyline(NamedTuple):
    """Entry (i, j) of the coarsest matrix is `tiles[origin[i // 8] + 8 * j + i % 8]`."""

    first: Ints
    origin: Ints
    tiles: Floats
    vector: Floats
    scratch: Floats
