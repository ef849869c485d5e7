"""Charts of how a search went."""

from collections.abc import Mapping

import numpy as np

from trustwell.arrays import Floats
from trustwell.reservoir.units import UNITS
from trustwell.runs.events import Iteration, Started
from trustwell.runs.history import History
from trustwell.runs.report.chart import Axis, Chart, Series, Span, span_of
from trustwell.runs.report.numbers import figure
from trustwell.runs.report.wording import objective_axis

SIMULATIONS = Axis("Simulations", whole=True)


def as_spent(objectives: Mapping[int, float | None]) -> tuple[Floats, Floats]:
    """1, 2, 3, ... and the objectives in order, NaN for a failure.

    Simulations' own numbers would also count infeasible wells, which cost nothing.
    """
    values = np.array([objectives[number] for number in sorted(objectives)], dtype=float)
    return np.arange(1.0, values.size + 1), values


def best_so_far(numbers: Floats, objectives: Floats, sign: float) -> tuple[Floats, Floats]:
    """The corners of the staircase that the best objective climbs."""
    best = sign * np.fmax.accumulate(sign * objectives)
    rises = np.flatnonzero(np.isfinite(best) & (best != np.r_[np.nan, best[:-1]]))
    if not rises.size:
        return np.empty(0), np.empty(0)
    return np.r_[np.repeat(numbers[rises], 2)[1:], numbers[-1]], np.repeat(best[rises], 2)


def objective_chart(started: Started, history: History, shown: Iteration | None = None) -> Chart:
    searched = (s for s in history.simulations.values() if s.purpose == "search")
    numbers, objectives = as_spent({s.number: s.objective for s in searched})
    stairs = best_so_far(numbers, objectives, started.study.objective.sign)
    span = _span_without_outliers(objectives, stairs[1])
    series = [
        Series("simulated", numbers, objectives, "muted", "dots", 0.6),
        Series("best", *stairs, "accent"),
    ]
    if (failed := numbers[np.isnan(objectives)]).size:
        floor = np.full(failed.size, span[0] + 0.03 * (span[1] - span[0]))
        series.append(Series("failed", failed, floor, "warning", "crosses", placed=False))
    return Chart(
        SIMULATIONS,
        objective_axis(started),
        tuple(series),
        cursor=None if shown is None else shown.simulations,
        y_span=span,
    )


def _span_without_outliers(objectives: Floats, best: Floats) -> Span:
    """A few hopeless wells must not flatten the climb."""
    finite = objectives[np.isfinite(objectives)]
    if finite.size < 10:
        return span_of([finite])
    return span_of([np.percentile(finite, [15, 85]), best], margin=0.08)


def radius_chart(started: Started, history: History, shown: Iteration | None = None) -> Chart:
    radii = np.array([iteration.radius for iteration in history.iterations])
    numbers = np.arange(1.0, radii.size + 1)
    # Qt strokes a wide line slowly where it crosses itself a thousand times.
    series = [
        Series("trust radius", numbers, radii, "accent", "thin" if radii.size > 80 else "line")
    ]
    if radii.size <= 40:
        series.append(Series("iterations", numbers, radii, "accent", "dots", keyed=False))
    return Chart(
        Axis("Iteration", whole=True),
        Axis("Radius", UNITS[started.units].length),
        tuple(series),
        cursor=None if shown is None else shown.number,
        x_span=(0.0, max(1.03 * radii.size, radii.size + 0.5, 4.0)),
        y_span=(0.0, 1.08 * radii.max(initial=started.study.optimizer.initial_radius)),
    )


def gain_chart(started: Started, history: History, shown: Iteration) -> Chart:
    """Predicted against actual gain of the steps up to the one shown."""
    upto = history.iterations[: shown.number]
    pairs = [(step.predicted_gain, step.actual_gain) for step in upto[-200:]]
    predicted, actual = np.array(pairs, dtype=float).reshape(-1, 2).T
    ratio = "" if shown.ratio is None else f", ρ = {figure(shown.ratio, 2)}"
    reach = np.array([0.0, np.nanmax(np.r_[predicted, 0.0])])
    series = [
        Series("ρ = 1", reach, reach, "muted", "dashed"),
        Series("earlier", predicted[:-1], actual[:-1], "muted", "dots"),
        Series("this step", predicted[-1:], actual[-1:], "accent", "discs"),
    ]
    return Chart(
        objective_axis(started, "Predicted gain"),
        objective_axis(started, "Actual gain"),
        tuple(series),
        title=f"{shown.step[:1].upper()}{shown.step[1:]} step: {shown.verdict}{ratio}",
    )
