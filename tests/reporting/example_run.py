"""A run's events without a simulator: of any length, and with every figure known in advance.

The producer is best with its heel at (900, 900) and its toe at (1200, 900), and its objective is
a known quadratic about that place. Iterations step a fixed share of the way there.
"""

import numpy as np

from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.runs.events import Coordinate, Iteration, Notice, Result, Simulation, Started
from trustwell.runs.storage.manifest import Manifest
from trustwell.runs.storage.run_folder import writing
from trustwell.simulators.protocol import Curves
from trustwell.study.study_file import load_study

START = np.array([290.0, 410.0, 610.0, 260.0])
PEAK = np.array([900.0, 900.0, 1200.0, 900.0])
SAMPLES = 4
"""Simulations to an iteration: the last of them is its trial."""


def objective_at(point):
    return 3e6 - 0.5 * float(np.sum((np.asarray(point) - PEAK) ** 2))


def curves_of(objective, wells=("PROD1",), steps=60):
    days = np.linspace(0, 3000, steps + 1)
    oil = objective * (1 - np.exp(-days / 1500)) / (1 - np.exp(-2))
    water = np.maximum(1700 * days - oil, 0)
    rates = np.gradient(oil, days), np.gradient(water, days)
    vectors = {"OPT": oil, "WPT": water, "OPR": rates[0], "WPR": rates[1]}
    vectors["WCT"] = rates[1] / (rates[0] + rates[1])
    named = {f"F{key}": values for key, values in vectors.items()}
    for well in wells:
        named |= {f"W{key}:{well}": values for key, values in vectors.items()}
        named[f"WBHP:{well}"] = 200 - days / 30
    return Curves(days, named)


def stored(events, folder):
    started = events[0]
    fingerprints = [normalise(read_deck(deck)).fingerprint for deck in started.study.decks]
    with writing(folder) as writer:
        writer.begin(Manifest(started.simulator, started.verifier, 1, fingerprints), started)
        writer._execute("PRAGMA synchronous = OFF")
        for event in events[1:]:
            writer.add(event, None, 0.0)
    return folder


def quick_study(simulations=14):
    """For real runs, which take about a second."""
    overrides = ["simulator=builtin", "builtin.accuracy=coarse", "schedule.days=30"]
    overrides += ["optimizer.method=classic", f"optimizer.max_simulations={simulations}"]
    return load_study("depletion", overrides)


def story(iterations=6, realizations=1, failing=(), title="A story", ended=True):
    study = load_study("five-spot").changed(title=title)
    if realizations > 1:
        study = study.changed(realizations=[study.deck] * realizations)
    variables = tuple(
        Coordinate("PROD1", point, axis, f"PROD1 {end} {'xy'[axis]}", 1.0)
        for point, end in enumerate(("heel", "toe"))
        for axis in (0, 1)
    )

    def paths(point):
        heel, toe = ((*map(float, xy), 2010.0) for xy in np.reshape(point, (2, 2)))
        return study.paths | {"PROD1": (heel, toe)}

    def simulation(number, point):
        if number in failing:
            cause, log = "no <b>convergence</b>", "Error: the solver gave up"
            return Simulation(number, paths(point), "builtin", None, failure=cause, log=log)
        value = objective_at(point)
        # The realizations differ less the better the wells are, so the last of them gains least.
        spread = (3.05e6 - value) * 1.2 * np.linspace(-1, 1, realizations) * (realizations > 1)
        values = tuple((value + spread).tolist())
        curves = tuple(map(curves_of, values))
        return Simulation(
            number, paths(point), "builtin", value, 0.02, tuple(point), values, curves
        )

    random, centre, radius = np.random.default_rng(0), START, 150.0
    events = [Started(study, "builtin", "flow", "METRIC", variables), simulation(1, START)]
    for number in range(1, iterations + 1):
        last = 1 + SAMPLES * number
        trial = centre + (PEAK - centre) * min(0.2, 3 / iterations)
        for offset in range(SAMPLES - 1, 0, -1):
            # Always downhill, so that the trial is the best so far.
            away = np.abs(random.normal(size=4)) * np.sign(centre - PEAK)
            events.append(simulation(last - offset, centre + radius * away / np.linalg.norm(away)))
        events.append(simulation(last, trial))
        gain, next_radius = objective_at(trial) - objective_at(centre), 100.0 + 50 * (number % 3)
        events.append(
            Iteration(
                number=number,
                radius=radius,
                next_radius=next_radius,
                centre=paths(centre),
                next_centre=paths(trial),
                centre_point=tuple(centre),
                centre_value=objective_at(centre),
                gradient=tuple(PEAK - centre),
                hessian=tuple(map(tuple, -np.eye(4))),
                samples=tuple(range(last - SAMPLES + 1, last + 1)),
                trial_point=tuple(trial),
                trial=last,
                current=last,
                step="dogleg",
                predicted_gain=2 * gain,
                actual_gain=gain,
                ratio=0.5,
                verdict="satisfactory",
                best=last,
                best_value=objective_at(trial),
                simulations=last,
            )
        )
        centre, radius = trial, next_radius
    if not ended:
        return events
    result = Result(
        initial_objective=objective_at(START),
        best_objective=objective_at(centre),
        verified_objective=2_900_000.0,
        verified_initial_objective=2_320_000.0,
        simulator="builtin",
        verifier="flow",
        simulations=last,
        iterations=iterations,
        stop_reason="converged",
        seconds=12.0,
        best=last,
        paths=paths(centre),
        warnings=("Halving the <i>time step</i> moves the objective by 3%.",),
    )
    return [*events, Notice("The start was moved into the allowed area."), result]
