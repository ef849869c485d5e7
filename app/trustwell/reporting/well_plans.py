"""What a run decides besides places: which wells are drilled, when they open, how they are run."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

from trustwell.reporting.charts.axes import Axis
from trustwell.reporting.markup import Row
from trustwell.reporting.number_format import MISSING, figure, listed
from trustwell.reservoir.units import UNITS
from trustwell.runs.events import Paths, Simulation, Started
from trustwell.runs.history import History
from trustwell.study.decisions import Decisions, WellDecision, from_day
from trustwell.study.schema import Well
from trustwell.study.timetable import rig_wells

_TARGETS = {
    "oil_rate": ("Oil rate", "{liquid}/day"),
    "water_rate": ("Water rate", "{liquid}/day"),
    "liquid_rate": ("Liquid rate", "{liquid}/day"),
    "reservoir_rate": ("Reservoir rate", "{reservoir_volume}/day"),
    "gas_rate": ("Gas rate", "{gas}/day"),
    "bhp": ("BHP", "{pressure}"),
    "thp": ("THP", "{pressure}"),
    "opens": ("Opening", "days"),
}


def control_axis(started: Started, key: str) -> Axis:
    name, unit = _TARGETS[key]
    return Axis(name, unit.format(**vars(UNITS[started.units])))


def has_plan(started: Started) -> bool:
    """Whether there is more to its wells than their places."""
    return bool(timed_wells(started)) or any(well.vary for well in started.study.wells)


def timed_wells(started: Started) -> list[Well]:
    """Those of which the rig or the search says when they open, or whether."""
    on_rig = rig_wells(started.study)
    return [w for w in started.study.wells if w in on_rig or w.vary.opens or w.optional]


def decisions_of(history: History, simulation: Simulation) -> Decisions:
    """Where the search decides only places, the result says what the study gives."""
    return simulation.decisions or (history.result.decisions if history.result else {})


def undrilled(decisions: Decisions) -> list[str]:
    return [name for name, decision in decisions.items() if not decision.drilled]


def drilled_paths(simulation: Simulation) -> Paths:
    """Of the wells that the study gives a path, and that are drilled."""
    left_out = undrilled(simulation.decisions)
    return {name: path for name, path in simulation.paths.items() if path and name not in left_out}


def plan_sentence(started: Started, decisions: Decisions) -> str:
    opening = {w.name: decisions[w.name].opens for w in timed_wells(started) if w.name in decisions}
    order = sorted((day, name) for name, day in opening.items() if day is not None)
    parts = [f"Order: {', '.join(name for _, name in order)}."] if len(order) > 1 else []
    if left_out := undrilled(decisions):
        parts.append(f"Not drilled: {listed(left_out)}.")
    return " ".join(parts)


def plan_rows(started: Started, initial: Decisions, other: Decisions, heading: str) -> list[Row]:
    """A row for each opening and each varied value, under a header row."""
    rows = [
        row
        for well in started.study.wells
        if well.name in initial and well.name in other
        for row in _rows(started, well, (initial[well.name], other[well.name]))
    ]
    return [("", "Initial", heading), *rows] if rows else []


def _rows(started: Started, well: Well, pair: tuple[WellDecision, WellDecision]) -> Iterator[Row]:
    if well in timed_wells(started):
        yield f"{well.name} opens", *(_opening(started, each) for each in pair)
    if not pair[1].drilled:
        return
    for key in well.vary.targets:
        axis = control_axis(started, key)
        name = f"{well.name} {axis.name if axis.name.isupper() else axis.name.lower()}"
        days = [control.day_number for control in pair[1].controls if key in control.targets]
        for day in days:
            period = f" from {_when(started, day)}" if len(days) > 1 else ""
            yield f"{name}{period} ({axis.unit})", *(_value(each, key, day) for each in pair)


def _value(decision: WellDecision, key: str, day: float) -> str:
    controls = from_day(decision.controls, day)
    return figure(controls[0].targets.get(key), 4) if controls else MISSING


def _opening(started: Started, decision: WellDecision) -> str:
    if not decision.drilled:
        return "not drilled"
    return "at the start" if decision.opens is None else _when(started, decision.opens)


def _when(started: Started, day: float) -> str:
    """As a date if the study speaks in dates."""
    study = started.study
    given = [study.drilling.begins] if study.drilling else []
    for well in study.wells:
        given += [well.opens, *well.vary_from, *(well.vary.opens or ())]
    if started.start and any(isinstance(when, date) for when in given):
        return f"{datetime.fromisoformat(started.start) + timedelta(day):%Y-%m-%d}"
    return f"day {figure(day)}"
