"""An iteration in a line of words."""

import math

from trustwell.reporting.charts.well_series import moving_wells
from trustwell.reporting.names_and_units import objective_axis, radius_unit
from trustwell.reporting.number_format import counted, figure
from trustwell.runs.events import Iteration, Started
from trustwell.study.schema import WellPath

_DEEDS = {
    "opening": "tried a few promising places to begin from",
    "jump": "tried a promising place outside the trust region",
    "probe": "probed where the model is unsure",
    "model": "tried the model's best point",
    "geometry": "sampled a point to mend the model",
    "restart": "began again elsewhere",
    "samples": "ran out of budget while sampling",
    "recovery": "looked for wells that can be simulated",
}
_CHANGES = {
    "control": "Controls changed.",
    "order": "The order changed.",
    "drilled": "Other wells are drilled.",
}
_WELLS_NAMED = 2


def iteration_sentence(started: Started, iteration: Iteration) -> str:
    length = radius_unit(started)
    deed = _DEEDS.get(iteration.step, f"tried a step ({iteration.step})")
    parts = [f"Iteration {iteration.number:,} {deed}{_outcome(started, iteration)}."]
    distances = {
        name: _distance(iteration.centre[name], iteration.next_centre[name])
        for name in moving_wells(started)
    }
    moves = [f"{name} moved {figure(far, 3)} {length}" for name, far in distances.items() if far]
    if len(moves) > _WELLS_NAMED:
        farthest = figure(max(distances.values()), 3)
        moves = [f"{counted(len(moves), 'well')} moved, up to {farthest} {length}"]
    changes = _changes(started, iteration)
    if moves or not changes:
        parts.append(f"{', '.join(moves) or 'The wells stay'}.")
    parts += changes
    if iteration.next_radius != iteration.radius:
        way = "grew" if iteration.next_radius > iteration.radius else "shrank"
        parts.append(
            f"The radius {way} to {figure(iteration.next_radius, 3)} {length}".strip() + "."
        )
    return " ".join(parts)


def _changes(started: Started, iteration: Iteration) -> list[str]:
    if iteration.trial is None or iteration.current != iteration.trial:
        return []
    values = zip(started.variables, iteration.centre_point, iteration.trial_point, strict=False)
    kinds = {variable.kind for variable, before, after in values if before != after}
    return [text for kind, text in _CHANGES.items() if kind in kinds]


def _outcome(started: Started, iteration: Iteration) -> str:
    if (gain := iteration.actual_gain) is None:
        return ": no result" if iteration.verdict == "failed" else ""
    unit = "" if started.study.objective.npv else objective_axis(started).unit
    amount = f"{figure(abs(gain), 3)} {unit}".strip()
    amount = f"an estimated {amount}" if started.estimate else amount
    return f": {amount} {'better' if gain > 0 else 'worse'}" if gain else ": no better"


def _distance(before: WellPath, after: WellPath) -> float:
    return max(map(math.dist, before, after))
