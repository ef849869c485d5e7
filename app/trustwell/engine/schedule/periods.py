"""The schedule as periods in which the wells do not change."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import compress
from math import inf

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.deck.timeline import SAME_DAY, step_ends
from trustwell.engine.keywords import Omissions
from trustwell.engine.schedule.flow_steps import FlowSteps
from trustwell.engine.schedule.scheduled_field import ScheduledField, Setting
from trustwell.engine.schedule.settings import Group, WellSetting
from trustwell.errors import InputError
from trustwell.reservoir.model import Reservoir


@dataclass(frozen=True)
class SolutionLimits:
    """By how much Rs and Rv may rise in a day."""

    rs_rate: float = inf
    only_free_gas: bool = False
    rv_rate: float = inf


@dataclass(frozen=True, eq=False)
class Period:
    """`wells` and `reopened` have an entry for each well, `factors` one for each connection."""

    end: float
    wells: tuple[WellSetting, ...]
    factors: Floats
    """Times the well's efficiency."""
    reopened: Bools
    solution_limits: SolutionLimits = field(default_factory=SolutionLimits)
    groups: Mapping[str, Group] = field(default_factory=dict)
    """Empty unless one of them has a limit."""

    def repeats(self, other: "Period") -> bool:
        same = (self.wells, self.solution_limits) == (other.wells, other.solution_limits)
        return same and self.groups == other.groups and np.array_equal(self.factors, other.factors)


@dataclass(frozen=True, eq=False)
class Schedule:
    """`cells` lists, well after well from `starts`, each active cell that is ever connected."""

    names: tuple[str, ...]
    starts: Ints
    cells: Ints
    periods: tuple[Period, ...]
    flow_steps: FlowSteps = field(default_factory=FlowSteps)

    @property
    def is_plain(self) -> bool:
        """Whether it holds only what the oil–water solver can follow."""
        return all(not p.groups and all(well.is_plain for well in p.wells) for p in self.periods)

    @property
    def with_tubing(self) -> set[str]:
        """The wells that ever flow with a VFP table."""
        pairs = (pair for p in self.periods for pair in zip(self.names, p.wells, strict=True))
        return {name for name, well in pairs if well.tubing}

    def repeats(self, other: "Schedule") -> bool:
        return (
            (self.names, len(self.periods)) == (other.names, len(other.periods))
            and self.flow_steps == other.flow_steps
            and np.array_equal(self.starts, other.starts)
            and np.array_equal(self.cells, other.cells)
            and all(
                ours.repeats(theirs)
                and ours.end == theirs.end
                and np.array_equal(ours.reopened, theirs.reopened)
                for ours, theirs in zip(self.periods, other.periods, strict=True)
            )
        )

    def before(self, names: Collection[str], day: float | None = None) -> "Schedule | None":
        """Until that day, or else until one of these wells opens; None if no well flows by then.

        Those of the wells that have not opened are left out.
        """
        named = np.array([name in names for name in self.names], bool)
        is_open = np.array(
            [[well.sign != 0 for well in period.wells] for period in self.periods], bool
        )
        starts = np.array([0.0, *(period.end for period in self.periods)])
        if day is None:
            day = float(starts[is_open[:, named].any(axis=1).argmax()])
        count = int((starts < day - SAME_DAY).sum())
        if day > starts[-1] - SAME_DAY or not is_open[:count].any():
            return None
        kept, sizes = ~named | is_open[:count].any(axis=0), np.diff(self.starts)
        connections, flags = np.repeat(kept, sizes), kept.tolist()
        periods = tuple(
            replace(
                period,
                end=min(period.end, day),
                wells=tuple(compress(period.wells, flags)),
                factors=period.factors[connections],
                reopened=period.reopened[kept],
            )
            for period in self.periods[:count]
        )
        names, cells = tuple(compress(self.names, flags)), self.cells[connections]
        return Schedule(
            names, np.cumsum([0, *sizes[kept]]), cells, periods, self.flow_steps.until(day)
        )

    def after(self, day: float) -> Iterator[Period]:
        """The periods that are left. One that has begun does not open its wells again."""
        for start, period in zip([0.0, *(p.end for p in self.periods)], self.periods, strict=False):
            if period.end > day + SAME_DAY:
                has_begun = start < day - SAME_DAY
                yield replace(period, reopened=period.reopened & False) if has_begun else period


@dataclass
class _Draft:
    end: float
    settings: dict[str, Setting | None]
    reopened: set[str]
    solution_limits: SolutionLimits = field(default_factory=SolutionLimits)
    groups: dict[str, Group] = field(default_factory=dict)


def read_schedule(
    deck: Deck,
    reservoir: Reservoir,
    longest_step: Callable[[float], float | None] = lambda day: None,
    omissions: Omissions | None = None,
) -> Schedule:
    """`longest_step` is the bound that Flow would have on a day; it only enters `flow_steps`."""
    scheduled = ScheduledField(deck, reservoir, omissions or Omissions())
    drafts, solution = [_Draft(0.0, {}, set())], SolutionLimits()
    ends: list[float] = []
    for keyword, days in step_ends(deck):
        if not scheduled.follows(keyword):
            continue
        if keyword.name in ("DRSDT", "DRVDT"):
            solution = _with_rate(solution, keyword.record)
        last = drafts[-1]
        ends += days
        if days and days[-1] > last.end + SAME_DAY:
            changes, reopened = scheduled.start_step()
            settings, groups = last.settings | changes, scheduled.tree.if_limited
            if (
                len(drafts) > 1
                and (settings, solution, groups)
                == (last.settings, last.solution_limits, last.groups)
                and not reopened
            ):
                last.end = days[-1]
            else:
                drafts.append(_Draft(days[-1], settings, reopened, solution, groups))
    if len(drafts) == 1:
        raise InputError("the schedule has no time step", deck.path)
    wells = scheduled.wells
    paths = {name: [completion.cell for completion in well.path] for name, well in wells.items()}
    return Schedule(
        names=tuple(wells),
        starts=np.cumsum([0, *map(len, paths.values())]),
        cells=np.array([cell for path in paths.values() for cell in path], np.int64),
        periods=tuple(_period(draft, paths) for draft in drafts[1:]),
        flow_steps=FlowSteps(tuple(ends), tuple(map(longest_step, [0.0, *ends[:-1]]))),
    )


def _with_rate(limits: SolutionLimits, record: Record) -> SolutionLimits:
    rate = record.number(1, inf)
    if record.keyword == "DRVDT":
        return replace(limits, rv_rate=rate)
    return replace(limits, rs_rate=rate, only_free_gas=record.word(2, "ALL") == "FREE")


def _period(draft: _Draft, paths: dict[str, list[int]]) -> Period:
    wells, factors = [], []
    for name, path in paths.items():
        setting, by_cell = draft.settings.get(name) or (WellSetting(), {})
        wells.append(setting)
        factors += [by_cell.get(cell, 0.0) for cell in path]
    return Period(
        draft.end,
        tuple(wells),
        np.array(factors, float),
        np.array([name in draft.reopened for name in paths], bool),
        draft.solution_limits,
        draft.groups,
    )
