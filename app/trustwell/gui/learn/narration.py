"""Each stage of a lesson in words."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.gui.learn.lesson import STAGES
from trustwell.reporting.number_format import counted, figure
from trustwell.trustregion.iteration_record import IterationRecord
from trustwell.trustregion.methods import Minimization

_ENDINGS = {
    "exact": "the minimum is found",
    "converged": "the radius is below its least value",
    "budget": "every evaluation allowed is spent",
    "exhausted": "no new point is worth trying",
}


def narration(run: Minimization, index: int, stage: int) -> str:
    record = run.iterations[index]
    told = (_sampling, _modelling, _stepping, _judging)[stage](record)
    if index == len(run.iterations) - 1 and stage == len(STAGES) - 1:
        told += (
            f" The search ends at {_place(run.points[record.best])} with"
            f" f = {figure(record.best_value, 3)}, after {counted(len(run.points), 'evaluation')}:"
            f" {_ENDINGS.get(run.stop_reason or '', run.stop_reason)}."
        )
    return told


def _place(point: Floats) -> str:
    return f"({', '.join(figure(round(float(value), 3), 4) for value in point)})"


def _change(gain: float) -> str:
    return f"f {'falls' if gain >= 0 else 'rises'} by {figure(abs(gain), 3)}"


def _sampling(record: IterationRecord) -> str:
    around = f"radius {figure(record.radius, 3)} around {_place(record.centre)}"
    if count := sum(index != record.trial for index in record.samples):
        return f"f is evaluated at {counted(count, 'point')}, for a trust region of {around}."
    return f"Earlier evaluations are enough for the trust region of {around}."


def _modelling(record: IterationRecord) -> str:
    if record.gradient is None:
        return "This iteration builds no model."
    return (
        "A model is fitted to the evaluations, and trusted only inside the circle."
        f" Its gradient at the centre is {_place(record.gradient)}."
    )


def _stepping(record: IterationRecord) -> str:
    if record.trial_point is None:
        return f"No step is tried ({record.step})."
    going = f"The {record.step} step goes to {_place(record.trial_point)}"
    if record.predicted_gain is None:
        return f"{going}."
    return f"{going}, where the model predicts that {_change(record.predicted_gain)}."


def _judging(record: IterationRecord) -> str:
    verdict = f"Verdict: {record.verdict}."
    if record.ratio is not None and record.actual_gain is not None:
        ratio = figure(record.ratio, 3)
        verdict = f"{_change(record.actual_gain)}, so ρ = {ratio}: {record.verdict}."
    centre = "stays" if np.array_equal(record.centre, record.next_centre) else "moves"
    growth = int(np.sign(record.next_radius - record.radius))
    radius = {1: "grows to", 0: "stays at", -1: "shrinks to"}[growth]
    return (
        f"{verdict} The centre {centre}, and the radius {radius} {figure(record.next_radius, 3)}."
    )
