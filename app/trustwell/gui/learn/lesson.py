"""A minimisation of a test function, told stage by stage."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from trustwell.arrays import Floats
from trustwell.runs.report.chart import Axis, Chart, ColourScale, Series, Span
from trustwell.runs.report.contours import contours, quadratic_chart, region_series
from trustwell.runs.report.numbers import counted, figure
from trustwell.study.model import Optimizer
from trustwell.trustregion.functions import matyas, rosenbrock
from trustwell.trustregion.methods import Minimization, minimize
from trustwell.trustregion.problem import Problem
from trustwell.trustregion.records import IterationRecord
from trustwell.trustregion.settings import Settings

STAGES = ("Sample", "Model", "Step", "Judge")
FIELDS = (
    "method",
    "step",
    "initial_radius",
    "min_radius",
    "expansion",
    "contraction",
    "accept_ratio",
    "good_ratio",
    "max_simulations",
)
_ROUNDING = 1e-24
_X, _Y = Axis("x"), Axis("y")
_GOLD = "#ffd43b"


@dataclass(frozen=True)
class Landscape:
    function: Callable[[Floats], Floats]
    formula: str
    start: tuple[float, float]
    minimum: tuple[float, float]
    x: Span
    y: Span
    values: Span
    """The range of the colours, which is logarithmic."""


LANDSCAPES = {
    "Matyas": Landscape(
        matyas, "f = 0.26 (x² + y²) − 0.48 xy", (2, 3), (0, 0), (-6, 6), (-6, 6), (0.005, 50)
    ),
    "Rosenbrock": Landscape(
        rosenbrock,
        "f = 100 (y − x²)² + (1 − x)²",
        (3, 2),
        (1, 1),
        (-3, 4.5),
        (-2, 5.5),
        (0.1, 1e5),
    ),
}


def solve(landscape: Landscape, start: tuple[float, float], section: Optimizer) -> Minimization:
    shared = {key: getattr(section, key) for key in FIELDS if key != "max_simulations"}
    settings = Settings(**shared, max_evaluations=section.max_simulations, explore=False)
    run = minimize(lambda point: float(landscape.function(point)), Problem(start), settings)
    for count, record in enumerate(run.iterations, 1):
        if record.best_value < _ROUNDING:
            # Whatever follows only chases rounding errors, and teaches nothing.
            spent = 1 + max(record.best, *record.samples)
            return Minimization(
                run.iterations[:count], run.points[:spent], run.values[:spent], "exact"
            )
    return run


def backdrop(landscape: Landscape, x: Span, y: Span) -> Chart:
    """The function's contours over these ranges."""
    return Chart(
        _X,
        _Y,
        title=landscape.formula,
        scale=ColourScale(Axis("f"), *landscape.values, log=True),
        raster=contours(landscape.function, x, y, 520),
        to_scale=True,
        x_span=landscape.x,
        y_span=landscape.y,
    )


def function_series(
    landscape: Landscape, run: Minimization, index: int, stage: int
) -> list[Series]:
    record, judged = run.iterations[index], stage == len(STAGES) - 1
    minimum = np.array(landscape.minimum, dtype=float)
    way = np.array([r.centre for r in run.iterations[: index + 1]] + judged * [record.next_centre])
    series = [
        Series("minimum", minimum[:1], minimum[1:], "#ff5c8a", "crosses"),
        Series("way so far", way[:, 0], way[:, 1], _GOLD, outlined=True),
        _samples(run, record),
    ]
    if not judged:
        trial = record.trial_point if STAGES[stage] == "Step" else None
        return series + region_series(record.centre, np.full(2, record.radius), trial)
    before = region_series(record.centre, np.full(2, record.radius), record.trial_point)
    before[0] = replace(before[0], name="radius before", style="dashed", opacity=0.7)
    after = region_series(record.next_centre, np.full(2, record.next_radius), None)
    return series + before[:-1] + after


def _samples(run: Minimization, record: IterationRecord) -> Series:
    points = run.points[[index for index in record.samples if index != record.trial]]
    return Series("samples", points[:, 0], points[:, 1], "#74c0fc", "discs")


def model_chart(run: Minimization, index: int, stage: int) -> Chart | None:
    """None until there is a model."""
    record = run.iterations[index]
    if STAGES[stage] == "Sample" or record.gradient is None or record.hessian is None:
        return None
    chart = quadratic_chart(
        (_X, _Y, Axis("model")),
        record.centre,
        np.full(2, record.radius),
        (record.centre_value or 0.0, record.gradient, record.hessian),
        None if STAGES[stage] == "Model" else record.trial_point,
    )
    series = [replace(s, keyed=False) for s in (_samples(run, record), *chart.series)]
    return replace(chart, series=tuple(series), title="The model, close up", to_scale=True)


def narration(run: Minimization, index: int, stage: int) -> str:
    record = run.iterations[index]
    told = (_sampling, _modelling, _stepping, _judging)[stage](record)
    if index == len(run.iterations) - 1 and stage == len(STAGES) - 1:
        told += (
            f" The search ends ({run.stop_reason}) at {_place(run.points[record.best])} with"
            f" f = {figure(record.best_value, 3)}, after {counted(len(run.points), 'evaluation')}."
        )
    return told


def _place(point: Floats) -> str:
    return f"({', '.join(figure(round(float(value), 3), 4) for value in point)})"


def _sampling(record: IterationRecord) -> str:
    around = f"radius {figure(record.radius, 3)} around {_place(record.centre)}"
    if count := sum(index != record.trial for index in record.samples):
        return f"f is evaluated at {counted(count, 'point')}, for a trust region of {around}."
    return f"Earlier evaluations are enough for the trust region of {around}."


def _modelling(record: IterationRecord) -> str:
    if record.gradient is None:
        return "This iteration builds no model."
    return (
        "A quadratic is fitted to the evaluations, and trusted only inside the circle."
        f" Its gradient at the centre is {_place(record.gradient)}."
    )


def _stepping(record: IterationRecord) -> str:
    if record.trial_point is None:
        return f"No step is tried ({record.step})."
    going = f"The {record.step} step goes to {_place(record.trial_point)}"
    if record.predicted_gain is None:
        return f"{going}."
    return f"{going}, where the model predicts that f falls by {figure(record.predicted_gain, 3)}."


def _judging(record: IterationRecord) -> str:
    verdict = f"Verdict: {record.verdict}."
    if record.ratio is not None and record.actual_gain is not None:
        verdict = (
            f"f {'falls' if record.actual_gain >= 0 else 'rises'} by"
            f" {figure(abs(record.actual_gain), 3)}, so ρ = {figure(record.ratio, 3)}:"
            f" {record.verdict}."
        )
    centre = "stays" if np.array_equal(record.centre, record.next_centre) else "moves"
    growth = int(np.sign(record.next_radius - record.radius))
    radius = {1: "grows to", 0: "stays at", -1: "shrinks to"}[growth]
    return (
        f"{verdict} The centre {centre}, and the radius {radius} {figure(record.next_radius, 3)}."
    )
