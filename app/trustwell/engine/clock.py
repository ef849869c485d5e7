"""A deck's time as the solvers count it: from 0, in the unit of its rates."""

from dataclasses import dataclass, replace

from trustwell.deck.timeline import SAME_DAY
from trustwell.engine.request import Request, Solution


@dataclass(frozen=True)
class Clock:
    """A RESTART deck begins on a later day, and LAB units count hours."""

    first_day: float
    days_per_unit: float

    def in_own_time(self, request: Request) -> Request:
        if (self.first_day, self.days_per_unit) == (0, 1):
            return request
        periods = tuple(
            replace(period, end=self.own_time(period.end))
            for period in request.schedule.periods
            if period.end > self.first_day + SAME_DAY
        )
        steps = request.schedule.flow_steps.on_clock(self.own_time, self.days_per_unit)
        return replace(
            request,
            schedule=replace(request.schedule, periods=periods, flow_steps=steps),
            stops=tuple(map(self.own_time, request.stops)),
            history_end=request.history_end and self.own_time(request.history_end),
        )

    def own_time(self, day: float) -> float:
        return (day - self.first_day) / self.days_per_unit

    def day(self, own_time: float) -> float:
        return self.first_day + own_time * self.days_per_unit

    def in_days(self, solution: Solution) -> Solution:
        curves, maps = solution.curves, solution.snapshots
        return replace(
            solution,
            curves=replace(curves, days=self.first_day + curves.days * self.days_per_unit),
            snapshots=maps and replace(maps, days=self.first_day + maps.days * self.days_per_unit),
        )
