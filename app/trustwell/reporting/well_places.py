"""Tables of where a run's wells were, and where they are."""

import math

import numpy as np

from trustwell.reporting.compared_simulations import initial_and_best
from trustwell.reporting.markup import Row
from trustwell.reporting.well_plans import drilled_paths
from trustwell.reservoir.grid import Grid
from trustwell.reservoir.units import UNITS
from trustwell.runs.events import Simulation, Started
from trustwell.runs.history import History
from trustwell.study.schema import WellPath


def moved_wells(started: Started, history: History) -> list[Row]:
    """Rows of a well's point, where it was and is and how far it moved, under a header row."""
    if (pair := initial_and_best(history)) is None:
        return []
    drilled = drilled_paths(pair[1])
    if not (wells := [w for w in started.study.wells if w.optimize and w.name in drilled]):
        return []
    axes = "x, y, depth" if any(len(well.path) > 1 for well in wells) else "x, y"
    rows: list[Row] = [(f"{axes} ({UNITS[started.units].length})", "Initial", "Best", "Moved")]
    for well in wells:
        paths = [simulation.paths[well.name] for simulation in pair]
        for name, *points in zip(_point_names(paths[0]), *paths, strict=True):
            places = (", ".join(f"{value:.1f}" for value in point) for point in points)
            rows.append((f"{well.name} {name}", *places, f"{math.dist(*points):.1f}"))
        if len(well.path) > 1:
            lengths = (sum(map(math.dist, path, path[1:])) for path in paths)
            rows.append(
                (
                    f"{well.name} {'target to target' if well.platform else 'length'}",
                    *(f"{length:.1f}" for length in lengths),
                    "",
                )
            )
    return rows


def on_the_map(started: Started, best: Simulation, grid: Grid) -> list[Row]:
    """Rows of the best wells' points in map coordinates, if the grid has any, under a header."""
    drilled = drilled_paths(best)
    names = [well.name for well in started.study.wells if well.optimize and well.name in drilled]
    if grid.map_axes is None or started.study.coordinates != "grid" or not names:
        return []
    rows: list[Row] = [(f"Best, in map coordinates ({grid.map_axes.unit})", "East", "North")]
    for name in names:
        places = grid.to_map(np.array(best.paths[name])[:, :2])
        for point, (east, north) in zip(_point_names(best.paths[name]), places, strict=True):
            rows.append((f"{name} {point}", f"{east:.1f}", f"{north:.1f}"))
    return rows


def _point_names(path: WellPath) -> list[str]:
    if len(path) == 1:
        return ["(vertical)"]
    return ["heel", *(f"bend {number}" for number in range(1, len(path) - 1)), "toe"]
