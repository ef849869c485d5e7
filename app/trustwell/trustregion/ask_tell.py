"""Ask and tell around a search, within a budget."""

from collections.abc import Sequence

import numpy as np

from trustwell.arrays import Floats
from trustwell.trustregion.evaluated_points import EvaluatedPoints, Search
from trustwell.trustregion.iteration_record import BUDGET, EXHAUSTED, IterationRecord

_MOST_FREE_IN_A_ROW = 100
"""Batches that cost nothing, after which the search is taken to go round in circles."""


class Optimizer:
    """Deterministic: the same values told give the same points asked."""

    def __init__(self, search: Search, evaluated: EvaluatedPoints) -> None:
        self.stop_reason: str | None = None
        self._search, self._evaluated = search, evaluated
        self._waiting = next(search)
        self._first = 0
        self._free_in_a_row = 0

    def ask(self) -> Floats:
        """The points to evaluate next, the start first; none once the search has stopped."""
        return self._waiting[: 0 if self.stop_reason else self._evaluated.left].copy()

    def ahead(self) -> Floats:
        """Points that will be asked after those, in this order, for workers to begin on."""
        return self._evaluated.ahead[: 0 if self.stop_reason else None].copy()

    def tell(
        self, values: Sequence[float | None], spent: int | None = None
    ) -> list[IterationRecord]:
        """Take the values of the points asked, None for a failure; `spent` of them had a cost."""
        evaluated, asked = self._evaluated, self.ask()
        if len(values) != len(asked):
            raise ValueError(f"{len(asked)} points were asked, but {len(values)} values told")
        if self.stop_reason:
            return []
        reported = len(evaluated.records)
        evaluated.add(asked, np.array(values, dtype=float), len(asked) if spent is None else spent)
        self._free_in_a_row = self._free_in_a_row + 1 if spent == 0 else 0
        self._waiting = self._waiting[len(asked) :]
        while not self.stop_reason and not len(self.ask()):
            self._advance()
        if not self.stop_reason and self._free_in_a_row >= _MOST_FREE_IN_A_ROW:
            self.stop_reason = EXHAUSTED
        return evaluated.records[reported:]

    def _advance(self) -> None:
        indices = np.arange(self._first, len(self._evaluated.values))
        self._first = len(self._evaluated.values)
        try:
            self._waiting = self._search.send(indices)
        except StopIteration as stop:
            self.stop_reason = stop.value if self._evaluated.left else BUDGET
