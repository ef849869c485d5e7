"""Contours of a function, and of an iteration's quadratic model, with the trust region."""

from collections.abc import Callable

import numpy as np

from trustwell.arrays import Floats
from trustwell.reporting.charts.axes import Axis, Span
from trustwell.reporting.charts.chart import Chart, Series, ellipse
from trustwell.reporting.charts.colour_scale import Raster, pixel_centres, ranked_scale
from trustwell.reporting.names_and_units import objective_axis
from trustwell.reporting.well_plans import control_axis
from trustwell.reservoir.units import UNITS
from trustwell.runs.events import Coordinate, Iteration, Started

_LEVELS = 14
_AROUND = 1.35
"""The model is shown out to this many radii."""


def contours(function: Callable[[Floats], Floats], x: Span, y: Span, pixels: int) -> Raster:
    """`function` takes points along the last axis."""
    grid = np.meshgrid(pixel_centres(x, pixels), pixel_centres(y, pixels))
    return Raster(function(np.stack(grid, axis=-1)), x, y, _LEVELS)


def close_up(
    function: Callable[[Floats], Floats],
    axes: tuple[Axis, Axis, Axis],
    centre: Floats,
    reach: Floats,
    trial: Floats | None,
) -> Chart:
    """A function around a trust region. The third axis names its values."""
    low, high = centre - _AROUND * reach, centre + _AROUND * reach
    raster = contours(function, (low[0], high[0]), (low[1], high[1]), 240)
    series = tuple(region_series(centre, reach, trial))
    scale = ranked_scale(axes[2], raster.values)
    is_round = bool(np.isclose(*reach))
    return Chart(axes[0], axes[1], series, scale=scale, raster=raster, to_scale=is_round)


def quadratic_chart(
    axes: tuple[Axis, Axis, Axis],
    centre: Floats,
    reach: Floats,
    model: tuple[float, Floats, Floats],
    trial: Floats | None,
) -> Chart:
    """A model's value, gradient and Hessian in two variables, around its trust region."""
    value, gradient, hessian = model

    def predicted(points: Floats) -> Floats:
        u, v = np.moveaxis(points - centre, -1, 0)
        bend = hessian[0, 0] * u * u + 2 * hessian[0, 1] * u * v + hessian[1, 1] * v * v
        return np.asarray(value + gradient[0] * u + gradient[1] * v + bend / 2)

    return close_up(predicted, axes, centre, reach, trial)


def region_series(centre: Floats, reach: Floats, trial: Floats | None) -> list[Series]:
    """The trust region, its centre and the step from it, to be seen on any colour."""
    outline = ellipse(centre, np.diag(reach))
    marks = [Series("trust region", outline[:, 0], outline[:, 1], "#ffffff", outlined=True)]
    if trial is not None:
        x, y = np.array([centre, trial]).T
        marks.append(Series("step", x, y, "#ff5c8a", outlined=True))
        marks.append(Series("trial point", x[1:], y[1:], "#ff5c8a", "discs", keyed=False))
    marks.append(Series("centre", centre[:1], centre[1:], "#ffffff", "discs", keyed=False))
    return marks


def model_chart(started: Started, iteration: Iteration, first: int, second: int) -> Chart:
    """The model along two variables, the others held at the centre."""
    pair = [first, second]
    x, y = (_variable_axis(started, started.variables[n]) for n in pair)
    hessian = np.array(iteration.hessian)[np.ix_(pair, pair)]
    return quadratic_chart(
        (x, y, objective_axis(started, "Model")),
        np.array(iteration.centre_point)[pair],
        iteration.radius * np.array([started.variables[n].scale for n in pair]),
        (iteration.centre_value or 0.0, np.array(iteration.gradient)[pair], hessian),
        np.array(iteration.trial_point)[pair] if iteration.trial_point else None,
    )


def _variable_axis(started: Started, variable: Coordinate) -> Axis:
    if variable.kind == "place":
        return Axis(variable.label, UNITS[started.units].length)
    return Axis(variable.label, control_axis(started, variable.key).unit if variable.key else "")
