"""The built-in engine as a Simulator. Numba is imported only once there is work for it."""

import time
from dataclasses import dataclass, replace
from threading import Event, Lock
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from trustwell.deck.edit import apply_scenario
from trustwell.deck.scenario import Scenario
from trustwell.engine.keywords import check_keywords
from trustwell.engine.oil_water.accuracy import ACCURACIES
from trustwell.engine.oil_water.records import Tables
from trustwell.engine.oil_water.summary import (
    FIELD_VECTORS,
    WELL_VECTORS,
    SnapshotRecorder,
    make_curves,
)
from trustwell.engine.oil_water.tables import read_tables
from trustwell.engine.schedule.periods import Schedule, read_schedule
from trustwell.errors import CancelledError, InputError, UnsupportedError
from trustwell.simulators.opening import Model
from trustwell.simulators.protocol import Outcome

if TYPE_CHECKING:
    from trustwell.engine.oil_water.discretization import Network

_REGIONS = {1: "SATNUM", 2: "PVTNUM"}
"""By the item of TABDIMS that counts them."""
_LAST_MOMENT = 1e-3
"""A rate is a mean over a step, so where one is asked for, the step is this share of the run."""


@dataclass
class _Shared:
    tables: Tables
    network: "Network | None" = None


_shared: WeakKeyDictionary[Model, _Shared] = WeakKeyDictionary()
_building = Lock()


def is_compiled() -> bool:
    """False if the next simulation will have to compile the engine first."""
    from trustwell.engine.oil_water import compilation

    return compilation.is_compiled()


class BuiltinSimulator:
    name = "builtin"

    def __init__(self, model: Model, accuracy: str = "normal") -> None:
        if accuracy not in ACCURACIES:
            raise InputError(f"the accuracy must be one of {', '.join(ACCURACIES)}")
        self._model, self._accuracy = model, ACCURACIES[accuracy]
        _shared_by(model)

    def check(self, scenario: Scenario) -> None:
        self._schedule(scenario)

    def simulate(self, scenario: Scenario, cancel: Event) -> Outcome:
        from trustwell.engine.oil_water.simulation import Simulation

        network = self._network(cancel)
        started = time.perf_counter()
        schedule = self._schedule(scenario)
        end, stops = schedule.periods[-1].end, list(scenario.report_days)
        if any(_is_momentary(vector) for vector in scenario.vectors):
            stops += [day - _LAST_MOMENT * end for day in (*stops, end)]
        simulation = Simulation(network, schedule, self._accuracy)
        cells, count = simulation.state.cells, scenario.snapshots
        recorder = SnapshotRecorder(count, end, network.number, cells) if count else None
        rows = []
        for field, wells in simulation.steps(stops, cancel, singly=recorder is not None):
            rows.append((field, wells))
            if recorder:
                recorder.record(field["day"][-1], cells)
        field, wells = (np.concatenate(part) for part in zip(*rows, strict=True))
        curves = make_curves(field, wells, schedule.names)
        snapshots = recorder.snapshots() if recorder else None
        return Outcome(
            curves, time.perf_counter() - started, snapshots, tuple(simulation.warnings.values())
        )

    def _schedule(self, scenario: Scenario) -> Schedule:
        deck = apply_scenario(
            self._model.deck, replace(scenario, max_step_days=None, report_days=())
        )
        schedule = read_schedule(deck, self._model.reservoir, scenario.max_step_days)
        for vector in scenario.vectors:
            name, _, well = vector.upper().partition(":")
            known = name in WELL_VECTORS and well in map(str.upper, schedule.names)
            if not (known if well else name in FIELD_VECTORS):
                cause = f"the built-in engine does not compute the vector {vector}; use Flow"
                raise UnsupportedError(cause)
        return schedule

    def _network(self, cancel: Event) -> "Network":
        from trustwell.engine.oil_water import compilation
        from trustwell.engine.oil_water.discretization import build_network

        compilation.load(cancel)
        shared = _shared_by(self._model)
        with _building:
            if cancel.is_set():
                raise CancelledError
            if shared.network is None:
                shared.network = build_network(self._model.reservoir, shared.tables)
            return shared.network


def _is_momentary(vector: str) -> bool:
    name = vector.upper().partition(":")[0]
    return name[1:] in ("OPR", "WPR", "LPR", "WIR", "WCT", "WOR", "BHP")


def _shared_by(model: Model) -> _Shared:
    if model not in _shared:
        _shared.setdefault(model, _Shared(_checked_tables(model)))
    return _shared[model]


def _checked_tables(model: Model) -> Tables:
    deck, reservoir = model.deck, model.reservoir
    check_keywords(deck)
    needed = ["PORV", "DEPTH", "TRANX", "TRANY", "TRANZ", "PRESSURE", "SWAT"]
    for sizes in deck.find("TABDIMS"):
        needed += [name for item, name in _REGIONS.items() if sizes.record.integer(item, 1) > 1]
    missing = [name for name in needed if name not in {**reservoir.properties, **reservoir.initial}]
    if np.isnan(reservoir.nnc.transmissibility).any():
        missing.append("TRANNNC")
    if missing:
        cause = f"the built-in engine needs {', '.join(missing)} from the INIT and restart files"
        raise UnsupportedError(cause, deck.path)
    fluid, saturation = (int(np.max(reservoir.properties.get(n, 1))) for n in ("PVTNUM", "SATNUM"))
    return read_tables(deck, fluid, saturation)
