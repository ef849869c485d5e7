"""A minimisation of a test function, told stage by stage."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from trustwell.arrays import Floats
from trustwell.reporting.charts.axes import Axis, Span
from trustwell.reporting.charts.chart import Chart, Series
from trustwell.reporting.charts.colour_scale import ColourScale
from trustwell.reporting.charts.contours import close_up, contours, quadratic_chart, region_series
from trustwell.study.schema import Optimizer
from trustwell.trustregion.example_functions import matyas, rosenbrock
from trustwell.trustregion.iteration_record import IterationRecord
from trustwell.trustregion.methods import Minimization, minimize
from trustwell.trustregion.parameters import Settings
from trustwell.trustregion.problem import Problem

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
_EARLIER = 30
"""So many evaluations from before an iteration are drawn."""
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
    ]
    if not judged:
        trial = record.trial_point if STAGES[stage] == "Step" else None
        region = region_series(record.centre, np.full(2, record.radius), trial)
        return series + _with_samples(region, run, record)
    before = region_series(record.centre, np.full(2, record.radius), record.trial_point)
    before[0] = replace(before[0], name="radius before", style="dashed", opacity=0.7)
    after = region_series(record.next_centre, np.full(2, record.next_radius), None)
    return series + _with_samples(before[:-1], run, record) + after


def _with_samples(region: list[Series], run: Minimization, record: IterationRecord) -> list[Series]:
    """Above the circle that they lie on, and below the step."""
    points = run.points[[index for index in record.samples if index != record.trial]]
    samples = Series("samples", points[:, 0], points[:, 1], "#74c0fc", "discs")
    known = run.points[: min(record.samples, default=0)][-_EARLIER:]
    earlier = Series("earlier", known[:, 0], known[:, 1], "#ffffff", "dots", 0.7, keyed=False)
    return [earlier, region[0], samples, *region[1:]]


def close_up_chart(landscape: Landscape, run: Minimization, index: int, stage: int) -> Chart:
    """The function around the trust region, until there is a model to put in its place."""
    record = run.iterations[index]
    region = record.centre, np.full(2, record.radius)
    trial = record.trial_point if stage >= STAGES.index("Step") else None
    if STAGES[stage] == "Sample" or record.gradient is None or record.hessian is None:
        title = "The function, close up"
        chart = close_up(landscape.function, (_X, _Y, Axis("f")), *region, trial)
    else:
        title, model = (
            "The model, close up",
            (record.centre_value or 0.0, record.gradient, record.hessian),
        )
        chart = quadratic_chart((_X, _Y, Axis("model")), *region, model, trial)
    series = [replace(s, keyed=False) for s in _with_samples(list(chart.series), run, record)]
    return replace(chart, series=tuple(series), title=title)
