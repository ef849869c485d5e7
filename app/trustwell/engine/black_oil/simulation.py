"""One simulation: time steps by second-order backward differences, from each stop to the next.

Each cell keeps an account M of its water, oil and gas that only fluxes F change:

    Mₙ₊₁ = Mₙ + α (Mₙ − Mₙ₋₁) − β h Fₙ₊₁,    α = ω² / (1 + 2ω),    β = (1 + ω) / (1 + 2ω)

for a step h that is ω times the last (Hairer, Nørsett and Wanner, *Solving Ordinary Differential
Equations I*, III.5). The wells' totals follow the same rule, so each component is conserved however
roughly a step is solved. The step after a change of controls has ω = 0: backward Euler.
So, by degrees, has what leaves a cell that changes fast (see `fronts`).
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from threading import Event

import numpy as np

from trustwell.arrays import Bools, Floats
from trustwell.deck.timeline import SAME_DAY
from trustwell.engine.black_oil import layout
from trustwell.engine.black_oil.accounts import close_step, find_trend, open_step
from trustwell.engine.black_oil.accuracy import Accuracy
from trustwell.engine.black_oil.aquifer_influx import AquiferInflux
from trustwell.engine.black_oil.discretization import Discretization, settle
from trustwell.engine.black_oil.fronts import Fronts
from trustwell.engine.black_oil.newton import Newton
from trustwell.engine.black_oil.state import CellState, dot, mean_pressure, state_of
from trustwell.engine.black_oil.step_size import StepSize
from trustwell.engine.black_oil.swings import Swings
from trustwell.engine.black_oil.well_control import WellControl, WellMemory
from trustwell.engine.history import widened
from trustwell.engine.schedule.periods import Period, Schedule
from trustwell.errors import CancelledError, SimulationError

_SHORTEST_STEP = 1e-6
"""As a share of the longest."""
_FEW_FAILURES, _MOST_FAILURES = 5, 60
"""In one period."""


@dataclass(frozen=True, eq=False)
class Step:
    """The end of a step. Arrays of wells have a row each, and water, oil and gas as columns."""

    day: float
    pressure: float
    in_place: Floats
    rates: Floats
    """Out of the reservoir, while the well is up."""
    efficiency: Floats
    moved: Floats
    """Out of the reservoir during the step."""
    sign: Floats
    bhp: Floats
    thp: Floats
    influx: float = 0.0
    """The water that aquifers have given so far."""

    def widened(self, took_part: Bools) -> "Step":
        """For all wells, of which it has those that `took_part`."""
        of_wells = self.rates, self.efficiency, self.moved, self.sign, self.bhp, self.thp
        rates, efficiency, moved, sign, bhp, thp = (widened(x, took_part) for x in of_wells)
        return replace(
            self, rates=rates, efficiency=efficiency, moved=moved, sign=sign, bhp=bhp, thp=thp
        )


@dataclass(frozen=True, eq=False)
class SavedState:
    """From which a simulation can start, however it merges the deck's cells."""

    day: float
    cells: CellState
    accounts: Floats | None = None
    """(cells, 4). Unset: what the cells' state holds."""
    wells: WellMemory | None = None
    next_step: float = np.inf
    rates: Floats | None = None
    """The wells' last, by which a change in their controls is measured."""
    run_days: float = 0.0
    """The length of the whole run, by which steps are measured."""
    influx: Floats | None = None
    """What each aquifer has given."""


class Simulation:
    def __init__(
        self,
        grid: Discretization,
        schedule: Schedule,
        start: SavedState,
        accuracy: Accuracy,
    ) -> None:
        self.grid, self.day, self._schedule, self._start = grid, start.day, schedule, start
        self.control = WellControl(grid, schedule, start.wells)
        self.newton = newton = Newton(grid, self.control.wells, accuracy)
        self._accuracy, self._swings = accuracy, Swings(len(schedule.names))
        self._size = StepSize(accuracy, start.run_days, start.next_step)
        if start.rates is not None:
            self.control.wells.rates[:] = start.rates
        gathered = grid.gathered(start.cells)
        if grid.settled.any() or grid.field.aquifers:
            is_initial = start.cells is grid.field.initial
            self._set(gathered if is_initial else grid.gathered(grid.field.initial))
        if grid.settled.any():
            settle(grid, newton.unknowns.properties)
        if grid.field.aquifers:
            newton.influx = AquiferInflux(grid, newton.unknowns.properties, start.influx)
        self._set(gathered)
        self._account = newton.unknowns.amounts.copy()
        if start.accounts is not None:
            self._account[:] = np.column_stack([grid.blocks.sum(a) for a in start.accounts.T])
        volume, factors = self._account[:, 0], newton.unknowns.properties[:, layout.VOLUME_FACTORS]
        newton.volumes[1:] = volume @ factors[:, 1:] / volume.sum()
        newton.usual_flow = 0.5 * float(volume @ (1.001 - gathered.water)) / start.run_days
        self._first_oil = volume * (1 - gathered.water)
        self._least_flow = 1e-4 * newton.usual_flow
        self._gained, self._moved = (
            np.zeros_like(self._account),
            np.zeros_like(self.control.wells.rates),
        )
        self._trend, self._before, self._debt = np.zeros((3, *self._account.shape))
        self._last_size = np.inf
        self._fronts, self.failures = Fronts(grid), 0

    def _set(self, state: CellState) -> None:
        self.newton.unknowns.state[:] = state.as_unknowns(self.grid.model)
        self.newton.evaluate()

    def cells(self) -> CellState:
        """The present state of the deck's cells."""
        return self.grid.spread(state_of(self.newton.unknowns), self._start.cells)

    def strayed(self) -> float:
        """The oil and gas gained in or beside merged cells, as a share of all."""
        unknowns = self.newton.unknowns
        volumes = unknowns.amounts[:, 0] * (1 - unknowns.state[:, 2])
        gained = dot(volumes - self._first_oil, self.grid.near_merged)
        return gained / max(float(volumes.sum()), 1e-300)

    def saved(self) -> SavedState:
        cells = self.cells()
        accounts = self.grid.spread_amounts(self._account, cells)
        influx = self.newton.influx.given if self.newton.influx else None
        return replace(
            self._start,
            influx=influx,
            day=self.day,
            cells=cells,
            accounts=accounts,
            wells=self.control.memory,
            next_step=self._size.proposed,
            rates=self.control.wells.rates.copy(),
        )

    def steps(self, stops: Iterable[float], cancel: Event) -> Iterator[Step]:
        stops = sorted(stops)
        for period in self._schedule.after(self.day):
            last = period.end
            self._begin(period)
            failures = self.failures
            for until in [*(stop for stop in stops if stop < last - SAME_DAY), last]:
                while self.day < until - SAME_DAY:
                    if cancel.is_set():
                        raise CancelledError
                    size = self._next_size(until)
                    if step := self._step(size, period):
                        yield step
                    elif (
                        size < _SHORTEST_STEP * self._size.longest
                        or self.failures > failures + _MOST_FAILURES
                    ):
                        raise SimulationError(self._failure())
                    elif self.failures > failures + _FEW_FAILURES:
                        self.control.limits.holds_mixtures = True

    def _next_size(self, stop: float) -> float:
        stop = min(stop, self.control.deciding_day)
        if self._swings:
            stop, self._last_size = min(stop, self._schedule.flow_steps.end_after(self.day)), np.inf
        return self._size.until(stop - self.day)

    def _failure(self) -> str:
        unknowns, cause = self.newton.unknowns, "Check the wells' limits, or use Flow."
        factors = unknowns.properties[:, layout.VOLUME_FACTORS, 1:]
        if (beyond := (self.newton.volumes[1:] / factors < 1e-3).any(axis=1)).any():
            cause = (
                f"At a pressure of {unknowns.state[beyond, 1][0]:.4g}, the PVT tables extend to a"
                " density of zero. Extend them, or give the wells a BHP limit."
            )
        return f"The built-in engine did not converge on day {self.day:g}. {cause}"

    def _begin(self, period: Period) -> None:
        before = self.control.wells.rates.copy()
        self.control.begin(period, self.newton.unknowns, self.day)
        self._restart(before)
        self._keep_step_with_flow()

    def _keep_step_with_flow(self) -> None:
        """Where a well's fate or its oil hangs on the length of the next step."""
        if self._swings:
            self._size.take_longest()
        else:
            self._size.take_whole(self.control.deciding_day - self.day)

    def _restart(self, before: Floats) -> None:
        self._size.restart(before, self.control.wells.rates)
        self._last_size = np.inf

    def _step(self, size: float, period: Period) -> Step | None:
        newton, unknowns, wells = self.newton, self.newton.unknowns, self.control.wells
        # A step cut short for a stop says too little of the next.
        ratio = size / self._last_size if size < 2.4 * self._last_size else 0.0
        memory, days = ratio**2 / (1 + 2 * ratio), size * (1 + ratio) / (1 + 2 * ratio)
        state, records, iterations = unknowns.state.copy(), wells.records.copy(), newton.iterations
        self._limit_solution(period, size)
        if newton.influx:
            newton.influx.begin_step(unknowns.properties, self.day + size, memory, days)
        if ratio:
            newton.move(self._trend * ratio if ratio < 1 else self._trend)
        before, debt, forgotten = self._before, self._debt, self._fronts.begin_step(size, days)
        open_step(self._account, self._gained, forgotten, memory, before, debt)
        if newton.influx:
            drained = newton.influx.cells, 1 + layout.WATER
            before[drained], debt[drained] = before[drained] + debt[drained], 0.0
        flows = (wells.records["sign"] != 0) & (wells.records["stopped"] == 0)
        least_flow = self._least_flow if flows.any() else newton.usual_flow
        limits = self.control.limits
        solved = newton.solve(before, days, least_flow, lambda n: limits.follow(unknowns, n))
        if not solved or self.control.is_late(unknowns, self.day + size, self._size.tolerance):
            unknowns.state[:], wells.records[:] = state, records
            newton.evaluate()
            if not solved:
                self._size.failed(size)
                self.failures += 1
            return None
        if ratio and (wells.records["idle"] > records["idle"]).any():
            # The last step's flow, carried on, may have drained the cells past the well's limit.
            unknowns.state[:], wells.records[:], self._last_size = state, records, np.inf
            newton.evaluate()
            return self._step(size, period)
        close_step(self._account, self._gained, newton.amounts, debt)
        if self._accuracy.limits_fronts:
            self._fronts.end_step(newton, self._gained, size)
        self._moved = memory * self._moved + days * newton.rates
        if newton.influx:
            newton.influx.end_step()
        find_trend(unknowns.state, state, self._trend)
        self.day, self._last_size = self.day + size, size
        self._size.taken(self.day, size, newton.rates, newton.iterations - iterations)
        self._least_flow = max(self._least_flow, 0.02 * newton.flow)
        step, rates = self._record(), wells.rates.copy()
        if self._accuracy.follows_swings:
            self._swings.follow(np.maximum(newton.rates[:, 1 + layout.OIL], 0.0))
        if self.control.end_step(unknowns, self.day, self._size.tolerance, not self._swings):
            self._restart(rates)
        self._keep_step_with_flow()
        return step

    def _limit_solution(self, period: Period, size: float) -> None:
        """DRSDT and DRVDT: how far Rs and Rv may rise in this step."""
        state, most = state_of(self.newton.unknowns), self.newton.unknowns.most_dissolved
        limits = period.solution_limits
        if np.isfinite(limits.rs_rate) or np.isfinite(most[0, 0]):
            most[:, 0] = state.rs + limits.rs_rate * size
            most[(state.gas <= 1e-7) & limits.only_free_gas, 0] = np.inf
        if np.isfinite(limits.rv_rate) or np.isfinite(most[0, 1]):
            most[:, 1] = state.rv + limits.rv_rate * size

    def _record(self) -> Step:
        wells, efficiency = self.control.wells, self.control.limits.efficiency
        return Step(
            day=self.day,
            pressure=mean_pressure(self.newton.unknowns),
            in_place=np.einsum("cl->l", self._account)[1:],
            rates=self.newton.rates[:, 1:] / efficiency[:, None],
            efficiency=efficiency,
            moved=self._moved[:, 1:],
            sign=wells.records["sign"].astype(float),
            bhp=wells.records["bhp"] * (wells.records["sign"] != 0),
            thp=self.control.limits.tubing_head_pressures(),
            influx=float(self.newton.influx.given.sum()) if self.newton.influx else 0.0,
        )
