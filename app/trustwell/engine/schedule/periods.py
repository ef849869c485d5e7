"""The schedule as periods in which the wells do not change."""

from collections.abc import Sequence
from dataclasses import dataclass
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
    "WELTARG": ScheduledWell.weltarg,
    "WELOPEN": ScheduledWell.welopen,
    "WPIMULT": ScheduledWell.wpimult,
    "WEFAC": ScheduledWell.wefac,
}
_REOPENING = ("WCONPROD", "WCONINJE", "WELOPEN")
"""After these a well that was closed because it could not flow is tried again."""
_RATES = ("ORAT", "WRAT", "LRAT", "RESV")
SETTINGS = (
    *("oil_limit", "water_limit", "liquid_limit", "reservoir_limit", "bhp_limit"),
    *("depth", "efficiency", "sign", "stopped", "crossflow", "shuts"),
)
"""The fields of a well's record that the schedule sets."""
_SHUT = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0, False, False, True)

_Setting = tuple[tuple[float, ...], dict[int, float]]
"""A flowing well's SETTINGS, and its connection factor in each cell."""


@dataclass(frozen=True, eq=False)
class Period:
    """`settings` and `reopened` have a row for each well, `factors` one for each connection."""

    end: float
    settings: Floats
    factors: Floats
    reopened: Bools
    first_step: float = 1.0
    """The days of Flow's first time step, by whose end a well must have drawdown to stay open."""

    def repeats(self, other: "Period") -> bool:
        same_wells = np.array_equal(self.settings, other.settings)
        return same_wells and np.array_equal(self.factors, other.factors)


@dataclass(frozen=True, eq=False)
class Schedule:
    """`cells` lists, well after well from `starts`, each active cell that is ever connected."""

    names: tuple[str, ...]
    starts: Ints
    cells: Ints
    periods: tuple[Period, ...]


@dataclass
class _Draft:
    end: float
    settings: dict[str, _Setting | None]
    reopened: set[str]
    first_step: float = 0.0


def read_schedule(deck: Deck, reservoir: Reservoir, max_step_days: float | None = None) -> Schedule:
    """`max_step_days` is the bound that Flow would be given; it only enters `first_step`."""
    wells: dict[str, ScheduledWell] = {}
    drafts = [_Draft(0.0, {}, set())]
    roster, changed, reopened = Roster(deck), set[str](), set[str]()
    for keyword, days in step_ends(deck):
        roster.follow(keyword)
        for record in keyword.records if keyword.name in _EFFECTS else ():
            for name in _named_by(record, roster):
                if name not in wells:
                    wells[name] = ScheduledWell(reservoir)
                _EFFECTS[keyword.name](wells[name], record)
                changed.add(name)
                if keyword.name in _REOPENING:
                    reopened.add(name)
        if days and days[-1] > drafts[-1].end + SAME_DAY:
            settings = dict(drafts[-1].settings)
            for name in changed:
                wells[name].start_step()
                settings[name] = _setting(wells[name])
            if len(drafts) > 1 and settings == drafts[-1].settings and not reopened:
                drafts[-1].end = days[-1]
            else:
                first_step = _first_step(drafts[-1].end, days, max_step_days)
                drafts.append(_Draft(days[-1], settings, reopened, first_step))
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


def _setting(well: ScheduledWell) -> _Setting | None:
    completions, share = well.completions.values(), well.efficiency
    factors = {c.cell: c.factor * share for c in completions if c.is_open and c.factor > 0}
    rates = [well.limits.get(name, inf) * share for name in _RATES]
    oil, water, liquid, voidage = rates
    stopped = well.status == "STOP" or min(liquid, voidage, oil if well.sign > 0 else water) == 0
    if well.status == "SHUT" or not factors or (stopped and not well.crossflow):
        return None
    assert well.depth is not None
    flags = well.sign, stopped, well.crossflow, well.shuts
    return (*rates, well.limits["BHP"], well.depth, share, *flags), factors


def _period(draft: _Draft, paths: dict[str, list[int]]) -> Period:
    rows, factors = [], []
    for name, path in paths.items():
        settings, by_cell = draft.settings.get(name) or (_SHUT, {})
        rows.append(settings)
        factors += [by_cell.get(cell, 0.0) for cell in path]
    return Period(
        draft.end,
        np.array(rows, float).reshape(-1, len(SETTINGS)),
        np.array(factors, float),
        np.array([name in draft.reopened for name in paths], bool),
        draft.first_step,
    )
