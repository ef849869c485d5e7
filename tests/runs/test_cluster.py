"""On real Dask schedulers and worker processes, all on loopback."""

import ipaddress
import os
import socket
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Event, Thread

import dask
import psutil
import pytest
from distributed import LocalCluster

from trustwell.deck.scenario import Scenario
from trustwell.errors import CancelledError, InputError, SimulationError, TrustwellError
from trustwell.runs.cluster import ClusterWorkers
from trustwell.runs.runner import run
from trustwell.runs.storage import load_run
from trustwell.runs.workers import Task
from trustwell.simulators.settings import Settings
from trustwell.study.examples import copy_examples
from trustwell.study.file import load_study

ROOT = Path(__file__).parents[2]
PRIVATE_HTTP = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


@dataclass
class Probe:
    """A simulator that notes what happens to it. Day 1 succeeds, 2 fails and 3 hangs."""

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
        if scenario.days == 2:
            raise SimulationError("no convergence", "the log")
        if scenario.days == 3:
            self.note("hanging")
            cancel.wait(120)
            self.note("ended")
            raise CancelledError
        return os.getpid()


def task(days):
    return Task(Scenario(days=days), 0, "probe")


def probing(probe, cancel=None, size=2, **settings):
    workers = ClusterWorkers({("probe", 0): probe}, size, cancel or Event(), Settings(**settings))
    return closing(workers)


def until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def scheduler_alone(**options):
    return LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0", processes=True, **options
    )


@contextmanager
def worker_processes(cluster, count, folder):
    command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
    command += ["--nthreads", "1", "--no-nanny", "--host", "127.0.0.1", *PRIVATE_HTTP]
    environment = os.environ | {"PYTHONPATH": str(ROOT), "TRUSTWELL_HOME": str(folder)}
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
        settings = Settings(scheduler=cluster.scheduler_address)
        remote = run(
            study, tmp_path / "remote", workers=2, settings=settings, on_event=hide_the_decks
        )
        killer.join()
        assert killed and len(cluster.scheduler.workers) == 1

    def objectives(name):
        return [(s.paths, s.objective) for s in load_run(tmp_path / name).in_order()]

    assert replace(remote, seconds=0) == replace(local, seconds=0)
    assert objectives("remote") == objectives("local")
    assert all(objective for _, objective in objectives("remote"))


def test_the_deck_goes_to_each_worker_once_and_is_taken_back(cluster, tmp_path):
    probe = Probe(tmp_path)
    with probing(probe, scheduler=cluster.scheduler_address) as workers:
        assert "has 2 threads" in workers.notice
        used = {future.result() for future in [workers.submit(task(1)) for _ in range(12)]}
    assert sorted(probe.noted("arrived")) == sorted(map(str, used))
    assert len(used) == 2
    assert not cluster.scheduler.worker_plugins.keys() - {"shuffle"}


def test_a_failed_simulation_comes_back_with_its_log(cluster, tmp_path):
    with probing(Probe(tmp_path), scheduler=cluster.scheduler_address) as workers:
        error = workers.submit(task(2)).exception()
    assert (type(error), error.cause, error.log) == (SimulationError, "no convergence", "the log")


def test_stopping_ends_the_simulations_on_the_workers(cluster, tmp_path):
    probe, cancel = Probe(tmp_path), Event()
    with probing(probe, cancel, scheduler=cluster.scheduler_address) as workers:
        future = workers.submit(task(3))
        until(lambda: probe.noted("hanging"))
        cancel.set()
        assert isinstance(future.exception(), CancelledError)
    assert probe.noted("ended")


def test_a_client_that_vanishes_leaves_nothing_running(cluster, tmp_path):
    probe = Probe(tmp_path)
    with probing(probe, scheduler=cluster.scheduler_address) as workers:
        future = workers.submit(task(3))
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
        assert "Waiting for workers" in workers.notice
        future = workers.submit(task(1))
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


# What submits and cancels a job, and what the first prints.
QUEUES = {
    "slurm": ("sbatch", "scancel", "Submitted batch job $!", "#SBATCH -p short"),
    "pbs": ("qsub", "qdel", "$!.server", "#PBS -q short"),
    "lsf": ("bsub", "bkill", "Job <$!> is submitted", "#BSUB -q short"),
}


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Puts on PATH a queue that runs each job's script at once, on this machine."""

    def script(name, text):
        (tmp_path / name).write_text(f"#!/bin/bash\ncd {tmp_path}\n{text}\n")
        (tmp_path / name).chmod(0o755)

    def install(queue, refusal=""):
        submit, cancel, reply, _ = QUEUES[queue]
        job = "set -m; bash job.sh </dev/null >job.log 2>&1 & echo $! >job.id"
        script(submit, refusal or f'cat "$@" >job.sh\n{job}\necho "{reply}"')
        script(cancel, 'kill -KILL -- "-$1"; echo "$1" >cancelled')
        script("lsid", "echo IBM Spectrum LSF 10.1.0.0")

    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    return install


def listening(pid):
    sockets = psutil.Process(pid).net_connections()
    return [s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN]


@pytest.mark.parametrize("queue", QUEUES)
def test_a_queues_job_simulates_on_loopback_and_is_cancelled_after(queue, stand_in, tmp_path):
    stand_in(queue)
    with probing(Probe(tmp_path), size=1, queue=queue, queue_options={"queue": "short"}) as workers:
        worker = psutil.Process(workers.submit(task(1)).result(120))
        addresses = [
            ip for pid in (os.getpid(), worker.pid, worker.ppid()) for ip in listening(pid)
        ]
        assert len(addresses) >= 4
        assert all(ipaddress.ip_address(address).is_loopback for address in addresses)
    assert QUEUES[queue][3] in (tmp_path / "job.sh").read_text()
    assert (tmp_path / "cancelled").read_text() == (tmp_path / "job.id").read_text()


def test_dasks_tls_settings_are_honoured_by_scheduler_client_and_job(stand_in, tmp_path):
    key, certificate = str(tmp_path / "key.pem"), str(tmp_path / "certificate.pem")
    request = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=test"]
    subprocess.run([*request, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    roles = {role: {"key": key, "cert": certificate} for role in ("client", "scheduler", "worker")}
    tls = {"ca-file": certificate, **roles}
    stand_in("slurm")
    with (
        dask.config.set({"distributed.comm.tls": tls, "distributed.comm.require-encryption": True}),
        probing(Probe(tmp_path), size=1, queue="slurm") as queued,
        probing(Probe(tmp_path), scheduler=queued.address) as connected,
    ):
        assert queued.address.startswith("tls://127.0.0.1")
        assert queued.submit(task(1)).result(120) == connected.submit(task(1)).result(120)


def test_a_refused_job_is_reported_in_the_queues_words(stand_in, tmp_path):
    stand_in("slurm", "echo invalid partition >&2; exit 1")
    with pytest.raises(TrustwellError, match=r"(?s)sbatch did not take.*invalid partition"):
        probing(Probe(tmp_path), queue="slurm")


def test_a_misspelt_queue_option_is_named(stand_in, tmp_path):
    stand_in("slurm")
    with pytest.raises(InputError, match="waltime"):
        probing(Probe(tmp_path), queue="slurm", queue_options={"waltime": "1:00"})


def test_a_machine_without_the_queue_says_so(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(TrustwellError, match="qsub is not on PATH"):
        probing(Probe(tmp_path), queue="pbs")


def test_local_runs_do_not_need_dask_and_clusters_say_how_to_get_it():
    code = (
        "import sys; sys.modules.update(dask=None, distributed=None)\n"
        "import trustwell.runs.runner; print('imported'); import trustwell.runs.cluster"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "imported\n"
    assert "Clusters need Dask" in done.stderr
