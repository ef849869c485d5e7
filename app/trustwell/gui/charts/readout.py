"""What lies under the mouse in a chart."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.reporting.charts.axes import Axis
from trustwell.reporting.charts.chart import LINE_WIDTHS, Chart, Series
from trustwell.reporting.number_format import figure

_REACH = 8
"""Pixels."""


def nearest(chart: Chart, place: Floats, pixel: Floats) -> tuple[Series, Floats] | None:
    """The series within reach of a place, and its nearest point. `pixel` is a pixel's size."""
    found, least = None, float(_REACH)
    for series in chart.series:
        if series.style == "band" or not series.x.size:
            continue
        points = (np.column_stack([series.x, series.y]) - place) / pixel
        if series.style in LINE_WIDTHS:
            points = np.vstack([points, _feet(points)])
        distances = np.nan_to_num(np.hypot(*points.T), nan=np.inf)
        if distances.min() <= least:
            found, least = (series, place + pixel * points[distances.argmin()]), distances.min()
    return found


def _feet(points: Floats) -> Floats:
    """Where each leg of a line comes nearest to the origin."""
    starts, legs = points[:-1], np.diff(points, axis=0)
    shares = -(starts * legs).sum(axis=1) / np.maximum((legs * legs).sum(axis=1), 1e-12)
    return np.asarray(starts + shares.clip(0, 1)[:, None] * legs)


def readout(chart: Chart, place: Floats, pixel: Floats) -> list[str]:
    """Lines of text; none where there is nothing."""
    if (hit := nearest(chart, place, pixel)) is not None:
        series, point = hit
        lines = [series.name, _told(chart.x, point[0])]
        lines += [_told(chart.y, point[1])] if series.placed else []
        value = series.value
    elif chart.raster is not None and (value := chart.raster.at(*place)) is not None:
        lines = [_told(chart.x, place[0]), _told(chart.y, place[1])]
    else:
        return []
    if value is not None and chart.scale is not None:
        lines.append(_told(chart.scale.axis, value))
    return lines


def _told(axis: Axis, value: float) -> str:
    if axis.names:
        return f"{axis.label()}: {axis.names[min(max(round(value), 0), len(axis.names) - 1)]}"
    return f"{axis.label()}: {figure(round(value) if axis.whole else value, 4)}"
