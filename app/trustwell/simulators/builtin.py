"""The built-in engine as a Simulator."""

import time
from dataclasses import replace
from threading import Event
from weakref import WeakKeyDictionary

from trustwell.deck.adapt import without_options
from trustwell.deck.edit import apply_scenario
from trustwell.deck.scenario import Scenario
from trustwell.engine.request import ACCURACY_NAMES, Request
from trustwell.engine.schedule.periods import read_schedule
from trustwell.engine.solver_choice import Engine
from trustwell.engine.summary import computes, is_momentary
from trustwell.errors import InputError, UnsupportedError
from trustwell.simulators.opening import Model
from trustwell.simulators.protocol import Outcome

_engines: WeakKeyDictionary[Model, Engine] = WeakKeyDictionary()


def is_compiled() -> bool:
    """False if the next oil–water simulation will have to compile the engine first."""
    from trustwell.engine.oil_water import solver

    return solver.is_compiled()


class BuiltinSimulator:
    name = "builtin"

    def __init__(self, model: Model, accuracy: str = "normal") -> None:
        if accuracy not in ACCURACY_NAMES:
            raise InputError(f"the accuracy must be one of {', '.join(ACCURACY_NAMES)}")
        if model not in _engines:
            # The initial state is then that of the deck without these options.
            deck = without_options(model.deck)[0] if model.is_adapted else model.deck
            _engines.setdefault(model, Engine(deck, model.reservoir))
        self._model, self._accuracy, self.engine = model, accuracy, _engines[model]

    def check(self, scenario: Scenario) -> None:
        self._request(scenario)

    def simulate(self, scenario: Scenario, cancel: Event) -> Outcome:
        started = time.perf_counter()
        request = self._request(scenario)
        seconds = time.perf_counter() - started
        solver = self.engine.solver(request.schedule, self._accuracy, cancel)
        started = time.perf_counter()
        solution = solver.simulate(request, cancel)
        seconds += time.perf_counter() - started
        return Outcome(solution.curves, seconds, solution.snapshots, solution.warnings)

    def _request(self, scenario: Scenario) -> Request:
        uncut = replace(scenario, max_step_days=None, report_days=())
        deck = apply_scenario(self._model.deck, uncut)
        schedule = read_schedule(deck, self._model.reservoir, scenario.max_step_days)
        for vector in scenario.vectors:
            if not computes(vector, schedule.names, "gas" in deck.phases):
                cause = f"the built-in engine does not compute the vector {vector}; use Flow"
                raise UnsupportedError(cause)
        return Request(
            schedule,
            scenario.report_days,
            reads_rates=any(map(is_momentary, scenario.vectors)),
            snapshots=scenario.snapshots,
            changed_wells=tuple(well.name for well in scenario.wells),
        )
