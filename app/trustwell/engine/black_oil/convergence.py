"""How far the residuals are from zero."""

from trustwell.arrays import Floats
from trustwell.engine.black_oil.dual_numbers import (
    dual,
    load,
    magnitudes,
    store,
    times,
    total,
    value,
)
from trustwell.engine.black_oil.layout import (
    PROPERTIES,
    VOLUME_FACTORS,
    Jacobian,
    Unknowns,
)
from trustwell.engine.jit import entry


@entry
def measure(
    unknowns: Unknowns, jacobian: Jacobian, right: Floats, days: float, allowed: float
) -> tuple[float, float, float]:
    """Write −R to `right`, of shape (cells, 4), and sum it up as reservoir volumes a day.

    With eᵢ = Σ |Rα| Bα in a cell of pore volume Vᵢ, returns Σ eᵢ; the net error in volume; and the
    sum of what exceeds the share `allowed` of Vᵢ in `days`.
    """
    error, net, excess, diagonal = 0.0, 0.0, 0.0, jacobian.diagonal
    for cell in range(len(right)):
        water, oil = value(load(diagonal, 3 * cell)), value(load(diagonal, 3 * cell + 1))
        residual = dual(0.0, -water, -oil, -value(load(diagonal, 3 * cell + 2)))
        store(right, cell, residual)
        factors = load(unknowns.properties, cell * PROPERTIES + VOLUME_FACTORS)
        own = total(magnitudes(times(residual, factors)))
        error += own
        net += total(times(residual, load(jacobian.weights, cell)))
        excess += max(own - allowed * value(load(unknowns.amounts, cell)) / days, 0.0)
    return error, abs(net), excess
