"""A public study's gain on Flow for the CPU time of a whole run, and peers at equal CPU time.

Needs the `peers` extra and TRUSTWELL_REFERENCE. Results are kept in the output folder.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from tests.benchmarks.common import public_file
from tests.benchmarks.engine.measuring import public_case, timed
from tests.benchmarks.optimizer.__main__ import kept, table
from tests.benchmarks.optimizer.solvers import BudgetSpentError
from tests.benchmarks.optimizer.trial import Trial
from trustwell import load_study, save_study
from trustwell.simulators.choice import create_simulator
from trustwell.study.objective import combined

CONFIRMED = 5
"""So many of a peer's best points are simulated on the full grid, for nothing."""
RATES = {
    "producer": ("liquid_rate", "liquid_production"),
    "injector": ("water_rate", "water_injection"),
}


def flow_run(name):
    """The wells as given, which a run may first have to move within its limits."""
    case, values, seconds = public_case(name), [], 0.0
    for number, model in enumerate(case.models):
        flow = create_simulator("flow", model, case.study.adapt_deck)
        curves, own = timed(flow, case.scenario(None, number))
        values.append(case.value(curves, None, number))
        seconds += own
    return {"objective": combined(case.study.objective, values), "seconds": seconds}


def with_free_controls(study):
    """Each well may have up to twice its rate, within the same sums, and any turn of the rig."""
    wells, sums = [], Counter()
    for well in study.wells:
        rate, total = RATES[well.role]
        sums[total] += getattr(well, rate)
        wells.append(well.changed(opens=None, vary={rate: [0, 2 * getattr(well, rate)]}))
    first, second = (well.opens for well in study.wells[:2])
    drilling = {"begins": first, "days_per_well": (second - first).days, "free_order": True}
    return study.changed(wells=wells, capacity=dict(sums), drilling=drilling)


def whole_run(study, folder, arguments):
    command = [sys.executable, "-m", "trustwell", "run", study, "--json", "--out", folder]
    before = os.times()
    done = subprocess.run([*command, *arguments], stdout=subprocess.PIPE, check=True)
    after = os.times()
    seconds = sum(after[2:4]) - sum(before[2:4])
    return {**json.loads(done.stdout), "cpu_seconds": seconds}


class TimedProblem:
    """Variables in initial radii from the start, and values of order 1, until the time is up."""

    def __init__(self, study, seconds):
        self.trial = trial = Trial(study)
        self._problem = problem = trial.space.problem
        self._units = problem.scale * study.optimizer.initial_radius
        self._start_value = abs(trial.value(problem.start))
        self._end = time.process_time() + seconds
        self.lower, self.upper = (
            (side - problem.start) / self._units for side in (problem.lower, problem.upper)
        )

    def __call__(self, steps, *_):
        if time.process_time() > self._end:
            raise BudgetSpentError
        point = self._problem.start + np.array([steps]) * self._units
        [point], [feasible] = self._problem.restore(point)
        value = self.trial.value(point) if feasible else None
        worst = -min(filter(None, self.trial.objectives))
        return (worst if value is None else value) / self._start_value

    def best(self, count):
        values = np.nan_to_num(np.array(self.trial.objectives, dtype=float), nan=-np.inf)
        return np.array(self.trial.points)[np.argsort(-values)[:count]]

    def best_steps(self):
        return (self.best(1)[0] - self._problem.start) / self._units


def cma_es(problem):
    import cma

    options = {"bounds": [problem.lower, problem.upper], "seed": 1, "verbose": -9}
    cma.fmin2(problem, np.zeros_like(problem.lower), 0.5, options, restarts=9)


def ropt(problem):
    """Its default optimizer on stochastic gradients, begun again from its best when it stops."""
    from ropt.simple import optimize

    for seed in range(1000):
        variables = {
            "variable_count": len(problem.lower),
            "lower_bounds": problem.lower,
            "upper_bounds": problem.upper,
            "perturbation_magnitudes": 0.3,
            "seed": seed,
        }
        config = {
            "variables": variables,
            "gradient": {"number_of_perturbations": 15},
            "optimizer": {"max_functions": 12},
        }
        # The first step is the gradient itself: this factor makes it about a radius long.
        optimize(config, problem.best_steps(), lambda steps, _: 20 * problem(steps))


def peer_run(name, solve, accuracy, seconds):
    study = public_case(name).study
    problem = TimedProblem(study.changed(builtin={"accuracy": accuracy}), seconds)
    with suppress(BudgetSpentError):
        solve(problem)
    engine = Trial(study)
    for point in (engine.space.problem.start, *problem.best(CONFIRMED)):
        engine.value(point)
    gain = max(filter(None, engine.objectives)) / engine.objectives[0] - 1
    return {"runs": len(problem.trial.objectives), "gain": gain}


def engine_run(name, seconds, out, controls=False):
    """A run that Flow does not verify."""
    study, label = public_file(name), f"{name}@{'controls' if controls else 'ours'}@{seconds:g}s"
    if controls:
        study = out / f"{label}.toml"
        save_study(with_free_controls(load_study(public_file(name))), study)
    arguments = [
        "--simulator=builtin",
        "--workers=1",
        f"--set=optimizer.max_minutes={seconds / 60}",
    ]
    return kept(out / f"{label}.json", partial(whole_run, study, out / label, arguments))


def measure_on_engine(name, seconds, controls, out):
    ours = engine_run(name, seconds, out, controls)
    figures = (ours[key] for key in ("cpu_seconds", "initial_objective", "best_objective"))
    row = [name, *(f"{figure:,.0f}" for figure in figures), runs_of(ours)]
    table("On the engine", ["Study", "CPU seconds", "Start", "Best", "Runs"], [row])


def runs_of(result):
    return ", ".join(f"{model['simulations']} {model['name']}" for model in result["models"])


def compare_peers(name, seconds, accuracies, out):
    ours = engine_run(name, seconds, out)
    gain, runs = ours["best_objective"] / ours["initial_objective"] - 1, ours["models"]
    rows = [["Trustwell", "both", " + ".join(str(m["simulations"]) for m in runs), f"{gain:+.1%}"]]
    for accuracy in accuracies:
        for peer, solve in (("CMA-ES", cma_es), ("ropt", ropt)):
            file = out / f"{name}@{peer}@{accuracy}@{seconds:g}s.json"
            found = kept(file, partial(peer_run, name, solve, accuracy, seconds))
            rows.append([peer, accuracy, found["runs"], f"{found['gain']:+.1%}"])
    table(f"{name}: {seconds:g} s each", ["Solver", "Model", "Runs", "Gain on the engine"], rows)


def verified_run(name, minutes, seed, workers, out):
    label = f"{name}@{minutes:g}@seed{seed}"
    settings = [f"--set=optimizer.max_minutes={minutes}", f"--set=optimizer.seed={seed}"]
    run = partial(whole_run, public_file(name), out / label, [f"--workers={workers}", *settings])
    return kept(out / f"{label}.json", run)


def measure(name, limits, seeds, workers, out):
    given, rows = kept(out / f"{name}@flow.json", partial(flow_run, name)), []
    for seed in seeds:
        runs = {limit: verified_run(name, limit, seed, workers, out) for limit in sorted(limits)}
        longest = runs[max(limits)]["verified_objective"] / given["objective"] - 1
        for limit, ours in runs.items():
            value, cost = ours["verified_objective"], ours["cpu_seconds"] / given["seconds"]
            gain = value / given["objective"] - 1
            figures = f"{cost:.2f}", f"{value:,.0f}", f"{gain:+.1%}", f"{gain / longest:.1%}"
            rows.append([seed, f"{limit:g}", *figures, runs_of(ours), ours["stop_reason"]])
    headings = ["Seed", "Minutes", "Cost", "On Flow", "Gain", "Of the longest's", "Runs", "End"]
    table(f"{name}: Flow takes {given['seconds']:.0f} s for the wells as given", headings, rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", help="the name of a public study")
    parser.add_argument("--minutes", type=float, nargs="+", help="verified runs' max_minutes")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0], help="for those")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--engine", type=float, metavar="SECONDS", help="a run without Flow")
    parser.add_argument("--controls", action="store_true", help="with it, free rates and order")
    parser.add_argument("--peers", type=float, metavar="SECONDS", help="CPU time for each solver")
    parser.add_argument("--models", nargs="+", default=["screening", "normal"], help="for peers")
    parser.add_argument("--out", type=Path, default=Path("build/real-fields"))
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    threadpool_limits(1)
    if options.minutes:
        measure(options.study, options.minutes, options.seeds, options.workers, options.out)
    if options.engine:
        measure_on_engine(options.study, options.engine, options.controls, options.out)
    if options.peers:
        compare_peers(options.study, options.peers, options.models, options.out)


if __name__ == "__main__":
    main()
