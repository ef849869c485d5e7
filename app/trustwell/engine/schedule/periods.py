"""The schedule as periods in which the wells do not change."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import ceil, inf

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.deck.timeline import SAME_DAY, step_ends
from trustwell.deck.wells import Roster
from trustwell.engine.keywords import declined
from trustwell.engine.schedule.controls import ScheduledWell
from trustwell.errors import InputError
from trustwell.reservoir.model import Reservoir

_EFFECTS = {
    "WELSPECS": ScheduledWell.welspecs,
    "COMPORD": ScheduledWell.compord,
    "COMPDAT": ScheduledWell.compdat,
    "WCONPROD": ScheduledWell.wconprod,
    "WCONINJE": ScheduledWell.wconinje,
    "WCONHIST": ScheduledWell.wconhist,
    "WCONINJH": ScheduledWell.wconinjh,
    "WELTARG": ScheduledWell.weltarg,
    "WELOPEN": ScheduledWell.welopen,
    "WPIMULT": ScheduledWell.wpimult,
    "WEFAC": ScheduledWell.wefac,
}
_REOPENING = ("WCONPROD", "WCONINJE", "WCONHIST", "WCONINJH", "WELOPEN")
"""After these a well that was closed because it could not flow is tried again."""


@dataclass(frozen=True)
class WellSetting:
    """How a well is run during a period. The default is a shut well."""

    sign: int = 0
    """1 for a producer, −1 for an injector."""
    limits: Mapping[str, float] = field(default_factory=dict)
    """By control mode, while the well is up. An injector's rate is its WRAT or GRAT."""
    depth: float = 0.0
    efficiency: float = 1.0
    stopped: bool = False
    crossflow: bool = False
    shuts: bool = True
    injects: str = "WATER"
    observed: tuple[float, float, float] | None = None


@dataclass(frozen=True)
class SolutionLimits:
    """By how much Rs and Rv may rise in a day."""

    rs_rate: float = inf
    only_free_gas: bool = False
    rv_rate: float = inf


_Setting = tuple[WellSetting, dict[int, float]]
"""With the connection factor in each cell."""


@dataclass(frozen=True, eq=False)
class Period:
    """`wells` and `reopened` have an entry for each well, `factors` one for each connection."""

    end: float
    wells: tuple[WellSetting, ...]
    factors: Floats
    """Times the well's efficiency."""
    reopened: Bools
    first_step: float = 1.0
    """The days of Flow's first time step, by whose end a well must have drawdown to stay open."""
    solution_limits: SolutionLimits = field(default_factory=SolutionLimits)

    def repeats(self, other: "Period") -> bool:
        same = (self.wells, self.solution_limits) == (other.wells, other.solution_limits)
        return same and np.array_equal(self.factors, other.factors)


@dataclass(frozen=True, eq=False)
class Schedule:
    """`cells` lists, well after well from `starts`, each active cell that is ever connected."""

    names: tuple[str, ...]
    starts: Ints
    cells: Ints
    periods: tuple[Period, ...]

    @property
    def is_plain(self) -> bool:
        """Whether it holds only what the oil–water solver can follow."""
        wells = (well for period in self.periods for well in period.wells)
        return not any(well.observed and "RESV" in well.limits for well in wells)

    def repeats(self, other: "Schedule") -> bool:
        return (
            (self.names, len(self.periods)) == (other.names, len(other.periods))
            and np.array_equal(self.starts, other.starts)
            and np.array_equal(self.cells, other.cells)
            and all(
                ours.repeats(theirs)
                and ours.end == theirs.end
                and np.array_equal(ours.reopened, theirs.reopened)
                for ours, theirs in zip(self.periods, other.periods, strict=True)
            )
        )

    def before(self, names: Collection[str]) -> "Schedule | None":
        """The periods until one of these wells opens, without their cells; if any well flows."""
        named = np.array([name in names for name in self.names], bool)
        is_open = np.array(
            [[well.sign != 0 for well in period.wells] for period in self.periods], bool
        )
        count = int(is_open[:, named].any(axis=1).argmax())
        if not is_open[:count].any():
            return None
        sizes = np.diff(self.starts)
        kept = np.repeat(~named, sizes)
        periods = tuple(replace(p, factors=p.factors[kept]) for p in self.periods[:count])
        return Schedule(self.names, np.cumsum([0, *sizes * ~named]), self.cells[kept], periods)


@dataclass
class _Draft:
    end: float
    settings: dict[str, _Setting | None]
    reopened: set[str]
    first_step: float = 0.0
    solution_limits: SolutionLimits = field(default_factory=SolutionLimits)


def read_schedule(deck: Deck, reservoir: Reservoir, max_step_days: float | None = None) -> Schedule:
    """`max_step_days` is the bound that Flow would be given; it only enters `first_step`."""
    wells: dict[str, ScheduledWell] = {}
    drafts = [_Draft(0.0, {}, set())]
    roster, changed, reopened = Roster(deck), set[str](), set[str]()
    solution, history_mode = SolutionLimits(), ""
    for keyword, days in step_ends(deck):
        roster.follow(keyword)
        if keyword.name in ("DRSDT", "DRVDT"):
            solution = _with_rate(solution, keyword.record)
        elif keyword.name == "WHISTCTL":
            history_mode = _history_mode(keyword.record)
        for record in keyword.records if keyword.name in _EFFECTS else ():
            for name in _named_by(record, roster):
                if name not in wells:
                    wells[name] = ScheduledWell(reservoir)
                wells[name].history_mode = history_mode
                _EFFECTS[keyword.name](wells[name], record)
                changed.add(name)
                if keyword.name in _REOPENING:
                    reopened.add(name)
        if days and days[-1] > drafts[-1].end + SAME_DAY:
            settings = dict(drafts[-1].settings)
            for name in changed:
                wells[name].start_step()
                settings[name] = _setting(wells[name])
            if (
                len(drafts) > 1
                and (settings, solution) == (drafts[-1].settings, drafts[-1].solution_limits)
                and not reopened
            ):
                drafts[-1].end = days[-1]
            else:
                first_step = _first_step(drafts[-1].end, days, max_step_days)
                drafts.append(_Draft(days[-1], settings, reopened, first_step, solution))
            changed, reopened = set(), set()
    if len(drafts) == 1:
        raise InputError("the schedule has no time step", deck.path)
    paths = {name: [completion.cell for completion in well.path] for name, well in wells.items()}
    return Schedule(
        names=tuple(wells),
        starts=np.cumsum([0, *map(len, paths.values())]),
        cells=np.array([cell for path in paths.values() for cell in path], np.int64),
        periods=tuple(_period(draft, paths) for draft in drafts[1:]),
    )


def _first_step(start: float, ends: Sequence[float], longest: float | None) -> float:
    """Flow starts with a day, at most triples its steps, and ends one on each report day."""
    report_step = next(end for end in ends if end > start + SAME_DAY) - start
    parts = max(ceil(report_step / longest - SAME_DAY), 1) if longest else 1
    return min(report_step / parts, 1 + 2 * start, 365.0)


def _named_by(record: Record, roster: Roster) -> list[str]:
    pattern = record.text(1, "")
    names = roster.covered_by(pattern)
    if not names and not {"*", "?"} & set(pattern):
        raise record.error(f"no WELSPECS has named the well {pattern}")
    if not names:
        raise declined(record, f"the pattern {pattern}, which matches no well")
    return names


def _with_rate(limits: SolutionLimits, record: Record) -> SolutionLimits:
    rate = record.number(1, inf)
    if record.keyword == "DRVDT":
        return replace(limits, rv_rate=rate)
    return replace(limits, rs_rate=rate, only_free_gas=record.word(2, "ALL") == "FREE")


def _history_mode(record: Record) -> str:
    mode = record.word(1, "NONE")
    if mode not in ("NONE", "ORAT", "WRAT", "GRAT", "LRAT", "RESV", "BHP"):
        raise declined(record, f"the mode {mode}")
    if record.word(2, "NO") != "NO":
        raise declined(record, "a run that ends at a BHP limit")
    return "" if mode == "NONE" else mode


def _setting(well: ScheduledWell) -> _Setting | None:
    completions, share = well.completions.values(), well.efficiency
    factors = {c.cell: c.factor * share for c in completions if c.is_open and c.factor > 0}
    # A limit of 0 on water or gas alone leaves a producer whatever it can give without them.
    stopping = ("ORAT", "LRAT", "RESV") if well.sign > 0 and not well.observed else well.limits
    stopped = well.status == "STOP" or any(well.limits.get(name) == 0 for name in stopping)
    if well.status == "SHUT" or not factors or (stopped and not well.crossflow):
        return None
    assert well.depth is not None
    flags = stopped, well.crossflow, well.shuts, well.injects, well.observed
    return WellSetting(well.sign, dict(well.limits), well.depth, share, *flags), factors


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
        draft.first_step,
        draft.solution_limits,
    )
