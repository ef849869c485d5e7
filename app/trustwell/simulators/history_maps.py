"""Pressure and saturations of a deck as it is: from its own restart files, or from the engine."""

from threading import Event
from weakref import WeakKeyDictionary

from trustwell.deck.history import end_of_history
from trustwell.deck.scenario import Scenario
from trustwell.errors import UnsupportedError
from trustwell.reservoir.curves import Snapshots
from trustwell.reservoir.restart_steps import RestartStep, State, restart_steps
from trustwell.simulators.opening import Model

_MOST_MAPS, _FEWEST_MAPS, _MOST_VALUES = 12, 2, 3_000_000
_NEAR_DAYS = 1.0

_simulated: WeakKeyDictionary[Model, Snapshots] = WeakKeyDictionary()


def steps_beside(model: Model) -> tuple[RestartStep, ...]:
    """Those after the initial state that were written since the deck was last edited."""
    deck = model.deck
    try:
        edited = max(file.stat().st_mtime for file in deck.files)
        steps = restart_steps(deck.path, model.reservoir)
    except OSError:
        return ()
    # Initialising a deck leaves one step, a few minutes in.
    first = deck.first_day + min(deck.units.days_per_time_unit, 1) / 2
    return tuple(step for step in steps if step.written >= edited and step.day > first)


def step_on(steps: tuple[RestartStep, ...], day: float) -> RestartStep | None:
    return next((step for step in steps if abs(step.day - day) < _NEAR_DAYS), None)


def simulate_history(model: Model, cancel: Event) -> Snapshots | None:
    """The last map is of the history's end. Where the engine declines the deck, an estimate."""
    from trustwell.simulators.builtin import BuiltinSimulator

    end = end_of_history(model.deck)
    if end is not None and model not in _simulated:
        cells = len(model.reservoir.grid.active_cells)
        count = min(max(_MOST_VALUES // cells, _FEWEST_MAPS), _MOST_MAPS)
        scenario = Scenario(days=end, snapshots=count)
        try:
            outcome = BuiltinSimulator(model).simulate(scenario, cancel)
        except UnsupportedError:
            outcome = BuiltinSimulator(model, "screening").simulate(scenario, cancel)
        assert outcome.snapshots is not None
        _simulated[model] = outcome.snapshots
    return _simulated.get(model)


def state_after_history(model: Model, cancel: Event) -> State:
    """The initial state, if the deck has no history."""
    end = end_of_history(model.deck)
    if end is not None and (step := step_on(steps_beside(model), end)):
        return step.read(model.reservoir)
    maps = simulate_history(model, cancel)
    return {key: each[-1] for key, each in maps.maps.items()} if maps else model.reservoir.initial
