"""How a change in one connected cell reaches a well's other connections, to first order.

It does so through the BHP, and through what a producer's bore returns to the rock by crossflow.
"""

from typing import Any

from trustwell.arrays import Floats
from trustwell.engine.black_oil.dual_numbers import (
    Dual,
    constant,
    load,
    times,
    total,
    totals,
    value,
    with_value,
)
from trustwell.engine.black_oil.layout import Wells
from trustwell.engine.jit import kernel


@kernel
def block_times(blocks: Floats, at: int, x: Dual) -> Dual:
    """A block of shape (3, 4) times a cell's part of a vector."""
    first, second, third = load(blocks, 3 * at), load(blocks, 3 * at + 1), load(blocks, 3 * at + 2)
    return totals(times(first, x), times(second, x), times(third, x))


@kernel
def bore_change(wells: Wells, well: Any, x: Floats) -> tuple[float, Dual]:
    """δBHP, and the change δI of all that enters the bore, for the change x of shape (cells, 4)."""
    bhp, by_bhp, entering = 0.0, constant(0.0), constant(0.0)
    for at in range(well["start"], well["end"]):
        own = load(x, wells.connections[at]["cell"])
        bhp += total(times(load(wells.coupling, 2 * at + 1), own))
        if total(load(wells.inflow, at)) > 0.0:
            entering += block_times(wells.derivatives, at, own)
            by_bhp += load(wells.coupling, 2 * at)
    return bhp, entering + by_bhp * bhp


@kernel
def change_through_bore(wells: Wells, at: int, bhp: float, entering: Dual) -> Dual:
    """δq = ∂q/∂BHP δBHP − s δI − q (u · δI), with s and u as in `Wells.returns`."""
    returns = load(wells.returns, at)
    swelling = total(times(with_value(returns, 0.0), entering))
    change = load(wells.coupling, 2 * at) * bhp - entering * value(returns)
    return change - load(wells.inflow, at) * swelling
