"""A simulator to watch the cluster with. Workers import this, so it imports little."""

import os
import time
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from threading import Event

from trustwell.deck.scenario import Scenario
from trustwell.errors import CancelledError, SimulationError
from trustwell.runs.workers.cluster import ClusterWorkers
from trustwell.runs.workers.pool import Task
from trustwell.simulators import progress
from trustwell.simulators.settings import Settings

ROOT = Path(__file__).parents[3]
SUCCEEDS, FAILS, HANGS, HANGS_ONCE = 1, 2, 3, 4


class Answer(int):
    """The number of the process that gave it."""

    seconds = 0.1


@dataclass
class Probe:
    """A simulator that notes what happens to it."""

    folder: Path

    def __setstate__(self, state):
        self.__dict__.update(state)
        self.note("arrived")

    def note(self, what):
        with (self.folder / what).open("a") as file:
            file.write(f"{os.getpid()}\n")

    def noted(self, what):
        return (self.folder / what).read_text().split() if (self.folder / what).exists() else []

    def simulate(self, scenario, cancel):
        if scenario.days == FAILS:
            raise SimulationError("no convergence", "the log")
        if scenario.days == HANGS or (scenario.days == HANGS_ONCE and not self.noted("hanging")):
            progress.begin(0, 900).day = 300
            self.note("hanging")
            cancel.wait(120)
            self.note("ended")
            raise CancelledError
        return Answer(os.getpid())


def task(behaviour):
    return Task(Scenario(days=behaviour), 0, "probe")


def probing(probe, cancel=None, size=2, **settings):
    workers = ClusterWorkers({("probe", 0): probe}, size, cancel or Event(), Settings(**settings))
    return closing(workers)


def until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found
