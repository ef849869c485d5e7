"""The schedule as periods in which the wells do not change."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.deck.model import Deck
from trustwell.deck.timeline import SAME_DAY, step_ends
from trustwell.deck.wells import Roster
from trustwell.errors import InputError
from trustwell.reservoir.model import Reservoir
from trustwell.simulators.builtin.completions import in_order
from trustwell.simulators.builtin.controls import ScheduledWell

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
_RATES = ("ORAT", "WRAT", "LRAT", "RESV")
SETTINGS = (
    *("oil_limit", "water_limit", "liquid_limit", "reservoir_limit", "bhp_limit"),
    *("depth", "efficiency", "sign", "stopped", "crossflow"),
)
"""The fields of a well's record that the schedule sets."""
_SHUT = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0, False, False)

_Setting = tuple[tuple[float, ...], dict[int, float]]
"""A flowing well's SETTINGS, and its connection factor in each cell."""


@dataclass(frozen=True, eq=False)
class Period:
    """`settings` has a row for each well and `factors` a value for each connection."""

    end: float
    settings: Floats
    factors: Floats


@dataclass(frozen=True, eq=False)
class Schedule:
    """`cells` lists, well after well from `starts`, each active cell that is ever connected."""

    names: tuple[str, ...]
    starts: Ints
    cells: Ints
    periods: tuple[Period, ...]


def read_schedule(deck: Deck, reservoir: Reservoir) -> Schedule:
    wells: dict[str, ScheduledWell] = {}
    roster, changed = Roster(deck), set[str]()
    ends: list[float] = []
    states: list[dict[str, _Setting | None]] = []
    for keyword, days in step_ends(deck):
        roster.follow(keyword)
        for record in keyword.records if keyword.name in _EFFECTS else ():
            pattern = record.text(1, "")
            names = roster.covered_by(pattern)
            if not names and not {"*", "?"} & set(pattern):
                raise record.error(f"no WELSPECS has named the well {pattern}")
            for name in names:
                if name not in wells:
                    wells[name] = ScheduledWell(reservoir)
                _EFFECTS[keyword.name](wells[name], record)
            changed.update(names)
        if days and days[-1] > (ends[-1] if ends else 0.0) + SAME_DAY:
            state = dict(states[-1]) if states else {}
            for name in changed:
                wells[name].start_step()
                state[name] = _setting(wells[name])
            changed.clear()
            if states and state == states[-1]:
                ends[-1] = days[-1]
            else:
                ends.append(days[-1])
                states.append(state)
    if not ends:
        raise InputError("the schedule has no time step", deck.path)
    paths = {
        name: [c.cell for c in in_order(list(well.completions.values()), well.order, well.head)]
        for name, well in wells.items()
    }
    return Schedule(
        names=tuple(wells),
        starts=np.cumsum([0, *map(len, paths.values())]),
        cells=np.array([cell for path in paths.values() for cell in path], np.int64),
        periods=tuple(_period(end, s, paths.items()) for end, s in zip(ends, states, strict=True)),
    )


def _setting(well: ScheduledWell) -> _Setting | None:
    completions, share = list(well.completions.values()), well.efficiency
    factors = {c.cell: c.factor * share for c in completions if c.is_open and c.factor > 0}
    rates = [well.limits.get(name, inf) * share for name in _RATES]
    oil, water, liquid, voidage = rates
    stopped = well.status == "STOP" or min(liquid, voidage, oil if well.sign > 0 else water) == 0
    if well.status == "SHUT" or not factors or (stopped and not well.crossflow):
        return None
    depth = well.depth
    if depth is None:
        depth = in_order(completions, well.order, well.head)[0].depth
    return (*rates, well.limits["BHP"], depth, share, well.sign, stopped, well.crossflow), factors


def _period(
    end: float, state: dict[str, _Setting | None], paths: Iterable[tuple[str, list[int]]]
) -> Period:
    rows, factors = [], []
    for name, path in paths:
        settings, by_cell = state.get(name) or (_SHUT, {})
        rows.append(settings)
        factors += [by_cell.get(cell, 0.0) for cell in path]
    return Period(end, np.array(rows, float).reshape(-1, len(SETTINGS)), np.array(factors, float))
