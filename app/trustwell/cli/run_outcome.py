"""What `run` and `resume` print at the end."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from trustwell.cli.printing import Report, aligned, columns, figure
from trustwell.reporting import run_summary
from trustwell.reporting.number_format import percentage
from trustwell.reporting.well_plans import decisions_of, plan_rows, undrilled
from trustwell.reporting.well_volumes import volumes_by_well
from trustwell.runs.events import OUT_OF_TIME, STOPPED, Result
from trustwell.runs.history import History
from trustwell.runs.storage.run_folder import load_run
from trustwell.study.decisions import WellDecision

_REASONS = {
    "budget": "every simulation allowed was spent",
    OUT_OF_TIME: "the time allowed was spent",
    "converged": "it no longer found better wells",
    "exhausted": "no new feasible wells were left to try",
}
_KEYS = (
    *("initial_objective", "best_objective", "verified_objective", "verified_initial_objective"),
    *("simulations", "iterations", "stop_reason", "seconds"),
    *("baseline_objective", "simulator", "verifier", "estimate", "warnings"),
)


def outcome_report(result: Result, folder: Path) -> Report:
    # As stored, without passing news such as compiling, so that `resume` gives the same.
    history = load_run(folder)
    history.add(result)
    data = {**_data(result, history), "run": folder}
    return Report(data, _text(result, history, folder), int(result.stop_reason == STOPPED))


def _data(result: Result, history: History) -> dict[str, Any]:
    data = {key: getattr(result, key) for key in _KEYS}
    data["notes"] = [notice.text for notice in history.notices]
    data["models"] = [asdict(use) for use in result.models]
    if unseen := result.unseen:
        data["unseen"] = asdict(unseen) | {"realizations": [n + 1 for n in unseen.realizations]}
    data.setdefault("unseen", None)
    data["wells"] = [
        {"name": name, "path": path, **result.decisions.get(name, WellDecision()).as_json()}
        for name, path in result.paths.items()
    ]
    if history.started is not None:
        data["headline"] = run_summary.headline(history.started, history)
        volumes = volumes_by_well(history.started, history)
        data["volumes"] = volumes and volumes.data()
    return data


def _text(result: Result, history: History, folder: Path) -> str:
    parts = [aligned(_rows(result, folder))]
    if (started := history.started) is not None:
        if volumes := volumes_by_well(started, history):
            parts[:0] = [f"{columns(volumes.rows())}\n{volumes.sentence()}".rstrip()]
        initial = decisions_of(history, history.initial) if history.initial else {}
        if plan := plan_rows(started, initial, result.decisions, "Best"):
            parts.insert(-1, columns(plan))
        if models := run_summary.models(history):
            parts.insert(-1, columns(models))
        outcome = run_summary.headline(started, history), *run_summary.remarks(started, history)
        parts.append("\n".join(outcome))
    return "\n\n".join(parts)


def _rows(result: Result, folder: Path) -> list[tuple[str, str]]:
    source = "screening estimate" if result.estimate else result.simulator
    rows = [(f"Objective ({source})", _gain(result.initial_objective, result.best_objective))]
    if result.verified_objective is not None:
        figures = result.verified_initial_objective, result.verified_objective
        rows.append((f"Verified ({result.verifier})", _gain(*figures)))
    if result.baseline_objective is not None:
        rows.append(
            (f"No new wells ({result.verifier or source})", figure(result.baseline_objective))
        )
    for name, path in result.paths.items():
        points = (f"({', '.join(f'{value:.1f}' for value in point)})" for point in path)
        if path and name not in undrilled(result.decisions):
            rows.append((name, " to ".join(points)))
    effort = f"{result.simulations} simulations, {result.iterations} iterations"
    rows.append(("Search", f"{effort}, {result.seconds:.0f} s"))
    stopped = result.stop_reason == STOPPED
    reason = _REASONS.get(result.stop_reason, result.stop_reason)
    rows.append(("Ended", f"stopped; go on with: trustwell resume {folder}" if stopped else reason))
    rows.append(("Run", str(folder)))
    return rows + [("Warning", warning) for warning in result.warnings]


def _gain(initial: float | None, best: float | None) -> str:
    share = percentage(initial, best)
    return f"{figure(initial)} to {figure(best)}{share and f' ({share})'}"
