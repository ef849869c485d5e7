"""A public study's gain on Flow for the CPU time of a whole run, and peers at equal CPU time.

Needs the `peers` extra and TRUSTWELL_REFERENCE. Results are kept in the output folder.
"""

import argparse
import json
import os
import subprocess
import sys
from collections import Counter
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from tests.benchmarks.common import public_file
from tests.benchmarks.engine.measuring import public_case, timed
from tests.benchmarks.optimizer.__main__ import kept, table
from tests.benchmarks.optimizer.field_peers import PEERS, peer_run
from trustwell import load_study, save_study
from trustwell.simulators.choice import create_simulator
from trustwell.study.objective import combined

SOLVERS = ("Trustwell", *PEERS)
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


def whole_run(study, folder, minutes, seed, arguments):
    command = [sys.executable, "-m", "trustwell", "run", study, "--json", "--out", folder]
    command += [f"--set=optimizer.max_minutes={minutes}", f"--set=optimizer.seed={seed}"]
    before = os.times()
    done = subprocess.run([*command, *arguments], stdout=subprocess.PIPE, check=True)
    after = os.times()
    seconds = sum(after[2:4]) - sum(before[2:4])
    return {**json.loads(done.stdout), "cpu_seconds": seconds}


def engine_run(name, seconds, out, controls=False, seed=0):
    """A run that Flow does not verify."""
    study = public_file(name)
    label = f"{name}@{'controls' if controls else 'ours'}@{seconds:g}s@seed{seed}"
    if controls:
        study = out / f"{label}.toml"
        save_study(with_free_controls(load_study(public_file(name))), study)
    arguments = ["--simulator=builtin", "--workers=1"]
    run = partial(whole_run, study, out / label, seconds / 60, seed, arguments)
    return kept(out / f"{label}.json", run)


def measure_on_engine(name, seconds, controls, out):
    ours = engine_run(name, seconds, out, controls)
    figures = (ours[key] for key in ("cpu_seconds", "initial_objective", "best_objective"))
    row = [name, *(f"{figure:,.0f}" for figure in figures), runs_of(ours)]
    table("On the engine", ["Study", "CPU seconds", "Start", "Best", "Runs"], [row])


def runs_of(result):
    return ", ".join(f"{model['simulations']} {model['name']}" for model in result["models"])


def compare_peers(name, limits, seeds, solvers, accuracies, out):
    rows, label = [], "+".join(f"{limit:g}" for limit in limits)

    def add(solver, model, by_seed):
        for limit, found in zip(limits, zip(*by_seed, strict=True), strict=True):
            gains = [each["gain"] for each in found]
            each = ", ".join(f"{gain:+.1%}" for gain in gains)
            runs = "; ".join(str(each["runs"]) for each in found)
            rows.append([f"{limit:g}", solver, model, f"{np.mean(gains):+.1%}", each, runs])

    def ours(seed, limit):
        run = engine_run(name, limit, out, seed=seed)
        gain = run["best_objective"] / run["initial_objective"] - 1
        return {"runs": f"{runs_of(run)} in {run['cpu_seconds']:.0f} s", "gain": gain}

    def theirs(peer, accuracy, seed):
        file = out / f"{name}@{peer}@{accuracy}@{label}s@seed{seed}.json"
        return kept(file, partial(peer_run, name, peer, accuracy, seed, limits))

    if "Trustwell" in solvers:
        add("Trustwell", "both", [[ours(seed, limit) for limit in limits] for seed in seeds])
    for accuracy, peer in product(accuracies, (peer for peer in PEERS if peer in solvers)):
        add(peer, accuracy, [theirs(peer, accuracy, seed) for seed in seeds])
    headings = ["CPU seconds", "Solver", "Model", "Mean gain", "By seed", "Runs"]
    table(f"{name}: gains on the engine", headings, rows)


def verified_run(name, minutes, seed, workers, out):
    label = f"{name}@{minutes:g}@seed{seed}"
    arguments = [f"--workers={workers}"]
    run = partial(whole_run, public_file(name), out / label, minutes, seed, arguments)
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
    parser.add_argument("--seeds", type=int, nargs="+", default=[0], help="for those and --peers")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--engine", type=float, metavar="SECONDS", help="a run without Flow")
    parser.add_argument("--controls", action="store_true", help="with it, free rates and order")
    parser.add_argument("--peers", type=float, nargs="+", metavar="SECONDS", help="of CPU each")
    parser.add_argument("--solvers", nargs="+", default=SOLVERS, choices=SOLVERS)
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
        chosen = options.seeds, options.solvers, options.models
        compare_peers(options.study, options.peers, *chosen, options.out)


if __name__ == "__main__":
    main()
