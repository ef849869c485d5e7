"""A run as far as its events have told it."""

from collections.abc import Iterable

from trustwell.errors import TrustwellError
from trustwell.runs.events import STOPPED, Event, Iteration, Notice, Result, Simulation, Started
from trustwell.runs.realizations import on_shared
from trustwell.study.schema import Objective, Study


class History:
    def __init__(self, events: Iterable[Event] = ()) -> None:
        self.started: Started | None = None
        self.simulations: dict[int, Simulation] = {}
        self.iterations: list[Iteration] = []
        self.notices: list[Notice] = []
        self.result: Result | None = None
        self.best: Simulation | None = None
        """The best of the search so far; the earliest among equals."""
        self.superseded = 0
        """The simulations up to this number are an earlier release's, and do not count."""
        for event in events:
            self.add(event)

    def add(self, event: Event) -> None:
        match event:
            case Started():
                self.started = event
            case Simulation():
                self.simulations[event.number] = event
                if event.purpose == "search" and self._beats_best(event):
                    self.best = event
                elif event.purpose == "superseded":
                    self.superseded = max(self.superseded, event.number)
            case Iteration():
                self.iterations.append(event)
            case Notice():
                self.notices.append(event)
            case Result():
                self.result = event
                if event.best is not None:
                    self.best = self.simulations[event.best]

    @property
    def study(self) -> Study:
        if self.started is None:
            raise TrustwellError("The run has not started.")
        return self.started.study

    @property
    def initial(self) -> Simulation | None:
        """Once the run has ended, on the realizations of `best`."""
        number = self.result.initial if self.result else None
        return self.simulations.get(number or self.superseded + 1)

    @property
    def can_resume(self) -> bool:
        """The run was stopped or killed, or a check of its result failed."""
        if self.result is None or self.result.stop_reason == STOPPED:
            return True
        return any(each.is_failed_check for each in self.simulations.values())

    def in_order(self) -> list[Simulation]:
        return [self.simulations[number] for number in sorted(self.simulations)]

    def counting(self) -> list[Simulation]:
        """In order, without the superseded."""
        return [each for each in self.in_order() if each.purpose != "superseded"]

    def _beats_best(self, simulation: Simulation) -> bool:
        if self.best is None:
            return simulation.objective is not None
        objective = self.started.study.objective if self.started else Objective()
        new, old = on_shared(objective, [simulation, self.best])
        if new.objective is None or old.objective is None:
            return False
        gain = objective.sign * (new.objective - old.objective)
        return gain > 0 or (gain == 0 and new.number < old.number)
