"""A well by itself: the head in its bore, the control in force, and what it produced.

Fluxes and rates are positive out of the reservoir. The bore is perfectly mixed, and a connection
that injects does so with its cell's total mobility. Each kernel takes one well, whose
connections are `start:end` of `connections` (c,), from the heel; `fluids` is (n,).

Source: Flow's standard well, in Rasmussen et al., The Open Porous Media Flow reservoir simulator
(Computers & Mathematics with Applications 81, 2021).
"""

import math

from trustwell.engine.jit import kernel
from trustwell.engine.oil_water.records import IDLE, ON_BHP, ON_RATE, Record, Records, State

_TINY = 1e-300


@kernel
def hydrostatic_heads(well: Record, connections: Records, fluids: Records) -> None:
    """Set each connection's head from the mixture that flows past it towards the heel.

        H_j = H_{j−1} + (x_j γ_w + (1 − x_j) γ_o) (z_j − z_{j−1})

    x_j is water's share of the flow from j to the toe. H is 0 at the reference depth.
    """
    water, oil = 0.0, 0.0
    for at in range(well.end - 1, well.start - 1, -1):
        connection = connections[at]
        fluid = fluids[connection.cell]
        mobility = fluid.water_mobility + fluid.oil_mobility + _TINY
        # Before anything has flowed, the mixture is what a uniform drawdown would give.
        flux = connection.flux + 1e-12 * connection.factor * mobility
        share = fluid.water_mobility / mobility if flux > 0.0 else well.water_share
        water += flux * share
        oil += flux * (1.0 - share)
        share = (abs(water) + _TINY) / (abs(water) + abs(oil) + _TINY) if well.sign > 0 else 1.0
        connection.head = share * fluid.water_gradient + (1.0 - share) * fluid.oil_gradient
    depth, head = well.depth, 0.0
    for at in range(well.start, well.end):
        connection = connections[at]
        if connection.factor > 0.0:
            head += connection.head * (fluids[connection.cell].depth - depth)
            depth = fluids[connection.cell].depth
        connection.head = head


@kernel
def connection_flux(well: Record, connection: Record, fluid: Record, bhp: float) -> float:
    """q = CF (λ_w + λ_o) (p − H − p_bh), or 0 where that would be forbidden crossflow."""
    drawdown: float = fluid.pressure - connection.head - bhp
    if drawdown * well.sign < 0.0 and not well.crossflow:
        return 0.0
    flux: float = connection.factor * (fluid.water_mobility + fluid.oil_mobility) * drawdown
    return flux


@kernel
def surface_rates(
    well: Record, connections: Records, fluids: Records, bhp: float
) -> tuple[float, float, float]:
    """Net water and oil rates at a pressure, and water's share of the volume in the bore.

        rate_α = Σ_{q>0} q b_α λ_α / λ + x_α Σ_{q<0} q b_α

    The bore's shares x sum to 1. A producer's rates are in the ratio in which the phases enter;
    an injector returns all the oil that enters.
    """
    water, oil, returned, as_water, as_oil = 0.0, 0.0, 0.0, 0.0, 0.0
    for at in range(well.start, well.end):
        fluid = fluids[connections[at].cell]
        flux = connection_flux(well, connections[at], fluid, bhp)
        if flux > 0.0:
            flux /= fluid.water_mobility + fluid.oil_mobility
            water += flux * fluid.water_mobility * fluid.water_shrinkage
            oil += flux * fluid.oil_mobility * fluid.oil_shrinkage
        else:
            returned -= flux
            as_water -= flux * fluid.water_shrinkage
            as_oil -= flux * fluid.oil_shrinkage
    if returned == 0.0:
        return water, oil, 1.0
    if well.sign < 0 or water + oil == 0.0:
        share = 1.0 - oil / as_oil
        return water - share * as_water, 0.0, max(share, 0.0)
    filled = water / as_water + oil / as_oil
    kept = 1.0 - 1.0 / filled
    return kept * water, kept * oil, water / as_water / filled


@kernel
def _excess(well: Record, water: float, oil: float, idle: bool) -> float:
    """By how much the rates pass the tightest limit: the most of rate − limit.

    The voidage rate is Bw × water + Bo × oil. An `idle` well has a liquid limit of 0.
    """
    sign: int = well.sign
    water, oil = sign * water, sign * oil
    if idle:
        return water + oil
    voidage = water * well.water_volume_factor + oil * well.oil_volume_factor
    excess: float = max(
        max(water - well.water_limit, oil - well.oil_limit),
        max(water + oil - well.liquid_limit, voidage - well.reservoir_limit),
    )
    return excess


@kernel
def _pressure_at_limit(well: Record, connections: Records, fluids: Records, idle: bool) -> float:
    """The root p_bh of `_excess`, by the Illinois method (Dowell and Jarratt, BIT 11, 1971).

    That is regula falsi, with the value halved at an end of the bracket that is kept twice.
    """
    low, high = math.inf, -math.inf
    for at in range(well.start, well.end):
        if connections[at].factor > 0.0:
            balanced = fluids[connections[at].cell].pressure - connections[at].head
            low, high = min(low, balanced), max(high, balanced)
    over, under = (low, high) if well.sign > 0 else (high, low)
    if not idle:
        over = well.bhp_limit
    bhp, above, below, side, tolerance = over, 0.0, 0.0, 0, 0.0
    for iteration in range(100):
        water, oil, _ = surface_rates(well, connections, fluids, bhp)
        excess = _excess(well, water, oil, idle)
        if iteration == 0:
            bhp, above, tolerance = under, excess, 1e-12 * excess
            continue
        if abs(excess) <= tolerance or above <= 0.0:
            break
        if excess > 0.0:
            over, above, below, side = bhp, excess, below * (0.5 if side > 0 else 1.0), 1
        else:
            under, below, above, side = bhp, excess, above * (0.5 if side < 0 else 1.0), -1
        if below == 0.0 or abs(over - under) <= 1e-14 * abs(bhp):
            break
        bhp = (over * below - under * above) / (below - above)
    return bhp


@kernel
def choose_control(well: Record, connections: Records, fluids: Records) -> tuple[int, float]:
    """The mode and bottom-hole pressure that honour every limit at the cells' present pressures."""
    mode = IDLE
    if not well.stopped:
        water, oil, _ = surface_rates(well, connections, fluids, well.bhp_limit)
        if _excess(well, water, oil, False) > 0.0:
            mode = ON_RATE
        elif well.sign * (water + oil) > 0.0:
            mode = ON_BHP
        # Jumping between a rate and no flow can cycle for ever; the answer then lies between.
        if mode == ON_BHP or (mode != well.mode and well.mode != ON_BHP):
            return ON_BHP, well.bhp_limit
    return mode, _pressure_at_limit(well, connections, fluids, mode == IDLE)


@kernel
def _limit_ratio(limit: float, rate: float) -> float:
    return limit / rate if rate > 0.0 else math.inf


@kernel
def update_well(well: Record, state: State, days: float) -> float:
    """Take a step's flow from the well's cells; return the share by which it was corrected.

    The water cut moves during a step, so the frozen fluxes miss a surface target slightly. The
    well is given exactly its target, and the volumes in place make up the difference:

        scale = min over limits of limit / rate,    N_α ← N_α − Δt (scale × produced + crossflow)_α

    The scale is at most 2 on a rate, and 1 on BHP.
    """
    connections, fluids = state.connections, state.fluids
    water, oil, returned, outflow = 0.0, 0.0, 0.0, 0.0
    for at in range(well.start, well.end):
        connection = connections[at]
        if connection.flux > 0.0:
            water += connection.water
            oil += connection.oil
        else:
            fluid = fluids[connection.cell]
            share = well.water_share
            outflow -= connection.flux
            returned -= connection.flux * (
                share * fluid.water_shrinkage + (1.0 - share) * fluid.oil_shrinkage
            )
    passed_on, produced, injected, scale = (1.0 if outflow > 0.0 else 0.0), 0.0, 0.0, 1.0
    if well.mode != IDLE and well.sign > 0:
        passed_on = min(returned / (water + oil + _TINY), 1.0)
        produced = 1.0 - passed_on
        voidage = water * well.water_volume_factor + oil * well.oil_volume_factor
        ratio = min(
            min(_limit_ratio(well.water_limit, water), _limit_ratio(well.oil_limit, oil)),
            min(
                _limit_ratio(well.liquid_limit, water + oil),
                _limit_ratio(well.reservoir_limit, voidage),
            ),
        )
        scale = min(ratio / (produced + _TINY), 2.0 if well.mode == ON_RATE else 1.0)
        produced *= scale
    elif well.mode != IDLE and outflow > 0.0:
        injected = min(well.water_limit, well.reservoir_limit / well.water_volume_factor)
        if well.mode == ON_BHP:
            injected = min(injected, max(returned - water - oil, 0.0))
    well.water_rate, well.oil_rate, well.injection_rate = produced * water, produced * oil, injected
    for at in range(well.start, well.end):
        connection = connections[at]
        in_place = state.in_place[connection.cell]
        if connection.flux > 0.0:
            in_place.water -= days * (produced + passed_on) * connection.water
            in_place.oil -= days * (produced + passed_on) * connection.oil
        elif connection.flux < 0.0:
            part = -days * connection.flux / outflow
            in_place.water += part * (passed_on * water + injected)
            in_place.oil += part * passed_on * oil
    return abs(scale - 1.0) if produced > 0.0 else 0.0
