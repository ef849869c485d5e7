"""Skyline Cholesky factorisation in 8 × 8 tiles.

A row of tiles is stored from its first non-zero tile to the diagonal, column by column, so it is
one contiguous panel of 8 rows. A diagonal tile ends up holding the inverse of its factor's
transpose, which turns every triangular solve into a product.

With t rows of tiles, `first` and `origin` have shape (t,), `vector` (8 t,), `scratch` (64,) and
`tiles` (64 × stored tiles,).

Sources: the storage is that of Jennings (Computer Journal 9, 1966); for block Cholesky see Golub
and Van Loan, Matrix Computations, chapter 4.
"""

import math

from trustwell.arrays import Floats
from trustwell.engine.jit import kernel
from trustwell.engine.simd import dot, item, load, plus, store, zeros
from trustwell.engine.solvers.equations import Skyline


@kernel
def _subtract_product(tiles: Floats, target: int, left: int, right: int, columns: int) -> None:
    """target −= left · rightᵀ for two panels, four columns at a time to stay in registers."""
    for half in range(2):
        a, b, c, d = zeros(), zeros(), zeros(), zeros()
        for k in range(columns):
            column = load(tiles, left + 8 * k)
            at = right + 8 * k + 4 * half
            a = plus(a, column, item(tiles, at))
            b = plus(b, column, item(tiles, at + 1))
            c = plus(c, column, item(tiles, at + 2))
            d = plus(d, column, item(tiles, at + 3))
        at = target + 32 * half
        store(tiles, at, plus(load(tiles, at), a, -1.0))
        store(tiles, at + 8, plus(load(tiles, at + 8), b, -1.0))
        store(tiles, at + 16, plus(load(tiles, at + 16), c, -1.0))
        store(tiles, at + 24, plus(load(tiles, at + 24), d, -1.0))


@kernel
def _times_triangle(tiles: Floats, target: int, triangle: int) -> None:
    """target ← target · triangle, for an upper triangle."""
    for half in range(1, -1, -1):
        a, b, c, d = zeros(), zeros(), zeros(), zeros()
        for k in range(4 + 4 * half):
            column = load(tiles, target + 8 * k)
            at = triangle + 32 * half + k
            a = plus(a, column, item(tiles, at))
            b = plus(b, column, item(tiles, at + 8))
            c = plus(c, column, item(tiles, at + 16))
            d = plus(d, column, item(tiles, at + 24))
        at = target + 32 * half
        store(tiles, at, a)
        store(tiles, at + 8, b)
        store(tiles, at + 16, c)
        store(tiles, at + 24, d)


@kernel
def _invert_factor(tiles: Floats, tile: int, scratch: Floats) -> None:
    """Replace the lower triangle of L·Lᵀ by L⁻ᵀ: do to the identity what elimination does to it."""
    for k in range(8):
        store(scratch, 8 * k, load(tiles, tile + 8 * k))
        store(tiles, tile + 8 * k, zeros())
    for k in range(8):
        tiles[tile + 9 * k] = 1.0
    for k in range(8):
        inverse = 1.0 / item(scratch, 9 * k)
        column, mirror = load(scratch, 8 * k), load(tiles, tile + 8 * k)
        for later in range(k + 1, 8):
            factor = -inverse * item(scratch, 8 * k + later)
            store(scratch, 8 * later, plus(load(scratch, 8 * later), column, factor))
            store(tiles, tile + 8 * later, plus(load(tiles, tile + 8 * later), mirror, factor))
        store(tiles, tile + 8 * k, plus(zeros(), mirror, math.sqrt(inverse)))


@kernel
def factorise(skyline: Skyline) -> None:
    """A = L Lᵀ in place in `tiles`, row of tiles by row:

    L_ij = (A_ij − Σ_{k<j} L_ik L_jkᵀ) L_jj⁻ᵀ
    L_ii L_iiᵀ = A_ii − Σ_{k<i} L_ik L_ikᵀ
    """
    tiles, first, origin = skyline.tiles, skyline.first, skyline.origin
    for row in range(len(first)):
        for column in range(first[row], row + 1):
            target = origin[row] + 64 * column
            shared = max(first[row], first[column])
            left, right = origin[row] + 64 * shared, origin[column] + 64 * shared
            _subtract_product(tiles, target, left, right, 8 * (column - shared))
            if column < row:
                _times_triangle(tiles, target, origin[column] + 64 * column)
            else:
                _invert_factor(tiles, target, skyline.scratch)


@kernel
def substitute(skyline: Skyline) -> None:
    """Replace b in `skyline.vector` (8 t,) by x, from L y = b and Lᵀ x = y."""
    tiles, first, origin, x = skyline.tiles, skyline.first, skyline.origin, skyline.vector
    for row in range(len(first)):
        panel = origin[row]
        even, odd = zeros(), zeros()
        for pair in range(4 * first[row], 4 * row):
            even = plus(even, load(tiles, panel + 16 * pair), item(x, 2 * pair))
            odd = plus(odd, load(tiles, panel + 16 * pair + 8), item(x, 2 * pair + 1))
        rest = plus(plus(load(x, 8 * row), even, -1.0), odd, -1.0)
        for k in range(8 * row, 8 * row + 8):
            x[k] = dot(load(tiles, panel + 8 * k), rest)
    for row in range(len(first) - 1, -1, -1):
        panel = origin[row]
        solved = zeros()
        for k in range(8 * row, 8 * row + 8):
            solved = plus(solved, load(tiles, panel + 8 * k), item(x, k))
        store(x, 8 * row, solved)
        ahead = x[8 * first[row] : 8 * row]
        panel += 64 * first[row]
        for k in range(len(ahead)):
            ahead[k] -= dot(load(tiles, panel + 8 * k), solved)
