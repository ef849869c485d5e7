"""Charts of how a search went."""

from bisect import bisect
from collections.abc import Mapping

import numpy as np

from trustwell.arrays import Floats
from trustwell.reporting.charts.axes import Axis, Span, span_of
from trustwell.reporting.charts.chart import Chart, Series
from trustwell.reporting.names_and_units import objective_axis, radius_unit
from trustwell.reporting.number_format import figure
from trustwell.runs.events import Iteration, Simulation, Started
from trustwell.runs.history import History

SIMULATIONS = Axis("Simulations", whole=True)
_STEPS_COMPARED = 20
_SOURCES = {"builtin": "full grid", "flow": "Flow", "eclipse": "ECLIPSE"}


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
    """Estimates, values on the full grid and verified ones, each with a mark of its own."""
    searched = [s for s in history.in_order() if s.purpose == "search"]
    numbers, objectives = as_spent({s.number: s.objective for s in searched})
    stairs = best_so_far(numbers, objectives, started.study.objective.sign)
    source = "estimate" if started.estimate else _SOURCES.get(started.simulator, "simulated")
    if any(0 < len(each.realizations) < len(started.study.decks) for each in searched):
        # The best of such values would only be the luckiest choice of realizations.
        source += ", some realizations"
        steps = np.array([(step.simulations, step.best_value) for step in history.iterations])
        x, y = steps.reshape(-1, 2).T
        stairs = np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
    later = [s for s in history.counting() if s.purpose != "baseline" and s.objective is not None]
    confirmed = [s for s in later if s.purpose == "confirm" and s.simulator != started.verifier]
    verified = [s for s in later if s.simulator == started.verifier]
    checks = [
        Series("all realizations", *_beside(confirmed, searched), "accent", "triangles"),
        Series("verified", *_beside(verified, searched), "oil", "discs"),
    ]
    predicted, essential = _predicted(started, history), [stairs[1], *(c.y for c in checks)]
    span = _span_without_outliers(np.r_[objectives, predicted.y], np.concatenate(essential))
    series = [
        predicted,
        Series(source, numbers, objectives, "muted", "rings" if started.estimate else "dots", 0.6),
        Series("best", *stairs, "accent"),
        *checks,
    ]
    baseline = history.result.baseline_objective if history.result else None
    if baseline is not None and span[0] < baseline < span[1]:
        ends = np.array([1.0, numbers.size])
        series.append(Series("no new wells", ends, np.full(2, baseline), "muted", "dashed"))
    series = [each for each in series if each.x.size]
    margin = 0.03 * (span[1] - span[0])
    edges = np.clip(np.nan_to_num(objectives, nan=span[0]), span[0] + margin, span[1] - margin)
    for name, colour, chosen in (
        ("off scale", "muted", (objectives < span[0]) | (objectives > span[1])),
        ("failed", "warning", np.isnan(objectives)),
    ):
        if chosen.any():
            x, y = numbers[chosen], edges[chosen]
            series.append(Series(name, x, y, colour, "crosses", placed=False))
    return Chart(
        SIMULATIONS,
        objective_axis(started),
        tuple(series),
        cursor=None if shown is None else shown.simulations,
        y_span=span,
    )


def _predicted(started: Started, history: History) -> Series:
    """What screening promised for each step. A step with a gradient came from a fitted model."""
    sign = started.study.objective.sign
    points = [
        (step.simulations, step.centre_value + sign * step.predicted_gain)
        for step in history.iterations
        if not step.gradient and step.centre_value is not None and step.predicted_gain is not None
    ]
    x, y = np.array(points).reshape(-1, 2).T
    return Series("estimate", x, y, "muted", "rings")


def _beside(checks: list[Simulation], searched: list[Simulation]) -> tuple[Floats, Floats]:
    """Each above or below the search's value for the same wells."""
    numbers = [simulation.number for simulation in searched]
    places = {each.point: place for place, each in reversed(list(enumerate(searched, 1)))}
    places.pop((), None)
    x = [places.get(each.point, bisect(numbers, each.number)) for each in checks]
    return np.array(x, dtype=float), np.array([each.objective for each in checks], dtype=float)


def _span_without_outliers(values: Floats, essential: Floats) -> Span:
    """A few hopeless wells must not flatten the rest."""
    finite = values[np.isfinite(values)]
    usual = finite if finite.size < 10 else np.percentile(finite, [15, 85])
    return span_of([usual, essential], margin=0.08)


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
        Axis("Radius", radius_unit(started)),
        tuple(series),
        cursor=None if shown is None else shown.number,
        x_span=(0.0, max(1.03 * radii.size, radii.size + 0.5, 4.0)),
        y_span=(0.0, 1.08 * radii.max(initial=started.study.optimizer.initial_radius)),
    )


def gain_chart(started: Started, history: History, shown: Iteration) -> Chart | None:
    """Predicted against actual gain of a step and those just before it, if it has both."""
    if shown.predicted_gain is None or shown.actual_gain is None:
        return None
    steps = history.iterations[: shown.number][-_STEPS_COMPARED:]
    gains = np.array([(step.predicted_gain, step.actual_gain) for step in steps], dtype=float)
    predicted, actual = gains[np.isfinite(gains).all(axis=1)].T
    span = _span_without_outliers(np.r_[predicted, actual], np.r_[0.0, predicted[-1], actual[-1]])
    ratio = "" if shown.ratio is None else f", ρ = {figure(shown.ratio, 2)}"
    told = [figure(gain, 3, signed=True) for gain in (shown.predicted_gain, shown.actual_gain)]
    series = (
        Series("ρ = 1", np.array(span), np.array(span), "muted", "dashed"),
        Series("earlier steps", predicted[:-1], actual[:-1], "muted", "dots", keyed=False),
        Series(
            f"predicted {told[0]}, got {told[1]}", predicted[-1:], actual[-1:], "accent", "discs"
        ),
    )
    return Chart(
        objective_axis(started, "Predicted gain"),
        objective_axis(started, "Actual"),
        series,
        title=f"{shown.step[:1].upper()}{shown.step[1:]}: {shown.verdict}{ratio}",
        x_span=span,
        y_span=span,
    )
