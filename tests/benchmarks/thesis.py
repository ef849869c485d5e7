"""The cases of Wang's thesis with both methods, each best well simulated on Flow.

Runs are kept in the output folder, so a benchmark that was interrupted goes on where it stopped.
"""

import argparse
import json
import os
from dataclasses import dataclass
from pathlib import Path

import trustwell
from tests.benchmarks.common import public_file


@dataclass(frozen=True)
class Published:
    objective: int
    simulations: int | None
    mark: int
    """What the adaptive method should pass, and within how many simulations."""
    within: int


CASES = {
    "case1": Published(211_599, 617, 211_599, 60),
    "case2": Published(2_166_840, 309, 2_165_000, 100),
    "fivespot-a": Published(2_767_310, None, 2_771_040, 150),
    "fivespot-b": Published(2_770_040, None, 2_771_040, 150),
    "case3-vertical": Published(199_701, None, 199_500, 60),
    "case3-inclined": Published(199_712, None, 199_500, 60),
    "case3-horizontal": Published(199_683, None, 199_500, 60),
}
HEADINGS = ["Case", "Method", "Simulations", "Best on Flow", "Thesis", "Difference", "Mark passed"]


def optimize(name, method, workers, folder):
    """Classic has the study's own budget; adaptive only the simulations that its mark allows."""
    if folder.exists():
        return trustwell.resume(folder, workers=workers)
    study = trustwell.load_study(public_file(name))
    optimizer = study.optimizer.changed(method=method)
    if method == "adaptive":
        optimizer = optimizer.changed(max_simulations=CASES[name].within)
    study = study.changed(optimizer=optimizer)
    return trustwell.run(study, folder, simulator="builtin", workers=workers)


def on_flow(history, file):
    if not file.exists():
        best = history.study.with_paths(history.result.paths)
        file.write_text(json.dumps(trustwell.evaluate(best, "flow").objective))
    return json.loads(file.read_text())


def row(name, method, workers, out):
    published, folder = CASES[name], out / f"{name}-{method}-{workers}"
    result = optimize(name, method, workers, folder)
    history = trustwell.load_run(folder)
    objective = on_flow(history, out / f"{folder.name}.json")
    searched = [s.objective or 0 for s in history.in_order() if s.purpose == "search"]
    offset = objective - result.best_objective
    passed = [n for n, value in enumerate(searched, 1) if value + offset > published.mark]
    cost = f" in {published.simulations}" if published.simulations else ""
    return [
        name,
        method,
        str(result.simulations),
        f"{objective:,.0f}",
        f"{published.objective:,}{cost}",
        f"{objective / published.objective - 1:+.2%}",
        f"at {passed[0]}" if passed else "no",
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("build/thesis"))
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--methods", nargs="+", default=["classic", "adaptive"])
    parser.add_argument("--workers", type=int, default=1)
    options = parser.parse_args()
    if "TRUSTWELL_REFERENCE" not in os.environ:
        parser.error("set TRUSTWELL_REFERENCE to the folder that holds cases/ and data/")
    options.out.mkdir(parents=True, exist_ok=True)
    print("|", " | ".join(HEADINGS), "|\n" + "|---" * len(HEADINGS) + "|")
    for name in options.cases:
        for method in options.methods:
            print("|", " | ".join(row(name, method, options.workers, options.out)), "|", flush=True)


if __name__ == "__main__":
    main()
