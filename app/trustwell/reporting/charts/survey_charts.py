"""A hole's depth, inclination and dogleg along its measured depth."""

from collections.abc import Sequence

import numpy as np

from trustwell.arrays import Floats
from trustwell.reporting.charts.axes import Axis
from trustwell.reporting.charts.chart import Chart, Series, joined
from trustwell.reservoir.crossings import Stretch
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


def _from_zero(most: float) -> tuple[float, float]:
    return -0.05 * most, 1.1 * most
