"""Wells as marks on a map or a section."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from trustwell.arrays import Floats
from trustwell.reporting.charts.axes import Axis
from trustwell.reporting.charts.chart import Chart, Series, Style, ellipse, joined
from trustwell.reporting.charts.colour_scale import ranked_scale
from trustwell.reporting.names_and_units import objective_axis, place_variables
from trustwell.reservoir.units import UNITS
from trustwell.runs.events import Iteration, Paths, Simulation, Started
from trustwell.runs.history import History
from trustwell.study.schema import Well

Lines = Mapping[str, Floats]
"""Each well's points as they are drawn, shape (n, 2), heel first."""

PICKED = "#ff5c8a"
_LEAST_SAMPLES = 24


def plan_axes(started: Started) -> tuple[Axis, Axis]:
    length = UNITS[started.units].length
    if started.study.coordinates != "grid":  # A run does not store the map's unit.
        return Axis("Easting"), Axis("Northing")
    return Axis("x", length), Axis("y", length)


def moving_wells(started: Started) -> list[str]:
    return list(dict.fromkeys(variable.well for variable in place_variables(started)))


def from_above(paths: Paths, names: Iterable[str]) -> dict[str, Floats]:
    return {name: np.array(paths[name])[:, :2] for name in names}


def well_series(
    wells: Sequence[Well], lines: Lines, name: str, style: Style = "well", colour: str | None = None
) -> list[Series]:
    """Each well as a line with a mark at its heel: a disc if it produces, else a triangle."""
    series = []
    heads: tuple[tuple[str, Style], ...] = (("producer", "discs"), ("injector", "triangles"))
    for role, head in heads:
        found = [lines[w.name] for w in wells if w.role == role and w.name in lines]
        if found:
            heels = np.array([line[0] for line in found])
            line = Series(name, *joined(found), colour or role, style, outlined=True)
            series += [line, replace(line, x=heels[:, 0], y=heels[:, 1], style=head, keyed=False)]
    return series


def recent_samples(history: History, iteration: Iteration | None) -> list[Simulation]:
    """An iteration's simulations and, where it asked for few, those just before them."""
    numbers: list[int] = []
    for earlier in reversed(history.iterations[: iteration.number if iteration else 0]):
        if len(numbers) >= _LEAST_SAMPLES:
            break
        numbers += reversed(earlier.samples)
    once = dict.fromkeys(reversed(numbers))
    return [history.simulations[number] for number in once if number in history.simulations]


def reach_outlines(
    started: Started,
    points: Mapping[str, Floats],
    radius: float,
    project: Callable[[Floats], Floats],
) -> list[tuple[str, Floats]]:
    """How far each well's heel, bends and toe, given as (n, 3), may move, seen by `project`."""
    reaches: dict[tuple[str, int], Floats] = {}
    for variable in place_variables(started):
        reach = reaches.setdefault((variable.well, variable.point), np.zeros(3))
        reach[variable.axis] = radius * variable.scale
    outlines = []
    for (well, point), reach in reaches.items():
        # Small probes, since a section along a bent well is linear only nearby; and both ways,
        # since it shows nothing of a move beyond its end.
        probes = 1e-3 * np.vstack([np.zeros(3), np.diag(reach), -np.diag(reach)])
        seen = project(points[well][point] + probes)
        shifts = 1e3 * (seen[1:] - seen[0]).reshape(2, 3, 2)
        longer = np.linalg.norm(shifts, axis=2).argmax(axis=0)
        outlines.append((well, ellipse(seen[0], shifts[longer, np.arange(3)].T)))
    return outlines


def in_space(paths: Paths, names: Iterable[str]) -> dict[str, Floats]:
    """Points of shape (n, 3); the single point of a vertical well gets depth 0."""
    return {name: np.array([(*point, 0.0)[:3] for point in paths[name]]) for name in names}


def samples_chart(
    started: Started, history: History, iteration: Iteration, picked: Simulation | None = None
) -> Chart:
    """The sampled wells from above, coloured by their objective, the better ones on top."""
    names, samples = moving_wells(started), recent_samples(history, iteration)
    scored = [sample for sample in samples if sample.objective is not None]
    scored.sort(key=lambda sample: started.study.objective.sign * (sample.objective or 0.0))
    values = np.array([sample.objective for sample in scored] or [iteration.best_value])
    scale = ranked_scale(objective_axis(started), values, "lines")
    centre = in_space(iteration.centre, names)
    reaches = reach_outlines(started, centre, iteration.radius, lambda points: points[:, :2])
    outlines = [outline for _, outline in reaches]
    series = [Series("trust radius", *joined(outlines), "text", "dashed", keyed=False)]
    for sample in samples:
        if sample.objective is None:
            series.append(_sample_series(sample, names, "warning", "crosses"))
    for sample, colour in zip(scored, scale.colours(values), strict=False):
        series.append(_sample_series(sample, names, colour, "beads"))
    if picked is not None and picked in samples:
        series.append(_sample_series(picked, names, PICKED, "discs"))
    title = f"Sampled by iteration {iteration.number:,}"
    tags = tuple((name, at[0, 0], at[0, 1]) for name, at in centre.items() if len(names) > 1)
    return Chart(*plan_axes(started), tuple(series), title, scale, to_scale=True, names=tags)


def _sample_series(sample: Simulation, names: list[str], colour: str, style: Style) -> Series:
    x, y = joined(list(from_above(sample.paths, names).values()))
    name = f"simulation {sample.number}{', no result' if sample.objective is None else ''}"
    return Series(
        name, x, y, colour, style, keyed=False, value=sample.objective, number=sample.number
    )
