"""Simulations on a Dask cluster. Dask is an optional extra, imported only from here."""

from importlib.util import find_spec

from trustwell.errors import TrustwellError

if find_spec("distributed") is None:
    raise TrustwellError("Clusters need Dask: pip install distributed dask-jobqueue")

from trustwell.runs.workers.cluster.dask_workers import ClusterWorkers
from trustwell.runs.workers.cluster.probe import probe_cluster

__all__ = ["ClusterWorkers", "probe_cluster"]
