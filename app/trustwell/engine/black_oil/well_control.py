"""The wells through time: their limits in each period, and the wells and completions that close."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.engine.black_oil import layout
from trustwell.engine.black_oil.discretization import Discretization
from trustwell.engine.black_oil.economic_limits import rate_excess, ratio_excess, worked_over
from trustwell.engine.black_oil.well_limits import WellLimits
from trustwell.engine.black_oil.wellbore import solve_wells
from trustwell.engine.black_oil.wellbore_head import set_heads
from trustwell.engine.history import widened
from trustwell.engine.revivals import Revivals
from trustwell.engine.schedule.periods import Period, Schedule
from trustwell.engine.schedule.settings import Economics

_CLEARLY_PAST = 0.01
"""A well closes once the reservoir is this share past its limit on pressure."""
_JUST_PAST = 1e-4
"""The same for a limit that was out of reach from the day on which it was set."""
_RATE, _RATIO, _TUBING = range(3)
"""The causes of closing whose day is searched for."""


@dataclass
class WellMemory:
    """What has happened to the wells that the schedule does not say, until it opens them again."""

    closed: Bools
    revivals: Revivals
    completions: dict[int, set[int]] = field(default_factory=dict)
    """By well, the numbers of those that workovers have closed."""
    warnings: dict[int, str] = field(default_factory=dict)

    def widened(self, names: Sequence[str], took_part: Bools) -> "WellMemory":
        """For these wells, of which it has known those that `took_part`."""
        places = np.flatnonzero(took_part).tolist()
        return WellMemory(
            widened(self.closed, took_part),
            self.revivals.widened(names, took_part),
            {places[well]: numbers for well, numbers in self.completions.items()},
            {places[well]: text for well, text in self.warnings.items()},
        )


class WellControl:
    def __init__(self, grid: Discretization, schedule: Schedule, memory: WellMemory | None) -> None:
        count, cells = len(schedule.names), schedule.cells
        self.wells = layout.Wells(
            records=np.zeros(count, layout.WELL),
            limits=np.zeros((count, layout.LIMIT_ROWS, 4)),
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
        self._model, self._cells, self._names = grid.model, cells, schedule.names
        self.memory = deepcopy(memory) or WellMemory(
            np.zeros(count, bool), Revivals(schedule.names)
        )

    @property
    def warnings(self) -> list[str]:
        return [*self.memory.revivals.warnings.values(), *self.memory.warnings.values()]

    @property
    def deciding_day(self) -> float:
        """Flow gives the reservoir one of its steps in which to recover from a change."""
        return self._first_step_end if self._waiting.any() else np.inf

    def begin(self, period: Period, unknowns: layout.Unknowns, day: float) -> None:
        self._period, memory = period, self.memory
        self.limits = WellLimits(self._model, self.wells, period)
        self._economics = {n: w.economics for n, w in enumerate(period.wells) if w.economics}
        self._may_close = bool(self._economics) or any("THP" in w.limits for w in period.wells)
        memory.closed &= ~period.reopened
        memory.revivals.dry &= ~period.reopened
        memory.completions = {n: c for n, c in memory.completions.items() if not period.reopened[n]}
        self._balance(unknowns)
        self._first_step_end, self._waiting = day + period.first_step, self._past() > _JUST_PAST
        self.wells.records["idle"] = self._waiting
        solve_wells(unknowns, self.wells)

    def _balance(self, unknowns: layout.Unknowns) -> None:
        """Close what is remembered as closed, and find rates, heads and limits that agree."""
        wells = self.wells
        for number, closed in self.memory.completions.items():
            factors = wells.connections["factor"][self._span(number)]
            factors[np.isin(self._completion_numbers(number), list(closed))] = 0.0
            wells.records["sign"][number] *= factors.any()
        for number in np.flatnonzero(self.memory.closed).tolist():
            well = self._period.wells[number]
            wells.records["stopped"][number] = True
            wells.records["sign"][number] *= well.crossflow and not well.shuts
        for _ in range(2):
            self.limits.follow(unknowns, 0)
            solve_wells(unknowns, wells)
            set_heads(self._model, unknowns, wells)
        self.limits.follow(unknowns, 0)
        solve_wells(unknowns, wells)
        self._last_excess = self._excess(unknowns)

    def _span(self, number: int) -> slice:
        return slice(self.wells.records["start"][number], self.wells.records["end"][number])

    def _completion_numbers(self, number: int) -> Ints:
        known = self._period.wells[number].completions
        return np.array([known.get(cell, 0) for cell in self._cells[self._span(number)].tolist()])

    def _past(self) -> Floats:
        """By what share each open well is past the reach of its limits on pressure."""
        records = self.wells.records
        is_open = (records["sign"] != 0) & (records["stopped"] == 0)
        return np.asarray(np.maximum(records["reversal"], self.limits.shortfall) * is_open)

    def _excess(self, unknowns: layout.Unknowns) -> Floats:
        """(wells, 3): over 0 for each cause that closes a well or a completion."""
        wells, excess = self.wells, np.full((len(self.wells.records), 3), -1.0)
        if not self._may_close:
            return excess
        excess[
            (self.limits.shortfall >= 1) & (wells.records["mode"] != layout.STOPPED), _TUBING
        ] = 1
        rates = potentials = wells.rates[:, 1:] / self.limits.efficiency[:, None]
        if any(economics.on_potentials for economics in self._economics.values()):
            potentials = self.limits.potentials(unknowns)
        for n, economics in self._economics.items():
            # A well that its group has stopped is not judged.
            if wells.records["stopped"][n] or wells.limits[n, layout.GROUP, 0] == 0:
                continue
            if wells.records["sign"][n]:
                judged = potentials[n] if economics.on_potentials else rates[n]
                excess[n, _RATE] = rate_excess(economics, judged)
            if wells.records["mode"][n] != layout.STOPPED:
                excess[n, _RATIO] = ratio_excess(economics, rates[n])
        return excess

    def overshoot(self, unknowns: layout.Unknowns) -> float:
        """The share of the step just solved that lies after the first well should have closed."""
        if not self._may_close:
            return 0.0
        before, after = np.minimum(self._last_excess, 0.0), self._excess(unknowns).clip(None, 1.0)
        past = after > 0
        return float((after[past] / (after - before)[past]).max(initial=0.0))

    def end_step(self, unknowns: layout.Unknowns, day: float) -> bool:
        """Whether a well or a completion has closed."""
        wells, memory, past = self.wells, self.memory, self._past()
        records = wells.records
        sizes = abs(wells.rates[:, 1:].sum(axis=1))
        at_limit = (abs(records["bhp"] / np.maximum(records["bhp_limit"], 1e-9) - 1) < 1e-3) | (
            past > 0
        )
        memory.revivals.note(np.array([day]), sizes[None], at_limit[None])
        self._waiting &= past > _JUST_PAST
        is_due = day >= self._first_step_end - 0.01 * self._period.first_step
        failed = np.where(self._waiting, is_due, past > _CLEARLY_PAST)
        self._last_excess = excess = self._excess(unknowns)
        failed |= excess[:, _RATE] > 0
        offending = np.flatnonzero((excess[:, _RATIO] > 0) & ~failed).tolist()
        for number in offending:
            failed[number] = self._work_over(number, self._economics[number])
        for number in np.flatnonzero(failed & (excess[:, _TUBING] > 0)).tolist():
            memory.warnings.setdefault(
                number,
                f"{self._names[number]} can no longer lift its fluid to its THP limit by day"
                f" {day:.0f}, and is closed. That day depends on the time steps; verify with Flow.",
            )
        self.limits.keep_mixtures()
        memory.closed |= failed
        self._waiting &= ~failed
        records["idle"] = past > 0
        if offending or failed.any():
            self._balance(unknowns)
            return True
        set_heads(self._model, unknowns, wells)
        return False

    def _work_over(self, number: int, economics: Economics) -> bool:
        """Whether the whole well is to close."""
        if economics.workover == "WELL":
            return True
        wells, span = self.wells, self._span(number)
        is_open = wells.connections["factor"][span] > 0
        numbers, inflow = self._completion_numbers(number)[is_open], wells.inflow[span][is_open, 1:]
        closed = worked_over(economics, wells.rates[number, 1:], numbers, inflow)
        self.memory.completions.setdefault(number, set()).update(closed)
        return False
