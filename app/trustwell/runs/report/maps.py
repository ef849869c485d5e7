"""Maps of the reservoir with a run's wells: its rock, and the oil left at the end."""

from dataclasses import dataclass, replace
from threading import Event

import numpy as np
from PIL import Image, ImageDraw

from trustwell.arrays import Floats, Ints
from trustwell.errors import TrustwellError
from trustwell.reservoir.model import Reservoir
from trustwell.runs.events import Simulation, Started
from trustwell.runs.report.chart import Axis, Chart, ColourScale, Raster, Series, Span, span_of
from trustwell.runs.report.numbers import figure
from trustwell.runs.report.wells import from_above, moving_wells, plan_axes, well_series

DIFFERENCE_MEANS = "Brown is oil that only the best wells sweep."
_PIXELS = 360
_SAME_OBJECTIVE = 5e-3
"""Asking for maps can move time steps a little, and the objective with them."""


class Plan:
    """The grid's columns seen from above, as pixels."""

    def __init__(self, reservoir: Reservoir) -> None:
        grid = reservoir.grid
        nx, ny, self.layers = grid.dimensions
        self._layer, self._column = np.divmod(grid.active_cells, nx * ny)
        self._weights = np.asarray(reservoir.properties["PORV"], dtype=float)
        self._columns = nx * ny
        columns, tops = np.unique(self._column, return_index=True)
        outlines = grid.corners(grid.active_cells[tops])[:, [0, 1, 3, 2], :2]
        low, high = outlines.min(axis=(0, 1)), outlines.max(axis=(0, 1))
        self.x: Span = (float(low[0]), float(high[0]))
        self.y: Span = (float(low[1]), float(high[1]))
        size = np.maximum(_PIXELS * (high - low) / (high - low).max(), 8).round()
        image = Image.new("I", (int(size[0]), int(size[1])), self._columns)
        draw = ImageDraw.Draw(image)
        for column, outline in zip(columns, (outlines - low) * size / (high - low), strict=True):
            draw.polygon(outline.ravel().tolist(), fill=int(column))
        self._pixels: Ints = np.asarray(image, dtype=np.int64)

    def raster(self, values: Floats, layer: int | None = None) -> Raster:
        """Of one layer, counted from 0, or the mean of each column by pore volume."""
        weights = self._weights if layer is None else self._weights * (self._layer == layer)
        total, weighted = (
            np.bincount(self._column, amounts, self._columns + 1)
            for amounts in (weights, weights * values)
        )
        means = np.divide(weighted, total, out=np.full(total.shape, np.nan), where=total > 0)
        return Raster(means[self._pixels], self.x, self.y)


@dataclass(frozen=True, eq=False)
class OilLeft:
    """End oil saturation of each active cell, for the initial and the best wells."""

    plan: Plan
    wells: tuple[Simulation, Simulation]
    saturations: tuple[Floats, Floats]


def is_quick(wells: tuple[Simulation, Simulation]) -> bool:
    """Whether simulating them again is so cheap that nobody need be asked."""
    return all(each.simulator == "builtin" and each.seconds < 5 for each in wells)


def simulate_oil_left(
    started: Started,
    wells: tuple[Simulation, Simulation],
    realization: int = 0,
    cancel: Event | None = None,
) -> OilLeft:
    """A run stores curves only, so this simulates both sets of wells once more."""
    from trustwell.runs.evaluation import evaluate
    from trustwell.simulators.opening import open_model

    deck = started.study.decks[realization]
    study = started.study.changed(deck=deck, realizations=())
    saturations = []
    for stored in wells:
        again = evaluate(study.with_paths(stored.paths), stored.simulator, 1, cancel)
        before = stored.objectives[realization] if stored.objectives else stored.objective
        if before is not None and abs(again.objective - before) > _SAME_OBJECTIVE * abs(before):
            raise TrustwellError(
                f"Simulation {stored.number} now gives {figure(again.objective)}, not"
                f" {figure(before)}: the deck or the simulator has changed since the run."
            )
        saturations.append(np.asarray(again.snapshots[0].maps["SOIL"][-1], dtype=float))
    plan = Plan(open_model(deck, cancel).reservoir)
    return OilLeft(plan, wells, (saturations[0], saturations[1]))


def oil_left_charts(started: Started, oil: OilLeft, layer: int | None = None) -> list[Chart]:
    """Initial, best, and best minus initial."""
    before, after = (oil.plan.raster(values, layer) for values in oil.saturations)
    difference = Raster(after.values - before.values, before.x, before.y)
    both = np.r_[before.values.ravel(), after.values.ravel()]
    low, high = (0.0, 1.0) if np.isnan(both).all() else (np.nanmin(both), np.nanmax(both))
    scale = ColourScale(Axis("Oil saturation"), round(float(low), 3), round(float(high), 3))
    most = float(np.abs(np.nan_to_num(difference.values)).max()) or 0.01
    diverging = ColourScale(Axis("Change in oil saturation"), -most, most, "diverging")
    initial, best = (
        well_series(started, from_above(wells.paths, wells.paths), name)
        for wells, name in zip(oil.wells, ("initial", "best"), strict=True)
    )
    return [
        _map(started, "Initial wells", before, scale, initial, keyed=False),
        _map(started, "Best wells", after, scale, best, keyed=False),
        _map(started, "Best − initial", difference, diverging, both_wells(started, oil.wells)),
    ]


def both_wells(started: Started, wells: tuple[Simulation, Simulation]) -> list[Series]:
    initial, best = wells
    moved = from_above(initial.paths, moving_wells(started))
    return [
        *well_series(started, moved, "initial", "line", "#ffffff"),
        *well_series(started, from_above(best.paths, best.paths), "best"),
    ]


def wells_chart(
    started: Started, wells: tuple[Simulation, Simulation], reservoir: Reservoir | None
) -> Chart:
    """Initial and best wells, on the permeability where the reservoir is at hand."""
    series = both_wells(started, wells)
    if reservoir is None:
        return Chart(*plan_axes(started), tuple(series), to_scale=True)
    raster = Plan(reservoir).raster(np.asarray(reservoir.properties["PERMX"], dtype=float))
    positive = raster.values[raster.values > 0]
    low, high = (float(positive.min()), float(positive.max())) if positive.size else (1.0, 1.0)
    scale = ColourScale(Axis("PERMX", "mD, log scale"), low, high, "rock", log=True)
    return _map(started, "", raster, scale, series)


def _map(
    started: Started,
    title: str,
    raster: Raster,
    scale: ColourScale,
    wells: list[Series],
    keyed: bool = True,
) -> Chart:
    series = tuple(replace(each, keyed=each.keyed and keyed) for each in wells)
    x, y = (span_of([np.array(span)], 0.03) for span in (raster.x, raster.y))
    return Chart(
        *plan_axes(started), series, title, scale, raster, to_scale=True, x_span=x, y_span=y
    )
