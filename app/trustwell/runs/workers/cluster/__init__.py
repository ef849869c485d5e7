"""Simulations on a Dask cluster. Dask is an optional extra, imported only from here."""

from importlib.util import find_spec

from trustwell.errors import TrustwellError

if find_spec("distributed") is None:
    raise TrustwellError("Clusters need Dask: pip install distributed dask-jobqueue")

from trustwell.runs.cluster.probe import probe_cluster
from trustwell.runs.cluster.workers import ClusterWorkers

__all__ = ["ClusterWorkers", "probe_cluster"]
