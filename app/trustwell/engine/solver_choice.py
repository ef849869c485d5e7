"""One deck as the engine sees it, and which of its two solvers takes a schedule.

Numba is imported only once there is work for it, and each solver's kernels only when it is chosen.
"""

from contextlib import nullcontext, suppress
from threading import Event, Lock
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from trustwell.deck.model import Deck
from trustwell.engine.deck_arrays import check_array_edits, missing_arrays, with_all_arrays
from trustwell.engine.faces import check_connections
from trustwell.engine.history import KeptHistory
from trustwell.engine.keywords import Omissions, check_keywords, is_plain_oil_water
from trustwell.engine.oil_water.tables import read_tables
from trustwell.engine.request import Request, Solution
from trustwell.engine.schedule.periods import Schedule
from trustwell.engine.waiting import holding
from trustwell.errors import InputError
from trustwell.reservoir.model import Reservoir

if TYPE_CHECKING:
    from trustwell.engine.black_oil.field import Field


class Solver(Protocol):
    """`simulate` may be called from several threads at once."""

    @property
    def history(self) -> KeptHistory[Any]: ...

    def simulate(self, request: Request, cancel: Event) -> Solution: ...


class Engine:
    """Holds what all simulations of the deck share.

    What it does not model raises UnsupportedError; or, if it `approximates`, is among its `notes`.
    """

    def __init__(self, deck: Deck, reservoir: Reservoir, approximates: bool = False) -> None:
        self._omissions = omissions = Omissions(approximates)
        check_keywords(deck, omissions)
        check_array_edits(deck, omissions)
        check_connections(deck, reservoir, omissions)
        self._deck, self.reservoir = deck, with_all_arrays(deck, reservoir, omissions)
        self._solvers: dict[tuple[bool, str], Solver] = {}
        self._building = Lock()
        self._field: Field | None = None
        self._tables = None
        is_plain = deck.phases == ("oil", "water") and is_plain_oil_water(deck)
        if is_plain and not missing_arrays(deck, reservoir):
            regions = (int(np.max(reservoir.properties.get(n, 1))) for n in ("PVTNUM", "SATNUM"))
            # The black-oil solver has stand-ins for tables that this one declines.
            with suppress(InputError) if approximates else nullcontext():
                self._tables = read_tables(deck, *regions)
        if self._tables is None:
            self._read_field()
        # One that has approximated nothing may serve other accuracies, so it must not begin later.
        omissions.tolerated = bool(omissions.notes)

    @property
    def notes(self) -> tuple[str, ...]:
        return self._omissions.notes

    @property
    def histories(self) -> list[int]:
        """How often each solver that has been built has simulated a history."""
        return [solver.history.simulations for solver in self._solvers.copy().values()]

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
        with holding(self._building, cancel):
            if key not in self._solvers:
                self._solvers[key] = self._built(*key, cancel)
            return self._solvers[key]

    def _built(self, is_plain: bool, accuracy: str, cancel: Event) -> Solver:
        if is_plain and self._tables is not None:
            from trustwell.engine.oil_water.solver import OilWaterSolver

            return OilWaterSolver(self.reservoir, self._tables, accuracy, cancel)
        from trustwell.engine.black_oil.accuracy import ACCURACIES
        from trustwell.engine.black_oil.solver import BlackOilSolver

        return BlackOilSolver(self._read_field(), ACCURACIES[accuracy], cancel)

    def _read_field(self) -> "Field":
        from trustwell.engine.black_oil.field import read_field

        self._field = self._field or read_field(self._deck, self.reservoir, self._omissions)
        return self._field
