"""The days on which Flow's time steps end. It closes wells and completions only on those."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass

from trustwell.deck.timeline import SAME_DAY, divided

_LONGEST = 365.0


@dataclass(frozen=True)
class FlowSteps:
    ends: tuple[float, ...] = ()
    """Of the deck's report steps."""
    caps: tuple[float | None, ...] = ()
    """For each, the length of the parts into which it is divided for Flow."""

    def until(self, day: float) -> "FlowSteps":
        count = bisect_left(self.ends, day - SAME_DAY)
        return FlowSteps((*self.ends[:count], day), self.caps[: count + 1])

    def on_clock(self, own_time: Callable[[float], float], days_per_unit: float) -> "FlowSteps":
        caps = tuple(cap and cap / days_per_unit for cap in self.caps)
        return FlowSteps(tuple(map(own_time, self.ends)), caps)

    def _report_step(self, day: float) -> tuple[float, float]:
        """The first and last day of the one that is under way just after this day."""
        at = bisect_left(self.ends, day + SAME_DAY)
        if at == len(self.ends):
            return day, day + 1
        start = max(self.ends[at - 1], 0.0) if at else 0.0
        parts = [start, *divided(start, self.ends[at], [], self.caps[at])]
        part = max(bisect_left(parts, day + SAME_DAY), 1)
        return parts[part - 1], parts[part]

    def end_after(self, day: float) -> float:
        """Flow starts with a day, at most triples a step, and leaves no sliver before a report."""
        reached, end = self._report_step(day)
        while reached < day + SAME_DAY:
            size, left = min(1 + 2 * reached, _LONGEST), end - reached
            reached += left if 1.05 * size > left else left / 2 if 1.5 * size > left else size
        return reached
