"""What workers tell of the simulations that are running."""

from contextlib import closing
from threading import Event

import pytest

from tests.small_field import DECK, write
from trustwell.deck.scenario import Scenario
from trustwell.runs.workers.pool import LocalWorkers, Task
from trustwell.simulators.choice import create_simulator
from trustwell.simulators.opening import open_model
from trustwell.simulators.progress import Gauge
from trustwell.study.study_file import load_study


class Looking(Event):
    """Asks for the progress whenever the simulator asks whether it is cancelled."""

    def __init__(self):
        super().__init__()
        self.workers, self.seen = None, []

    def is_set(self):
        self.seen += self.workers.progress()
        return False

    def wait(self, timeout):
        super().wait(timeout / 4)
        return self.is_set()


@pytest.mark.parametrize(
    ("name", "gas"), [("builtin", False), ("builtin", True), ("flow", False)], ids=str
)
def test_a_running_task_tells_its_day(tmp_path, flow, name, gas):
    deck = load_study("oil-rim").deck if gas else write(tmp_path / "CASE.DATA", DECK)
    simulators, cancel = {(name, 3): create_simulator(name, open_model(deck))}, Looking()
    scenario = Scenario(days=60, max_step_days=0.5, report_days=(20, 40))
    with closing(LocalWorkers(simulators, 1, cancel)) as cancel.workers:
        [future] = cancel.workers.submit_all([Task(scenario, 3, name)])
        assert future.result().curves.days[-1] == pytest.approx(60)
        assert cancel.workers.progress() == []
    assert {(each.simulator, each.realization, each.end_day) for each in cancel.seen} == {
        (name, 3, 60)
    }
    days = [each.day for each in cancel.seen]
    assert days == sorted(days) and any(0 < day < 60 for day in days)
    assert any("Report step" in each.log for each in cancel.seen) == (name == "flow")


@pytest.mark.parametrize(
    "line",
    [
        " STEP   10 TIME=    151.50  DAYS (   +31.0  DAYS REPT  3 ITS) (1-JUN-2000)",
        " @--MESSAGE  AT TIME      151.5   DAYS    ( 1-JUN-2000):",
    ],
)
def test_the_day_is_read_from_the_report_of_eclipse(tmp_path, line):
    report = write(tmp_path / "CASE.PRT", f"{line.replace('151', '120')}\n{line}\n")
    day, log = Gauge(0, 400, (tmp_path / "none.log", report)).read()
    assert day == 151.5 and log.endswith(line)
