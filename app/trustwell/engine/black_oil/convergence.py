"""What a Newton update does to first order, and how far the new state is from that."""

from typing import Any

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
    value,
)
from trustwell.engine.black_oil.layout import (
    GAS,
    OIL,
    PROPERTIES,
    STOPPED,
    VOLUME_FACTORS,
    Jacobian,
    Krylov,
    Unknowns,
    Wells,
)
from trustwell.engine.black_oil.well_coupling import block_times, bore_change, change_through_bore
from trustwell.engine.black_oil.wellbore import injected
from trustwell.engine.jit import entry, kernel


@entry
def right_hand_side(jacobian: Jacobian, right: Floats, volumes: Floats) -> float:
    """Write −R to `right`, of shape (cells, 4), and return Σ |R| as reservoir volume."""
    error, diagonal, scale = 0.0, jacobian.diagonal, load(volumes, 0)
    for cell in range(len(right)):
        water, oil = value(load(diagonal, 3 * cell)), value(load(diagonal, 3 * cell + 1))
        residual = dual(0.0, -water, -oil, -value(load(diagonal, 3 * cell + 2)))
        store(right, cell, residual)
        error += total(magnitudes(times(residual, scale)))
    return error


@entry
def linearise(
    unknowns: Unknowns,
    jacobian: Jacobian,
    wells: Wells,
    krylov: Krylov,
    days: float,
    amounts: Floats,
    rates: Floats,
    bhp_changes: Floats,
) -> float:
    """The cells' `amounts` (cells, 4) and the wells' `rates` (wells, 4) after the update δ.

        M + M′δ + days · r,        q + ∂q/∂x δ + ∂q/∂BHP δBHP

    where r is what the linear solve left. These balance to rounding, as fluxes taken to first
    order leave one cell and enter another alike. Also sets `bhp_changes` (wells,).
    Returns Σ |M′δ| as reservoir volume.
    """
    moved, change = 0.0, krylov.solution
    for cell in range(len(amounts)):
        gain = block_times(jacobian.accumulation, cell, load(change, cell))
        store(
            amounts, cell, load(unknowns.amounts, cell) + gain + load(krylov.residual, cell) * days
        )
        factors = load(unknowns.properties, cell * PROPERTIES + VOLUME_FACTORS)
        moved += total(magnitudes(times(gain, factors)))
    for number in range(len(rates)):
        well, rate = wells.records[number], load(wells.rates, number)
        bhp, entering = bore_change(wells, well, change)
        for at in range(well["start"], well["end"]):
            rate += block_times(wells.derivatives, at, load(change, wells.connections[at]["cell"]))
            rate += change_through_bore(wells, at, bhp, entering)
        if well["sign"] < 0 or well["mode"] == STOPPED:
            kept = constant(0.0) if well["mode"] == STOPPED else times(rate, injected(well))
            rate = kept if _put_back(wells, well, (rate - kept) * days, amounts) else rate
        store(rates, number, rate)
        bhp_changes[number] = bhp
    return moved


@kernel
def _put_back(wells: Wells, well: Any, surplus: Dual, amounts: Floats) -> bool:
    """Give the cells that a well injects into what crossflow, to first order, left in its bore."""
    leaving = 0.0
    for at in range(well["start"], well["end"]):
        leaving += min(total(load(wells.inflow, at)), 0.0)
    for at in range(well["start"], well["end"] if leaving else well["start"]):
        cell, share = wells.connections[at]["cell"], min(total(load(wells.inflow, at)), 0.0)
        store(amounts, cell, load(amounts, cell) + surplus * (share / leaving))
    return leaving < 0.0


@entry
def mismatch(
    unknowns: Unknowns, jacobian: Jacobian, amounts: Floats, allowed: float
) -> tuple[float, float, float, float]:
    """Between `amounts` (cells, 4) and what the state holds, as reservoir volume.

    Returns the net difference, which pressure would feel; the sum of what exceeds the share
    `allowed` of a cell's pore volume; and the surface oil and gas booked out of cells that lack it.
    """
    net, excess, oil, gas = 0.0, 0.0, 0.0, 0.0
    for cell in range(len(amounts)):
        held = load(unknowns.amounts, cell)
        gap = load(amounts, cell) - held
        factors = load(unknowns.properties, cell * PROPERTIES + VOLUME_FACTORS)
        net += total(times(gap, load(jacobian.weights, cell)))
        excess += max(total(magnitudes(times(gap, factors))) - allowed * value(held), 0.0)
        oil -= min(lane(load(amounts, cell), 1 + OIL), 0.0)
        gas -= min(lane(load(amounts, cell), 1 + GAS), 0.0)
    return abs(net), excess, oil, gas
