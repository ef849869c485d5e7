"""The wells' controls as steps over time, and the rig's timeline."""

from collections.abc import Sequence

import numpy as np

from trustwell.arrays import Floats
from trustwell.reporting.charts.axes import Axis, Span, span_of
from trustwell.reporting.charts.chart import COLOURS, Chart, Series, Style, joined, rectangles
from trustwell.reporting.well_plans import control_axis, decisions_of, timed_wells
from trustwell.runs.events import Simulation, Started
from trustwell.runs.history import History
from trustwell.study.control_keys import RATES, TARGETS
from trustwell.study.decisions import WellDecision
from trustwell.study.schema import Well
from trustwell.study.timetable import rig_wells

_STYLES: tuple[Style, ...] = ("line", "dashed", "dotted")
_TIME = Axis("Time", "days")
_BAR = 0.3
"""Half the height of a bar, in rows."""


def controlled_wells(started: Started) -> dict[str, list[Well]]:
    """By each rate or pressure that the study sets; first those that vary."""
    wells = started.study.wells
    found = {
        key: [
            well
            for well in wells
            if key in well.vary.targets or any(key in c.targets for c in (well, *well.controls))
        ]
        for key in sorted(TARGETS, key=lambda key: not any(key in w.vary.targets for w in wells))
    }
    return {key: having for key, having in found.items() if having}


def step_chart(
    started: Started,
    history: History,
    shown: Simulation,
    key: str,
    wells: Sequence[Well],
    tried: Sequence[Simulation] = (),
) -> Chart:
    """One rate or pressure. A single well stands beside its bounds, its start and `tried`."""
    end = _end_day(started, history)

    def steps(simulation: Simulation, well: Well) -> Floats:
        return _steps(decisions_of(history, simulation).get(well.name), key, end)

    initial = [steps(history.initial or shown, well) for well in wells]
    lines = [steps(shown, well) for well in wells]
    x_span = _time_span([line[:, 0] for line in (*initial, *lines)], end)
    bounds = [well.vary.targets[key] for well in wells if key in well.vary.targets]
    if len(wells) > 1:
        series = [
            Series(well.name, line[:, 0], line[:, 1], COLOURS[n % len(COLOURS)], _style(n))
            for n, (well, line) in enumerate(zip(wells, lines, strict=True))
            if len(line)
        ]
    else:
        series = [
            Series("bounds", *rectangles([(x_span, b)]), "muted", "band", 0.12) for b in bounds
        ]
        if tried:
            others = joined([steps(simulation, wells[0]) for simulation in tried])
            series.append(Series("tried", *others, "muted", "thin", 0.3))
        name = "best" if shown is history.best else "current"
        series.append(Series("initial", *joined(initial), "text", "dotted"))
        series.append(Series(name, *joined(lines), "accent"))
    values = [np.ravel(bounds), *(line[:, 1] for line in (*initial, *lines))]
    title = "" if len(wells) > 1 else wells[0].name + ("" if len(lines[0]) else ", not drilled")
    y_span = span_of([*values, np.zeros(int(key in RATES))], 0.06)
    return Chart(
        _TIME, control_axis(started, key), tuple(series), title, x_span=x_span, y_span=y_span
    )


def rig_chart(started: Started, history: History, shown: Simulation) -> Chart | None:
    """When each well is drilled and on stream; None if the study's dates say it all."""
    decisions, initial = (decisions_of(history, each) for each in (shown, history.initial or shown))
    wells = [well for well in reversed(timed_wells(started)) if well.name in decisions]
    if not wells:
        return None
    rig, on_rig, end = started.study.drilling, rig_wells(started.study), _end_day(started, history)
    began = np.array([initial[well.name].opens or 0.0 for well in wells])
    pace = rig.days_per_well if rig else 0.0
    openings = [each.opens or 0.0 for well in wells if (each := decisions[well.name]).drilled]
    first = _time_span([np.maximum(np.r_[began, openings] - pace, 0)], end)[0]
    series, left_out = [], []
    for row, well in enumerate(wells):
        decision, bar = decisions[well.name], (row - _BAR, row + _BAR)
        if not decision.drilled:
            began[row] = np.nan
            left_out.append(("not drilled", first, row - _BAR))
            continue
        opens = decision.opens or 0.0
        if well in on_rig and opens > first:
            drilling = rectangles([((max(opens - pace, first), opens), bar)])
            series.append(Series("drilling", *drilling, "warning", "band", 0.8))
        flowing = rectangles([(span, bar) for span in _on_stream(decision, end)])
        series.append(Series(f"{well.role} open", *flowing, well.role, "band", 0.7))
    series.append(
        Series("initial opening", began, np.arange(len(wells), dtype=float), style="rings")
    )
    return Chart(
        _TIME,
        Axis("Well", names=tuple(well.name for well in wells)),
        tuple(series),
        x_span=span_of([np.array([first, end])], 0.02),
        y_span=(-0.6, len(wells) - 0.4),
        names=tuple(left_out),
    )


def _style(number: int) -> Style:
    return _STYLES[number // len(COLOURS) % len(_STYLES)]


def _end_day(started: Started, history: History) -> float:
    curves = next((each.curves for each in history.simulations.values() if each.curves), None)
    return float(curves[0].days[-1]) if curves else started.study.schedule.days or 0.0


def _time_span(days: list[Floats], end: float) -> Span:
    """From the first of these days, as a history may take up most of the time before it."""
    first = float(np.nanmin(np.concatenate([[end], *days])))
    return (first if first < end else 0.0), end or 1.0


def _steps(decision: WellDecision | None, key: str, end: float) -> Floats:
    """The corners (n, 2) of the line. It is broken where the well has no such limit."""
    controls = (
        [control for control in decision.controls if control.day_number < end] if decision else []
    )
    when_shut = 0.0 if key in RATES else np.nan
    values = [when_shut if c.shut else c.targets.get(key, np.nan) for c in controls]
    days = np.repeat([*(control.day_number for control in controls), end], 2)[1:-1]
    return np.column_stack([days, np.repeat(values, 2)])


def _on_stream(decision: WellDecision, end: float) -> list[Span]:
    edges = [decision.opens or 0.0]
    for control in decision.controls:
        if control.shut == bool(len(edges) % 2) and control.day_number < end:
            edges.append(control.day_number)
    return list(zip(edges[::2], [*edges[1::2], end], strict=False))
