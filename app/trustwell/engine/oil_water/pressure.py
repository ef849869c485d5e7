"""The pressure step: total fluxes for which the fluids fill the pore volume at the step's end.

For each cell, with N the surface volume of a phase α in place, Q its net inflow and b = 1/B:

    Σ_α (N_α + Δt Q_α(p)) / b_α(p_end) = V φ(p_end),    p_end = p + e (p − p_last)

The unknown p is the pressure at mid-step, and e = Δt / (Δt + Δt_last) extrapolates through it
from the previous mid-step. That is the second-order backward difference formula in conservative
form. `records` gives the shapes' letters.

Sources: the volume balance is that of Ács, Doleschall and Farkas (SPE Journal 25, 1985); for
two-point fluxes with upstream mobilities see Aziz and Settari, Petroleum Reservoir Simulation
(1979).
"""

from trustwell.engine.jit import kernel
from trustwell.engine.oil_water.records import Record, Rock, State, Tables
from trustwell.engine.oil_water.relative_permeability_and_pvt import (
    capillary_pressure,
    pressure_piece,
    relative_permeabilities,
    saturation_piece,
    shrinkage,
    shrinkage_over_viscosity,
)
from trustwell.engine.solvers.equations import Equations

# Keeps the equations definite where nothing is compressible, as a share of a cell's conductance.
_LEAST_STORAGE = 1e-11
_TRANSIENT = 0.02
"""An expansion of the oil in half a step that is too large to go on."""
# What one linear solve may change, as shares: the fluxes, the oil's volume, and that in a cell.
_FLUX_CHANGE, _MEAN_EXPANSION, _CELL_EXPANSION = 0.5, 0.01, 0.15


@kernel
def predict(rock: Rock, tables: Tables, state: State, stepping: Record) -> None:
    """Extrapolate to mid-step, and decide how much of each cell's surplus of fluid to release.

        S_mid = S + ½ Δt dS/dt,    N_to_fit = S C + min(Δt / Δt_last, 1) (N − S C)

    C is the phase's capacity. Writes `fluids`, `mobilities` and `capacities`, each (n,).
    """
    ahead = 0.0 if stepping.restart else stepping.step / stepping.last_step
    release = min(stepping.step / stepping.last_step, 1.0)
    for at in range(len(rock.cells)):
        cell, fluid, capacity = state.cells[at], state.fluids[at], state.capacities[at]
        in_place, mobility = state.in_place[at], state.mobilities[at]
        rise = cell.pressure - cell.mid_pressure
        is_transient = abs(rise * capacity.oil_capacity_slope) > _TRANSIENT * capacity.oil_capacity
        fluid.pressure = cell.mid_pressure if is_transient else cell.pressure + ahead * rise
        end_trend = cell.trend if stepping.restart else cell.end_trend
        saturation = min(max(cell.saturation + 0.5 * stepping.step * end_trend, 0.0), 1.0)
        piece = saturation_piece(tables, rock.cells[at].saturation_region, saturation)
        permeabilities = relative_permeabilities(piece, saturation)
        mobility.water_permeability, mobility.oil_permeability = permeabilities
        fluid.capillary = capillary_pressure(piece, saturation)
        water = cell.saturation * capacity.water_capacity
        oil = (1.0 - cell.saturation) * capacity.oil_capacity
        capacity.water_to_fit = water + release * (in_place.water - water)
        capacity.oil_to_fit = oil + release * (in_place.oil - oil)


@kernel
def evaluate_fluids(rock: Rock, tables: Tables, state: State) -> None:
    """Each phase's properties at the mid-step pressure, into `fluids` and `mobilities` (n,).

    b = 1/B(p),    λ = kr / μ(p),    γ = ρ_surface g b
    """
    for at in range(len(rock.cells)):
        mobility, fluid = state.mobilities[at], state.fluids[at]
        pressure = fluid.pressure
        mobility.oil_piece = pressure_piece(tables.oil, mobility.oil_piece, pressure)
        water, oil = tables.water[rock.cells[at].fluid_region], tables.oil[mobility.oil_piece]
        fluid.water_shrinkage = shrinkage(water, pressure)[0]
        fluid.oil_shrinkage = shrinkage(oil, pressure)[0]
        water_fluidity = shrinkage_over_viscosity(water, pressure) / fluid.water_shrinkage
        oil_fluidity = shrinkage_over_viscosity(oil, pressure) / fluid.oil_shrinkage
        mobility.water_fluidity, mobility.oil_fluidity = water_fluidity, oil_fluidity
        fluid.water_mobility = mobility.water_permeability * water_fluidity
        fluid.oil_mobility = mobility.oil_permeability * oil_fluidity
        fluid.water_gradient = water.gradient * fluid.water_shrinkage
        fluid.oil_gradient = oil.gradient * fluid.oil_shrinkage
        fluid.water_inflow = fluid.oil_inflow = 0.0


@kernel
def assemble_faces(rock: Rock, state: State, equations: Equations) -> float:
    """Fluxes with each phase's upstream mobility; returns the sum of their sizes.

        u_α = T λ_α,up (p_α,a − p_α,b + ½ (γ_α,a + γ_α,b) (z_b − z_a)),    p_w = p − Pc

    Writes u_w + u_o to `fluxes` (f,) and T (λ_w + λ_o) to `weight[:f]`, and adds b_up u to the
    cells' inflows.
    """
    total = 0.0
    for at in range(len(rock.faces)):
        face, flow = rock.faces[at], state.flows[at]
        a, b = state.fluids[face.first], state.fluids[face.second]
        drop, descent = a.pressure - b.pressure, 0.5 * (b.depth - a.depth)
        oil_drive = drop + descent * (a.oil_gradient + b.oil_gradient)
        water_drive = drop + descent * (a.water_gradient + b.water_gradient)
        water_drive -= a.capillary - b.capillary
        water_source = state.fluids[face.first if water_drive > 0.0 else face.second]
        oil_source = state.fluids[face.first if oil_drive > 0.0 else face.second]
        water = face.transmissibility * water_source.water_mobility
        oil = face.transmissibility * oil_source.oil_mobility
        equations.weight[at] = water + oil
        water, oil = water * water_drive, oil * oil_drive
        state.fluxes[at] = water + oil
        total += abs(water + oil)
        flow.water_shrinkage = water_source.water_shrinkage
        flow.oil_shrinkage = oil_source.oil_shrinkage
        water, oil = water * water_source.water_shrinkage, oil * oil_source.oil_shrinkage
        a.water_inflow -= water
        a.oil_inflow -= oil
        b.water_inflow += water
        b.oil_inflow += oil
    return total


@kernel
def assemble_cells(
    rock: Rock, tables: Tables, state: State, equations: Equations, stepping: Record
) -> None:
    """Each cell's excess of fluid over pore volume at the step's end, as a rate.

        right = Σ_α (N_α,to_fit / Δt + Q_α) / b_α − V φ / Δt
        storage = (1 + e) / Δt × Σ_α S_α (dC_α/dp) / b_α,    C_α = V φ b_α

    Writes the first n entries of both, and `capacities` (n,).
    """
    per_day, extrapolation = 1.0 / stepping.step, stepping.extrapolation
    for at in range(len(rock.cells)):
        pores, cell, fluid = rock.cells[at], state.cells[at], state.fluids[at]
        capacity, mobility = state.capacities[at], state.mobilities[at]
        pressure = fluid.pressure + extrapolation * (fluid.pressure - cell.mid_pressure)
        water, water_slope = shrinkage(tables.water[pores.fluid_region], pressure)
        piece = pressure_piece(tables.oil, mobility.oil_piece, pressure)
        oil, oil_slope = shrinkage(tables.oil[piece], pressure)
        multiplier, multiplier_slope = shrinkage(tables.rock[pores.fluid_region], pressure)
        volume, volume_slope = pores.volume * multiplier, pores.volume * multiplier_slope
        capacity.next_water_capacity, capacity.next_oil_capacity = volume * water, volume * oil
        capacity.water_capacity_slope = volume_slope * water + volume * water_slope
        capacity.oil_capacity_slope = volume_slope * oil + volume * oil_slope
        equations.right[at] = (
            (capacity.water_to_fit * per_day + fluid.water_inflow) / water
            + (capacity.oil_to_fit * per_day + fluid.oil_inflow) / oil
            - volume * per_day
        )
        saturation = min(max(cell.saturation, 0.0), 1.0)
        storage = saturation * capacity.water_capacity_slope / water
        storage += (1.0 - saturation) * capacity.oil_capacity_slope / oil
        fluidity = mobility.water_fluidity + mobility.oil_fluidity
        least = _LEAST_STORAGE * pores.conductance * fluidity
        equations.storage[at] = max((1.0 + extrapolation) * storage * per_day, least)


@kernel
def correct(rock: Rock, state: State, equations: Equations, stepping: Record) -> float:
    """Apply the solution δ linearly, so that fluxes balance; return how nonlinear that was.

        p ← p + δ,    C ← C + (1 + e) δ dC/dp,    u_ab ← u_ab + weight_ab (δ_a − δ_b)

    Changes `fluids` and `capacities` (n,) and `fluxes` (f,). The result is over 1 if the
    equations should be assembled and solved again.
    """
    change, expansion, volume, most = equations.solution, 0.0, 0.0, 0.0
    for at in range(len(rock.cells)):
        capacity = state.capacities[at]
        state.fluids[at].pressure += change[at]
        at_end = (1.0 + stepping.extrapolation) * change[at]
        capacity.next_water_capacity += capacity.water_capacity_slope * at_end
        capacity.next_oil_capacity += capacity.oil_capacity_slope * at_end
        expansion += abs(capacity.oil_capacity_slope * at_end)
        volume += capacity.oil_capacity
        if abs(capacity.oil_capacity_slope * at_end) > most * capacity.oil_capacity:
            most = abs(capacity.oil_capacity_slope * at_end) / capacity.oil_capacity
    moved, total = 0.0, stepping.least_flux
    for at in range(len(rock.faces)):
        face = rock.faces[at]
        extra = equations.weight[at] * (change[face.first] - change[face.second])
        state.fluxes[at] += extra
        moved += abs(extra)
        total += abs(state.fluxes[at])
    worst = max(expansion / volume / _MEAN_EXPANSION, most / _CELL_EXPANSION)
    return max(worst, moved / total / _FLUX_CHANGE)
