"""The pressure step: total fluxes for which the fluids fill the pore volume at the step's end.

The unknown is the pressure at mid-step. The pressure at the end is extrapolated through it from
the previous mid-step, which is the second-order backward difference formula in conservative form.
"""

from trustwell.engine.jit import kernel
from trustwell.engine.oil_water.properties import (
    capillary_pressure,
    pressure_piece,
    relative_permeabilities,
    saturation_piece,
    shrinkage,
    shrinkage_over_viscosity,
)
from trustwell.engine.oil_water.records import Record, Rock, State, Tables
from trustwell.engine.solvers.equations import Equations

# Keeps the equations definite where nothing is compressible, as a share of a cell's conductance.
_LEAST_STORAGE = 1e-11
_TRANSIENT = 0.02
"""An expansion of the oil in half a step that is too large to go on."""
# What one linear solve may change, as shares: the fluxes, the oil's volume, and that in a cell.
_FLUX_LEAP, _MEAN_EXPANSION, _CELL_EXPANSION = 0.5, 0.01, 0.15


@kernel
def predict(rock: Rock, tables: Tables, state: State, clock: Record) -> None:
    """Extrapolate to mid-step, and decide how much of each ledger's surplus to release."""
    ahead = 0.0 if clock.restart else clock.step / clock.last_step
    release = min(clock.step / clock.last_step, 1.0)
    for at in range(len(rock.cells)):
        cell, fluid, room = state.cells[at], state.fluids[at], state.rooms[at]
        ledger, mobility = state.ledgers[at], state.mobilities[at]
        rise = cell.pressure - cell.mid_pressure
        is_transient = abs(rise * room.oil_capacity_slope) > _TRANSIENT * room.oil_capacity
        fluid.pressure = cell.mid_pressure if is_transient else cell.pressure + ahead * rise
        pace = cell.trend if clock.restart else cell.pace
        saturation = min(max(cell.saturation + 0.5 * clock.step * pace, 0.0), 1.0)
        piece = saturation_piece(tables, rock.cells[at].saturation_region, saturation)
        permeabilities = relative_permeabilities(piece, saturation)
        mobility.water_permeability, mobility.oil_permeability = permeabilities
        fluid.capillary = capillary_pressure(piece, saturation)
        water = cell.saturation * room.water_capacity
        oil = (1.0 - cell.saturation) * room.oil_capacity
        room.free_water = water + release * (ledger.water - water)
        room.free_oil = oil + release * (ledger.oil - oil)


@kernel
def evaluate_fluids(rock: Rock, tables: Tables, state: State) -> None:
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
        fluid.water_gain = fluid.oil_gain = 0.0


@kernel
def assemble_faces(rock: Rock, state: State, equations: Equations) -> float:
    """Fluxes with each phase's upstream mobility; returns the sum of their sizes."""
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
        a.water_gain -= water
        a.oil_gain -= oil
        b.water_gain += water
        b.oil_gain += oil
    return total


@kernel
def assemble_cells(
    rock: Rock, tables: Tables, state: State, equations: Equations, clock: Record
) -> None:
    """Each cell's excess of fluid over pore volume at the step's end, as a rate."""
    per_day, reach = 1.0 / clock.step, clock.reach
    for at in range(len(rock.cells)):
        pores, cell, fluid = rock.cells[at], state.cells[at], state.fluids[at]
        room, mobility = state.rooms[at], state.mobilities[at]
        pressure = fluid.pressure + reach * (fluid.pressure - cell.mid_pressure)
        water, water_slope = shrinkage(tables.water[pores.fluid_region], pressure)
        piece = pressure_piece(tables.oil, mobility.oil_piece, pressure)
        oil, oil_slope = shrinkage(tables.oil[piece], pressure)
        swelling, swelling_slope = shrinkage(tables.rock[pores.fluid_region], pressure)
        volume, volume_slope = pores.volume * swelling, pores.volume * swelling_slope
        room.next_water_capacity, room.next_oil_capacity = volume * water, volume * oil
        room.water_capacity_slope = volume_slope * water + volume * water_slope
        room.oil_capacity_slope = volume_slope * oil + volume * oil_slope
        equations.right[at] = (
            (room.free_water * per_day + fluid.water_gain) / water
            + (room.free_oil * per_day + fluid.oil_gain) / oil
            - volume * per_day
        )
        saturation = min(max(cell.saturation, 0.0), 1.0)
        storage = saturation * room.water_capacity_slope / water
        storage += (1.0 - saturation) * room.oil_capacity_slope / oil
        fluidity = mobility.water_fluidity + mobility.oil_fluidity
        least = _LEAST_STORAGE * pores.conductance * fluidity
        equations.storage[at] = max((1.0 + reach) * storage * per_day, least)


@kernel
def correct(rock: Rock, state: State, equations: Equations, clock: Record) -> float:
    """Apply the solution linearly, so that fluxes balance; return how nonlinear that was.

    The result is over 1 if the equations should be assembled and solved again.
    """
    change, expansion, volume, most = equations.solution, 0.0, 0.0, 0.0
    for at in range(len(rock.cells)):
        room = state.rooms[at]
        state.fluids[at].pressure += change[at]
        at_end = (1.0 + clock.reach) * change[at]
        room.next_water_capacity += room.water_capacity_slope * at_end
        room.next_oil_capacity += room.oil_capacity_slope * at_end
        expansion += abs(room.oil_capacity_slope * at_end)
        volume += room.oil_capacity
        if abs(room.oil_capacity_slope * at_end) > most * room.oil_capacity:
            most = abs(room.oil_capacity_slope * at_end) / room.oil_capacity
    moved, total = 0.0, clock.least_flux
    for at in range(len(rock.faces)):
        face = rock.faces[at]
        extra = equations.weight[at] * (change[face.first] - change[face.second])
        state.fluxes[at] += extra
        moved += abs(extra)
        total += abs(state.fluxes[at])
    worst = max(expansion / volume / _MEAN_EXPANSION, most / _CELL_EXPANSION)
    return max(worst, moved / total / _FLUX_LEAP)
