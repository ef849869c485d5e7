"""Well paths for other programs."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from trustwell.arrays import Floats
from trustwell.reservoir.model import Reservoir
from trustwell.reservoir.paths import polyline
from trustwell.runs.tables import write_csv
from trustwell.simulators.opening import open_model
from trustwell.study.model import Study, Well
from trustwell.text import write_text


def write_trajectories_csv(study: Study, path: Path | str) -> None:
    """A row for heel, each bend and toe, in grid and in map coordinates."""
    reservoir = open_model(study.decks[0]).reservoir
    header = ("well", "role", "point", "x", "y", "depth", "along_hole", "map_x", "map_y", "unit")
    rows = [
        (well.name, well.role, number, *row, reservoir.units.length)
        for well, table in _stations(study, reservoir)
        for number, row in enumerate(table.round(3).tolist(), 1)
    ]
    write_csv(path, header, rows)


def write_well_paths(study: Study, path: Path | str) -> None:
    """ResInsight's ASCII format: map x, map y, true vertical depth and measured depth.

    The overburden is not designed, so measured depth counts a vertical hole down to the heel.
    """
    lines = []
    for well, table in _stations(study, open_model(study.decks[0]).reservoir):
        lines.append(f"WELLNAME: {well.name}")
        for _, _, depth, along, east, north in table:
            lines.append(f"{east:.3f} {north:.3f} {depth:.3f} {table[0, 2] + along:.3f}")
        lines += ["-999", ""]
    write_text(Path(path), "\n".join(lines))


def _stations(study: Study, reservoir: Reservoir) -> Iterator[tuple[Well, Floats]]:
    """Columns: x, y, depth, distance from the heel, map x, map y."""
    for well in study.wells:
        points = polyline(reservoir.grid, well.path)
        along = np.concatenate([[0], np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()])
        yield well, np.column_stack([points, along, reservoir.grid.to_map(points[:, :2])])
