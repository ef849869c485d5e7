"""The field under the deck's own wells alone: its state on a day, and their flowing pressures."""

import json
import zlib
from contextlib import suppress
from threading import Event, Lock
from weakref import WeakKeyDictionary

import numpy as np

from trustwell.deck.scenario import Scenario
from trustwell.deck.timeline import SAME_DAY, end_day
from trustwell.deck.wells import deck_wells
from trustwell.engine.waiting import holding
from trustwell.errors import UnsupportedError
from trustwell.folders import cache_folder
from trustwell.reservoir.crossings import State
from trustwell.simulators.choice import create_simulator, flow_available
from trustwell.simulators.opening import Model
from trustwell.simulators.protocol import Curves, Simulator
from trustwell.study.schema import Study

Pressures = dict[str, float]
"""By the well's name in upper case."""

_STEPS = 50
_states: WeakKeyDictionary[Model, dict[float, State]] = WeakKeyDictionary()
_pressures: WeakKeyDictionary[Model, dict[float, Pressures]] = WeakKeyDictionary()
_simulating = Lock()


def has_flowed(model: Model, day: float) -> bool:
    """Whether a well of the deck's own is completed before that day."""
    wells = deck_wells(model.deck)
    late = day > model.deck.first_day + SAME_DAY
    return late and any(well.ijk and well.day < day for well in wells)


def state_on(study: Study, model: Model, day: float) -> State:
    """It does not change as the study's wells move, and is simulated once for each day."""
    day = min(day, end_day(model.deck))  # The deck does not say how its wells go on.
    if not has_flowed(model, day):
        return model.reservoir.initial
    with _simulating:
        known = _states.setdefault(model, {})
        if day not in known:
            scenario = _until(model, day, 1)
            simulator = _simulator(study, model, scenario, study.adapt_deck)
            maps = simulator.simulate(scenario, Event()).snapshots
            assert maps is not None
            known[day] = {name: values[-1] for name, values in maps.maps.items()}
        return known[day]


def flowing_pressures(study: Study, model: Model, day: float, cancel: Event) -> Pressures:
    """Each well's BHP when it last flowed before that day. Flow's are kept on disk."""
    if (pressures := known_pressures(model, day)) is not None:
        return pressures
    with holding(_simulating, cancel):
        known = _pressures.setdefault(model, {})
        if day not in known:
            known[day] = _simulated_pressures(study, model, day, cancel)
        return known[day]


def known_pressures(model: Model, day: float) -> Pressures | None:
    """None if `flowing_pressures` would have to simulate."""
    if (restart := model.deck.restart) and day <= restart.day + SAME_DAY:
        return {name.upper(): bhp for name, bhp in restart.pressures.items() if bhp > 0}
    return _pressures.get(model, {}).get(day)


def _simulated_pressures(study: Study, model: Model, day: float, cancel: Event) -> Pressures:
    scenario = _until(model, day, 0)
    # A limit is an assumption, which needs no consent to the options that Flow lacks.
    simulator = _simulator(study, model, scenario, True)
    if simulator.name == "builtin":
        return _last_flowing(simulator.simulate(scenario, cancel).curves)
    file = cache_folder() / "pressures" / f"{model.deck.fingerprint[:32]}-{simulator.name}-{day:g}"
    with suppress(OSError, zlib.error):  # Its checksum finds damage.
        return dict(json.loads(zlib.decompress(file.read_bytes())))
    pressures = _last_flowing(simulator.simulate(scenario, cancel).curves)
    with suppress(OSError):
        file.parent.mkdir(exist_ok=True)
        file.write_bytes(zlib.compress(json.dumps(pressures).encode()))
    return pressures


def _last_flowing(curves: Curves) -> Pressures:
    pressures = {}
    for name in (key.partition(":")[2] for key in curves.vectors if key.startswith("WBHP:")):
        flows, bhp = curves.flows(name), curves.vectors[f"WBHP:{name}"]
        if flows is not None and len(steps := np.flatnonzero(flows & (bhp > 0))):
            pressures[name] = float(bhp[steps[-1]])
    return pressures


def _until(model: Model, day: float, snapshots: int) -> Scenario:
    step = max((day - model.deck.first_day) / _STEPS, model.deck.units.days_per_time_unit)
    return Scenario(days=day, max_step_days=step, snapshots=snapshots, default_step_days=step)


def _simulator(study: Study, model: Model, scenario: Scenario, adapt_deck: bool) -> Simulator:
    """The built-in engine; if that declines the deck, the reference; without one, screening."""
    with suppress(UnsupportedError):
        simulator = create_simulator("builtin", model, adapt_deck)
        simulator.check(scenario)
        return simulator
    if study.simulator == "eclipse" or flow_available():
        name = "eclipse" if study.simulator == "eclipse" else "flow"
        return create_simulator(name, model, adapt_deck)
    return create_simulator("builtin", model, adapt_deck, "screening")
