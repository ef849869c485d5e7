"""Tries the cluster's settings before a run depends on them."""

from contextlib import closing
from threading import Event

from trustwell.deck.scenario import Scenario
from trustwell.runs.workers.cluster.dask_workers import ClusterWorkers
from trustwell.runs.workers.pool import Task
from trustwell.simulators.choice import create_simulator, flow_available
from trustwell.simulators.opening import open_model
from trustwell.simulators.settings import Settings
from trustwell.study.study_file import load_study


def probe_cluster(settings: Settings, cancel: Event) -> str:
    """Simulates a day of an example on a worker, waiting for one until `cancel` is set."""
    name = "flow" if flow_available(settings) else "builtin"
    simulator = create_simulator(name, open_model(load_study("depletion").deck), settings=settings)
    with closing(ClusterWorkers({(name, 0): simulator}, 1, cancel, settings)) as workers:
        seconds = workers.submit(Task(Scenario(days=1), 0, name)).result().seconds
        return (
            f"{workers.capacity}, and a worker simulated a day of an example"
            f" on {name} in {seconds:.1f} s."
        )
