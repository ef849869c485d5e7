"""A well from the side, in the rock that it passes through."""

from dataclasses import replace

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.reporting.charts.axes import Axis, Span
from trustwell.reporting.charts.chart import Chart, Series, joined
from trustwell.reporting.charts.colour_scale import ColourScale, Raster, pixel_centres
from trustwell.reporting.charts.maps import permeability_scale
from trustwell.reporting.charts.well_series import well_series
from trustwell.reservoir.grid import Grid
from trustwell.reservoir.model import Reservoir
from trustwell.runs.events import Started
from trustwell.study.drilled_wells import Completion
from trustwell.study.schema import WellPath

_COLUMNS, _ROWS = 120, 200
_BEYOND = 0.3
"""The section goes on beyond heel and toe for this share of the distance between them."""


def section_charts(
    started: Started,
    name: str,
    path: WellPath | Floats,
    reservoir: Reservoir,
    completion: Completion | None = None,
) -> list[Chart]:
    """Permeability and initial oil along a well; none for a vertical well or a single layer.

    `path` is in the grid's coordinates. The `completion` adds the hole above it, and what is open.
    """
    grid, points, heel = reservoir.grid, np.array(path), 0
    if completion and (stretches := completion.open_stretches):
        hole = completion.trajectory
        above = hole.points[max(hole.md.searchsorted(stretches[0][0]) - 1, 0) : hole.targets[0]]
        points, heel = np.vstack([above, points]), len(above)
    steps = np.linalg.norm(np.diff(points[:, :2], axis=0), axis=1)
    if grid.dimensions[2] == 1 or steps.sum() < 0.5 * grid.cell_size[0]:
        return []
    along = np.r_[0.0, steps.cumsum()]
    along -= along[heel]
    x = (along[0] - _BEYOND * steps.sum(), along[-1] + _BEYOND * steps.sum())
    cells, depths = _cut(grid, _places(points[:, :2], along, pixel_centres(x, _COLUMNS)))
    length, well = reservoir.units.length, {name: np.column_stack([along, points[:, 2]])}
    axes = Axis("Distance from the heel", length), Axis("Depth", length)

    def raster(values: Floats) -> Raster:
        return Raster(np.where(cells >= 0, values[cells], np.nan), x, depths)

    rock = raster(reservoir.properties["PERMX"])
    shown = [("permeability", permeability_scale(rock), rock)]
    if "SOIL" in reservoir.initial:
        oil = ColourScale(Axis("SOIL"), 0.0, 1.0)
        shown.append(("oil at the start", oil, raster(reservoir.initial["SOIL"])))
    series = tuple(well_series(started.study.wells, well, "best"))
    if completion:
        series = _cased_and_open(completion, series[0])
    return [
        Chart(*axes, series, f"Along {name}: {what}", scale, picture)
        for what, scale, picture in shown
    ]


def _cased_and_open(completion: Completion, well: Series) -> tuple[Series, ...]:
    hole = completion.trajectory
    level = np.append(0, np.hypot(np.diff(hole.x), np.diff(hole.y)).cumsum())
    level -= level[hole.targets[0]]

    def between(top: float, bottom: float) -> Floats:
        md = [top, *hole.md[(hole.md > top) & (hole.md < bottom)], bottom]
        return np.column_stack([np.interp(md, hole.md, each) for each in (level, hole.depth)])

    x, y = joined([between(*stretch) for stretch in completion.open_stretches])
    cased = Series("cased", level, hole.depth, "#ffffff", "thin", outlined=True)
    return cased, replace(well, name="open", x=x, y=y)


def _places(corners: Floats, along: Floats, distances: Floats) -> Floats:
    """The x and y so far along a bent line, whose first and last legs go on straight."""
    along, kept = np.unique(along, return_index=True)
    corners = corners[kept]
    leg = np.clip(np.searchsorted(along, distances) - 1, 0, len(along) - 2)
    shares = (distances - along[leg]) / np.diff(along)[leg]
    return np.asarray(corners[leg] + shares[:, None] * np.diff(corners, axis=0)[leg])


def _cut(grid: Grid, places: Floats) -> tuple[Ints, Span]:
    """Each pixel's position among the active cells, or −1, and the depths of bottom and top."""
    top, bottom = grid.bounds[:, 2]
    columns = [grid.trace(np.r_[place, top], np.r_[place, bottom]) for place in places]
    found = [pieces for pieces in columns if pieces.cells.size]
    deepest = max((pieces.leave[-1] for pieces in found), default=1.0)
    shallowest = min((pieces.enter[0] for pieces in found), default=0.0)
    shares = pixel_centres((deepest, shallowest), _ROWS)
    cells = np.full((_ROWS, len(places)), -1)
    for column, pieces in enumerate(columns):
        for cell, enter, leave in zip(pieces.cells, pieces.enter, pieces.leave, strict=True):
            cells[(enter <= shares) & (shares < leave), column] = grid.active_index[cell]
    return cells, (top + deepest * (bottom - top), top + shallowest * (bottom - top))
