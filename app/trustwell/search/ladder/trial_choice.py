"""Which of the points that the cheap model has rated get a run of the dear one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from trustwell.arrays import Floats
from trustwell.search.ladder.cheap_search import Rated
from trustwell.search.ladder.correction import Correction
from trustwell.search.ladder.inflow_model import InflowModel


@dataclass(frozen=True)
class Trial:
    rated: Rated
    step: str


def probes(everything: Iterable[Rated], correction: Correction) -> list[Trial]:
    """First the points where a gain is most in doubt."""
    everything = list(everything)
    rated = [each for each in everything if each.gain > -np.inf]
    doubts = correction.doubts(np.array([each.point for each in rated]))
    hopes = [each.gain for each in rated] + 1.5 * doubts
    ranked = [rated[n] for n in np.argsort(-hopes, kind="stable")]
    # Last, where the cheap model fails: the dear one may not.
    ranked += [replace(each, gain=0.0) for each in everything if each.gain == -np.inf]
    return [Trial(each, "probe") for each in ranked]


def first_new(trials: Iterable[Trial], known: Sequence[Floats], count: int) -> list[Trial]:
    chosen: dict[bytes, Trial] = {}
    for trial in trials:
        if len(chosen) < count and is_new(trial.rated.point, known):
            chosen.setdefault(trial.rated.point.tobytes(), trial)
    return list(chosen.values())


def first_unlike(
    trials: Iterable[Trial], known: Sequence[Floats], count: int, inflow: InflowModel, noise: float
) -> list[Trial]:
    """Wells with the inflow of known ones are passed over, unless they gain more than `noise`."""
    chosen: list[Trial] = []
    for trial in trials:
        if len(chosen) == count:
            break
        point, others = trial.rated.point, [each.rated.point for each in chosen]
        others += [] if trial.rated.gain > noise else known
        if is_new(point, known) and not inflow.is_like(point, others):
            chosen.append(trial)
    return chosen


def is_new(point: Floats, known: Sequence[Floats]) -> bool:
    return not (np.array(known) == point).all(axis=1).any()
