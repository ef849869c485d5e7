"""The wells' part in the pressure equations.

Well k is node n + k, and connection j is edge f + j. Kernels work on `wells` (w,) and
`connections` (c,). The well model and its source are in `wellbore`.
"""

from trustwell.engine.jit import kernel
from trustwell.engine.oil_water.records import ON_BHP, Record, Rock, State, Tables
from trustwell.engine.oil_water.relative_permeability_and_pvt import pressure_piece, shrinkage
from trustwell.engine.oil_water.wellbore import (
    choose_control,
    connection_flux,
    surface_rates,
)
from trustwell.engine.solvers.equations import Equations

_WELL_FLUX_CHANGE = 0.02
"""The share by which a well's linearised fluxes may differ from those of its control."""


@kernel
def convert_voidage(rock: Rock, tables: Tables, state: State, stepping: Record) -> None:
    """Each well's Bo and Bw for RESV, at the field's mean pressure of mid-step: p̄ + ½ Δt
    dp̄/dt.
    """
    pressure = stepping.mean_pressure + 0.5 * stepping.step * stepping.mean_pressure_slope
    for number in range(len(state.wells)):
        well = state.wells[number]
        if well.sign != 0:
            cell = state.connections[well.start].cell
            near = state.mobilities[cell].oil_piece
            oil = tables.oil[pressure_piece(tables.oil, near, pressure)]
            water = tables.water[rock.cells[cell].fluid_region]
            well.oil_volume_factor = 1.0 / shrinkage(oil, pressure)[0]
            well.water_volume_factor = 1.0 / shrinkage(water, pressure)[0]


@kernel
def apply_controls(state: State) -> float:
    """Put each well on its control and add its flow to the cells; returns the fluxes' sum.

        q = CF λ (p − H − p_bh),    Q_w −= q x b_w,    Q_o −= q (1 − x) b_o

    x is water's share: the cell's λ_w / λ where q > 0, and otherwise the bore's.
    """
    connections, fluids, total = state.connections, state.fluids, 0.0
    for number in range(len(state.wells)):
        well = state.wells[number]
        if well.sign == 0:
            continue
        well.mode, well.bhp = choose_control(well, connections, fluids)
        well.water_share = surface_rates(well, connections, fluids, well.bhp)[2]
        flowing = False
        for at in range(well.start, well.end):
            connection = connections[at]
            connection.flux = connection_flux(well, connection, fluids[connection.cell], well.bhp)
            flowing |= connection.flux != 0.0
        for at in range(well.start, well.end):
            connection = connections[at]
            fluid = fluids[connection.cell]
            mobility = fluid.water_mobility + fluid.oil_mobility
            connection.conductance = connection.factor * mobility
            if well.mode == ON_BHP and not flowing:
                # On its way between a rate and no flow: the pressure must hold the cells.
                drawdown = fluid.pressure - connection.head - well.bhp
                connection.flux = connection.conductance * drawdown
            elif connection.flux == 0.0 and not well.crossflow:
                connection.conductance = 0.0
            flux = connection.flux
            share = fluid.water_mobility / mobility if flux > 0.0 else well.water_share
            fluid.water_inflow -= flux * share * fluid.water_shrinkage
            fluid.oil_inflow -= flux * (1.0 - share) * fluid.oil_shrinkage
            total += abs(flux)
    return total


@kernel
def assemble_wells(rock: Rock, state: State, equations: Equations) -> None:
    """A well on a rate is one more node, which keeps its total flux; one on BHP is a boundary.

    on a rate:  Σ_j CF_j λ_j (δ_j − δ_bh) = 0
    on BHP:     δ_bh = 0, so CF_j λ_j adds to the storage of cell j
    """
    for number in range(len(state.wells)):
        well, node, total = state.wells[number], len(rock.cells) + number, 0.0
        for at in range(well.start, well.end):
            connection = state.connections[at]
            if well.sign == 0:
                connection.flux = connection.conductance = 0.0
            weight = 0.0 if well.mode == ON_BHP else connection.conductance
            equations.weight[len(rock.faces) + at] = weight
            equations.storage[connection.cell] += connection.conductance - weight
            total += weight
        equations.storage[node] = 0.0 if total > 0.0 else 1.0
        equations.right[node] = 0.0


@kernel
def correct_wells(rock: Rock, state: State, equations: Equations, stepping: Record) -> float:
    """Apply the solution linearly; the result is over 1 if the wells' controls ask for another.

    p_bh ← p_bh + δ_bh,    q_j ← q_j + CF_j λ_j (δ_j − δ_bh)
    """
    change, worst = equations.solution, 0.0
    stepping.switched = False
    for number in range(len(state.wells)):
        well = state.wells[number]
        if well.sign == 0:
            continue
        shift = change[len(rock.cells) + number]
        well.bhp += shift
        mode, bhp = choose_control(well, state.connections, state.fluids)
        stepping.switched |= mode != well.mode
        missed, total = 0.0, stepping.least_flux
        for at in range(well.start, well.end):
            connection = state.connections[at]
            connection.flux += connection.conductance * (change[connection.cell] - shift)
            wanted = connection_flux(well, connection, state.fluids[connection.cell], bhp)
            missed += abs(wanted - connection.flux)
            total += abs(connection.flux)
        worst = max(worst, missed / total / _WELL_FLUX_CHANGE)
    return worst
