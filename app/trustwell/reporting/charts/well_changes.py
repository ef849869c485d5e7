"""How much more or less each well gives, as bars."""

import numpy as np

from trustwell.reporting.charts.axes import Axis, span_of
from trustwell.reporting.charts.chart import Chart, Series, rectangles
from trustwell.reporting.names_and_units import labelled
from trustwell.reporting.number_format import counted
from trustwell.reporting.well_volumes import WellVolumes

_MOST_BARS = 8


def change_chart(volumes: WellVolumes, fluid: str = "oil") -> Chart:
    """The wells that change most, the rest as one, and the whole field."""
    changes = list(volumes.changes(fluid).items())
    if len(changes) > _MOST_BARS:
        rest = [amount for _, amount in changes[_MOST_BARS - 1 :]]
        changes[_MOST_BARS - 1 :] = [(counted(len(rest), "other"), sum(rest))]
    changes.sort(key=lambda change: change[1])
    names = ("Field", *(name for name, _ in changes))
    amounts = np.array([sum(amount for _, amount in changes), *(a for _, a in changes)])
    series = tuple(
        Series(
            name,
            *rectangles([((0.0, amount), (row - 0.35, row + 0.35))]),
            "muted" if row == 0 else fluid.partition("_")[0],
            "band",
            0.8 if amount > 0 or row == 0 else 0.4,
            keyed=False,
        )
        for row, (name, amount) in enumerate(zip(names, amounts.tolist(), strict=True))
    )
    name = labelled(f"Change in {fluid.replace('_', ' ')}", volumes.estimate)
    return Chart(
        Axis(name, volumes.unit(fluid)),
        Axis("Well", names=names),
        series,
        f"Best wells against {volumes.compared_with}",
        cursor=0.0,
        x_span=span_of([amounts, np.zeros(1)]),
        y_span=(-0.6, len(names) - 0.4),
    )
