"""What precedes a study's first change is simulated once, and kept for all its candidates."""

from collections.abc import Callable
from dataclasses import replace
from threading import Event, Lock
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from trustwell.arrays import Bools
from trustwell.engine.request import Request
from trustwell.engine.waiting import holding

T = TypeVar("T")


def history_of(request: Request) -> tuple[Request, Bools] | None:
    """The part of a request that candidates share, and which of the wells take part in it."""
    schedule = request.schedule.before(request.changed_wells, request.history_end)
    if schedule is None:
        return None
    stops = tuple(stop for stop in request.stops if stop < schedule.periods[-1].end)
    took_part = np.array([name in schedule.names for name in request.schedule.names])
    return replace(request, schedule=schedule, stops=stops), took_part


def widened(values: NDArray[Any], took_part: Bools) -> NDArray[Any]:
    """Rows for the history's wells as rows for all wells, with zeros for the others."""
    rows = np.zeros((len(took_part), *values.shape[1:]), values.dtype)
    rows[took_part] = values
    return rows


class KeptHistory(Generic[T]):
    """Threads that need it at once wait for the first of them."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._kept: tuple[Request, float, T] | None = None
        self.simulations = 0

    def get(self, past: Request, run_days: float, simulate: Callable[[], T], cancel: Event) -> T:
        """`run_days` is the length of the whole run, by which steps are measured."""
        with holding(self._lock, cancel):
            if self._kept:
                known, days, result = self._kept
                is_same = (known.stops, days) == (past.stops, run_days)
                if is_same and known.schedule.repeats(past.schedule):
                    return result
            result = simulate()
            self._kept = replace(past, on_day=None), run_days, result
            self.simulations += 1
            return result
