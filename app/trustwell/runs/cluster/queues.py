"""Starts a scheduler here, and its workers as jobs of Slurm, PBS or LSF."""

import math
import shutil
from typing import Any

import dask
from distributed import Security

from trustwell.errors import InputError, TrustwellError
from trustwell.simulators.settings import Settings, settings_file

_CLUSTERS = {"slurm": "SLURMCluster", "pbs": "PBSCluster", "lsf": "LSFCluster"}
_USUAL = {"cores": 1, "processes": 1, "memory": "4GB"}
_LOOPBACK = "127.0.0.1"
# Dask serves HTTP on every interface unless told otherwise, even without a dashboard.
_PRIVATE_HTTP = f"{_LOOPBACK}:0"


def start_cluster(settings: Settings, size: int) -> Any:
    """A dask-jobqueue cluster whose jobs, enough for `size` simulations, have been submitted."""
    try:
        import dask_jobqueue
    except ImportError:
        raise TrustwellError("Queues need dask-jobqueue: pip install dask-jobqueue") from None
    kind = getattr(dask_jobqueue, _CLUSTERS[settings.queue])
    if not shutil.which(command := kind.job_cls.submit_command):
        raise TrustwellError(f"{command} is not on PATH: run where jobs can be submitted")
    options = _options(settings)
    try:
        cluster = kind(**options)
    except (TypeError, ValueError, OSError, RuntimeError) as error:
        cause = f"dask-jobqueue cannot start with these queue_options: {error}"
        raise InputError(cause, settings_file()) from error

    async def submitted() -> None:
        await cluster

    try:
        cluster.scale(jobs=math.ceil(size / options["cores"]))
        cluster.sync(submitted)
    except BaseException as error:
        cluster.close()
        if isinstance(error, Exception):
            raise TrustwellError(f"{command} did not take the job: {error}") from error
        raise
    return cluster


def _options(settings: Settings) -> dict[str, Any]:
    """The user's settings first, then Dask's own configuration, then ours."""

    def chosen(key: str, usual: object = None) -> Any:
        configured = dask.config.get(f"jobqueue.{settings.queue}.{key}", None)
        return settings.queue_options.get(key) or configured or usual

    options: dict[str, Any] = dict(settings.queue_options)
    options |= {key: chosen(key, usual) for key, usual in _USUAL.items()}
    scheduler = {"dashboard": False, "dashboard_address": _PRIVATE_HTTP}
    scheduler |= chosen("scheduler_options", {})
    if "host" in options:
        scheduler["host"] = options.pop("host")
    elif not chosen("interface") and not {"host", "interface"} & scheduler.keys():
        scheduler["host"] = _LOOPBACK
    options["scheduler_options"] = scheduler
    extra = ["--no-dashboard", "--dashboard-address", _PRIVATE_HTTP]
    options["worker_extra_args"] = [*extra, *chosen("worker_extra_args", [])]
    if (security := Security()).require_encryption or security.tls_ca_file:
        options.setdefault("security", security)
    return options
