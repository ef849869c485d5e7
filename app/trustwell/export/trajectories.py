"""Well paths and surveys for other programs."""

import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path

import numpy as np

from trustwell.arrays import Floats
from trustwell.export.csv_files import write_csv
from trustwell.reservoir.model import Reservoir
from trustwell.reservoir.trajectory import Trajectory
from trustwell.simulators.opening import open_model
from trustwell.study.case import Case
from trustwell.study.coordinates import Frame, map_of
from trustwell.study.schema import Study, Well
from trustwell.study.surveyed_wells import map_metres
from trustwell.text import write_text

SURVEYS = "surveys"
SURVEY_COLUMNS = ("md", "x", "y", "depth", "inclination", "azimuth", "dogleg")
_MAP_COLUMNS = ("map_x", "map_y", "map_unit")
_DECIMALS = 6
"""So many that a survey, read again, crosses the same cells and gives the same doglegs."""
_DEVICES = re.compile(r"CON|PRN|AUX|NUL|COM\d|LPT\d", re.I)
"""Windows has no files of these names."""


def write_surveys(study: Study, folder: Path | str) -> None:
    """NAME.csv and NAME.dev for each well that has a path."""
    reservoir, taken = open_model(study.decks[0]).reservoir, set[str]()
    on_map = map_of(study, reservoir.grid)
    Path(folder).mkdir(parents=True, exist_ok=True)
    for well, hole in _holes(study):
        plain = re.sub(r'[<>:"/\\|?*]', "_", well.name) + "_" * bool(_DEVICES.fullmatch(well.name))
        stems = (plain + f"-{n}" * (n > 1) for n in count(1))
        stem = next(each for each in stems if each.upper() not in taken)
        taken.add(stem.upper())
        header, table = [*SURVEY_COLUMNS], survey_table(hole.on_map(on_map.map_axes))
        if (axes := on_map.map_axes) and (unit := axes.origin_unit):
            header += [f"easting_{unit}", f"northing_{unit}"]
            table = np.column_stack([table, axes.by_mapunits.to_map(hole.points[:, :2])])
        write_csv(Path(folder, f"{stem}.csv"), header, (table.round(_DECIMALS) + 0.0).tolist())
        stations = np.column_stack([hole.points, hole.md])
        text = _dev([(well, stations)], on_map, reservoir, _DECIMALS)
        write_text(Path(folder, f"{stem}.dev"), text)


def survey_table(hole: Trajectory) -> Floats:
    """A row for each station, with SURVEY_COLUMNS."""
    return np.column_stack([hole.md, hole.points, hole.inclination, hole.azimuth, hole.dogleg])


def write_trajectories_csv(study: Study, path: Path | str) -> None:
    """A row for heel, each bend and toe, in grid and in map coordinates."""
    reservoir = open_model(study.decks[0]).reservoir
    header = ("well", "role", "point", "x", "y", "depth", "along_hole", "unit", *_MAP_COLUMNS)
    on_map = map_of(study, reservoir.grid)
    unit, axes, rows = reservoir.units.length, on_map.map_axes, []
    for well, hole in _holes(study):
        points, md = hole.points[hole.targets], hole.md[hole.targets]
        table = np.column_stack([points, md - md[0], on_map.from_grid(points[:, :2])])
        rows += [
            (well.name, well.role, number, *row[:4], unit, *row[4:], axes.unit if axes else unit)
            for number, row in enumerate(table.round(3).tolist(), 1)
        ]
    write_csv(path, header, rows)


def write_well_paths(study: Study, path: Path | str) -> None:
    """All wells in one file. Without a platform, MD counts a vertical hole down to the heel."""
    wells = []
    for well, hole in _holes(study):
        above = 0.0 if well.platform or hole.md[0] else hole.depth[0]
        wells.append((well, np.column_stack([hole.outline, above + hole.md[hole.corners]])))
    reservoir = open_model(study.decks[0]).reservoir
    write_text(Path(path), _dev(wells, map_of(study, reservoir.grid), reservoir, 3))


def _dev(
    wells: list[tuple[Well, Floats]], on_map: Frame, reservoir: Reservoir, decimals: int
) -> str:
    """ResInsight's ASCII format: map x, map y, true vertical depth and measured depth.

    The format has no units, so all four are in the deck's.
    """
    to_grid_unit = map_metres(on_map, reservoir) / reservoir.units.metres
    lines = [f"# Map x, map y, TVD and MD, in {reservoir.units.length}"]
    for well, stations in wells:
        places = to_grid_unit * on_map.from_grid(stations[:, :2])
        rows = np.column_stack([places, stations[:, 2:]]).tolist()
        lines.append(f"WELLNAME: {well.name}")
        lines += [*(" ".join(f"{value:.{decimals}f}" for value in row) for row in rows), "-999", ""]
    return "\n".join(lines)


def _holes(study: Study) -> Iterator[tuple[Well, Trajectory]]:
    case = Case(study, (open_model(study.decks[0]),))
    return ((well, case.trajectory(well)) for well in case.study.wells if well.path)
