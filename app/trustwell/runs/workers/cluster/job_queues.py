"""Starts a scheduler here, and its workers as jobs of Slurm, PBS or LSF."""

import math
import shlex
import shutil
import sys
from typing import Any
from unittest.mock import patch

import dask
from distributed import Security, Status
from tornado.ioloop import PeriodicCallback

from trustwell.errors import InputError, TrustwellError
from trustwell.folders import cache_folder
from trustwell.simulators.settings import Settings, settings_file

_CLUSTERS = {"slurm": "SLURMCluster", "pbs": "PBSCluster", "lsf": "LSFCluster"}
LOOPBACK = "127.0.0.1"
# Dask serves HTTP on every interface unless told otherwise, even without a dashboard.
_PRIVATE_HTTP = f"{LOOPBACK}:0"
_REPLACE_EVERY_MS = 2000


def start_cluster(settings: Settings, size: int) -> Any:
    """A dask-jobqueue cluster whose jobs, enough for `size` simulations, have been submitted."""
    kind = getattr(_dask_jobqueue(), _CLUSTERS[settings.queue])
    if not shutil.which(command := kind.job_cls.submit_command):
        raise TrustwellError(f"{command} is not on PATH: run where jobs can be submitted")
    options = _options(settings)
    try:
        cluster = kind(job_cls=_closing_properly(kind.job_cls), **options)
    except (TypeError, ValueError, OSError, RuntimeError) as error:
        cause = f"dask-jobqueue cannot start with these queue_options: {error}"
        raise InputError(cause, settings_file()) from error

    try:
        cluster.sync(_keep_submitted, cluster, math.ceil(size / options["cores"]))
    except BaseException as error:
        cluster.close()
        if isinstance(error, Exception):
            raise TrustwellError(f"{command} did not take the job: {error}") from error
        raise
    return cluster


def _dask_jobqueue() -> Any:
    try:
        # On import it would take over Ctrl-C, and outside the main thread fail in trying.
        with patch("signal.signal"):
            import dask_jobqueue
    except ImportError:
        raise TrustwellError("Queues need dask-jobqueue: pip install dask-jobqueue") from None
    return dask_jobqueue


def _closing_properly(job_class: Any) -> Any:
    """dask-jobqueue never marks a job closed, which fails an assertion as the cluster closes."""

    class Job(job_class):  # type: ignore[misc]
        async def close(self) -> None:
            await super().close()
            self.status = Status.closed

    return Job


async def _keep_submitted(cluster: Any, jobs: int) -> None:
    """Dask forgets a job whose worker is lost, as at its wall time; scaling submits another."""
    cluster.scale(jobs=jobs)
    await cluster
    replacing = PeriodicCallback(lambda: cluster.scale(jobs=jobs), _REPLACE_EVERY_MS)
    cluster.periodic_callbacks["replace-jobs"] = replacing
    replacing.start()


def _options(settings: Settings) -> dict[str, Any]:
    """The user's settings first, then Dask's own configuration, then ours."""

    def chosen(key: str, usual: object = None) -> Any:
        configured = dask.config.get(f"jobqueue.{settings.queue}.{key}", None)
        return settings.queue_options.get(key) or configured or usual

    ours = {
        "cores": 1,
        "processes": 1,
        "memory": "4GB",
        # Otherwise the jobs' logs land in the working folder, which may be the deck's.
        "log_directory": str(cache_folder() / "jobs"),
        # dask-jobqueue puts this into a shell script as it is.
        "python": shlex.quote(sys.executable),
    }
    options: dict[str, Any] = dict(settings.queue_options)
    options |= {key: chosen(key, usual) for key, usual in ours.items()}
    extra = ["--no-dashboard", "--dashboard-address", _PRIVATE_HTTP]
    scheduler = {"dashboard": False, "dashboard_address": _PRIVATE_HTTP}
    scheduler |= chosen("scheduler_options", {})
    if "host" in options:
        scheduler["host"] = options.pop("host")
    elif not chosen("interface") and not {"host", "interface"} & scheduler.keys():
        scheduler["host"] = LOOPBACK
        extra += ["--host", LOOPBACK]  # Without it a worker listens on every interface.
    options["scheduler_options"] = scheduler
    options["worker_extra_args"] = [*extra, *chosen("worker_extra_args", [])]
    if (security := Security()).require_encryption or security.tls_ca_file:
        options.setdefault("security", security)
    return options
