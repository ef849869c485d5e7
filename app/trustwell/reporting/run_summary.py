"""The outcome of a run in words and figures."""

import math

import numpy as np

from trustwell.reporting.charts.axes import Axis
from trustwell.reporting.names_and_units import (
    labelled,
    objective_unit,
    simulator_name,
    vector_unit,
)
from trustwell.reporting.number_format import change, counted, duration, figure
from trustwell.reservoir.curves import mean_total
from trustwell.reservoir.grid import Grid
from trustwell.reservoir.units import UNITS
from trustwell.runs.events import STOPPED, Notice, Simulation, Started
from trustwell.runs.history import History
from trustwell.study.schema import WellPath

Row = tuple[str, ...]
_ENDINGS = {
    "converged": "The search converged: the radius fell below its minimum.",
    "budget": "The budget is spent; more simulations may find better wells.",
    "exhausted": "The search found no feasible wells that it had not tried.",
    STOPPED: "The run was stopped, and can be resumed.",
}
TOTALS = {
    "FOPT": "Oil",
    "FWPT": "Water",
    "FGPT": "Gas",
    "FWIT": "Water injected",
    "FGIT": "Gas injected",
}


def initial_and_best(history: History) -> tuple[Simulation, Simulation] | None:
    first, best = history.initial, history.best
    return None if first is None or best is None else (first, best)


def spent(history: History) -> int:
    """How much of the budget is used."""
    return sum(simulation.purpose == "search" for simulation in history.simulations.values())


def objectives(started: Started, history: History) -> list[tuple[str, float | None, float | None]]:
    """Each simulator's name with its initial and best objective; the one to trust comes last."""
    searcher = simulator_name(started.simulator, started.estimate)
    if (result := history.result) is None:
        initial, best = history.initial, history.best
        values = [None if s is None else s.objective for s in (initial, best)]
        return [(searcher, values[0], values[1])]
    rows = [(searcher, result.initial_objective, result.best_objective)]
    if result.verifier and result.verified_objective is not None:
        verifier = simulator_name(result.verifier)
        rows.append((verifier, result.verified_initial_objective, result.verified_objective))
    return rows


def headline(started: Started, history: History) -> str:
    parts = [
        f"{name}: {figure(initial)} → {figure(best)}, {change(initial, best)}."
        for name, initial, best in objectives(started, history)
    ]
    minimised = " (less is better)" if started.study.objective.sign < 0 else ""
    return f"Objective{minimised} on {'  Verified on '.join(parts)}  {_caution(history)}".strip()


def _caution(history: History) -> str:
    result = history.result
    if result is None or result.verifier is None or result.verified_objective is not None:
        return ""
    return f"Not verified on {simulator_name(result.verifier)}."


def ending(history: History) -> str:
    if (result := history.result) is None:
        return (
            f"The run has not ended; its search has spent {counted(spent(history), 'simulation')}."
        )
    return (
        f"{counted(result.simulations, 'simulation')} and"
        f" {counted(result.iterations, 'iteration')} in {duration(result.seconds)}."
        f" {_ENDINGS.get(result.stop_reason, result.stop_reason)}"
    )


def messages(history: History) -> list[Notice]:
    """Warnings first, and each text once."""
    notices = [Notice(text, True) for text in (history.result.warnings if history.result else ())]
    if _caution(history) and history.result and history.result.stop_reason == STOPPED:
        notices.append(Notice("The run was stopped before its wells were verified.", True))
    notices += sorted(history.notices, key=lambda notice: not notice.warning)
    first: dict[str, Notice] = {}
    for notice in notices:
        first.setdefault(notice.text, notice)
    return list(first.values())


def figures(started: Started, history: History) -> list[Row]:
    """Rows of quantity, initial, best and change. The totals follow their simulator's row."""
    units = UNITS[started.units]
    label = Axis("Objective", objective_unit(started.study.objective, units)).label()
    searched, *verified = (
        (f"{label}, {name.removeprefix('the ')}", initial, best)
        for name, initial, best in objectives(started, history)
    )
    rows = [searched]
    if (pair := initial_and_best(history)) is not None:
        for key, name in TOTALS.items():
            initial, best = (mean_total(simulation.curves, key) for simulation in pair)
            if initial or best:
                total = f"{name}, {key} ({vector_unit(key, units)})"
                rows.append((labelled(total, started.estimate), initial, best))
    body = [(name, figure(a), figure(b), change(a, b)) for name, a, b in (*verified, *rows)]
    return [("", "Initial", "Best", "Change"), *body]


def moved_wells(started: Started, history: History) -> list[Row]:
    """Rows of a well's point, where it was and is and how far it moved, under a header row."""
    if (pair := initial_and_best(history)) is None:
        return []
    wells = [well for well in started.study.wells if well.optimize]
    axes = "x, y, depth" if any(len(well.path) > 1 for well in wells) else "x, y"
    rows: list[Row] = [(f"{axes} ({UNITS[started.units].length})", "Initial", "Best", "Moved")]
    for well in wells:
        paths = [simulation.paths[well.name] for simulation in pair]
        for name, *points in zip(_point_names(paths[0]), *paths, strict=True):
            places = (", ".join(f"{value:.1f}" for value in point) for point in points)
            rows.append((f"{well.name} {name}", *places, f"{math.dist(*points):.1f}"))
        if len(well.path) > 1:
            lengths = (sum(map(math.dist, path, path[1:])) for path in paths)
            rows.append((f"{well.name} length", *(f"{length:.1f}" for length in lengths), ""))
    return rows


def on_the_map(started: Started, best: Simulation, grid: Grid) -> list[Row]:
    """Rows of the best wells' points in map coordinates, if the grid has any, under a header."""
    if grid.map_axes is None:
        return []
    rows: list[Row] = [(f"Best, in map coordinates ({grid.map_axes.unit})", "East", "North")]
    for name in (well.name for well in started.study.wells if well.optimize):
        places = grid.to_map(np.array(best.paths[name])[:, :2])
        for point, (east, north) in zip(_point_names(best.paths[name]), places, strict=True):
            rows.append((f"{name} {point}", f"{east:.1f}", f"{north:.1f}"))
    return rows


def _point_names(path: WellPath) -> list[str]:
    if len(path) == 1:
        return ["(vertical)"]
    return ["heel", *(f"bend {number}" for number in range(1, len(path) - 1)), "toe"]
