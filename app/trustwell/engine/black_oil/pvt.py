"""Shrinkage b = 1/B and fluidity 1/(Bμ) of water, oil and gas, as dual numbers.

Both are linear between the rows of a table. Between two branches of PVTO they are read at the
same distance from the bubble point, and between two of PVTG at the same share of the saturated
Rv, as in OPM Flow (Rasmussen et al., Computers and Mathematics with Applications 81, 2021).
"""

from typing import Any

from trustwell.engine.black_oil.dual_numbers import Dual, constant, value
from trustwell.engine.black_oil.interpolation import interpolate
from trustwell.engine.black_oil.layout import Tables
from trustwell.engine.jit import kernel


@kernel
def water_properties(fluid: Any, pressure: Dual) -> tuple[Dual, Dual]:
    """b = b₀ (1 + x + x²/2) with x = c (p − p₀); the fluidity alike, with c less viscosibility."""
    above = pressure - fluid["reference"]
    x = above * fluid["water_compressibility"]
    y = above * (fluid["water_compressibility"] - fluid["water_viscosibility"])
    shrinkage = (x * (x * 0.5 + 1.0) + 1.0) * fluid["water_shrinkage"]
    return shrinkage, (y * (y * 0.5 + 1.0) + 1.0) * fluid["water_mobility"]


@kernel
def _between_branches(tables: Tables, branch: int, share: Dual, x: Dual) -> tuple[Dual, Dual]:
    shrinkage, fluidity, _ = interpolate(tables, branch, x)
    next_shrinkage, next_fluidity, _ = interpolate(tables, branch + 1, x)
    return (
        shrinkage + share * (next_shrinkage - shrinkage),
        fluidity + share * (next_fluidity - fluidity),
    )


@kernel
def undersaturated_oil(tables: Tables, fluid: Any, pressure: Dual, rs: Dual) -> tuple[Dual, Dual]:
    """b(p, Rs) = (1 − α) bᵢ(p − pb(Rs)) + α bᵢ₊₁(p − pb(Rs)), and the fluidity alike."""
    bubble_point, number, branch = interpolate(tables, fluid["bubble_point"], rs)
    return _between_branches(tables, branch, number - float(branch), pressure - bubble_point)


@kernel
def undersaturated_gas(tables: Tables, fluid: Any, pressure: Dual, rv: Dual) -> tuple[Dual, Dual]:
    """b(p, Rv) = (1 − α) bᵢ(Rv / Rv,sat(p)) + α bᵢ₊₁(Rv / Rv,sat(p)), and the fluidity alike."""
    saturated, number, branch = interpolate(tables, fluid["saturated_rv"], pressure)
    share = rv / saturated if value(saturated) > 0.0 else constant(1.0)
    return _between_branches(tables, branch, number - float(branch), share)


@kernel
def saturated_ratio(tables: Tables, curve: int, pressure: Dual) -> Dual:
    """Rs or Rv at saturation, which an extended table may not take below 0."""
    ratio = interpolate(tables, curve, pressure)[0]
    return ratio if value(ratio) > 0.0 else constant(0.0)
