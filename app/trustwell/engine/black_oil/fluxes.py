"""The flow between cells, and its derivatives."""

import numpy as np

from trustwell.engine.black_oil.dual_numbers import (
    Dual,
    constant,
    dual,
    lane,
    load,
    rounded,
    store,
    times,
    value,
    with_value,
)
from trustwell.engine.black_oil.layout import (
    GAS,
    GRADIENT,
    MOBILITY,
    OIL,
    PRESSURE,
    PROPERTIES,
    RS,
    RV,
    VOLUME_FACTORS,
    WATER,
    Faces,
    Jacobian,
    Singles,
    Unknowns,
)
from trustwell.engine.jit import entry, kernel


@entry
def add_fluxes(faces: Faces, unknowns: Unknowns, jacobian: Jacobian, conductance: Singles) -> None:
    """Add each face's flux of water, oil (Fo + Rv Fg) and gas (Fg + Rs Fo) to both residuals.

    Rs and Rv are those of the cell that the phase leaves. `conductance`, of shape (faces,), gets
    T Σ kr/μ for the pressure equation. The diagonal sums the derivatives as they are rounded for
    the other blocks, so that the Jacobian conserves each component as the residuals do.
    """
    diagonal = jacobian.diagonal
    for second in range(len(faces.rows) - 1):
        for face in range(np.int64(faces.rows[second]), np.int64(faces.rows[second + 1])):
            first = int(faces.earlier[np.uint64(face)])
            w1, w2, _, _, total = _phase_flux(faces, unknowns, face, first, second, WATER, RS)
            o1, o2, dissolved1, dissolved2, more = _phase_flux(
                faces, unknowns, face, first, second, OIL, RS
            )
            g1, g2, vaporised1, vaporised2, most = _phase_flux(
                faces, unknowns, face, first, second, GAS, RV
            )
            conductance[np.uint64(face)] = total + more + most
            by_first = w1, o1 + vaporised1, g1 + dissolved1
            by_second = w2, o2 + vaporised2, g2 + dissolved2
            mirror = np.int64(faces.mirror[np.uint64(face)])
            for row in range(3):
                one, other = rounded(by_first[row]), rounded(by_second[row])
                store(diagonal, 3 * first + row, load(diagonal, 3 * first + row) + one)
                store(diagonal, 3 * second + row, load(diagonal, 3 * second + row) - other)
                store(jacobian.lower, 3 * face + row, one * -1.0)
                store(jacobian.upper, 3 * mirror + row, other)


@kernel
def _phase_flux(
    faces: Faces, unknowns: Unknowns, face: int, first: int, second: int, phase: int, ratio: int
) -> tuple[Dual, Dual, Dual, Dual, float]:
    """F = T (kr / Bμ)upstream · ΔΦ from the first cell to the second (Aziz and Settari, 1979).

    ΔΦ = p₁ − p₂ − ρg (z₁ − z₂), with the cells' mean density, less the threshold pressure.
    A mobility holds its own cell's multiplier of T, but a face has the mean of both, as in Flow.
    Returns F and `ratio` × F, each differentiated by either cell's unknowns, and T kr/μ.
    """
    rows, openings = unknowns.properties, unknowns.openings
    one, other, nothing = first * PROPERTIES, second * PROPERTIES, constant(0.0)
    if value(load(rows, one + MOBILITY + phase)) + value(load(rows, other + MOBILITY + phase)) == 0:
        return nothing, nothing, nothing, nothing, 0.0
    record = faces.records[np.uint64(face)]
    half = 0.5 * record["drop"]
    here = load(rows, one + PRESSURE + phase) - load(rows, one + GRADIENT + phase) * half
    there = load(rows, other + PRESSURE + phase) + load(rows, other + GRADIENT + phase) * half
    potential = value(here) - value(there)
    if len(faces.offsets):
        potential -= lane(load(faces.offsets, face), phase + 1)
    if record["threshold"] > 0.0:
        if abs(potential) <= record["threshold"]:
            return nothing, nothing, nothing, nothing, 0.0
        potential -= np.copysign(record["threshold"], potential)
    forward = 1.0 if potential >= 0.0 else 0.0
    upstream = one if potential >= 0.0 else other
    mobility = load(rows, upstream + MOBILITY + phase) * record["transmissibility"]
    # The upstream cell's properties do not depend on the other cell's unknowns.
    by_first = dual(1.0, forward, forward, forward)
    by_second = dual(2.0, 1.0, 1.0, 1.0) - by_first
    flux1 = times(mobility, by_first) * with_value(here, potential)
    flux2 = times(mobility, by_second) * with_value(there * -1.0, potential)
    carried = load(rows, upstream + ratio)
    conductance = value(mobility) * lane(load(rows, upstream + VOLUME_FACTORS), phase + 1)
    if len(openings):
        of_first, of_second = load(openings, first), load(openings, second)
        twice = (of_first if potential >= 0.0 else of_second) * 2.0
        to_mean = (of_first + value(of_second)) / times(twice, by_first)
        flux1, conductance = flux1 * to_mean, conductance * value(to_mean)
        flux2 *= (of_second + value(of_first)) / times(twice, by_second)
    carried1, carried2 = flux1 * times(carried, by_first), flux2 * times(carried, by_second)
    return flux1, flux2, carried1, carried2, conductance
