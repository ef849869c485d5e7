"""Compiles the kernels, or loads them from disk, without making a caller deaf to `cancel`."""

from concurrent.futures import Future, wait
from threading import Event, Lock, Thread

import numpy as np

from trustwell.engine.jit import is_cached
from trustwell.engine.oil_water import records
from trustwell.engine.oil_water.accuracy import ACCURACIES
from trustwell.engine.oil_water.discretization import Network
from trustwell.engine.oil_water.simulation import Simulation
from trustwell.engine.oil_water.time_loop import advance
from trustwell.engine.schedule.periods import Period, Schedule
from trustwell.engine.solvers.aggregation import pair_up
from trustwell.engine.solvers.hierarchy import Graph, coarsen
from trustwell.errors import CancelledError

_loaded: Future[None] = Future()
_begun = Lock()


def is_compiled() -> bool:
    return is_cached(advance)


def load(cancel: Event) -> None:
    """A cancelled compilation goes on in the background, for the next simulation to use."""
    if _begun.acquire(blocking=False):
        Thread(target=_load, name="compiling the engine", daemon=True).start()
    while not wait([_loaded], timeout=0.05).done:
        if cancel.is_set():
            raise CancelledError
    _loaded.result()


def _load() -> None:
    try:
        _call_on_nothing()
    except BaseException as error:
        _loaded.set_exception(error)
    else:
        _loaded.set_result(None)


def _call_on_nothing() -> None:
    """Numba compiles for the types that it meets, so give it arrays of the right ones."""
    none, no_values = np.empty(0, np.int64), np.empty(0)
    pair_up(none, none, no_values, none)
    pieces, one = np.empty(0, records.PRESSURE_PIECE), np.zeros(1, np.int64)
    saturation = np.empty(0, records.SATURATION_PIECE)
    network = Network(
        rock=records.Rock(np.empty(1, records.PORES), np.empty(0, records.FACE), False, False),
        tables=records.Tables(pieces, pieces, pieces, saturation, one, np.empty(0, np.uint32)),
        levels=coarsen(Graph(1, none, none, no_values)),
        number=one,
        cells=np.empty(1, records.CELL),
        in_place=np.empty(1, records.IN_PLACE),
        capacities=np.empty(1, records.CAPACITY),
        oil_pieces=one,
        fluids=np.empty(1, records.FLUID),
        pore_volume=1.0,
        mean_pressure=1.0,
    )
    schedule = Schedule((), one, none, (Period(1.0, no_values, no_values, np.empty(0, bool)),))
    Simulation(network, schedule, ACCURACIES["normal"]).advance(0.0, 1)
