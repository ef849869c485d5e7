"""What a RESTART deck takes from its restart file, as the keywords that would say the same.

Positions in the arrays count from 0, and are those of opm-common's VectorItems.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from trustwell.deck.keyword import Keyword, Source
from trustwell.deck.model import Restart
from trustwell.deck.record import Item

_Arrays = dict[str, NDArray[Any]]
_Row = tuple[str, list[Item]]
"""A keyword's name, and one of its records."""

_UNITS, _WELLS, _MAX_CONNECTIONS, _MAX_CHILDREN, _LISTS_PER_WELL, _ICON_SIZE = 2, 16, 17, 19, 30, 32
_SIZES = {"IWEL": 24, "SWEL": 25, "XWEL": 26, "ZWEL": 27, "IGRP": 36, "SGRP": 37, "ZGRP": 39}
"""Where INTEHEAD says how many values each well or group has."""
_LAB = 3

_CONNECTIONS, _GROUP, _TYPE, _MODE, _STATUS, _VFP, _PHASE = 4, 5, 6, 7, 10, 11, 15
_OBEYS_GROUP, _OBSERVED_MODE = 24, 49
_INJECTED = {2: "OIL", 3: "WATER", 4: "GAS"}
_PREFERRED = {2: "WATER", 3: "GAS", 4: "LIQ"}
_STATUSES = {0: "STOP", 1: "OPEN", 3: "AUTO"}
_TARGETS = ("ORAT", "WRAT", "GRAT", "LRAT", "RESV", "THP", "BHP")
"""The first values of SWEL. IWEL numbers the control modes likewise, from 1."""
_UNDER_GROUP, _LIFT, _FLOWING_BHP = -1, 10, 6
_UNSET = 1e19

_PROCEDURE, _PRODUCTION_MODE, _PARENT = 7, 10, 28
"""In IGRP, after the group's children."""
_PROCEDURES = {1: "CON", 2: "+CON", 3: "WELL", 4: "RATE", 6: "PLUG"}
_PRODUCTION_LIMITS = slice(6, 11)
_INJECTION = {"WATER": (19, slice(15, 19)), "GAS": (24, slice(20, 24))}
"""The mode in IGRP, and the limits in SGRP."""
_INJECTION_MODES = {1: "RATE", 2: "RESV", 3: "REIN", 4: "VREP"}


def read_restart(path: Path, keyword: Keyword) -> Restart:
    arrays = _arrays_of_step(path, keyword)
    day = float(arrays["DOUBHEAD"][0]) / (24 if arrays["INTEHEAD"][_UNITS] == _LAB else 1)
    rows: dict[str, list[list[Item]]] = {}
    try:
        names = _names(arrays, "ZWEL")[: arrays["INTEHEAD"][_WELLS]]
        wells = (row for n, name in enumerate(names) for row in _well(arrays, n, name))
        for name, row in (*_groups(arrays), *wells, *_lists(arrays, names)):
            rows.setdefault(name, []).append(row)
        cells = {name: _cells(arrays, n) for n, name in enumerate(names)}
        flowing = zip(names, _table(arrays, "XWEL"), strict=False)
        pressures = {name: float(xwel[_FLOWING_BHP]) for name, xwel in flowing}
    except (KeyError, IndexError, ValueError):
        raise keyword.error(f"the wells in {path.name} are incomplete") from None
    beside = Keyword("", "", "SCHEDULE", Source(path), 0)
    return Restart(day, cells, tuple(beside.neighbour(*each) for each in rows.items()), pressures)


def _arrays_of_step(path: Path, keyword: Keyword) -> _Arrays:
    from trustwell.reservoir.binary import read_keywords

    wanted = step = keyword.record.integer(2, 0)
    arrays: _Arrays = {}
    names = ("SEQNUM", "INTEHEAD", "DOUBHEAD", "ICON", "IWLS", "ZWLS", *_SIZES)
    for name, values in read_keywords(path, names):
        if name == "SEQNUM":
            step = int(values[0])
        elif step == wanted:
            arrays.setdefault(name, values)
    if "DOUBHEAD" not in arrays or "INTEHEAD" not in arrays:
        raise keyword.error(f"{path.name} does not hold report step {wanted}")
    if arrays["INTEHEAD"][_WELLS] and not arrays.keys() >= {"ZWEL", "IWEL", "ICON"}:
        raise keyword.error(f"the wells in {path.name} are incomplete")
    return arrays


def _table(arrays: _Arrays, name: str) -> list[Any]:
    """A row for each well or group. A file that is only for viewing lacks some arrays."""
    return (
        list(arrays[name].reshape(-1, arrays["INTEHEAD"][_SIZES[name]])) if name in arrays else []
    )


def _names(arrays: _Arrays, name: str) -> list[str]:
    return [str(row[0]) for row in _table(arrays, name)]


def _row(arrays: _Arrays, name: str, n: int) -> NDArray[Any]:
    size = arrays["INTEHEAD"][_SIZES[name]]
    return arrays[name][n * size : (n + 1) * size]


def _cells(arrays: _Arrays, n: int) -> tuple[tuple[int, int, int], ...]:
    head = arrays["INTEHEAD"]
    connections = arrays["ICON"].reshape(-1, head[_MAX_CONNECTIONS], head[_ICON_SIZE])[n]
    cells = connections[: _row(arrays, "IWEL", n)[_CONNECTIONS], 1:4] - 1
    return tuple((i, j, k) for i, j, k in cells.tolist())


def _limits(values: NDArray[Any]) -> list[Item]:
    """To the single precision that they are stored in."""
    return [float(f"{v:.7g}") if abs(v) < _UNSET else None for v in values.tolist()]


def _well(arrays: _Arrays, n: int, name: str) -> Iterator[_Row]:
    iwel = _row(arrays, "IWEL", n).tolist()
    group = str(_row(arrays, "ZGRP", iwel[_GROUP] - 1)[0]) if "ZGRP" in arrays else None
    yield "WELSPECS", [name, group, *iwel[:2], None, _PREFERRED.get(iwel[_PHASE], "OIL")]
    modes = {_UNDER_GROUP: "GRUP", **dict(enumerate(_TARGETS, 1))}
    mode = modes.get(iwel[_OBSERVED_MODE] or iwel[_MODE])
    if mode is None and iwel[_STATUS] not in _STATUSES:  # It has never had controls.
        return
    if not iwel[_OBEYS_GROUP] and "SWEL" in arrays:
        yield "WGRUPCON", [name, "NO"]
    swel = _limits(_row(arrays, "SWEL", n)) if "SWEL" in arrays else [None] * (_LIFT + 1)
    targets = dict(zip(_TARGETS, swel, strict=False))
    if "SWEL" in arrays and mode in _TARGETS[:5] and targets[mode] is None:
        targets[mode] = 0.0  # Flow stores a target of 0 as none.
    oil, water, gas, liquid, resv, thp, bhp = targets.values()
    status, table = _STATUSES.get(iwel[_STATUS], "SHUT"), iwel[_VFP] or None
    thp = thp or None if table else None
    if phase := _INJECTED.get(iwel[_TYPE]):
        rate = {"OIL": oil, "WATER": water, "GAS": gas}[phase]
        mode = "RATE" if mode in _TARGETS[:4] else mode
        if iwel[_OBSERVED_MODE]:
            yield "WCONINJH", [name, phase, status, rate]
        else:
            yield "WCONINJE", [name, phase, status, mode, rate, resv, bhp, thp, table]
    elif iwel[_OBSERVED_MODE]:
        yield "WCONHIST", [name, status, mode, oil, water, gas, table]
    else:
        rates, lift = (oil, water, gas, liquid, resv), swel[_LIFT] or None
        yield "WCONPROD", [name, status, mode, *rates, bhp, thp, table, lift]


def _lists(arrays: _Arrays, wells: list[str]) -> Iterator[_Row]:
    if "IWLS" not in arrays or not (size := arrays["INTEHEAD"][_LISTS_PER_WELL]):
        return
    members: dict[str, dict[int, str]] = {}
    for n, well in enumerate(wells):
        own = slice(n * size, (n + 1) * size)
        for name, place in zip(arrays["ZWLS"][own], arrays["IWLS"][own].tolist(), strict=True):
            if place > 0:
                members.setdefault(str(name), {})[place] = well
    for name, listed in members.items():
        yield "WLIST", [name, "NEW", *(listed[place] for place in sorted(listed))]


def _groups(arrays: _Arrays) -> Iterator[_Row]:
    """Their tree, and their limits, which a study's capacities must not undo."""
    names, limits = _names(arrays, "ZGRP"), _table(arrays, "SGRP")
    for n, row in enumerate(_table(arrays, "IGRP")):
        igrp = row[arrays["INTEHEAD"][_MAX_CHILDREN] :].tolist()
        if names[n] not in ("", "FIELD") and igrp[_PARENT] > 0:
            yield "GRUPTREE", [names[n], names[igrp[_PARENT] - 1]]
        if names[n] and limits:
            yield from _group_limits(names[n], igrp, _limits(limits[n]))


def _group_limits(name: str, igrp: list[int], sgrp: list[Item]) -> Iterator[_Row]:
    *rates, resv = sgrp[_PRODUCTION_LIMITS]
    mode = dict(enumerate(_TARGETS[:5], 1)).get(igrp[_PRODUCTION_MODE], "NONE")
    if mode != "NONE" or any(rates):
        procedure = _PROCEDURES.get(igrp[_PROCEDURE], "NONE")
        yield "GCONPROD", [name, mode, *rates, procedure, *[None] * 6, resv or None]
    for phase, (place, limits) in _INJECTION.items():
        if igrp[place] in _INJECTION_MODES:
            yield "GCONINJE", [name, phase, _INJECTION_MODES[igrp[place]], *sgrp[limits]]
