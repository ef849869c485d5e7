"""The schedule's controls as limits for the well kernels, and the wells that close."""

from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.engine.black_oil import layout
from trustwell.engine.black_oil.discretization import Discretization
from trustwell.engine.black_oil.state import state_of
from trustwell.engine.black_oil.wellbore import solve_wells
from trustwell.engine.black_oil.wellbore_head import reservoir_volumes, set_heads
from trustwell.engine.schedule.periods import Period, Schedule

_COUNTED = {
    "ORAT": (0, 1, 0),
    "WRAT": (1, 0, 0),
    "GRAT": (0, 0, 1),
    "LRAT": (1, 1, 0),
    "RESV": (1, 1, 1),
}
"""What a unit of water, oil and gas counts, in the order of the rows of limits."""
_PHASES = {"WATER": layout.WATER, "OIL": layout.OIL, "GAS": layout.GAS}
_PAST_ITS_LIMIT = 0.01
"""A well closes once the reservoir is this share past its BHP limit."""


@dataclass
class WellMemory:
    """What has happened to the wells that the schedule does not say."""

    closed: Bools
    """Those that could not flow, until the schedule names them again."""


class WellControl:
    def __init__(self, grid: Discretization, schedule: Schedule, memory: WellMemory | None) -> None:
        count, cells = len(schedule.names), schedule.cells
        self.wells = layout.Wells(
            records=np.zeros(count, layout.WELL),
            limits=np.zeros((count, layout.LIMITS + 1, 4)),
            rates=np.zeros((count, 4)),
            connections=np.zeros(len(cells), layout.CONNECTION),
            inflow=np.zeros((len(cells), 4)),
            derivatives=np.zeros((len(cells), 3, 4)),
            returns=np.zeros((len(cells), 4)),
            coupling=np.zeros((len(cells), 2, 4)),
        )
        records, connections = self.wells.records, self.wells.connections
        records["start"], records["end"] = schedule.starts[:-1], schedule.starts[1:]
        connections["cell"] = grid.blocks.number[cells]
        connections["depth"] = grid.depth[connections["cell"]]
        self.wells.limits[:, : layout.LIMITS, 1:] = list(_COUNTED.values())
        self._model, self._period = grid.model, schedule.periods[0]
        self.memory = deepcopy(memory) or WellMemory(np.zeros(count, bool))
        self.warnings: list[str] = []
        self._deciding_day = 0.0

    @property
    def efficiency(self) -> Floats:
        return np.array([well.efficiency for well in self._period.wells])

    def begin(self, period: Period, unknowns: layout.Unknowns, day: float) -> None:
        self._period, records = period, self.wells.records
        self.memory.closed &= ~period.reopened
        self._deciding_day = day + 0.99 * period.first_step
        self.wells.connections["factor"] = period.factors
        for record, limits, well in zip(records, self.wells.limits, period.wells, strict=True):
            record["sign"], record["stopped"], record["idle"] = well.sign, well.stopped, False
            record["crossflow"], record["injects"] = well.crossflow, _PHASES[well.injects]
            record["depth"], record["bhp_limit"] = well.depth, well.limits.get("BHP", 0.0)
            rates = [well.limits.get(name, np.inf) for name in _COUNTED]
            limits[: layout.LIMITS, 0] = np.multiply(rates, well.efficiency)
        self._close(np.flatnonzero(self.memory.closed))
        self.follow(unknowns, 0)
        for _ in range(2):
            solve_wells(unknowns, self.wells)
            set_heads(self._model, unknowns, self.wells)
        solve_wells(unknowns, self.wells)

    def follow(self, unknowns: layout.Unknowns, iteration: int) -> None:
        """Bring the limits that depend on the state up to date, in a step's first iterations."""
        wells = [n for n, well in enumerate(self._period.wells) if "RESV" in well.limits]
        if not wells or iteration > 1:
            return
        pressure, rs, rv = mean_conditions(unknowns)
        for number in wells:
            well, limit = self._period.wells[number], self.wells.limits[number, layout.RESV]
            first = self.wells.connections["cell"][self.wells.records["start"][number]]
            region = int(self._model.cells["fluid"][first])
            rates = (
                self.wells.rates[number, 1:] if well.sign > 0 else np.eye(3)[_PHASES[well.injects]]
            )
            rates = np.array(well.observed) if well.observed and not rates.any() else rates
            limit[1:] = self._volumes(region, pressure, rs, rv, rates)
            if well.observed:
                volumes = self._volumes(region, pressure, rs, rv, np.array(well.observed))
                limit[0] = well.efficiency * np.dot(volumes, well.observed)

    def _volumes(
        self, region: int, pressure: float, rs: float, rv: float, rates: Floats
    ) -> tuple[float, ...]:
        """A stream holds no more in solution than its own gas and oil allow."""
        _, oil, gas = rates
        rs, rv = min(rs, gas / oil) if oil > 0 else rs, min(rv, oil / gas) if gas > 0 else rv
        return reservoir_volumes(self._model, region, pressure, max(rs, 0.0), max(rv, 0.0))

    def end_step(self, unknowns: layout.Unknowns, day: float) -> None:
        records = self.wells.records
        failed = (records["reversal"] > _PAST_ITS_LIMIT) & (records["stopped"] == 0)
        # Flow gives the reservoir one of its steps in which to recover from a change.
        failed &= day >= self._deciding_day
        self.memory.closed |= failed
        self._close(np.flatnonzero(failed))
        records["idle"] = records["reversal"] > 0
        set_heads(self._model, unknowns, self.wells)

    def _close(self, numbers: Ints) -> None:
        for number in numbers:
            record = self.wells.records[number]
            record["stopped"] = True
            record["sign"] *= not self._period.wells[number].shuts


def mean_conditions(unknowns: layout.Unknowns) -> tuple[float, float, float]:
    """Pressure, Rs and Rv, weighted by the pore volume of oil and gas."""
    state = state_of(unknowns)
    weights = unknowns.amounts[:, 0] * (1 - state.water + 1e-12)
    pressure, rs, rv = (
        float(weights @ x / weights.sum()) for x in (state.pressure, state.rs, state.rv)
    )
    return pressure, rs, rv
