"""One simulation of a study's wells as they are given."""

import time
from collections.abc import Callable, Iterable
from concurrent.futures import wait
from contextlib import closing
from dataclasses import dataclass, field
from threading import Event

import numpy as np

from trustwell.errors import InputError, SimulationError
from trustwell.reservoir.connections import Connections
from trustwell.reservoir.crossings import Lengths, Stretch, fluid_lengths
from trustwell.reservoir.trajectory import Trajectory
from trustwell.runs.events import Notice, Progress, gives_estimates
from trustwell.runs.refused_study import refuse_if_to_blame
from trustwell.runs.simulator_roles import assign_simulators, compiling_notice
from trustwell.runs.workers.pool import LocalWorkers, Task
from trustwell.simulators.flow_log import REJECTION
from trustwell.simulators.protocol import Curves, Outcome, Snapshots
from trustwell.simulators.settings import Settings, load_settings
from trustwell.study.breaches import breach_warnings
from trustwell.study.case import open_case
from trustwell.study.drilling_warnings import drilling_warnings
from trustwell.study.objective import combined
from trustwell.study.schema import Study

_TOTALS = ("FOPT", "FWPT", "FWIT", "FGPT", "FGIT")
_TELL_SECONDS = 0.25


@dataclass(frozen=True, eq=False)
class Evaluation:
    """`objectives`, `curves` and `snapshots` have an entry for each realization that counts."""

    objective: float
    objectives: tuple[float, ...]
    totals: dict[str, float]
    """At the end, as the mean over the realizations."""
    simulator: str
    seconds: float
    connections: dict[str, Connections] = field(repr=False)
    curves: tuple[Curves, ...] = field(repr=False)
    snapshots: tuple[Snapshots, ...] = field(repr=False)
    notes: tuple[str, ...]
    estimate: bool = False
    """Whether its figures are the screening model's, which only rank places."""
    trajectories: dict[str, Trajectory] = field(default_factory=dict, repr=False)
    """Of the wells that have a path, in the grid's coordinates and the first realization."""
    open_stretches: dict[str, list[Stretch]] = field(default_factory=dict, repr=False)
    lengths: dict[str, Lengths] = field(default_factory=dict, repr=False)
    """How much of each lies in oil, gas and water at the start, and outside the reservoir."""


def evaluate(
    study: Study,
    simulator: str | None = None,
    snapshots: int = 0,
    cancel: Event | None = None,
    *,
    settings: Settings | None = None,
    on_notice: Callable[[Notice], object] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
) -> Evaluation:
    """Simulate the wells as given, keeping about `snapshots` maps of the flood."""
    settings, cancel, began = settings or load_settings(), cancel or Event(), time.monotonic()
    case = open_case(study, cancel)
    study = case.study
    roles = assign_simulators(
        case, simulator or study.simulator, settings, verify=False, cancel=cancel
    )
    notices = (*map(Notice, case.notes), *roles.notices)
    _announce((*notices, compiling_notice(roles)), on_notice)
    scenarios, missed = case.scenarios(None, snapshots)
    failures = {n: error.cause for n, error in missed.items()}
    done: dict[int, Outcome] = {}
    with closing(LocalWorkers(roles.simulators, settings.worker_count, cancel)) as workers:
        try:
            futures = {n: workers.submit(Task(s, n, roles.search)) for n, s in scenarios.items()}
            for n, future in futures.items():
                while on_progress and wait([future], _TELL_SECONDS).not_done:
                    for task in workers.progress()[:1]:
                        spent, where = time.monotonic() - began, (task.day, task.end_day, task.log)
                        on_progress(Progress(task.simulator, spent, 0, len(done), *where))
                try:
                    done[n] = future.result()
                except SimulationError as error:
                    failures[n] = error.cause
                    if error.cause.startswith(REJECTION):
                        refuse_if_to_blame(case, scenarios[n], n, settings, cancel)
                        raise InputError(error.cause, study.decks[n]) from error
                    if len(failures) > case.spare_realizations:
                        cause = f"{study.decks[n]}: {error.cause}"
                        raise SimulationError(cause, error.log) from error
        except KeyboardInterrupt:
            cancel.set()
            raise
    said, outcomes = {notice.text for notice in notices}, list(done.values())
    warnings = dict.fromkeys(w for outcome in outcomes for w in outcome.warnings if w not in said)
    warnings |= dict.fromkeys(w for outcome in outcomes for w in case.overflows(outcome.curves))
    warnings |= dict.fromkeys(case.left_out(*each) for each in sorted(failures.items()))
    warnings |= dict.fromkeys((*breach_warnings(case), *drilling_warnings(case)))
    _announce((Notice(warning, warning=True) for warning in warnings), on_notice)
    curves = tuple(outcome.curves for outcome in outcomes)
    values = tuple(case.value(outcome.curves, None, n) for n, outcome in done.items())
    totals = [key for key in _TOTALS if all(key in each.vectors for each in curves)]
    wells = zip(study.wells, scenarios[min(scenarios)].wells, strict=True)
    holes = {well.name: case.trajectory(well) for well in case.wells if well.path}
    return Evaluation(
        objective=combined(study.objective, values),
        objectives=values,
        totals={key: float(np.mean([each.at(key) for each in curves])) for key in totals},
        simulator=roles.search,
        seconds=sum(outcome.seconds for outcome in outcomes),
        connections={well.name: completed.connections for well, completed in wells},
        curves=curves,
        snapshots=tuple(outcome.snapshots for outcome in outcomes if outcome.snapshots),
        notes=(*(notice.text for notice in notices), *warnings),
        estimate=gives_estimates(study, roles.search),
        trajectories=holes,
        open_stretches={name: case.open_stretches(name) for name in holes},
        lengths={name: fluid_lengths(hole, case.model.reservoir) for name, hole in holes.items()},
    )


def search_simulator(study: Study, cancel: Event | None = None) -> str:
    """The simulator that a run of this study would search with."""
    return assign_simulators(
        open_case(study, cancel), study.simulator, load_settings(), verify=False, cancel=cancel
    ).search


def _announce(
    notices: Iterable[Notice | None], listener: Callable[[Notice], object] | None
) -> None:
    for notice in notices:
        if notice and listener:
            listener(notice)
