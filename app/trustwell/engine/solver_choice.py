"""One deck as the engine sees it, and which of its two solvers takes a schedule.

Numba is imported only once there is work for it, and each solver's kernels only when it is chosen.
"""

from threading import Event, Lock
from typing import TYPE_CHECKING, Protocol

import numpy as np

from trustwell.deck.model import Deck
from trustwell.engine.keywords import check_keywords, is_plain_oil_water
from trustwell.engine.oil_water.tables import read_tables
from trustwell.engine.request import Request, Solution
from trustwell.engine.schedule.periods import Schedule
from trustwell.errors import CancelledError, UnsupportedError
from trustwell.reservoir.model import Reservoir

if TYPE_CHECKING:
    from trustwell.engine.black_oil.field import Field

_REGIONS = {1: "SATNUM", 2: "PVTNUM"}
"""By the item of TABDIMS that counts them."""


class Solver(Protocol):
    """`simulate` may be called from several threads at once."""

    def simulate(self, request: Request, cancel: Event) -> Solution: ...


class Engine:
    """Holds what all simulations of the deck share. Raises UnsupportedError if it declines it."""

    def __init__(self, deck: Deck, reservoir: Reservoir) -> None:
        check_keywords(deck)
        _check_arrays(deck, reservoir)
        self._deck, self._reservoir = deck, reservoir
        self._solvers: dict[tuple[bool, str], Solver] = {}
        self._building = Lock()
        self._field: Field | None = None
        self._tables = None
        if is_plain_oil_water(deck):
            regions = (int(np.max(reservoir.properties.get(n, 1))) for n in ("PVTNUM", "SATNUM"))
            self._tables = read_tables(deck, *regions)
        else:
            self._read_field()

    def is_compiled(self) -> bool:
        """False if the next simulation will have to compile its solver first."""
        if self._tables is None:
            from trustwell.engine.black_oil.solver import is_compiled
        else:
            from trustwell.engine.oil_water.solver import is_compiled
        return is_compiled()

    def solver(self, schedule: Schedule, accuracy: str, cancel: Event) -> Solver:
        """Compiled, and with its shared arrays built."""
        key = self._tables is not None and schedule.is_plain, accuracy
        while not self._building.acquire(timeout=0.05):
            if cancel.is_set():
                raise CancelledError
        try:
            if key not in self._solvers:
                self._solvers[key] = self._built(*key, cancel)
            return self._solvers[key]
        finally:
            self._building.release()

    def _built(self, is_plain: bool, accuracy: str, cancel: Event) -> Solver:
        if is_plain and self._tables is not None:
            from trustwell.engine.oil_water.solver import OilWaterSolver

            return OilWaterSolver(self._reservoir, self._tables, accuracy, cancel)
        from trustwell.engine.black_oil.accuracy import ACCURACIES
        from trustwell.engine.black_oil.solver import BlackOilSolver

        return BlackOilSolver(self._read_field(), ACCURACIES[accuracy], cancel)

    def _read_field(self) -> "Field":
        from trustwell.engine.black_oil.field import read_field

        self._field = self._field or read_field(self._deck, self._reservoir)
        return self._field


def _check_arrays(deck: Deck, reservoir: Reservoir) -> None:
    needed = ["PORV", "DEPTH", "TRANX", "TRANY", "TRANZ", "PRESSURE", "SWAT"]
    for sizes in deck.find("TABDIMS"):
        needed += [name for item, name in _REGIONS.items() if sizes.record.integer(item, 1) > 1]
    missing = [name for name in needed if name not in {**reservoir.properties, **reservoir.initial}]
    if np.isnan(reservoir.nnc.transmissibility).any():
        missing.append("TRANNNC")
    if missing:
        cause = f"the built-in engine needs {', '.join(missing)} from the INIT and restart files"
        raise UnsupportedError(cause, deck.path)
