"""Flow from a saved history, where the first scenario shows that this gives the same answer."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Event, Lock
from typing import Any

import numpy as np

from trustwell.deck.history_restart import history_text, saving_on, starting_from
from trustwell.deck.model import Deck
from trustwell.deck.scenario import Scenario
from trustwell.deck.timeline import SAME_DAY, step_ends
from trustwell.deck.wells import deck_wells
from trustwell.engine.waiting import holding
from trustwell.errors import InputError, SimulationError
from trustwell.reservoir.binary import read_keywords
from trustwell.simulators.disk_store import Kept
from trustwell.simulators.external import ExternalSimulator, Program
from trustwell.simulators.protocol import Curves, Outcome

_TOLERANCE = 1e-3
"""Of what the field has moved since the history; ten times that of any other vector's value."""
_ON_THE_WAY = 5
"""Times that before the end, where a step that was cut elsewhere shows for a while."""
_LEAST_SHARE = 0.15
"""Of the report steps. A shorter history is not worth the trial."""
_DORMANT = ("ACTIONX", "UDQ", "WTEST", "EXIT")
"""They have a memory that may matter to other wells than those of the trial."""
_TOTAL = re.compile(r"[FW]([OWGL][PI]T)(:|$)")


@dataclass(frozen=True, eq=False)
class _History:
    text: list[str]
    curves: Curves
    restart: bytes
    step: int


class RestartingSimulator(ExternalSimulator):
    """The first scenario that `may_restart` is run both ways. If they differ, no other restarts."""

    def __init__(self, program: Program, deck: Kept[Deck]) -> None:
        super().__init__(program, deck)
        self._trying, self._is_tried = Lock(), False
        self._history: _History | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return RestartingSimulator, (self._program, self._deck)

    def has_history(self, scenario: Scenario) -> bool:
        """Whether there is enough of it before this scenario's wells to try a restart."""
        scenario = replace(scenario, may_restart=True)
        return _end_of_history(self._deck.get(), self._edited(scenario), scenario) is not None

    def simulate(self, scenario: Scenario, cancel: Event) -> Outcome:
        deck = self._edited(scenario)
        day = _end_of_history(self._deck.get(), deck, scenario)
        if day is None:
            try:
                return self._run(deck, scenario, cancel)
            except SimulationError:
                if not (scenario.snapshots and scenario.may_lack_snapshots):
                    raise
            return self.simulate(replace(scenario, snapshots=0), cancel)
        with holding(self._trying, cancel):
            if not self._is_tried:
                outcome, self._history = self._tried(deck, day, scenario, cancel)
                self._is_tried = True
                return outcome
        history = self._history
        if history and history.text == history_text(deck, day):
            restarted = self._restarted(history, deck, scenario, cancel)
            return restarted or self._run(deck, scenario, cancel)
        return self._run(deck, scenario, cancel)

    def _tried(
        self, deck: Deck, day: float, scenario: Scenario, cancel: Event
    ) -> tuple[Outcome, _History | None]:
        saved: list[tuple[bytes, int]] = []

        def keep(case: Path) -> None:
            if (file := case.with_suffix(".UNRST")).is_file():
                steps = read_keywords(file, ("SEQNUM",))
                saved.extend((file.read_bytes(), int(step[0])) for _, step in steps[-1:])

        whole = self._run(saving_on(deck, day), scenario, cancel, keep)
        if not saved:
            return whole, None
        # Summary files hold days in single precision.
        count = int(abs(whole.curves.days - day).argmin()) + 1
        vectors = {key: values[:count] for key, values in whole.curves.vectors.items()}
        curves = Curves(whole.curves.days[:count], vectors)
        history = _History(history_text(deck, day), curves, *saved[0])
        again = self._restarted(history, deck, scenario, cancel)
        if again is None or not _agree(whole.curves, again.curves, day, scenario.vectors):
            return whole, None
        # As for any later scenario, so that no result depends on which came first.
        return replace(again, seconds=whole.seconds + again.seconds), history

    def _restarted(
        self, history: _History, deck: Deck, scenario: Scenario, cancel: Event
    ) -> Outcome | None:
        """None if that fails, as it may be the restart's fault and not the wells'."""
        try:
            outcome = self._run(
                starting_from(deck, history.restart, history.step), scenario, cancel
            )
        except (SimulationError, InputError):
            return None
        before, after = history.curves, outcome.curves
        if after.days[0] <= before.days[-1]:
            return None
        vectors = {
            key: np.append(before.vectors.get(key, 0 * before.days), values)
            for key, values in after.vectors.items()
        }
        return replace(outcome, curves=Curves(np.append(before.days, after.days), vectors))


def _end_of_history(original: Deck, deck: Deck, scenario: Scenario) -> float | None:
    """None if this scenario is to be simulated whole."""
    if not scenario.may_restart or scenario.snapshots or deck.restart or deck.find(*_DORMANT):
        return None
    own = {well.name for well in deck_wells(original)}
    if any(well.name in own and well.may_move for well in scenario.wells):
        return None
    day = scenario.history_days
    if day is None:
        openings = (0 if w.name in own else w.opening_day or 0 for w in scenario.wells)
        day = min(openings, default=0)
    ends = [end for _, days in step_ends(deck) for end in days]
    count = sum(end < day + SAME_DAY for end in ends)
    return day if _LEAST_SHARE * len(ends) <= count < len(ends) else None


def _agree(whole: Curves, restarted: Curves, day: float, wanted: tuple[str, ...]) -> bool:
    if whole.vectors.keys() != restarted.vectors.keys():
        return False
    common = np.isin(whole.days, restarted.days)
    for key, values in whole.vectors.items():
        if total := _TOTAL.match(key):
            # Water counts against all liquid, of which it may be a mere trace.
            field = "F" + total[1].replace("WP", "LP")
            field = field if field in whole.vectors else key
            allowed = _TOLERANCE * (whole.at(field) - whole.at(field, day)) + 1e-6 * whole.at(field)
        elif key in wanted:
            allowed = 10 * _TOLERANCE * abs(values).max()
        else:
            continue
        misses = abs(np.interp(whole.days, restarted.days, restarted.vectors[key]) - values)
        if not (misses[-1] <= allowed and (misses[common] <= _ON_THE_WAY * allowed).all()):
            return False
    return True
