"""Compiles the kernels, or loads them from disk, without making a caller deaf to `cancel`."""

from concurrent.futures import Future, wait
from threading import Event, Lock, Thread

import numpy as np

from trustwell.errors import CancelledError
from trustwell.simulators.builtin import layout
from trustwell.simulators.builtin.accuracy import ACCURACIES
from trustwell.simulators.builtin.flood import Flood
from trustwell.simulators.builtin.hierarchy import Graph, coarsen
from trustwell.simulators.builtin.kernels.jit import is_cached
from trustwell.simulators.builtin.kernels.pairing import pair_up
from trustwell.simulators.builtin.kernels.stepping import advance
from trustwell.simulators.builtin.network import Network
from trustwell.simulators.builtin.schedule import Period, Schedule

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
    pieces, one = np.empty(0, layout.PRESSURE_PIECE), np.zeros(1, np.int64)
    saturation = np.empty(0, layout.SATURATION_PIECE)
    network = Network(
        rock=layout.Rock(np.empty(1, layout.PORES), np.empty(0, layout.FACE), False, False),
        tables=layout.Tables(pieces, pieces, pieces, saturation, one, np.empty(0, np.uint32)),
        levels=coarsen(Graph(1, none, none, no_values)),
        number=one,
        cells=np.empty(1, layout.CELL),
        ledgers=np.empty(1, layout.LEDGER),
        rooms=np.empty(1, layout.ROOM),
        oil_pieces=one,
        fluids=np.empty(1, layout.FLUID),
        pore_volume=1.0,
        mean_pressure=1.0,
    )
    schedule = Schedule((), one, none, (Period(1.0, no_values, no_values, np.empty(0, bool)),))
    Flood(network, schedule, ACCURACIES["normal"]).advance(0.0, 1)
