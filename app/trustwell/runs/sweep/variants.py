"""Which runs a sweep consists of."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from threading import Event

import numpy as np

from trustwell.errors import InputError
from trustwell.runs.events import Paths
from trustwell.study.schema import Study
from trustwell.study.study_file import load_study, with_overrides

AS_DRAWN = "as drawn"
MOST_RUNS = 500
_START = "start"


@dataclass(frozen=True)
class Variant:
    label: str
    study: Study


def split_values(text: str) -> list[str]:
    """Values are set apart by commas, semicolons or spaces."""
    return text.replace(",", " ").replace(";", " ").split()


def plan_sweep(
    study: Study,
    settings: Mapping[str, Sequence[str]],
    starts: Mapping[str, Paths] | None = None,
    one_at_a_time: bool = False,
) -> list[Variant]:
    """Every combination, or each value alone with the rest as in the study.

    `settings` gives the values of optimizer keys as they are typed. The wells as drawn are
    always one of the starts.
    """
    all_starts = {AS_DRAWN: study.paths, **(starts or {})}
    axes = {key.lower().removeprefix("optimizer."): values for key, values in settings.items()}
    if empty := [key for key, values in axes.items() if not values]:
        raise InputError(f"{empty[0]} has no values to try", key=empty[0])
    if _START in axes:
        raise InputError("start is no setting: give other starts as study files", key=_START)
    if starts:
        axes[_START] = list(all_starts)
    if not axes:
        raise InputError("nothing varies: choose a setting, or add a start")
    count = (sum if one_at_a_time else math.prod)([len(values) for values in axes.values()])
    if count > MOST_RUNS:
        raise InputError(f"that makes {count:,} runs, and a sweep holds at most {MOST_RUNS}")
    if one_at_a_time:
        choices = [{key: value} for key, values in axes.items() for value in values]
    else:
        choices = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    variants: list[Variant] = []
    for choice in choices:
        variant = _variant(study, choice, all_starts)
        if all(variant.study != other.study for other in variants):
            variants.append(variant)
    return variants


def _variant(study: Study, choice: dict[str, str], starts: Mapping[str, Paths]) -> Variant:
    settings = {key: value for key, value in choice.items() if key != _START}
    try:
        varied = with_overrides(study, (f"optimizer.{k}={v}" for k, v in settings.items()))
    except InputError as error:
        raise InputError(f"{_label(settings)}: {error.cause}", key=error.key) from None
    if "step" in choice and varied.optimizer.method != "classic":
        # Only the classic method has a choice of steps; without this the runs would be alike.
        if "method" in choice:
            del choice["step"]
            method = varied.optimizer.changed(step=study.optimizer.step)
        else:
            choice = {"method": "classic", **choice}
            method = varied.optimizer.changed(method="classic")
        varied = varied.changed(optimizer=method)
    return Variant(_label(choice), varied.with_paths(starts[choice.get(_START, AS_DRAWN)]))


def _label(choice: Mapping[str, str]) -> str:
    return ", ".join(f"{key.replace('_', ' ')} {value}" for key, value in choice.items())


def starts_from_files(study: Study, files: Sequence[Path | str]) -> dict[str, Paths]:
    """Where other studies have the wells that may move in this one."""
    starts: dict[str, Paths] = {}
    movable = [well.name for well in study.wells if well.optimize]
    for file in files:
        theirs = {name.upper(): path for name, path in load_study(file).paths.items()}
        paths = {name: theirs[name.upper()] for name in movable if name.upper() in theirs}
        if not paths:
            raise InputError(f"it has none of the wells that move: {', '.join(movable)}", file)
        name = Path(file).stem
        starts[f"{name} ({len(starts) + 1})" if name in starts else name] = paths
    return starts


def random_starts(study: Study, count: int, cancel: Event | None = None) -> dict[str, Paths]:
    """Wells anywhere that the limits allow, and that can be simulated; the same for a seed."""
    from trustwell.search.search_space import SearchSpace
    from trustwell.study.case import open_case

    if not count:
        return {}
    case = open_case(study, cancel)
    space, random = SearchSpace(case), np.random.default_rng(study.optimizer.seed)
    problem = space.problem
    starts: dict[str, Paths] = {}
    for _ in range(50 + count):
        drawn = random.uniform(problem.lower, problem.upper, (16, problem.size))
        points, feasible = problem.restore(drawn)
        for paths in map(space.paths, points[feasible]):
            try:
                case.check_apart(case.scenario(paths))
            except InputError:
                continue
            starts[f"random {len(starts) + 1}"] = paths
            if len(starts) == count:
                return starts
    raise InputError(f"the limits left room for only {len(starts)} of {count} random starts")
