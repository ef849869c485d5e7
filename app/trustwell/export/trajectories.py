"""Well paths for other programs."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from trustwell.arrays import Floats
from trustwell.export.csv_files import write_csv
from trustwell.reservoir.model import Reservoir
from trustwell.reservoir.paths import polyline
from trustwell.reservoir.units import UNITS
from trustwell.simulators.opening import open_model
from trustwell.study.schema import Study, Well
from trustwell.text import write_text

_MAP_COLUMNS = ("map_x", "map_y", "map_unit")


def write_trajectories_csv(study: Study, path: Path | str) -> None:
    """A row for heel, each bend and toe, in grid and in map coordinates."""
    reservoir = open_model(study.decks[0]).reservoir
    header = ("well", "role", "point", "x", "y", "depth", "along_hole", "unit", *_MAP_COLUMNS)
    unit, map_unit = reservoir.units.length, _map_unit(reservoir)
    rows = [
        (well.name, well.role, number, *row[:4], unit, *row[4:], map_unit)
        for well, table in _stations(study, reservoir)
        for number, row in enumerate(table.round(3).tolist(), 1)
    ]
    write_csv(path, header, rows)


def write_well_paths(study: Study, path: Path | str) -> None:
    """ResInsight's ASCII format: map x, map y, true vertical depth and measured depth.

    The format has no units, and ResInsight draws a grid in the grid's unit whatever its MAPUNITS,
    so all four are in that. Measured depth counts a vertical hole down to the heel.
    """
    reservoir = open_model(study.decks[0]).reservoir
    metres = {units.length: units.metres for units in UNITS.values()}
    to_grid_unit = metres[_map_unit(reservoir)] / reservoir.units.metres
    lines = [f"# Map x, map y, TVD and MD, in {reservoir.units.length}"]
    for well, table in _stations(study, reservoir):
        lines.append(f"WELLNAME: {well.name}")
        for _, _, depth, along, east, north in table:
            row = (to_grid_unit * east, to_grid_unit * north, depth, table[0, 2] + along)
            lines.append(" ".join(f"{value:.3f}" for value in row))
        lines += ["-999", ""]
    write_text(Path(path), "\n".join(lines))


def _map_unit(reservoir: Reservoir) -> str:
    axes = reservoir.grid.map_axes
    return reservoir.units.length if axes is None else axes.unit


def _stations(study: Study, reservoir: Reservoir) -> Iterator[tuple[Well, Floats]]:
    """Columns: x, y, depth, distance from the heel, map x, map y."""
    for well in (well for well in study.wells if well.path):
        points = polyline(reservoir.grid, well.path)
        along = np.concatenate([[0], np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()])
        yield well, np.column_stack([points, along, reservoir.grid.to_map(points[:, :2])])
