"""A hole's inclination and dogleg along its measured depth, and its place by the grid."""

from collections.abc import Sequence

import numpy as np

from trustwell.arrays import Floats
from trustwell.reporting.charts.axes import Axis, span_of
from trustwell.reporting.charts.chart import COLOURS, Chart, Series, joined, rectangles
from trustwell.reservoir.crossings import Stretch
from trustwell.reservoir.model import Reservoir
from trustwell.reservoir.trajectory import Trajectory, course_length
from trustwell.reservoir.units import Units


def dogleg_unit(units: Units) -> str:
    return f"°/{course_length(units):g} {units.length}"


def survey_charts(
    hole: Trajectory, opened: Sequence[Stretch], units: Units, colour: str, limit: float | None
) -> tuple[Chart, Chart]:
    """Inclination, thick where the well is open; and dogleg, under its limit."""
    md, tilt = hole.md, hole.inclination
    along, ends = Axis("Measured depth", units.length), md[[0, -1]]

    def between(top: float, bottom: float) -> Floats:
        depths = np.array([top, *md[(md > top) & (md < bottom)], bottom])
        return np.column_stack([depths, np.interp(depths, md, tilt)])

    inclination = [Series("inclination", md, tilt, "text", "thin", keyed=False)]
    inclination += [Series("open", *joined([between(*each) for each in opened]), colour, "well")]
    steps = md.repeat(2)[1:-1], hole.dogleg[1:].repeat(2)
    dogleg = [Series("dogleg", *steps, colour, keyed=False)]
    if limit:
        dogleg.insert(0, Series("limit", ends, np.full(2, limit), "warning", "dashed"))
    steepest, sharpest = max(float(tilt.max()), 90.0), max(hole.max_dogleg, limit or 1.0)
    return (
        Chart(along, Axis("Inclination", "°"), tuple(inclination), y_span=_from_zero(steepest)),
        Chart(
            along, Axis("Dogleg", dogleg_unit(units)), tuple(dogleg), y_span=_from_zero(sharpest)
        ),
    )


def hole_charts(points: Floats, reservoir: Reservoir) -> tuple[Chart, Chart]:
    """A hole (n, 3) and the grid's box: from above on the map, and along the hole from the side."""
    grid, unit = reservoir.grid, reservoir.units.length
    (left, front, top), (right, back, bottom) = grid.bounds
    box = grid.to_map([(left, front), (right, front), (right, back), (left, back), (left, front)])
    names = ("Easting", "Northing") if grid.map_axes else ("x", "y")
    east, north = (Axis(name, grid.map_axes.unit if grid.map_axes else unit) for name in names)
    along = np.append(0, np.linalg.norm(np.diff(points[:, :2], axis=0), axis=1).cumsum())
    low, high = span_of([along, np.array([0, grid.cell_size[0]])], 0.1)

    def drawn(around: tuple[Floats, Floats], x: Floats, y: Floats) -> tuple[Series, ...]:
        return (
            Series("the grid's extent", *around, COLOURS[0], "band", opacity=0.3),
            Series("hole", x, y, "producer", keyed=False),
            Series("first station", x[:1], y[:1], "text", "discs"),
        )

    x, y = grid.to_map(points[:, :2]).T
    layer = rectangles([((low, high), (-bottom, -top))])
    return (
        Chart(east, north, drawn((box[:, 0], box[:, 1]), x, y), "From above", to_scale=True),
        Chart(
            Axis("Distance along the hole, from above", unit),
            Axis("Elevation", unit),
            drawn(layer, along, -points[:, 2]),
            "From the side",
            x_span=(low, high),
        ),
    )


def _from_zero(most: float) -> tuple[float, float]:
    return -0.05 * most, 1.1 * most
