"""The built-in engine as a Simulator."""

import time
from dataclasses import replace
from threading import Event
from weakref import WeakKeyDictionary

import numpy as np

from trustwell.deck.adapt import without_options
from trustwell.deck.edit import apply_scenario
from trustwell.deck.scenario import Scenario
from trustwell.engine.clock import Clock
from trustwell.engine.keywords import Omissions
from trustwell.engine.request import ACCURACY_NAMES, Request
from trustwell.engine.schedule.periods import read_schedule
from trustwell.engine.solver_choice import Engine
from trustwell.engine.summary import computes, is_momentary
from trustwell.errors import InputError, UnsupportedError
from trustwell.simulators.opening import Model
from trustwell.simulators.protocol import Outcome

_engines: WeakKeyDictionary[Model, Engine] = WeakKeyDictionary()
_approximate_engines: WeakKeyDictionary[Model, Engine] = WeakKeyDictionary()


def is_compiled() -> bool:
    """False if the next oil–water simulation will have to compile the engine first."""
    from trustwell.engine.oil_water import solver

    return solver.is_compiled()


class BuiltinSimulator:
    name = "builtin"

    def __init__(self, model: Model, accuracy: str = "normal") -> None:
        if accuracy not in ACCURACY_NAMES:
            raise InputError(f"the accuracy must be one of {', '.join(ACCURACY_NAMES)}")
        self._model, self._accuracy = model, accuracy
        self._approximates = accuracy == "screening"
        self._clock = Clock(model.deck.first_day, model.deck.units.days_per_time_unit)
        self.engine = _engine(model, self._approximates)
        dropped = without_options(model.deck)[1] if model.is_adapted else ()
        self._notes = (*self.engine.notes, *dropped) if self._approximates else ()

    def check(self, scenario: Scenario) -> None:
        self._request(scenario)

    def simulate(self, scenario: Scenario, cancel: Event) -> Outcome:
        started = time.perf_counter()
        request, notes = self._request(scenario)
        seconds = time.perf_counter() - started
        solver = self.engine.solver(request.schedule, self._accuracy, cancel)
        started = time.perf_counter()
        solution = self._clock.in_days(solver.simulate(request, cancel))
        seconds += time.perf_counter() - started
        curves = solution.curves
        if left_out := {v.upper() for v in scenario.vectors} - curves.vectors.keys():
            zeros = dict.fromkeys(left_out, np.zeros_like(curves.days))
            curves = replace(curves, vectors={**curves.vectors, **zeros})
        warnings = tuple(dict.fromkeys((*self._notes, *notes, *solution.warnings)))
        return Outcome(curves, seconds, solution.snapshots, warnings)

    def _request(self, scenario: Scenario) -> tuple[Request, tuple[str, ...]]:
        """With what the screening model leaves out of it."""
        uncut = replace(scenario, max_step_days=None, report_days=())
        deck, omissions = apply_scenario(self._model.deck, uncut), Omissions(self._approximates)
        schedule = read_schedule(deck, self.engine.reservoir, scenario.max_step_days, omissions)
        notes, with_tubing = list(omissions.notes), schedule.with_tubing
        for vector in scenario.vectors:
            if not computes(vector, schedule.names, "gas" in deck.phases, with_tubing):
                cause = f"the built-in engine does not compute the vector {vector}"
                if not self._approximates:
                    raise UnsupportedError(f"{cause}; use Flow")
                notes.append(f"{cause}, and gives 0 for it")
        request = Request(
            schedule,
            scenario.report_days,
            reads_rates=any(map(is_momentary, scenario.vectors)),
            snapshots=scenario.snapshots,
            changed_wells=tuple(well.name for well in scenario.wells),
        )
        return self._clock.in_own_time(request), tuple(notes)


def _engine(model: Model, approximates: bool) -> Engine:
    """One that has approximated nothing serves every accuracy."""
    if engine := _engines.get(model) or (approximates and _approximate_engines.get(model)):
        return engine
    # The initial state is then that of the deck without these options.
    deck = without_options(model.deck)[0] if model.is_adapted else model.deck
    engine = Engine(deck, model.reservoir, approximates)
    return (_approximate_engines if engine.notes else _engines).setdefault(model, engine)
