"""Maps of the reservoir with a run's wells: its rock, and the oil left at the end."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from threading import Event

import numpy as np

from trustwell.arrays import Floats
from trustwell.errors import TrustwellError
from trustwell.reporting.charts.axes import Axis, Span, span_of
from trustwell.reporting.charts.chart import Chart, Series, joined
from trustwell.reporting.charts.colour_scale import ColourScale, Raster, pixel_centres
from trustwell.reporting.charts.plan_view import Plan
from trustwell.reporting.charts.well_series import from_above, moving_wells, plan_axes, well_series
from trustwell.reporting.names_and_units import labelled, vector_unit
from trustwell.reporting.resimulation import simulate_again
from trustwell.reporting.well_plans import drilled_paths, undrilled
from trustwell.reservoir.restart_steps import State
from trustwell.reservoir.trajectory import Trajectory
from trustwell.reservoir.units import UNITS
from trustwell.runs.events import Paths, Simulation, Started
from trustwell.simulators.opening import Model, open_model
from trustwell.study.coordinates import frame_of
from trustwell.study.schema import Well
from trustwell.study.well_defaults import existing_wells

END_MAPS = {"SOIL": "Oil saturation", "SGAS": "Gas saturation", "RS": "Dissolved gas"}
_MOST_NAMED = 20
_TRACE = 0.02
"""A column with less than this share of the richest one's oil and gas is aquifer."""


@dataclass(frozen=True, eq=False)
class OilLeft:
    """Those of END_MAPS that the deck has, by active cell, for the initial and the best wells."""

    plan: Plan
    wells: tuple[Simulation, Simulation]
    maps: dict[str, tuple[Floats, Floats]]
    deck_wells: list[Well]


def simulate_oil_left(
    started: Started,
    wells: tuple[Simulation, Simulation],
    realization: int = 0,
    cancel: Event | None = None,
) -> OilLeft:
    """Simulates both sets of wells once more, unless the run has kept their maps."""
    before, after = (_end_maps(started, each, realization, cancel) for each in wells)
    ends = {
        key: (before[key].astype(float), after[key].astype(float))
        for key in END_MAPS
        if key in before and key in after
    }
    model = open_model(started.study.decks[realization], cancel)
    if any(len(pair[0]) != len(model.reservoir.grid.active_cells) for pair in ends.values()):
        raise TrustwellError("The deck's active cells have changed since the run.")
    return OilLeft(_plan(started, model), wells, ends, _deck_wells(started, model))


def _end_maps(started: Started, wells: Simulation, realization: int, cancel: Event | None) -> State:
    if wells.end_maps and not realization:
        return wells.end_maps
    maps = simulate_again(started, wells, realization, cancel).snapshots[0].maps
    return {key: values[-1] for key, values in maps.items()}


def difference_means(key: str) -> str:
    brown = "oil that only the best wells sweep" if key == "SOIL" else "less with the best wells"
    return f"Brown is {brown}; white wells are the initial ones."


def oil_left_charts(
    started: Started, oil: OilLeft, layer: int | None = None, key: str = "SOIL"
) -> list[Chart]:
    """Initial, best, and best minus initial."""
    before, after = (oil.plan.raster(values, layer) for values in oil.maps[key])
    unit = vector_unit("FGOR", UNITS[started.units]) if key == "RS" else ""
    axis = Axis(labelled(key, oil.wells[1].estimate), unit)
    difference = Raster(after.values - before.values, before.x, before.y)
    both = np.r_[before.values.ravel(), after.values.ravel()]
    low, high = (0.0, 1.0) if np.isnan(both).all() else (np.nanmin(both), np.nanmax(both))
    scale = ColourScale(axis, round(float(low), 3), round(float(high), 3))
    most = float(np.abs(np.nan_to_num(difference.values)).max()) or 0.01
    diverging = ColourScale(axis, -most, most, "diverging")
    initial, best = (_all_wells(started, wells, oil.deck_wells) for wells in oil.wells)
    # The deck's own wells would cover the change, which lies around them.
    both_sets = _initial_wells(started, oil.wells[0]) + _all_wells(started, oil.wells[1], [])
    charts = [
        _map(started, "Initial wells", before, scale, initial),
        _map(started, "Best wells", after, scale, best),
        _map(started, "Best − initial", difference, diverging, both_sets),
    ]
    x, y = _around_hydrocarbons(oil, initial + best)
    return [replace(chart, x_span=x, y_span=y) for chart in charts]


def _around_hydrocarbons(oil: OilLeft, wells: list[Series]) -> tuple[Span, Span]:
    """The same for every layer and quantity, and without the aquifer."""
    saturations = [each for key, pair in oil.maps.items() if key != "RS" for each in pair]
    held = oil.plan.raster(np.sum(saturations, axis=0)).values
    rows, columns = np.nonzero(held >= _TRACE * np.nanmax(held))
    xs = pixel_centres(oil.plan.x, held.shape[1])[columns]
    ys = pixel_centres(oil.plan.y, held.shape[0])[rows]
    return span_of([xs, *(well.x for well in wells)]), span_of([ys, *(well.y for well in wells)])


def _plan(started: Started, model: Model) -> Plan:
    return Plan(model.reservoir, frame_of(started.study, model.reservoir.grid))


def _deck_wells(started: Started, model: Model) -> list[Well]:
    """Those that the study leaves where they are, under the names that it gives them."""
    study = started.study
    gone = {name.upper() for name in (*study.undrilled, *(w.name for w in study.wells if w.path))}
    names = {name.upper(): name for name in study.paths}
    frame = frame_of(study, model.reservoir.grid)
    return [
        well.model_copy(
            update={
                "name": names.get(well.name.upper(), well.name),
                "path": frame.path_from_grid(well.path),
            }
        )
        for well in existing_wells(model)
        if well.name.upper() not in gone
    ]


def _deck_paths(simulation: Simulation, deck_wells: list[Well]) -> Paths:
    left_out = undrilled(simulation.decisions)
    return {well.name: well.path for well in deck_wells if well.name not in left_out}


def _all_wells(started: Started, simulation: Simulation, deck_wells: list[Well]) -> list[Series]:
    paths = _deck_paths(simulation, deck_wells) | drilled_paths(simulation)
    wells = [*(well for well in started.study.wells if well.path), *deck_wells]
    return well_series(wells, from_above(paths, paths), "best")


def _initial_wells(started: Started, initial: Simulation) -> list[Series]:
    moved = from_above(initial.paths, moving_wells(started))
    return well_series(started.study.wells, moved, "initial", "line", "#ffffff")


def wells_chart(
    started: Started,
    wells: tuple[Simulation, Simulation],
    model: Model | None,
    holes: Sequence[Trajectory] = (),
) -> Chart:
    """Initial and best wells; with the deck's own and on the permeability if that is at hand."""
    chart, deck_wells = Chart(*plan_axes(started), to_scale=True), []
    if model is not None:
        reservoir, deck_wells = model.reservoir, _deck_wells(started, model)
        raster = _plan(started, model).raster(
            np.asarray(reservoir.properties["PERMX"], dtype=float)
        )
        chart = _map(started, "", raster, permeability_scale(raster), [])
    series = _initial_wells(started, wells[0]) + _all_wells(started, wells[1], deck_wells)
    named = _deck_paths(wells[1], deck_wells) if len(deck_wells) <= _MOST_NAMED else {}
    named |= drilled_paths(wells[1])
    names = tuple((name, path[0][0], path[0][1]) for name, path in named.items())
    if model is not None and (from_platforms := [hole for hole in holes if hole.targets[0]]):
        frame = frame_of(started.study, model.reservoir.grid)
        lines = [frame.from_grid(hole.outline[:, :2]) for hole in from_platforms]
        x, y = np.transpose([line[0] for line in lines])
        series.insert(
            0, Series("from the platform", *joined(lines), "#ffffff", "thin", outlined=True)
        )
        series.append(Series("platform", x, y, "warning", "discs", outlined=True))
        spans = zip((x, y), chart.spans(), strict=True)
        x_span, y_span = (span_of([each, np.array(span)], 0.01) for each, span in spans)
        chart = replace(chart, x_span=x_span, y_span=y_span)
    return replace(chart, series=tuple(series), names=names)


def permeability_scale(raster: Raster) -> ColourScale:
    positive = raster.values[raster.values > 0]
    low, high = (float(positive.min()), float(positive.max())) if positive.size else (1.0, 1.0)
    return ColourScale(Axis("PERMX", "mD, log scale"), low, high, "rock", log=True)


def _map(
    started: Started, title: str, raster: Raster, scale: ColourScale, wells: list[Series]
) -> Chart:
    series = tuple(replace(each, keyed=False) for each in wells)
    x, y = (span_of([np.array(span)], 0.03) for span in (raster.x, raster.y))
    return Chart(
        *plan_axes(started), series, title, scale, raster, to_scale=True, x_span=x, y_span=y
    )
