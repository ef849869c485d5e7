"""Reads a reservoir from a simulator's EGRID, INIT and restart files."""

import math
from pathlib import Path

import numpy as np

from trustwell.arrays import Bools
from trustwell.errors import InputError, UnsupportedError
from trustwell.reservoir.binary import read_keywords
from trustwell.reservoir.egrid import Arrays, grid_dimensions, make_grid, numbers
from trustwell.reservoir.end_points import connate_water, residual_oil
from trustwell.reservoir.model import NonNeighbours, Reservoir
from trustwell.reservoir.units import UNITS, Units

_UNIT_CODES = {1: "METRIC", 2: "FIELD", 3: "LAB"}
_PHASE_BITS = {"oil": 1, "water": 2, "gas": 4}
STATE = ("PRESSURE", "SWAT", "SOIL", "SGAS")
# These may be as long as a cell property by chance.
_NOT_OF_CELLS = {"INTEHEAD", "LOGIHEAD", "DOUBHEAD", "TABDIMS", "TAB", "CON", "TRANNNC"}
# Where a deck gives an NNC several times, Flow 2022.10 writes each part and this file version.
# Flow 2026.04 writes the sum, once for each part, and a later version.
_LAST_VERSION_WITH_NNC_PARTS = 201802


def read_reservoir(
    egrid: Path | str, init: Path | str, restart: Path | str | None = None
) -> Reservoir:
    egrid, init = Path(egrid), Path(init)
    geometry = dict(read_keywords(egrid, first_only=True))
    dimensions = grid_dimensions(geometry, egrid)
    arrays = dict(read_keywords(init, first_only=True))
    units, phases = _header(arrays, init, dimensions)
    active = _active(geometry, egrid, arrays, init, math.prod(dimensions))
    count = int(active.sum())
    properties = {
        name: values if len(values) == count else values[active]
        for name, values in arrays.items()
        if len(values) in (count, len(active))
        and values.dtype.kind in "if"
        and name not in _NOT_OF_CELLS
    }
    written = dict(read_keywords(restart, STATE, first_only=True)) if restart else {}
    return Reservoir(
        grid=make_grid(geometry, egrid, units, active),
        units=units,
        phases=phases,
        properties=properties,
        initial={} if restart is None else whole_state(written, Path(restart), count, phases),
        nnc=_non_neighbours(geometry, egrid, arrays, active),
        connate_water=connate_water(arrays, properties),
        residual_oil=residual_oil(arrays, properties),
        initial_extras={} if restart is None else _extras(Path(restart), count),
        unwritten=tuple(name for name in STATE[1:] if name not in written),
    )


def _header(
    arrays: Arrays, path: Path, dimensions: tuple[int, int, int]
) -> tuple[Units, tuple[str, ...]]:
    head = arrays.get("INTEHEAD", np.empty(0))
    if len(head) < 15 or head.dtype.kind != "i":
        raise InputError("this is no INIT file: it has no valid INTEHEAD", path)
    if tuple(head[8:11]) != dimensions:
        ours, theirs = (" × ".join(map(str, sizes)) for sizes in (head[8:11], dimensions))
        raise InputError(f"the file is for a {ours} grid, but the EGRID file is {theirs}", path)
    if head[2] not in _UNIT_CODES:
        name = "PVT-M" if head[2] == 4 else f"unknown ({head[2]})"
        raise UnsupportedError(f"the units are {name}; use METRIC, FIELD or LAB", path)
    # ECLIPSE 300 puts its own number here, and always has all three phases.
    bits = head[14] if 0 < head[14] < 8 else 7
    return UNITS[_UNIT_CODES[head[2]]], tuple(p for p, bit in _PHASE_BITS.items() if bits & bit)


def _active(geometry: Arrays, egrid: Path, arrays: Arrays, init: Path, size: int) -> Bools:
    """ACTNUM, or the cells with pore volume where the EGRID was written before MINPV acted."""
    porous = numbers(arrays, "PORV", size, init) > 0
    listed = numbers(geometry, "ACTNUM", size, egrid) > 0 if "ACTNUM" in geometry else porous
    expected = int(arrays["INTEHEAD"][11])
    for active in (listed, listed & porous):
        if active.sum() == expected:
            return active
    raise InputError(
        f"the file has {expected} active cells, but {egrid.name} has {listed.sum()}:"
        " they are not from the same simulation",
        init,
    )


def _non_neighbours(geometry: Arrays, egrid: Path, arrays: Arrays, active: Bools) -> NonNeighbours:
    if "NNC1" not in geometry:
        return NonNeighbours()
    count = len(geometry["NNC1"])
    ends = np.array([numbers(geometry, n, count, egrid) for n in ("NNC1", "NNC2")], np.int64) - 1
    if ((ends < 0) | (ends >= len(active))).any():
        raise InputError("NNC1 or NNC2 names a cell outside the grid", egrid)
    values = arrays.get("TRANNNC", np.empty(0)).astype(float)
    if len(values) != count:
        values = np.full(count, np.nan)
    kept = active[ends[0]] & active[ends[1]]
    if arrays["INTEHEAD"][1] > _LAST_VERSION_WITH_NNC_PARTS:
        kept[1:] &= (ends[:, 1:] != ends[:, :-1]).any(axis=0) | (values[1:] != values[:-1])
    return NonNeighbours(ends[0, kept], ends[1, kept], values[kept])


def _extras(path: Path, count: int) -> Arrays:
    arrays = dict(read_keywords(path, ("RS", "RV", "PPCW", "THRESHPR"), first_only=True))
    sizes = {name: len(values) if name == "THRESHPR" else count for name, values in arrays.items()}
    return {name: numbers(arrays, name, size, path) for name, size in sizes.items()}


def whole_state(arrays: Arrays, path: Path, count: int, phases: tuple[str, ...]) -> Arrays:
    """A step of a restart file, with the saturation that it leaves out filled in."""
    state = {name: numbers(arrays, name, count, path) for name in {"PRESSURE", *arrays}}
    names = {"oil": "SOIL", "water": "SWAT", "gas": "SGAS"}
    rest = 1 - sum((state[name] for name in STATE[1:] if name in state), np.zeros(count))
    absent = [names[phase] for phase in phases if names[phase] not in state]
    if absent:
        state[absent[0]] = rest.clip(0, 1).astype(state["PRESSURE"].dtype)
    return {name: state.get(name, np.zeros_like(state["PRESSURE"])) for name in STATE}
