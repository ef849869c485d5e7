"""Charts of summary curves, with their spread over realizations."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from trustwell.reporting.charts.axes import Axis
from trustwell.reporting.charts.chart import Chart, Series, Style
from trustwell.reporting.names_and_units import labelled, vector_unit
from trustwell.reservoir.units import Units
from trustwell.runs.events import Simulation
from trustwell.simulators.protocol import Curves

Vector = tuple[str, str, str]
"""A summary mnemonic without its F or W, what the key calls it, and its colour."""

QUANTITIES: dict[str, tuple[Vector, ...]] = {
    "Produced": (("OPT", "oil", "oil"), ("WPT", "water", "water")),
    "Production rate": (("OPR", "oil", "oil"), ("WPR", "water", "water")),
    "Water cut": (("WCT", "water cut", "water"),),
    "Pressure": (("PR", "average", "accent"), ("BHP", "bottom-hole", "accent")),
    "Injected": (("WIT", "water", "water"),),
    "Injection rate": (("WIR", "water", "water"),),
    "Gas produced": (("GPT", "gas", "gas"),),
    "Gas rate": (("GPR", "gas", "gas"),),
    "Gas–oil ratio": (("GOR", "gas–oil ratio", "gas"),),
    "Gas injected": (("GIT", "gas", "gas"),),
    "Gas injection rate": (("GIR", "gas", "gas"),),
    "Gas in place": (("GIP", "gas", "gas"),),
}


@dataclass(frozen=True)
class Forecast:
    """The curves of one set of wells, one for each realization."""

    name: str
    curves: tuple[Curves, ...]
    style: Style = "line"
    estimate: bool = False


def forecast_of(name: str, simulation: Simulation, style: Style = "line") -> Forecast:
    return Forecast(name, simulation.curves, style, simulation.estimate)


def before_and_after(wells: tuple[Simulation, Simulation]) -> list[Forecast]:
    return [forecast_of("initial", wells[0], "dotted"), forecast_of("best", wells[1])]


def difference(before: Forecast, after: Forecast) -> Forecast:
    """Realization by realization, at the times of `after`."""
    curves = tuple(
        Curves(
            new.days,
            {
                key: values - np.interp(new.days, old.days, old.vectors[key])
                for key, values in new.vectors.items()
                if key in old.vectors
            },
        )
        for old, new in zip(before.curves, after.curves, strict=True)
    )
    return Forecast(
        f"{after.name} − {before.name}", curves, estimate=before.estimate or after.estimate
    )


def wells_in(curves: Curves) -> list[str]:
    return sorted({key.partition(":")[2] for key in curves.vectors if key[0] == "W"} - {""})


def quantities_in(curves: Curves, well: str | None) -> list[str]:
    """Those that the field, or a well, has something to show for."""
    return [
        name
        for name, vectors in QUANTITIES.items()
        if any(np.any(curves.vectors.get(_key(vector[0], well), 0.0)) for vector in vectors)
    ]


def _key(mnemonic: str, well: str | None) -> str:
    return f"F{mnemonic}" if well is None else f"W{mnemonic}:{well}"


def curves_chart(
    forecasts: Sequence[Forecast], units: Units, quantity: str = "Produced", well: str | None = None
) -> Chart:
    """Over realizations the line is the mean, and the band spans the least to the greatest."""
    drawn: list[Series] = []
    key: list[Series] = []
    nothing, unit = np.empty(0), ""
    for mnemonic, fluid, colour in QUANTITIES[quantity]:
        vector = _key(mnemonic, well)
        found = [f for f in forecasts if f.curves and all(vector in c.vectors for c in f.curves)]
        for forecast in found:
            drawn += _spread(forecast, vector, colour)
        if found:
            unit = vector_unit(vector, units)
            key.append(Series(fluid, nothing, nothing, colour))
    all_estimates = bool(forecasts) and all(f.estimate for f in forecasts)
    for forecast in forecasts if len(forecasts) > 1 else ():
        name = labelled(forecast.name, forecast.estimate and not all_estimates)
        key.append(Series(name, nothing, nothing, "muted", forecast.style))
    if any(series.style == "band" for series in drawn):
        key.append(Series("range", nothing, nothing, "text", "band", 0.2))
    drawn.sort(key=lambda series: series.style != "band")
    title = "Estimate" if all_estimates else ""
    return Chart(Axis("Time", "days"), Axis(quantity, unit), (*drawn, *key), title)


def _spread(forecast: Forecast, vector: str, colour: str) -> list[Series]:
    name, days = labelled(f"{vector} {forecast.name}", forecast.estimate), forecast.curves[0].days
    values = np.array([np.interp(days, c.days, c.vectors[vector]) for c in forecast.curves])
    series = [Series(name, days, values.mean(axis=0), colour, forecast.style, keyed=False)]
    if len(values) > 1:
        outline = np.r_[days, days[::-1]], np.r_[values.min(axis=0), values.max(axis=0)[::-1]]
        opacity = 0.25 if forecast.style == "line" else 0.1
        series.append(Series(f"{name}, range", *outline, colour, "band", opacity, keyed=False))
    return series
