"""The report steps in a simulator's restart files: listed at once, and read when asked for."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from trustwell.errors import InputError
from trustwell.reservoir.binary import read_keywords, spans_from
from trustwell.reservoir.curves import NO_OIL
from trustwell.reservoir.egrid import numbers
from trustwell.reservoir.files import STATE, whole_state
from trustwell.reservoir.model import Reservoir

State = Mapping[str, NDArray[Any]]
"""PRESSURE, the saturations and perhaps RS on one day, for each active cell."""

# Positions in INTEHEAD, from 0, as in opm-common's VectorItems.
_DIMENSIONS, _ACTIVE, _DAY, _MONTH, _YEAR = slice(8, 11), 11, 64, 65, 66


@dataclass(frozen=True)
class RestartStep:
    path: Path
    span: tuple[int, int]
    """Its first byte, and one past its last."""
    day: float
    start: datetime | None
    """The date of day 0, if the file gives dates."""
    written: float
    """When the file last changed."""

    def read(self, reservoir: Reservoir) -> State:
        count, unit = len(reservoir.grid.active_cells), reservoir.units.days_per_time_unit
        return _read(self, count, reservoir.phases, unit)


def restart_steps(case: Path, reservoir: Reservoir) -> tuple[RestartStep, ...]:
    """Of the unformatted files with this file's name, as far as they are whole and of this grid."""
    named = [path for path in case.parent.iterdir() if path.stem.upper() == case.stem.upper()]
    unified = [path for path in named if path.suffix.upper() == ".UNRST"]
    single = [
        path for path in named if path.suffix[:2].upper() == ".X" and path.suffix[2:].isdigit()
    ]
    steps: dict[float, RestartStep] = {}
    for path in unified or single:
        with suppress(InputError, OSError):
            for step in _steps_in(path, reservoir):
                steps[step.day] = step
    return tuple(steps[day] for day in sorted(steps))


def _steps_in(path: Path, reservoir: Reservoir) -> Iterator[RestartStep]:
    grid = reservoir.grid
    for span, names in spans_from(path, "SEQNUM"):
        if not {"INTEHEAD", "DOUBHEAD", "PRESSURE"} <= names.keys():
            continue
        head, times = (read_keywords(path, span=names[n])[0][1] for n in ("INTEHEAD", "DOUBHEAD"))
        if len(head) <= _YEAR or not len(times) or tuple(head[_DIMENSIONS]) != grid.dimensions:
            continue
        saturations = sum(name in names for name in STATE[1:])
        if head[_ACTIVE] == len(grid.active_cells) and saturations >= len(reservoir.phases) - 1:
            day, start = float(times[0]) * reservoir.units.days_per_time_unit, None
            with suppress(ValueError, OverflowError):
                start = datetime(*head[[_YEAR, _MONTH, _DAY]].tolist()) - timedelta(int(day))
            yield RestartStep(path, span, day, start, path.stat().st_mtime)


@lru_cache(maxsize=6)
def _read(step: RestartStep, count: int, phases: tuple[str, ...], unit: float) -> State:
    arrays = dict(read_keywords(step.path, ("DOUBHEAD", "RS", *STATE), True, step.span))
    if [float(time) * unit for time in arrays.pop("DOUBHEAD", ())[:1]] != [step.day]:
        raise InputError("the file has been written anew; reload the deck", step.path)
    state = dict(whole_state(arrays, step.path, count, phases))
    if "RS" in arrays:
        state["RS"] = numbers(arrays, "RS", count, step.path) * (state["SOIL"] > NO_OIL)
    return state
