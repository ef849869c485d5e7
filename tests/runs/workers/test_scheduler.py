"""On real Dask schedulers and worker processes, all on loopback."""

import json
import os
import socket
import subprocess
import sys
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from threading import Event, Thread

import dask
import psutil
import pytest
from distributed import LocalCluster

from tests.runs.workers.probing import FAILS, HANGS, ROOT, SUCCEEDS, Probe, probing, task, until
from trustwell.cli import main
from trustwell.errors import CancelledError, InputError, SimulationError, TrustwellError
from trustwell.runs.runner import run
from trustwell.runs.storage.run_folder import load_run
from trustwell.runs.workers.cluster import ClusterWorkers, probe_cluster
from trustwell.runs.workers.cluster.dask_plugins import packed, unpacked
from trustwell.runs.workers.pool import Task, TaskProgress
from trustwell.simulators.builtin import BuiltinSimulator
from trustwell.simulators.opening import open_model
from trustwell.simulators.settings import Settings, load_settings
from trustwell.study.case import open_case
from trustwell.study.examples import copy_examples
from trustwell.study.study_file import load_study

PRIVATE_HTTP = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def scheduler_alone(**options):
    return LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0", processes=True, **options
    )


@contextmanager
def worker_processes(cluster, count, folder):
    command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
    command += ["--nthreads", "1", "--no-nanny", "--host", "127.0.0.1", *PRIVATE_HTTP]
    search_path = os.pathsep.join([str(ROOT), str(ROOT / "app")])
    environment = os.environ | {"PYTHONPATH": search_path, "TRUSTWELL_HOME": str(folder)}
    processes = [
        psutil.Popen(command, cwd=folder, env=environment, stderr=subprocess.DEVNULL)
        for _ in range(count)
    ]
    try:
        until(lambda: len(cluster.scheduler.workers) == count)
        yield processes
    finally:
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.kill()
            process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workers")
    with scheduler_alone() as cluster, worker_processes(cluster, 2, folder):
        yield cluster


def test_a_run_survives_a_killed_worker_and_ends_as_the_local_run_does(tmp_path, flow):
    examples = {example.name: example.path for example in copy_examples(tmp_path / "decks")}
    study = load_study(examples["oil-rim"], ["optimizer.max_simulations=5", "schedule.days=60"])
    study = study.changed(simulator="flow")
    local = run(study, tmp_path / "local", workers=2)
    killed = []

    def hide_the_decks(event):
        """No file system is shared."""
        with suppress(FileNotFoundError):
            (tmp_path / "decks").rename(tmp_path / "elsewhere")

    def kill_once_it_runs_flow(worker):
        until(worker.children)
        worker.kill()
        killed.append(worker.pid)

    with scheduler_alone() as cluster, worker_processes(cluster, 2, tmp_path) as processes:
        killer = Thread(target=kill_once_it_runs_flow, args=processes[:1])
        killer.start()
        settings = Settings(scheduler=cluster.scheduler_address, flow=load_settings().flow)
        remote = run(
            study, tmp_path / "remote", workers=2, settings=settings, on_event=hide_the_decks
        )
        killer.join()
        assert killed and len(cluster.scheduler.workers) == 1

    def objectives(name):
        return [(s.paths, s.objective) for s in load_run(tmp_path / name).in_order()]

    assert replace(remote, seconds=0) == replace(local, seconds=0)
    assert objectives("remote") == objectives("local")
    assert None not in [objective for _, objective in objectives("remote")]


def test_the_command_line_searches_and_verifies_on_the_cluster(cluster, tmp_path, capsys, flow):
    def outcome(name, *options):
        short = ["--set", "optimizer.max_simulations=8", "--set", "schedule.days=4", "--workers=2"]
        assert (
            main(["run", "depletion", "--out", str(tmp_path / name), "--json", *short, *options])
            == 0
        )
        printed = capsys.readouterr()
        keys = "initial_objective", "best_objective", "verified_objective", "wells"
        return [json.loads(printed.out)[key] for key in keys], printed.err

    local, _ = outcome("local")
    remote, notices = outcome("remote", "--scheduler", cluster.scheduler_address)
    assert remote == local and all(local)
    assert f"Dask at {cluster.scheduler_address} has 2 threads" in notices


def test_a_worker_simulates_three_phases_on_the_engine_as_this_machine_does(cluster, tmp_path):
    study = load_study("oil-rim", ["optimizer.max_simulations=3", "schedule.days=60"])
    local, remote = (
        run(study, tmp_path / name, simulator="builtin", workers=1, settings=settings)
        for name, settings in (
            ("local", Settings()),
            ("remote", Settings(scheduler=cluster.scheduler_address)),
        )
    )
    assert local.best_objective and replace(remote, seconds=0) == replace(local, seconds=0)
    model = open_model(study.deck)
    assert unpacked(packed(model)).reservoir.initial_extras["RS"].all()


def test_a_worker_carries_the_screening_model_beside_the_full_grid(cluster):
    case = open_case(load_study("oil-rim", ["schedule.days=60"]))
    model, scenario = case.model, case.scenario()
    simulators = {
        ("screening", 0): BuiltinSimulator(model, "screening"),
        ("builtin", 0): BuiltinSimulator(model),
    }
    tasks = [Task(scenario, *key[::-1]) for key in simulators]
    settings = Settings(scheduler=cluster.scheduler_address)
    with closing(ClusterWorkers(simulators, 1, Event(), settings)) as workers:
        remote = [future.result().curves.at("FOPT") for future in workers.submit_all(tasks)]
    local = [each.simulate(scenario, Event()) for each in simulators.values()]
    assert remote == [outcome.curves.at("FOPT") for outcome in local]
    assert remote[0] != remote[1]


def test_short_tasks_travel_in_batches_and_fail_one_by_one(cluster, tmp_path):
    tasks = [task(FAILS if number == 20 else SUCCEEDS) for number in range(100)]
    before = cluster.scheduler.n_tasks
    with probing(Probe(tmp_path), scheduler=cluster.scheduler_address) as workers:
        errors = [future.exception() for future in workers.submit_all(tasks)]
        assert workers.progress() == []
    assert [number for number, error in enumerate(errors) if error] == [20]
    assert 4 <= cluster.scheduler.n_tasks - before <= 16


def test_the_settings_can_be_tried_on_a_worker(cluster, flow):
    verdict = probe_cluster(Settings(scheduler=cluster.scheduler_address), Event())
    assert "has 2 threads, and a worker simulated a day of an example on flow" in verdict


def test_paths_travel_in_a_form_that_every_system_reads():
    content = packed(InputError("wrong", Path("field", "A.DATA"), 3))
    assert type(Path()).__name__.encode() not in content
    assert unpacked(content).file == Path("field", "A.DATA")


def test_the_deck_goes_to_each_worker_once_and_is_taken_back(cluster, tmp_path):
    probe = Probe(tmp_path)
    with probing(probe, scheduler=cluster.scheduler_address) as workers:
        assert "has 2 threads" in workers.notice.text
        used = {future.result() for future in [workers.submit(task(SUCCEEDS)) for _ in range(12)]}
    assert sorted(probe.noted("arrived")) == sorted(map(str, used))
    assert len(used) == 2
    assert not cluster.scheduler.worker_plugins.keys() - {"shuffle"}


def test_a_failed_simulation_comes_back_with_its_log(cluster, tmp_path):
    with probing(Probe(tmp_path), scheduler=cluster.scheduler_address) as workers:
        error = workers.submit(task(FAILS)).exception()
    assert (type(error), error.cause, error.log) == (SimulationError, "no convergence", "the log")


def test_stopping_ends_the_simulations_on_the_workers(cluster, tmp_path):
    probe, cancel = Probe(tmp_path), Event()
    with probing(probe, cancel, scheduler=cluster.scheduler_address) as workers:
        future = workers.submit(task(HANGS))
        until(lambda: probe.noted("hanging"))
        assert until(workers.progress) == [TaskProgress("probe", 0, 300, 900, "")]
        cancel.set()
        assert isinstance(future.exception(), CancelledError)
    assert probe.noted("ended")


def test_a_client_that_vanishes_leaves_nothing_running(cluster, tmp_path):
    probe = Probe(tmp_path)
    with probing(probe, scheduler=cluster.scheduler_address) as workers:
        future = workers.submit(task(HANGS))
        until(lambda: probe.noted("hanging"))
        workers._client.close()
        until(lambda: probe.noted("ended"))
        assert type(future.exception()) is TrustwellError


def test_losing_the_scheduler_stops_the_run_and_blames_no_well(tmp_path):
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "2s"}),
        scheduler_alone() as cluster,
        probing(Probe(tmp_path), scheduler=cluster.scheduler_address) as workers,
    ):
        assert "Waiting for workers" in workers.notice.text
        future = workers.submit(task(SUCCEEDS))
        until(lambda: cluster.scheduler.tasks)
        cluster.close()
        error = future.exception()
    assert type(error) is TrustwellError
    assert "can be resumed" in str(error)


def test_a_scheduler_that_does_not_answer_is_named(tmp_path):
    with socket.socket() as ours, dask.config.set({"distributed.comm.timeouts.connect": "1s"}):
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(TrustwellError, match=f"{address} cannot be reached"):
            probing(Probe(tmp_path), scheduler=address)


def test_local_runs_do_not_need_dask_and_clusters_say_how_to_get_it():
    code = (
        "import sys; sys.modules.update(dask=None, distributed=None)\n"
        "import trustwell.runs.runner; print('imported'); import trustwell.runs.workers.cluster"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "imported\n"
    assert "Clusters need Dask" in done.stderr
