"""From the solvers' records to the figures that they are judged by."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

SHARE = 0.95
"""A problem is solved once this share of the best known improvement is gained."""


@dataclass(frozen=True)
class Score:
    group: str
    gained: np.ndarray
    """After each simulation, the share of the best known improvement on the start."""
    rounds: list[int] | None
    weight: float
    """Every reservoir weighs the same, however many starts it has."""

    @property
    def simulations(self):
        """Until it was solved; infinite if it never was."""
        return float(np.argmax(self.gained >= SHARE) + 1) if self.gained[-1] >= SHARE else np.inf

    @property
    def rounds_needed(self):
        return self.rounds[int(self.simulations) - 1] if self.simulations < np.inf else np.inf


def best_so_far(record):
    return np.fmax.accumulate(np.array(record["objectives"], dtype=float))


def scores_of(records):
    """`records` maps (task, solver) to what that run left; the result maps solver to scores."""
    known, scores = {}, {}
    starts = Counter(task.field for task in {task for task, _ in records})
    for (task, _), record in records.items():
        known[task.field] = max(known.get(task.field, -np.inf), best_so_far(record)[-1])
    for (task, solver), record in records.items():
        best = best_so_far(record)
        gained = (best - best[0]) / (known[task.field] - best[0])
        score = Score(task.group, gained, record["rounds"], 1 / starts[task.field])
        scores.setdefault(solver, []).append(score)
    return scores


def median(counts, scores=None):
    if scores is None:
        return float(np.median(counts))
    return float(np.quantile(counts, 0.5, weights=weights_of(scores), method="inverted_cdf"))


def weights_of(scores):
    return [score.weight for score in scores]


def draw_profiles(scores, file):
    """Moré and Wild's data profiles, over the suite and for each group with several problems."""
    from matplotlib import pyplot

    groups = [score.group for score in next(iter(scores.values()))]
    titles = [None, *(group for group in dict.fromkeys(groups) if groups.count(group) > 1)]
    figure, panels = pyplot.subplots(2, 4, figsize=(13, 6), layout="constrained")
    for panel, group in zip(panels.flat, titles, strict=False):
        shown = {s: [x for x in own if group in (None, x.group)] for s, own in scores.items()}
        counts = np.arange(1, 1 + max(len(x.gained) for own in shown.values() for x in own))
        for solver, own in shown.items():
            solved = np.average([x.simulations <= counts for x in own], 0, weights_of(own))
            panel.step(counts, 100 * solved, where="post", label=solver)
        panel.set(title=f"{group or 'all'} ({len(own)} problems)", ylim=(-2, 102))
        panel.set(xlabel="Simulations", ylabel="Reservoirs solved (%)")
    for panel in panels.flat[len(titles) :]:
        panel.axis("off")
    panels.flat[-1].legend(*panels.flat[0].get_legend_handles_labels(), loc="center")
    figure.savefig(file, dpi=90)
