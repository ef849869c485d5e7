"""Three phases: speed and accuracy against Flow, the screening model's ranking, and any layout."""

import hashlib
import pickle
from dataclasses import replace

import numpy as np
from scipy.stats import spearmanr

from tests.benchmarks.common import in_new_process
from tests.benchmarks.engine import layouts
from tests.benchmarks.engine.measuring import heading, memory, public_case, public_model, row, timed
from trustwell.deck.scenario import Scenario
from trustwell.errors import SimulationError
from trustwell.folders import cache_folder
from trustwell.simulators.choice import create_simulator

_TOTALS = ("OPT", "GPT", "WPT")


def spe9():
    _race(public_model("spe9/SPE9_CP.DATA"), Scenario(), 10, 2.5)


def reek():
    case = public_case("reek-infill")
    _race(case.model, case.scenario(), 30, 10)


def drogon():
    case = public_case("drogon")
    _race(case.model, case.scenario(), 30, 10)
    print(f"\nPeak memory of a process that simulates it: {in_new_process(_peak):.0f} MB.")


def realizations():
    """The other four, against Flow with 30-day steps."""
    case = public_case("drogon-ensemble")
    heading("realization", *(f"F{name}" for name in _TOTALS), "worst well", "seconds")
    for number, model in enumerate(case.models[1:], 1):
        scenario = case.scenario(None, number)
        curves, seconds = timed(_engine(model), scenario)
        theirs = _totals(_flow(model, scenario, 30)[0])
        row(number, *_errors(curves, theirs), f"{seconds:.3g}")


def _peak():
    case = public_case("drogon")
    timed(_engine(case.model), case.scenario())
    return memory("VmHWM") / 1e6


def _engine(model, accuracy="normal"):
    return create_simulator("builtin", model, adapt_deck=True, accuracy=accuracy)


def _flow(model, scenario, step, timing=False):
    """Its totals are kept, as they take minutes; its seconds never are."""
    scenario = replace(scenario, max_step_days=step)
    wells = [(w.name, w.controls, w.connections.factor.round(3).tolist()) for w in scenario.wells]
    key = hashlib.sha256(f"{model.deck.fingerprint}{wells}{step}".encode()).hexdigest()[:24]
    file = cache_folder() / "benchmarks" / f"{key}.pickle"
    if file.exists() and not timing:
        return pickle.loads(file.read_bytes()), None
    curves, seconds = timed(create_simulator("flow", model, adapt_deck=True), scenario)
    file.parent.mkdir(exist_ok=True)
    file.write_bytes(pickle.dumps(curves))
    return curves, seconds


def _converged(model, scenario, long, short):
    """Flow's error is of first order, so two steps extrapolate to the limit."""
    rough, fine = (_totals(_flow(model, scenario, step)[0]) for step in (long, short))
    return {k: fine[k] + (fine[k] - rough[k]) * short / (long - short) for k in fine.keys() & rough}


def _totals(curves):
    return {key: curves.at(key) for key in curves.vectors if key[1:4] in _TOTALS}


def _errors(curves, converged):
    """Oil and gas against the field's own, and water against all liquid."""
    scales = {name: converged["F" + name] for name in _TOTALS}
    scales["WPT"] += scales["OPT"]
    errors = {key: (curves.at(key) - total) / scales[key[1:4]] for key, total in converged.items()}
    worst = max(abs(error) for key, error in errors.items() if key[0] == "W")
    return *(f"{errors['F' + name]:+.2%}" for name in _TOTALS), f"{worst:.2%}"


def _race(model, scenario, long, short):
    """The engine simulates the whole schedule here, without a saved history."""
    curves, theirs = _flow(model, scenario, long, timing=True)
    converged = _converged(model, scenario, long, short)
    heading("simulator", *(f"F{name}" for name in _TOTALS), "worst well", "seconds", "ratio")
    row(f"Flow, {long:g}-day steps", *_errors(curves, converged), f"{theirs:.3g}", "")
    for accuracy in ("fine", "normal", "coarse", "screening"):
        engine = _engine(model, accuracy)
        timed(engine, Scenario(days=1e-3))
        curves, ours = timed(engine, scenario)
        row(accuracy, *_errors(curves, converged), f"{ours:.3g}", f"{theirs / ours:.0f}")


def screening():
    """20 random layouts, and 20 within about 100 m of a good one that screening has found."""
    heading("field", "ρ, random", "ρ, close together", "seconds, screening", "seconds, normal")
    for name, tries in (("reek-infill", 30), ("drogon", 80)):
        _rank(name, public_case(name), np.random.default_rng(1), tries)


def _rank(name, case, random, tries):
    def value(paths, accuracy="screening"):
        curves, seconds = timed(_engine(case.model, accuracy), case.scenario(paths))
        return case.value(curves, paths), seconds

    good = layouts.good_layout(case, random, lambda paths: value(paths)[0], tries)
    draws = (lambda: layouts.random_layout(case, random), lambda: layouts.nearby(good, random))
    sets = [layouts.feasible(case, draw) for draw in draws for _ in range(20)]
    rough, full = (np.array([value(p, a) for p in sets]) for a in ("screening", "normal"))
    ranks = (spearmanr(rough[part, 0], full[part, 0])[0] for part in (slice(20), slice(20, 40)))
    row(name, *(f"{rank:.3f}" for rank in ranks), *(f"{m[:, 1].mean():.2f}" for m in (rough, full)))


def any_layout():
    """Half of the layouts start anywhere: in water, in tight rock or in the gas cap."""
    heading("study", "layouts", "failed", "worst balance", "median seconds", "most seconds")
    for name, count in (("case3-horizontal", 70), ("reek-infill", 100), ("drogon", 30)):
        case, random = public_case(name), np.random.default_rng(2)
        results = [_attempt(case, random, number % 2) for number in range(count)]
        balances, seconds = np.array([result for result in results if result]).T
        times = (f"{figure(seconds):.2f}" for figure in (np.median, np.max))
        row(name, count, results.count(None), f"{balances.max():.0e}", *times)


def _attempt(case, random, anywhere):
    paths = layouts.feasible(case, lambda: layouts.random_layout(case, random, anywhere))
    try:
        curves, seconds = timed(_engine(case.model), case.scenario(paths))
    except SimulationError as error:
        print(error)
        return None
    v = curves.vectors
    held = (
        v["FOIP"] + v["FOPT"],
        v["FWIP"] + v["FWPT"] - v["FWIT"],
        v["FGIP"] + v["FGPT"] - v["FGIT"],
    )
    return max(np.ptp(amounts) / amounts[0] for amounts in held), seconds
