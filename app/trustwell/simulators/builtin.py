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
from trustwell.reservoir.curves import NO_OIL, Snapshots
from trustwell.simulators import progress
from trustwell.simulators.disk_store import Kept
from trustwell.simulators.ensemble import kept_like
from trustwell.simulators.opening import Model
from trustwell.simulators.protocol import Outcome

_engines: WeakKeyDictionary[Model, Kept[Engine]] = WeakKeyDictionary()
_approximate_engines: WeakKeyDictionary[Model, Kept[Engine]] = WeakKeyDictionary()


def compiled_solvers() -> dict[str, bool]:
    """Whether each of the engine's solvers is compiled. Asking compiles nothing."""
    from trustwell.engine.black_oil import solver as black_oil
    from trustwell.engine.oil_water import solver as oil_water

    return {"oil–water": oil_water.is_compiled(), "black-oil": black_oil.is_compiled()}


class BuiltinSimulator:
    name = "builtin"

    def __init__(self, model: Model, accuracy: str = "normal") -> None:
        if accuracy not in ACCURACY_NAMES:
            raise InputError(f"the accuracy must be one of {', '.join(ACCURACY_NAMES)}")
        self._model, self._accuracy = model, accuracy
        self._approximates = accuracy == "screening"
        self._clock = Clock(model.deck.first_day, model.deck.units.days_per_time_unit)
        self._engine = _engine(model, self._approximates)
        dropped = without_options(model.deck)[1] if model.is_adapted else ()
        self._notes = (*self.engine.notes, *dropped) if self._approximates else ()
        self._has_plain_schedule = True

    def __reduce__(self) -> tuple[type["BuiltinSimulator"], tuple[Model, str]]:
        """A cluster's worker builds its own engine from the model."""
        return BuiltinSimulator, (self._model, self._accuracy)

    @property
    def engine(self) -> Engine:
        return self._engine.get()

    def check(self, scenario: Scenario) -> None:
        self._has_plain_schedule = self._request(scenario)[0].schedule.is_plain

    def is_compiled(self) -> bool:
        """For the scenario checked last, as a schedule alone can call for the black-oil solver."""
        if self._has_plain_schedule:
            return self.engine.is_compiled()
        return compiled_solvers()["black-oil"]

    def simulate(self, scenario: Scenario, cancel: Event) -> Outcome:
        engine, started = self.engine, time.perf_counter()
        request, notes = self._request(scenario)
        seconds = time.perf_counter() - started
        gauge = progress.begin(self._clock.first_day, self._clock.day(request.end))

        def on_day(own_time: float) -> None:
            gauge.day = self._clock.day(own_time)

        request = replace(request, on_day=on_day)
        solver = engine.solver(request.schedule, self._accuracy, cancel)
        started = time.perf_counter()
        solution = self._clock.in_days(solver.simulate(request, cancel))
        seconds += time.perf_counter() - started
        self._engine.save(engine, engine.histories)
        curves = solution.curves
        if left_out := {v.upper() for v in scenario.vectors} - curves.vectors.keys():
            zeros = dict.fromkeys(left_out, np.zeros_like(curves.days))
            curves = replace(curves, vectors={**curves.vectors, **zeros})
        warnings = tuple(dict.fromkeys((*self._notes, *notes, *solution.warnings)))
        return Outcome(
            curves, seconds, solution.snapshots and self._shown(solution.snapshots), warnings
        )

    def _shown(self, snapshots: Snapshots) -> Snapshots:
        maps = dict(snapshots.maps)
        if "RS" in maps:
            maps["RS"] = maps["RS"] * (maps["SOIL"] > NO_OIL)
        return Snapshots(snapshots.days, maps, self._approximates)

    def _request(self, scenario: Scenario) -> tuple[Request, tuple[str, ...]]:
        """With what the screening model leaves out of it."""
        deck = apply_scenario(self._model.deck, scenario.with_own_steps())
        omissions = Omissions(self._approximates)
        schedule = read_schedule(deck, self.engine.reservoir, scenario.longest_step, omissions)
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
            history_end=scenario.history_days,
        )
        return self._clock.in_own_time(request), tuple(notes)


def _engine(model: Model, approximates: bool) -> Kept[Engine]:
    """One that has approximated nothing serves every accuracy."""
    if kept := _engines.get(model) or (approximates and _approximate_engines.get(model)):
        return kept
    # The initial state is then that of the deck without these options.
    deck = without_options(model.deck)[0] if model.is_adapted else model.deck
    engine = Engine(deck, model.reservoir, approximates)
    engines = _approximate_engines if engine.notes else _engines
    return engines.setdefault(model, kept_like(model, engine))
