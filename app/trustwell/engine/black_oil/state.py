"""The state of the cells in the engineer's terms, and as the unknowns that the kernels use."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Bools, Floats
from trustwell.engine.black_oil import layout


@dataclass(frozen=True, eq=False)
class CellState:
    pressure: Floats
    water: Floats
    gas: Floats
    rs: Floats
    rv: Floats

    @property
    def oil(self) -> Floats:
        return np.maximum(1 - self.water - self.gas, 0.0)

    def as_unknowns(self, model: layout.Properties) -> Floats:
        """(cells, 4), as `layout.Unknowns.state`."""
        has_oil, has_gas = self.oil > 1e-9, self.gas > 1e-9
        no_gas = has_oil & ~has_gas & model.dissolves
        no_oil = has_gas & ~has_oil & model.vaporises
        kind = np.select([no_gas, no_oil], [layout.NO_GAS, layout.NO_OIL], layout.SATURATED)
        third = np.select([no_gas, no_oil], [self.rs, self.rv], self.gas)
        return np.column_stack([kind, self.pressure, self.water, third])


def state_of(unknowns: layout.Unknowns) -> CellState:
    """Views of the unknowns, as their properties were last computed."""
    state, values = unknowns.state, unknowns.properties[:, :, 0]
    gas, rs, rv = (values[:, row] for row in (layout.VOLUME_FACTORS, layout.RS, layout.RV))
    return CellState(state[:, 1], state[:, 2], gas, rs, rv)


def mean_conditions(unknowns: layout.Unknowns) -> tuple[float, float, float]:
    """Pressure, Rs and Rv, weighted by the pore volume of oil and gas."""
    state, weights = state_of(unknowns), _shares(unknowns)
    return dot(weights, state.pressure), dot(weights, state.rs), dot(weights, state.rv)


def mean_pressure(unknowns: layout.Unknowns) -> float:
    return dot(_shares(unknowns), state_of(unknowns).pressure)


def dot(first: Floats, second: Floats | Bools) -> float:
    """Not by BLAS, whose threads take far longer to wake than the sum does."""
    return float(np.einsum("c,c", first, second))


def _shares(unknowns: layout.Unknowns) -> Floats:
    weights = unknowns.amounts[:, 0] * (1 + 1e-12 - state_of(unknowns).water)
    return np.asarray(weights / weights.sum())
