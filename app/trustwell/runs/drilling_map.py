"""Where to drill: what one more well would add at each place, by the screening model."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property
from threading import Event

import numpy as np
from scipy.spatial import KDTree

from trustwell.arrays import Floats, Ints
from trustwell.deck.schedule.control_records import Role
from trustwell.deck.timeline import SAME_DAY
from trustwell.errors import CancelledError, InfeasibleError, InputError, SimulationError
from trustwell.runs.workers.pool import LocalWorkers, Task, Workers
from trustwell.search.drilling_sites import Sites
from trustwell.simulators.choice import create_simulator
from trustwell.simulators.history_maps import state_after_history
from trustwell.simulators.protocol import Outcome
from trustwell.simulators.settings import Settings, load_settings
from trustwell.study.case import Case, filled_case, open_case
from trustwell.study.schema import Study, Well

PLACES = 120
_Tried = tuple[Floats, Case, list[Future[Outcome] | None]]


@dataclass(frozen=True, eq=False)
class DrillingMap:
    """The wells tried so far, each on its own beside the study's. All figures are estimates."""

    wells: tuple[Well, ...]
    """In the study's coordinates."""
    places: Floats
    """(wells, 2): the middle of each, in the grid's x and y."""
    gains: Floats
    """(wells, realizations): by how much each improves the objective, after its own cost."""
    planned: int
    """How many places are to be tried in all."""
    failed: int
    """The places left out, as the screening model gave no result for them."""
    notes: tuple[str, ...]
    sites: Sites = field(repr=False)

    @property
    def mean(self) -> Floats:
        return np.asarray(self.gains.mean(axis=1))

    @property
    def spread(self) -> Floats:
        """The standard deviation over the realizations."""
        return np.asarray(self.gains.std(axis=1))

    @property
    def best(self) -> Well:
        return self.wells[int(self.mean.argmax())]

    @cached_property
    def nearest(self) -> Ints:
        """For each of the sites' columns, the nearest place that was tried."""
        return np.asarray(KDTree(self.places).query(self.sites.places)[1])


def where_to_drill(
    study: Study,
    role: Role = "producer",
    places: int = PLACES,
    cancel: Event | None = None,
    *,
    settings: Settings | None = None,
    on_progress: Callable[[DrillingMap], object] | None = None,
) -> DrillingMap:
    """Try one more well at so many places. `on_progress` gets the map as it fills in."""
    if role not in ("producer", "injector") or places < 1:
        raise InputError("the role is producer or injector, and at least one place is needed")
    settings, cancel = settings or load_settings(), cancel or Event()
    case = open_case(study, cancel)
    case.check()
    if case.end_day <= case.forecast_day + SAME_DAY:
        cause = f"the schedule ends with the history, on day {case.end_day:g}"
        raise InputError(f"{cause}; add a forecast for a new well", key="schedule.days")
    sites = Sites(case.study, case.model, role, state_after_history(case.model, cancel))
    if not len(sites.places):
        raise InputError(f"the study's areas leave no place for a {role}", key="constraints")
    chosen, count = sites.spread_out(places), len(case.models)
    _with_well_at(case, sites, chosen[0], cancel).check()
    simulators = {
        ("builtin", n): create_simulator("builtin", model, accuracy="screening", settings=settings)
        for n, model in enumerate(case.models)
    }
    with closing(LocalWorkers(simulators, settings.worker_count, cancel)) as workers:
        try:
            tasks = [Task(case.scenario(None, n), n, "builtin") for n in range(count)]
            without = [future.result() for future in workers.submit_all(tasks)]
            before = [case.value(each.curves, None, n) for n, each in enumerate(without)]
            notes = tuple(dict.fromkeys(note for each in without for note in each.warnings))
            nothing = np.empty((0, 2)), np.empty((0, count))
            found = DrillingMap((), *nothing, len(chosen), 0, notes, sites)
            for tried in _under_way(case, sites, chosen, workers, cancel):
                found = _with_outcome(found, tried, without, before)
                if on_progress:
                    on_progress(found)
        except KeyboardInterrupt:
            cancel.set()
            raise
    if not found.wells:
        raise SimulationError(f"The screening model gave no result for any new {role}.")
    return found


def _with_well_at(case: Case, sites: Sites, place: Floats, cancel: Event) -> Case:
    wells = [*case.study.wells, sites.well_at(*place.tolist())]
    return filled_case(case.study.changed(wells=wells), case.models, cancel)


def _under_way(
    case: Case, sites: Sites, places: Floats, workers: Workers, cancel: Event
) -> Iterator[_Tried]:
    """In order, with just enough submitted ahead to keep the workers busy."""
    waiting: deque[_Tried] = deque()
    for place in places:
        if cancel.is_set():
            raise CancelledError
        trial = _with_well_at(case, sites, place, cancel)
        futures: list[Future[Outcome] | None] = []
        for n in range(len(case.models)):
            try:
                futures.append(workers.submit(Task(trial.scenario(None, n), n, "builtin")))
            except InfeasibleError:
                futures.append(None)
        waiting.append((place, trial, futures))
        if len(waiting) > workers.size:
            yield waiting.popleft()
    yield from waiting


def _with_outcome(
    found: DrillingMap, tried: _Tried, without: list[Outcome], before: list[float]
) -> DrillingMap:
    """A well that misses a realization's reservoir is dry there: it costs, and gives nothing."""
    place, trial, futures = tried
    try:
        outcomes = [f.result() if f else dry for f, dry in zip(futures, without, strict=True)]
        after = np.array([trial.value(each.curves, None, n) for n, each in enumerate(outcomes)])
    except (SimulationError, InfeasibleError):
        return replace(found, failed=found.failed + 1)
    return replace(
        found,
        wells=(*found.wells, trial.study.wells[-1]),
        places=np.vstack([found.places, place]),
        gains=np.vstack([found.gains, trial.study.objective.sign * (after - before)]),
    )
