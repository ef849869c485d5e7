"""The wells through time: their limits in each period, and the wells and completions that close.

Like Flow, it judges a well where one of Flow's time steps would end. Only a ratio that rises past
its limit acts at once, so that what a well gives changes smoothly from one candidate to the next.
"""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.deck.timeline import SAME_DAY
from trustwell.engine.black_oil import layout
from trustwell.engine.black_oil.discretization import Discretization
from trustwell.engine.black_oil.economic_limits import rate_excess, ratio_excess, worked_over
from trustwell.engine.black_oil.well_limits import WellLimits
from trustwell.engine.black_oil.wellbore import solve_wells
from trustwell.engine.black_oil.wellbore_head import set_heads
from trustwell.engine.closed_wells import ClosedWells, Closing, past_limit
from trustwell.engine.history import widened
from trustwell.engine.schedule.periods import Period, Schedule
from trustwell.engine.schedule.settings import Economics

_PAST = 1e-4
"""A well closes once the reservoir is this share past its limit on pressure."""
_LEAST_SHARE = 0.25
"""Of a change in head, what an alternating one takes."""
_RIPPLE = 0.2
"""A head that alternates by more than this share of itself changes the oil, as it does in Flow."""
_RATE, _RATIO, _TUBING = range(3)
"""The causes of closing whose day is searched for."""


@dataclass
class WellMemory:
    """What has happened to the wells that the schedule does not say, until it opens them again."""

    closed: Bools
    named: ClosedWells
    completions: dict[int, set[int]] = field(default_factory=dict)
    """By well, the numbers of those that workovers have closed."""

    def widened(self, names: Sequence[str], took_part: Bools) -> "WellMemory":
        """For these wells, of which it has known those that `took_part`."""
        places = np.flatnonzero(took_part).tolist()
        return WellMemory(
            widened(self.closed, took_part),
            self.named.widened(names, took_part),
            {places[well]: numbers for well, numbers in self.completions.items()},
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
        self._model, self._cells, self._flow_steps = grid.model, cells, schedule.flow_steps
        self.memory = deepcopy(memory) or WellMemory(
            np.zeros(count, bool), ClosedWells(schedule.names)
        )
        self._period = schedule.periods[0]
        self.deciding_day = np.inf
        """On which a step should end, as a well may have to close."""
        self._workover_day = 0.0
        """On which Flow judges the last workover, by the mean rates of its one step since."""

    def begin(self, period: Period, unknowns: layout.Unknowns, day: float) -> None:
        # A limit of 0 that has stopped a well does so until the well gets other limits.
        held = self.wells.records["stopped"] & ~self.memory.closed & ~period.reopened
        pairs = enumerate(zip(self._period.wells, period.wells, strict=True))
        stopped = [
            n for n, (old, new) in pairs if held[n] and old.limits == new.limits and not old.stopped
        ]
        self._period, self._day, memory = period, day, self.memory
        self.limits = WellLimits(self._model, self.wells, period)
        self.wells.records["stopped"][stopped] = True
        self._economics = {n: w.economics for n, w in enumerate(period.wells) if w.economics}
        self._may_close = bool(self._economics) or any("THP" in w.limits for w in period.wells)
        reopened = period.reopened & memory.closed
        memory.completions = {n: c for n, c in memory.completions.items() if not reopened[n]}
        memory.closed &= ~reopened
        memory.closed |= memory.named.died_away(period.reopened, memory.named.sinking)
        self._balance(unknowns)
        self.wells.records["idle"] = is_past = self._past() > _PAST
        solve_wells(unknowns, self.wells)
        self._plan(is_past)

    def _plan(self, is_past: Bools) -> None:
        is_pending = is_past.any() or (self._last_excess > 0).any()
        is_pending |= self._day < self._workover_day - SAME_DAY
        self.deciding_day = self._flow_steps.end_after(self._day) if is_pending else np.inf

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
        self._head_change, self._head_share = np.zeros(len(self._cells)), np.ones(len(self._cells))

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
            if self.memory.closed[n] or not wells.records["sign"][n]:
                continue
            # A rate of 0 is below the least, unless the well's group has set it.
            is_held = wells.limits[n, layout.GROUP, 0] == 0
            if not (wells.records["stopped"][n] if economics.on_potentials else is_held):
                judged = potentials[n] if economics.on_potentials else rates[n]
                excess[n, _RATE] = rate_excess(economics, judged)
            if wells.records["mode"][n] != layout.STOPPED:
                excess[n, _RATIO] = ratio_excess(economics, rates[n])
        return excess

    def is_late(self, unknowns: layout.Unknowns, day: float, tolerance: float) -> bool:
        """Whether the step just solved, up to this day, must end sooner to close a well in time."""
        if not self._may_close:
            return False
        before, after = np.minimum(self._last_excess, 0.0), self._excess(unknowns).clip(None, 1.0)
        if not (past := after > 0).any():
            return False
        overshoot = float((after[past] / (after - before)[past]).max()) * (day - self._day)
        due = self._flow_steps.end_after(day - overshoot)
        if (past & (self._last_excess <= 0))[:, _RATIO].any():
            due = min(due, day - overshoot + tolerance / 3)
        if day <= due + tolerance:
            return False
        self.deciding_day = due
        return True

    def end_step(
        self, unknowns: layout.Unknowns, day: float, tolerance: float, damps: bool
    ) -> bool:
        """Whether a well or a completion has closed. `tolerance` is in days."""
        wells, past, records = self.wells, self._past(), self.wells.records
        sizes = abs(wells.rates[:, 1:].sum(axis=1))
        was_within = self._last_excess[:, _RATIO] <= 0
        self._last_excess, is_past = self._excess(unknowns), past > _PAST
        crossed = was_within & (self._last_excess[:, _RATIO] > 0)
        self.memory.named.follow(sizes[None], past_limit(records, records["bhp"])[None])
        has_closed = False
        if is_past.any() or (self._last_excess > 0).any():
            due = self._flow_steps.end_after(max(day - tolerance - SAME_DAY, self._day))
            has_closed = self._close(crossed | (due <= day + tolerance), is_past, day)
        self.limits.keep_mixtures()
        records["idle"], self._day = past > 0, day
        if has_closed:
            self._balance(unknowns)
        elif damps:
            self._follow_heads(unknowns)
        else:
            set_heads(self._model, unknowns, wells)
        self._plan(self._past() > _PAST if has_closed else is_past)
        return has_closed

    def _follow_heads(self, unknowns: layout.Unknowns) -> None:
        """A head lags its inflow by a step. Where the two then alternate, it moves by less."""
        heads = self.wells.connections["head"]
        before = heads.copy()
        set_heads(self._model, unknowns, self.wells)
        change = heads - before
        turns = (change * self._head_change < 0) & (abs(change) < _RIPPLE * abs(before))
        self._head_share = np.clip(self._head_share * np.where(turns, 0.5, 1.5), _LEAST_SHARE, 1.0)
        heads[:], self._head_change = before + self._head_share * change, change

    def _close(self, judged: Bools, is_past: Bools, day: float) -> bool:
        """Whether anything changes."""
        memory, (low, high, _) = self.memory, (self._last_excess > 0).T & judged
        is_past = is_past & judged
        own_limits = [well.limits.get("BHP", 0.0) for well in self._period.wells]
        loaded = (self.limits.shortfall > 0) | (self.wells.records["bhp_limit"] != own_limits)
        high = high & ~(low | is_past)
        worked = np.zeros_like(high)
        for number in np.flatnonzero(high).tolist():
            worked[number] = not self._work_over(number, self._economics[number])
        memory.closed |= is_past | low | (high & ~worked)
        if worked.any():
            self._workover_day = self._flow_steps.end_after(day)
        memory.named.name(is_past & loaded, Closing.TUBING)
        memory.named.name(is_past & ~loaded, Closing.DRAWDOWN)
        memory.named.name(low & ~is_past, Closing.RATE)
        memory.named.name(high & ~worked, Closing.RATIO)
        memory.named.name(worked, Closing.WORKOVER)
        return bool((is_past | low | high).any())

    def _work_over(self, number: int, economics: Economics) -> bool:
        """Whether the whole well is to close."""
        if economics.workover == "WELL":
            return True
        wells, span = self.wells, self._span(number)
        is_open = wells.connections["factor"][span] > 0
        numbers, inflow = self._completion_numbers(number)[is_open], wells.inflow[span][is_open, 1:]
        closed = worked_over(economics, wells.rates[number, 1:], numbers, inflow)
        self.memory.completions.setdefault(number, set()).update(closed)
        return closed >= set(numbers.tolist())
