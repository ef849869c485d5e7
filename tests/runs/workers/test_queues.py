"""Real dask-jobqueue and real workers, behind stand-ins for the queues' own commands."""

import ipaddress
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import dask
import psutil
import pytest

from tests.runs.workers.probing import (
    HANGS_ONCE,
    ROOT,
    SUCCEEDS,
    Probe,
    probing,
    task,
    until,
)
from trustwell.errors import InputError, TrustwellError

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")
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
        worker = psutil.Process(workers.submit(task(SUCCEEDS)).result(120))
        addresses = [
            ip for pid in (os.getpid(), worker.pid, worker.ppid()) for ip in listening(pid)
        ]
        assert len(addresses) >= 4
        assert all(ipaddress.ip_address(address).is_loopback for address in addresses)
    assert QUEUES[queue][3] in (tmp_path / "job.sh").read_text()
    assert os.environ["TRUSTWELL_HOME"] in (tmp_path / "job.sh").read_text(), "the job's log"
    assert (tmp_path / "cancelled").read_text() == (tmp_path / "job.id").read_text()


def test_a_job_that_ends_at_its_wall_time_is_replaced_and_its_work_done_again(stand_in, tmp_path):
    stand_in("slurm")
    probe = Probe(tmp_path)
    with (
        dask.config.set({"distributed.deploy.lost-worker-timeout": "100ms"}),
        probing(probe, size=1, queue="slurm", queue_options={"nanny": False}) as workers,
    ):
        future = workers.submit(task(HANGS_ONCE))
        (first,) = until(lambda: probe.noted("hanging"))
        os.kill(int(first), signal.SIGTERM)
        assert future.result(120) != int(first)


def test_dasks_tls_settings_are_honoured_by_scheduler_client_and_job(stand_in, tmp_path):
    key, certificate = str(tmp_path / "key.pem"), str(tmp_path / "certificate.pem")
    request = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=test"]
    subprocess.run([*request, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    tls = {"require-encryption": True, "tls.ca-file": certificate}
    for role in ("client", "scheduler", "worker"):
        tls |= {f"tls.{role}.key": key, f"tls.{role}.cert": certificate}
    stand_in("slurm")
    with (
        dask.config.set({f"distributed.comm.{name}": value for name, value in tls.items()}),
        probing(Probe(tmp_path), size=1, queue="slurm", queue_options={"nanny": False}) as queued,
        probing(Probe(tmp_path), scheduler=queued.address) as connected,
    ):
        assert queued.address.startswith("tls://127.0.0.1")
        assert queued.submit(task(SUCCEEDS)).result(120) == connected.submit(task(SUCCEEDS)).result(
            120
        )


def test_a_refused_job_is_reported_in_the_queues_words(stand_in, tmp_path):
    stand_in("slurm", "echo invalid partition >&2; exit 1")
    with pytest.raises(TrustwellError, match=r"(?s)sbatch did not take.*invalid partition"):
        probing(Probe(tmp_path), queue="slurm")


def test_a_misspelt_queue_option_is_named(stand_in, tmp_path):
    stand_in("slurm")
    with pytest.raises(InputError, match="waltime"):
        probing(Probe(tmp_path), queue="slurm", queue_options={"waltime": "1:00"})


@pytest.mark.parametrize("from_window", [False, True])
def test_a_machine_without_the_queue_says_so_and_keeps_ctrl_c(from_window, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    for module in [name for name in sys.modules if name.startswith("dask_jobqueue")]:
        monkeypatch.delitem(sys.modules, module)
    handler = signal.getsignal(signal.SIGINT)
    start = partial(probing, Probe(tmp_path), queue="pbs")
    with ThreadPoolExecutor() as pool, pytest.raises(TrustwellError, match="qsub is not on PATH"):
        pool.submit(start).result() if from_window else start()
    assert signal.getsignal(signal.SIGINT) is handler
