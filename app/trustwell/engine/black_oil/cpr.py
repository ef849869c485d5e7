"""Solves Newton's linear equations by GCR with a constrained pressure residual preconditioner.

GCR: Eisenstat, Elman and Schultz, SIAM J. Numer. Anal. 20 (1983). CPR: Wallis, SPE 12265 (1983).
The first stage is one multigrid cycle on a symmetric pressure equation, the second a diagonal
block ILU. A well's BHP is eliminated, which leaves a term of low rank for each well.
Vectors have shape (cells, 4).
"""

import numpy as np

from trustwell.arrays import Floats
from trustwell.engine.black_oil.dual_numbers import (
    Dual,
    constant,
    dual,
    lane,
    load,
    magnitudes,
    store,
    times,
    total,
    totals,
    with_value,
)
from trustwell.engine.black_oil.layout import Faces, Indices, Jacobian, Krylov, Singles, Wells
from trustwell.engine.black_oil.well_coupling import block_times, bore_change, change_through_bore
from trustwell.engine.jit import entry, kernel
from trustwell.engine.solvers.equations import Equations, Skyline
from trustwell.engine.solvers.multigrid import cycle, prepare

_MOST_ITERATIONS = 36


@kernel
def _row_times(blocks: Singles, rows: Indices, columns: Indices, cell: int, x: Floats) -> Dual:
    """Σⱼ Aᵢⱼ xⱼ over one triangle."""
    water = oil = gas = constant(0.0)
    for at in range(np.int64(rows[np.uint64(cell)]), np.int64(rows[np.uint64(cell + 1)])):
        other = load(x, columns[np.uint64(at)])
        water += times(load(blocks, 3 * at), other)
        oil += times(load(blocks, 3 * at + 1), other)
        gas += times(load(blocks, 3 * at + 2), other)
    return totals(water, oil, gas)


@kernel
def _combined(shares: Dual, first: Dual, second: Dual, third: Dual) -> Dual:
    return first * lane(shares, 1) + second * lane(shares, 2) + third * lane(shares, 3)


@kernel
def _cross(x: Dual, y: Dual) -> Dual:
    x1, x2, x3, y1, y2, y3 = lane(x, 1), lane(x, 2), lane(x, 3), lane(y, 1), lane(y, 2), lane(y, 3)
    return dual(0.0, x2 * y3 - x3 * y2, x3 * y1 - x1 * y3, x1 * y2 - x2 * y1)


@entry
def factorise(faces: Faces, jacobian: Jacobian, wells: Wells) -> None:
    """Dⱼ = Aⱼⱼ − Σ_{i<j} Aⱼᵢ Dᵢ⁻¹ Aᵢⱼ, kept inverted. Aⱼⱼ includes the wells' terms."""
    inverse, upper, lower = jacobian.inverse, jacobian.upper, jacobian.lower
    for row in range(3 * len(inverse)):
        store(inverse, row, load(jacobian.diagonal, row))
    for at in range(len(wells.connections)):
        by_bhp, by_cell = load(wells.coupling, 2 * at), load(wells.coupling, 2 * at + 1)
        for row in range(3):
            place = 3 * wells.connections[at]["cell"] + row
            store(inverse, place, load(inverse, place) + by_cell * lane(by_bhp, row + 1))
    for cell in range(len(inverse)):
        a, b, c = load(inverse, 3 * cell), load(inverse, 3 * cell + 1), load(inverse, 3 * cell + 2)
        for face in range(np.int64(faces.rows[cell]), np.int64(faces.rows[cell + 1])):
            at = 3 * int(faces.mirror[np.uint64(face)])
            earlier = 3 * np.int64(faces.earlier[np.uint64(face)])
            u1, u2, u3 = load(upper, at), load(upper, at + 1), load(upper, at + 2)
            first = _combined(load(inverse, earlier), u1, u2, u3)
            second = _combined(load(inverse, earlier + 1), u1, u2, u3)
            third = _combined(load(inverse, earlier + 2), u1, u2, u3)
            a -= _combined(load(lower, 3 * face), first, second, third)
            b -= _combined(load(lower, 3 * face + 1), first, second, third)
            c -= _combined(load(lower, 3 * face + 2), first, second, third)
        x, y, z = _cross(b, c), _cross(c, a), _cross(a, b)
        scale = 1.0 / total(times(a, x))
        for row in range(3):
            column = dual(0.0, lane(x, row + 1), lane(y, row + 1), lane(z, row + 1))
            store(inverse, 3 * cell + row, column * scale)


@kernel
def _add_wells(wells: Wells, x: Floats, sign: float, result: Floats) -> None:
    """result += sign · what x changes through the wells' bores."""
    for well in wells.records:
        bhp, entering = bore_change(wells, well, x)
        for at in range(well["start"], well["end"]):
            cell, change = (
                wells.connections[at]["cell"],
                change_through_bore(wells, at, bhp, entering),
            )
            store(result, cell, load(result, cell) + change * sign)


@kernel
def _smooth(
    faces: Faces, jacobian: Jacobian, wells: Wells, work: Floats, z: Floats, image: Floats
) -> None:
    """z ← z + M⁻¹(r − A z) for M = (D + L) D⁻¹ (D + U), where `image` holds r and gets A z."""
    count, diagonal, inverse = len(z), jacobian.diagonal, jacobian.inverse
    _add_wells(wells, z, -1.0, image)
    for cell in range(count):
        own = load(z, cell)
        later = _row_times(jacobian.upper, faces.upper_rows, faces.later, cell, z)
        rest = load(image, cell) - later - block_times(diagonal, cell, own)
        rest -= _row_times(jacobian.lower, faces.rows, faces.earlier, cell, z)
        store(z, cell, own + block_times(inverse, cell, rest))
        store(work, cell, later)
    for cell in range(count - 1, -1, -1):
        later = _row_times(jacobian.upper, faces.upper_rows, faces.later, cell, z)
        own = load(z, cell) - block_times(inverse, cell, later - load(work, cell))
        store(z, cell, own)
        store(image, cell, later + block_times(diagonal, cell, own))
    for cell in range(count):
        earlier = _row_times(jacobian.lower, faces.rows, faces.earlier, cell, z)
        store(image, cell, load(image, cell) + earlier)
    _add_wells(wells, z, 1.0, image)


@entry
def solve(
    faces: Faces,
    jacobian: Jacobian,
    wells: Wells,
    krylov: Krylov,
    equations: Equations,
    skyline: Skyline,
    volumes: Floats,
    tolerance: float,
) -> int:
    """Solve A x = `krylov.residual` until the residuals' sizes sum to `tolerance`.

    `volumes`, of shape (4,), turns components into reservoir volumes. Returns the iterations.
    """
    residual, x, count = krylov.residual, krylov.solution, len(krylov.solution)
    scale = with_value(load(volumes, 0), 0.0)
    squares = times(scale, scale)
    prepare(equations, skyline)
    for cell in range(count):
        store(x, cell, constant(0.0))
    for iteration in range(_MOST_ITERATIONS):
        newest = iteration % len(krylov.directions)
        z, image = krylov.directions[newest], krylov.images[newest]
        for cell in range(count):
            store(image, cell, load(residual, cell))
            equations.right[cell] = total(times(load(jacobian.weights, cell), load(residual, cell)))
        for node in range(count, equations.levels[1]):
            equations.right[node] = 0.0
        cycle(equations, skyline)
        for cell in range(count):
            store(z, cell, dual(0.0, equations.correction[cell], 0.0, 0.0))
        _smooth(faces, jacobian, wells, krylov.work, z, image)
        for older in range(newest):
            old_z, old_image, sums = krylov.directions[older], krylov.images[older], constant(0.0)
            for cell in range(count):
                sums += times(load(image, cell), load(old_image, cell))
            share = total(times(sums, squares))
            for cell in range(count):
                store(image, cell, load(image, cell) - load(old_image, cell) * share)
                store(z, cell, load(z, cell) - load(old_z, cell) * share)
        norms = products = sizes = constant(0.0)
        for cell in range(count):
            norms += times(load(image, cell), load(image, cell))
            products += times(load(image, cell), load(residual, cell))
        norm = np.sqrt(total(times(norms, squares)))
        if not norm > 0.0:
            return iteration
        length = total(times(products, squares)) / norm
        for cell in range(count):
            direction, moved = load(z, cell) / norm, load(image, cell) / norm
            store(z, cell, direction)
            store(image, cell, moved)
            store(x, cell, load(x, cell) + direction * length)
            rest = load(residual, cell) - moved * length
            store(residual, cell, rest)
            sizes += magnitudes(rest)
        if total(times(sizes, scale)) <= tolerance:
            return iteration + 1
    return _MOST_ITERATIONS
