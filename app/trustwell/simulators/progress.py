"""How far a simulation has come, for another thread to read while it runs."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

from trustwell.simulators.process import tail

_LOG_LINES = 40
_FLOW_DAY = re.compile(r" at day (\d+\.?\d*(?:e[+-]\d+)?)/")
_ECLIPSE_DAY = re.compile(r"\bTIME[= ]\s*(\d+\.?\d*)\s+DAYS")


@dataclass
class Gauge:
    """Days count from the deck's START. A simulator sets `day`, or names the logs that tell it."""

    day: float = 0.0
    end_day: float = 0.0
    logs: tuple[Path, ...] = ()

    def read(self) -> tuple[float, str]:
        """The day, and the last lines of the first log that has any."""
        texts = []
        for log in self.logs:
            with suppress(OSError):  # The simulation has ended, and its folder is gone.
                texts.append(tail(log))
        for text in texts:
            days = (*_FLOW_DAY.findall(text)[-1:], *_ECLIPSE_DAY.findall(text)[-1:])
            self.day = max([self.day, *map(float, days)])
        lines = next(filter(None, texts), "").splitlines()
        return min(self.day, self.end_day), "\n".join(lines[-_LOG_LINES:])


_gauge: ContextVar[Gauge] = ContextVar("gauge")


@contextmanager
def shown_on(gauge: Gauge) -> Iterator[None]:
    """Simulations in this thread report there, whatever wraps their simulator."""
    token = _gauge.set(gauge)
    try:
        yield
    finally:
        _gauge.reset(token)


def begin(first_day: float, end_day: float, logs: tuple[Path, ...] = ()) -> Gauge:
    """The gauge of the simulation that starts in this thread."""
    gauge = _gauge.get(None) or Gauge()
    gauge.day, gauge.end_day, gauge.logs = first_day, end_day, logs
    return gauge
