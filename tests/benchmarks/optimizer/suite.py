"""The problems. The generated fields and the five-spot starts are not those used for tuning."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from tests.benchmarks.optimizer.fields import generated_study
from trustwell import load_study
from trustwell.bundled import bundled_folder

FIVE_SPOT_STARTS = range(101, 121)
FIELD_SEEDS = range(101, 105)
FIELD_GROUPS = {"one-well": (1, 100), "two-wells": (2, 150), "four-wells": (4, 200)}
GROUPS = ("five-spot", "case1", "egg", *FIELD_GROUPS, "three-phase")


@dataclass(frozen=True)
class Task:
    name: str
    group: str
    field: str
    """Tasks on one field differ only in their start, and share their best known value."""
    budget: int
    load: Callable

    def study(self):
        study = self.load()
        return study.changed(optimizer=study.optimizer.changed(max_simulations=self.budget))


def five_spot(cases, seed):
    """Heel and toe anywhere between the injectors. Each start also has its own optimizer seed."""
    study = load_study(cases / "fivespot-a.toml")
    ends = np.random.default_rng(seed).uniform(120, 1320, (2, 2)).round(1).tolist()
    study = study.with_paths({"PROD1": [[*end, 1712] for end in ends]})
    return study.changed(optimizer=study.optimizer.changed(seed=seed))


def tasks(cases, decks, starts=FIVE_SPOT_STARTS, seeds=FIELD_SEEDS):
    """`cases` holds the public studies; generated decks are written into `decks`."""
    for seed in starts:
        load = partial(five_spot, cases, seed)
        yield Task(f"five-spot-{seed}", "five-spot", "five-spot", 150, load)
    for name, budget in (("case1", 100), ("egg", 200)):
        yield Task(name, name, name, budget, partial(load_study, cases / f"{name}.toml"))
    for name, study in (
        ("case3", cases / "case3-vertical.toml"),
        ("ridge", "oil-rim"),
        ("terrace", bundled_folder("decks") / "terrace/infill.toml"),
    ):
        yield Task(name, "three-phase", name, 100, partial(load_study, study))
    for group, (wells, budget) in FIELD_GROUPS.items():
        for seed in seeds:
            name = f"{group}-{seed}"
            yield Task(name, group, name, budget, partial(generated_study, decks, wells, seed))
