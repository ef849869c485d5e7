"""The pressure and saturations that a well meets on the day that it opens."""

from threading import Event, Lock
from weakref import WeakKeyDictionary

from trustwell.deck.scenario import Scenario
from trustwell.deck.timeline import SAME_DAY
from trustwell.deck.wells import deck_wells
from trustwell.errors import UnsupportedError
from trustwell.reservoir.crossings import State
from trustwell.simulators.choice import create_simulator
from trustwell.simulators.opening import Model
from trustwell.study.schema import Study

_states: WeakKeyDictionary[Model, dict[float, State]] = WeakKeyDictionary()
_simulating = Lock()


def has_flowed(model: Model, day: float) -> bool:
    """Whether a well of the deck's own is completed before that day."""
    wells = deck_wells(model.deck)
    late = day > model.deck.first_day + SAME_DAY
    return late and any(well.ijk and well.day < day for well in wells)


def state_on(study: Study, model: Model, day: float) -> State:
    """Under the deck's own wells alone, so that it does not change as the study's wells move.

    Simulated once for each day: on the built-in engine, unless that declines the deck.
    """
    if not has_flowed(model, day):
        return model.reservoir.initial
    with _simulating:
        known = _states.setdefault(model, {})
        if day not in known:
            known[day] = _simulated(study, model, day)
        return known[day]


def _simulated(study: Study, model: Model, day: float) -> State:
    step = max((day - model.deck.first_day) / 50, model.deck.units.days_per_time_unit)
    scenario = Scenario(days=day, max_step_days=step, snapshots=1, default_step_days=step)
    try:
        simulator = create_simulator("builtin", model, study.adapt_deck)
        simulator.check(scenario)
    except UnsupportedError:
        name = "eclipse" if study.simulator == "eclipse" else "flow"
        simulator = create_simulator(name, model, study.adapt_deck)
    maps = simulator.simulate(scenario, Event()).snapshots
    assert maps is not None
    return {name: values[-1] for name, values in maps.maps.items()}
