"""The adaptive method beside its peers. Needs the `peers` extra and TRUSTWELL_REFERENCE.

Every result is kept in the output folder, and only what is missing there is computed.
"""

import argparse
import json
import os
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from tests.benchmarks.optimizer import unsimulated
from tests.benchmarks.optimizer.scores import (
    best_so_far,
    draw_profiles,
    median,
    scores_of,
    weights_of,
)
from tests.benchmarks.optimizer.solvers import BATCHED, SOLVERS
from tests.benchmarks.optimizer.suite import FIVE_SPOT_STARTS, GROUPS, tasks
from tests.benchmarks.optimizer.trial import Trial
from trustwell import evaluate

THESIS_BEST = 2_771_040
PARTS = ("suite", "flow", "unsimulated")


def kept(file, compute):
    if not file.exists():
        file.write_text(json.dumps(compute()))
    return json.loads(file.read_text())


def solve(task, solver, records):
    goal = goal_for(task, records) if solver in BATCHED else np.inf
    trial = Trial(task.study(), goal)
    rounds = SOLVERS[solver](trial)
    return {**trial.record(), "rounds": rounds}


def goal_for(task, records):
    """Safely past 95% of the best known gain, and on the five-spot past the thesis's best."""
    starts = [record["objectives"][0] for (own, _), record in records.items() if own == task]
    if not starts:
        return np.inf
    known = max(best_so_far(r)[-1] for (own, _), r in records.items() if own.field == task.field)
    goal = starts[0] + 0.98 * (known - starts[0])
    return max(goal, 1.002 * THESIS_BEST) if task.group == "five-spot" else goal


def table(title, headings, rows):
    print(f"\n{title}\n")
    for cells in (headings, ["---"] * len(headings), *rows):
        print("|", " | ".join(map(str, cells)), "|")


def by_group(title, scores, groups, figure):
    rows = []
    for solver, own in scores.items():
        parts = [[score for score in own if score.group == group] for group in groups]
        rows.append([solver, *map(figure, [own, *parts])])
    table(title, ["Solver", "all", *groups], rows)


def compare(records, groups, out):
    def counted(count):
        return "–" if count == np.inf else f"{count:g}"

    def effort(own):
        counts = [score.simulations for score in own]
        return f"{counted(median(counts, own))} ({np.isfinite(counts).sum()}/{len(counts)})"

    def rounds(own):
        counts = np.array([score.rounds_needed for score in own])
        solved = counts[np.isfinite(counts)]
        return f"{counted(median(counts, own))} ({solved.sum():g} for {len(solved)})"

    def end(own):
        return f"{np.average([x.gained[-1] for x in own], weights=weights_of(own)):.1%}"

    scores = scores_of(records)
    by_group("Median simulations to 95% of the best known gain (solved)", scores, groups, effort)
    to_the_end = {solver: own for solver, own in scores.items() if solver not in BATCHED}
    by_group("Mean share of the best known gain at the end", to_the_end, groups, end)
    ours = {solver: own for solver, own in scores.items() if solver.startswith("adaptive")}
    by_group("Median rounds to 95% (their sum, for so many solved)", ours, groups, rounds)
    passes = {}
    for (task, solver), record in records.items():
        if task.group == "five-spot":
            passed = np.flatnonzero(best_so_far(record) > THESIS_BEST)
            passes.setdefault(solver, []).append(passed[0] + 1 if len(passed) else np.inf)
    rows = [[s, f"{np.isfinite(n).sum()}/{len(n)}", counted(median(n))] for s, n in passes.items()]
    table(f"Five-spot starts that beat {THESIS_BEST:,}", ["Solver", "Starts", "Median"], rows)
    draw_profiles(scores, out / "profiles.png")


def check_on_flow(records, out):
    """The best of the five-spot's starts, the worst that still passes, and Egg."""

    def on_flow(task, label, paths):
        study = task.study().with_paths(paths)
        return kept(
            out / f"{task.name}@{label}@flow.json", lambda: evaluate(study, "flow").objective
        )

    own = {task: record for (task, solver), record in records.items() if solver == "adaptive"}
    ends = {task: best_so_far(record)[-1] for task, record in own.items()}
    passed = sorted(
        (t for t in own if t.group == "five-spot" and ends[t] > THESIS_BEST), key=ends.get
    )
    egg, rows = [task for task in own if task.group == "egg"], []
    for task in egg:
        start, flow = own[task]["objectives"][0], on_flow(task, "start", {})
        rows.append([task.name, "as drawn", f"{start:,.0f}", f"{flow:,.0f}"])
    for task in dict.fromkeys([*egg, *passed[-1:], *passed[:1]]):
        flow = on_flow(task, "best", own[task]["paths"])
        rows.append([task.name, "best", f"{ends[task]:,.0f}", f"{flow:,.0f}"])
    table(
        "The adaptive method's wells on Flow", ["Problem", "Wells", "Built-in engine", "Flow"], rows
    )


def without_simulator(out):
    solved = kept(out / "smooth.json", unsimulated.smooth_problems)
    rows = [[solver, *counts] for solver, counts in solved.items()]
    table("Smooth problems solved", ["Solver", *unsimulated.TOLERANCES], rows)
    print("\nRosenbrock from (3, 2):", unsimulated.rosenbrock_end())
    print("Own CPU time per simulation:", unsimulated.own_time(out / "decks"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("build/optimizer"))
    parser.add_argument("--groups", nargs="+", choices=GROUPS, default=GROUPS)
    parser.add_argument("--starts", type=int, default=len(FIVE_SPOT_STARTS))
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    options = parser.parse_args()
    if "TRUSTWELL_REFERENCE" not in os.environ:
        parser.error("set TRUSTWELL_REFERENCE to the folder that holds cases/ and data/")
    out, cases = options.out.absolute(), Path(os.environ["TRUSTWELL_REFERENCE"], "cases")
    out.mkdir(parents=True, exist_ok=True)
    threadpool_limits(1)
    if "unsimulated" in options.parts:
        without_simulator(out)
    if options.parts == ["unsimulated"]:
        return
    suite = tasks(cases, out / "decks", FIVE_SPOT_STARTS[: options.starts])
    records = {}
    for task, solver in product([t for t in suite if t.group in options.groups], options.solvers):
        file = out / f"{task.name}@{solver}.json"
        records[task, solver] = kept(file, partial(solve, task, solver, records))
    if "suite" in options.parts:
        compare(records, options.groups, out)
    if "flow" in options.parts:
        check_on_flow(records, out)


if __name__ == "__main__":
    main()
