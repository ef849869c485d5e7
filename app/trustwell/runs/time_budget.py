"""`optimizer.max_minutes`: when a search must end so that its checks still fit."""

import heapq
from collections import deque
from collections.abc import Iterable

from trustwell.runs.storage.event_log import EventLog

_SEARCH_SHARE = 1 / 3
"""The search has this much of the time even if the checks alone take it all."""


class TimeBudget:
    """For one stage of a run. Its verdicts are kept, so a resumed run ends at the same step."""

    def __init__(self, event_log: EventLog, stage: str) -> None:
        self._event_log, self._key = event_log, f"time/{stage}"
        minutes = event_log.history.study.optimizer.max_minutes
        self.limit = 60 * minutes if minutes else None
        """In seconds."""
        self._steps = 0
        self._times: deque[float] = deque(maxlen=5)

    def allows_step(self, reserve: float, held_up: float = 0.0) -> bool:
        """Whether one more step like the last ones leaves `reserve` seconds.

        For `held_up` seconds so far, a check had the only worker; they are no part of any step.
        """
        if self.limit is None:
            return True
        self._steps += 1
        now = self._event_log.elapsed - held_up
        self._times.append(now)
        last = int(self._event_log.kept.get(self._key, b"0"))  # Negative if it was refused.
        if self._steps <= abs(last):
            return self._steps != -last
        pace = (now - self._times[0]) / max(len(self._times) - 1, 1)
        allowed = now + pace < max(self.limit - held_up - reserve, _SEARCH_SHARE * self.limit)
        self._event_log.keep({self._key: b"%d" % (self._steps if allowed else -self._steps)})
        return allowed


def wall_seconds(simulations: Iterable[float], workers: int) -> float:
    """That simulations of these durations take, each on the next free worker."""
    busy_until = [0.0] * workers
    for seconds in simulations:
        heapq.heapreplace(busy_until, busy_until[0] + seconds)
    return max(busy_until)
