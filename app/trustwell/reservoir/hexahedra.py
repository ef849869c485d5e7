"""Geometry of cells as trilinear hexahedra, whose faces are bilinear patches.

`corners` has shape (n, 8, 3), with corner di + 2·dj + 4·dk. Local coordinates run from 0 to 1
along i, j and k.
"""

from collections.abc import Iterator

import numpy as np

from trustwell.arrays import Floats

# Turns corner values into the coefficients of 1, u, v, uv, w, uw, vw, uvw.
_LINEAR = np.array([[1.0, 0.0], [-1.0, 1.0]])
_BILINEAR = np.kron(_LINEAR, _LINEAR)
_TRILINEAR = np.kron(_LINEAR, _BILINEAR)
_FACES = np.array(
    [[0, 2, 4, 6], [1, 3, 5, 7], [0, 1, 4, 5], [2, 3, 6, 7], [0, 1, 2, 3], [4, 5, 6, 7]]
)
# Row 6·term + face gives that face's coefficient of 1, u, v or uv.
_PATCHES = (_BILINEAR @ np.eye(8)[_FACES]).transpose(1, 0, 2).reshape(24, 8)
_AXES = np.array([[(corner >> axis & 1) / 2 - 0.25 for corner in range(8)] for axis in range(3)])
_NEXT, _PREVIOUS = np.array([1, 2, 0]), np.array([2, 0, 1])

# Faces are taken a little wide, for lines that run along a cell just outside it. A spare crossing
# only splits a piece in two, whereas a missed one would misplace it.
_EDGE_MARGIN = 0.05
_NEWTON_STEPS = 12
# The error after a step is about the square of the step.
_SETTLED = 1e-4
# Keeps Newton's method off pinched edges, where the map has no inverse.
_INSET = 1e-10


def cell_axes(corners: Floats) -> Floats:
    """(n, 3, 3): the vectors between the centres of opposite faces, along i, j and k."""
    return np.asarray(_AXES @ corners)


def extents(axes: Floats) -> Floats:
    """(n, 3): DX and DY in plan and DZ vertically, as simulators measure them."""
    sizes = np.hypot(axes[:, :, 0], axes[:, :, 1])
    sizes[:, 2] = np.abs(axes[:, 2, 2])
    return sizes


def in_basis(basis: Floats, vectors: Floats) -> Floats:
    """Components (n, 3) of vectors along the rows of `basis`; zero where those lie in a plane."""
    first, second = basis[:, _NEXT], basis[:, _PREVIOUS]
    normals = (
        first[:, :, _NEXT] * second[:, :, _PREVIOUS] - first[:, :, _PREVIOUS] * second[:, :, _NEXT]
    )
    volume = np.einsum("nc,nc->n", normals[:, 0], basis[:, 0])
    volume[volume == 0] = np.inf
    return np.asarray(np.einsum("nac,nc->na", normals, vectors) / volume[:, None])


def are_boxes(corners: Floats) -> bool:
    """Whether all cells are boxes along x, y and depth."""
    return bool((corners == np.where(_AXES.T > 0, corners[:, 7:], corners[:, :1])).all())


def face_crossings(corners: Floats, steps: Floats) -> Floats:
    """(12, n): the t at which each endless line t·step meets its cell's faces, or NaN.

    Seen along itself the line is a point, so each crossing solves
    a + b·u + c·v + d·uv = 0 in the plane: a quadratic in u.
    """
    seen = corners @ _frames(steps)
    terms = (_PATCHES @ seen.transpose(2, 1, 0)).reshape(3, 4, -1)
    (ax, bx, cx, dx), (ay, by, cy, dy), (a, b, c, d) = terms
    square = bx * dy - by * dx
    linear = ax * dy - ay * dx + bx * cy - by * cx
    constant = ax * cy - ay * cx
    with np.errstate(all="ignore"):
        half = -0.5 * (linear + np.copysign(np.sqrt(linear**2 - 4 * square * constant), linear))
        u = np.array([half / square, constant / half])
        along_x, along_y = cx + dx * u, cy + dy * u
        v = -((ax + bx * u) * along_x + (ay + by * u) * along_y) / (along_x**2 + along_y**2)
        on_face = np.maximum(np.abs(u - 0.5), np.abs(v - 0.5)) <= 0.5 + _EDGE_MARGIN
        return np.where(on_face, a + b * u + (c + d * u) * v, np.nan).reshape(12, len(corners))


def _frames(steps: Floats) -> Floats:
    """(n, 3, 3): two columns across each step, and one that measures along it in steps."""
    length = np.sqrt((steps**2).sum(axis=1))
    x, y, z = steps.T / length
    level = np.hypot(x, y)
    upright = level == 0
    cos, sin = (x + upright) / (level + upright), y / (level + upright)
    return np.array([[-sin, cos, 0 * z], [-z * cos, -z * sin, level], steps.T / length**2]).T


def local_coordinates(corners: Floats, points: Floats) -> tuple[Floats, Floats]:
    """Where each point lies in its cell, held to the cell, and the vector by which that misses."""
    coefficients = _TRILINEAR @ (corners - points[:, None])
    local = np.full(points.shape, 0.5)
    # Rows: the monomials, and their derivatives by u, v and w.
    terms = np.zeros((len(points), 4, 8))
    terms[:, 0, 0] = terms[:, 1, 1] = terms[:, 2, 2] = terms[:, 3, 4] = 1.0
    change = np.inf
    for step in range(_NEWTON_STEPS + 1):
        u, v, w = local.T
        terms[:, 0, 1] = terms[:, 2, 3] = terms[:, 3, 5] = u
        terms[:, 0, 2] = terms[:, 1, 3] = terms[:, 3, 6] = v
        terms[:, 0, 4] = terms[:, 1, 5] = terms[:, 2, 6] = w
        terms[:, 0, 3] = terms[:, 3, 7] = u * v
        terms[:, 0, 5] = terms[:, 2, 7] = u * w
        terms[:, 0, 6] = terms[:, 1, 7] = v * w
        terms[:, 0, 7] = terms[:, 0, 3] * w
        values = terms @ coefficients
        if change < _SETTLED or step == _NEWTON_STEPS:
            break
        moved = (local - in_basis(values[:, 1:], values[:, 0])).clip(_INSET, 1 - _INSET)
        change, local = np.abs(moved - local).max(initial=0.0), moved
    return local, values[:, 0]


def plan_coordinates(quad: list[list[float]], x: float, y: float) -> Iterator[tuple[float, ...]]:
    """Each (u, v) of (x, y) in one quadrilateral, held to it, and by how much that misses.

    Plain floats, because for one point they are many times faster than arrays.
    """
    (x0, y0), (x1, y1), (x2, y2), (x3, y3) = quad
    ax, bx, cx, dx = x0 - x, x1 - x0, x2 - x0, x3 - x2 - x1 + x0
    ay, by, cy, dy = y0 - y, y1 - y0, y2 - y0, y3 - y2 - y1 + y0
    square = bx * dy - by * dx
    linear = ax * dy - ay * dx + bx * cy - by * cx
    constant = ax * cy - ay * cx
    root = max(linear * linear - 4 * square * constant, 0.0) ** 0.5
    half = -0.5 * (linear + root if linear >= 0 else linear - root)
    for numerator, denominator in ((constant, half), (half, square)):
        if denominator:
            u = min(max(numerator / denominator, 0.0), 1.0)
            along_x, along_y = cx + dx * u, cy + dy * u
            size = along_x * along_x + along_y * along_y
            v = -((ax + bx * u) * along_x + (ay + by * u) * along_y) / size if size else 0.0
            v = min(max(v, 0.0), 1.0)
            yield u, v, ax + bx * u + along_x * v, ay + by * u + along_y * v
