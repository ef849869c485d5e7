"""Runs a study into a folder, or resumes the run that is there."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from threadpoolctl import threadpool_limits

from trustwell.deck.wells import namesake
from trustwell.errors import CancelledError
from trustwell.runs.events import STOPPED, Coordinate, Notice, Result, Started
from trustwell.runs.ladder_loop import search_on_ladder
from trustwell.runs.pause_and_stop import Control
from trustwell.runs.progress_reports import ProgressListener, ProgressReports
from trustwell.runs.run_context import RunContext
from trustwell.runs.run_result import result_of
from trustwell.runs.search_loop import search
from trustwell.runs.simulation_batches import Batches
from trustwell.runs.simulator_roles import (
    SimulatorRoles,
    assign_simulators,
    batch_size_of,
    climbs_ladder,
    compiling_notice,
    with_screening,
)
from trustwell.runs.storage import run_folder
from trustwell.runs.storage.event_log import EventLog, Listener
from trustwell.runs.storage.manifest import FORMAT, Manifest, read_manifest
from trustwell.runs.upgrade import upgrade
from trustwell.runs.verification import check_result
from trustwell.runs.workers.pool import LocalWorkers, Workers
from trustwell.search.search_space import SearchSpace
from trustwell.simulators.flow_installations import Release
from trustwell.simulators.settings import Settings, load_settings
from trustwell.study.case import Case, open_case
from trustwell.study.schema import Study


def run(
    study: Study,
    folder: Path | str,
    *,
    simulator: str | None = None,
    workers: int | None = None,
    on_event: Listener | None = None,
    on_progress: ProgressListener | None = None,
    control: Control | None = None,
    settings: Settings | None = None,
) -> Result:
    """Optimize the study's wells, storing the run in a new or empty folder.

    `on_event` is called in this thread, with each event once it is stored; so is `on_progress`,
    a few times a second.
    """
    folder, control, settings = Path(folder), control or Control(), _settings(settings, workers)
    began = control.clock()
    run_folder.check_vacant(folder)
    study = study.changed(
        simulator=simulator or study.simulator,
        deck=study.deck.absolute(),
        realizations=[deck.absolute() for deck in study.realizations],
    )
    case = open_case(study, control.cancel)
    space, roles = _prepared(case, study.simulator, settings, control)
    manifest = Manifest(
        roles.search,
        roles.verifier,
        batch_size_of(case, roles.search, settings.worker_count),
        [model.deck.fingerprint for model in case.models],
        flow=roles.flow,
        ladder=climbs_ladder(case, roles.search),
    )
    started = _started(case, space, roles)
    with run_folder.writing(folder) as writer:
        writer.begin(manifest, started)
        rows = [(started, None, control.clock() - began)]
        event_log = EventLog(writer, rows, on_event, control.clock)
        for note in case.notes:
            event_log.record(Notice(note))
        return _carry_out(case, space, roles, manifest, event_log, control, settings, on_progress)


def resume(
    folder: Path | str,
    *,
    workers: int | None = None,
    on_event: Listener | None = None,
    on_progress: ProgressListener | None = None,
    control: Control | None = None,
    settings: Settings | None = None,
) -> Result:
    """Go on where a run stopped, or try its failed checks again. Stored events come first."""
    folder, control, settings = Path(folder), control or Control(), _settings(settings, workers)
    manifest = read_manifest(folder)
    past = run_folder.load_run(folder)
    if past.result and not past.can_resume:
        if on_event:
            for event in run_folder.stored_events(folder):
                on_event(event)
        return past.result
    case = open_case(past.study, control.cancel)
    manifest.check_decks(case.models)
    simulator = "auto" if manifest.verifier else manifest.simulator
    space, roles = _prepared(
        case, simulator, settings, control, manifest.flow_to_resume_with(settings)
    )
    with run_folder.writing(folder) as writer:
        if manifest.format < FORMAT:
            started = _started(case, space, roles)
            manifest = upgrade(folder, writer, manifest, started, case, space, roles)
        writer.forget("result")
        if any(each.is_failed_check for each in past.simulations.values()):
            writer.forget_failed_checks()
        if past.simulations and past.best is None and not past.superseded:
            # Nothing but failures: their cause lay outside the wells, and may be mended now.
            writer.forget("simulation")
            writer.drop_all()
        event_log = EventLog(writer, run_folder.stored_rows(folder), on_event, control.clock)
        if manifest.flow and roles.flow and roles.flow != manifest.flow:
            mixed = f"The run began on {manifest.flow} and goes on with {roles.flow}"
            event_log.record(Notice(f"{mixed}; their figures may differ.", warning=True))
        return _carry_out(case, space, roles, manifest, event_log, control, settings, on_progress)


def _started(case: Case, space: SearchSpace, roles: SimulatorRoles) -> Started:
    """With the study's defaults filled in, and the stations of its surveys."""
    variables = tuple(
        Coordinate(v.well, v.point, v.axis, v.label, float(v.scale), v.kind, v.key)
        for v in space.variables
    )
    study, deck = case.study, case.model.deck
    own = tuple(well.name for well in study.wells if namesake(well.name, deck))
    return Started(
        study, roles.search, roles.verifier, deck.units.name, variables, own, deck.start.isoformat()
    )


def _settings(settings: Settings | None, workers: int | None) -> Settings:
    settings = settings or load_settings()
    return settings if workers is None else Settings(**{**dict(settings), "workers": workers})


def _prepared(
    case: Case, simulator: str, settings: Settings, control: Control, flow: Release | None = None
) -> tuple[SearchSpace, SimulatorRoles]:
    case.check()
    space = SearchSpace(case)
    start = space.paths(space.problem.start)
    return space, assign_simulators(
        case, simulator, settings, start, flow=flow, cancel=control.cancel
    )


def _carry_out(
    case: Case,
    space: SearchSpace,
    roles: SimulatorRoles,
    manifest: Manifest,
    event_log: EventLog,
    control: Control,
    settings: Settings,
    on_progress: ProgressListener | None,
) -> Result:
    roles = with_screening(roles, case) if manifest.ladder else roles
    for notice in (*roles.notices, *(Notice(note, warning=True) for note in space.notes)):
        event_log.record(notice)
    event_log.mention(compiling_notice(roles))
    findings = None
    try:
        with _workers(roles, control, settings) as workers:
            event_log.mention(workers.notice)
            reports = ProgressReports(workers, event_log, on_progress)
            batches = Batches(case, workers, event_log, control, reports)
            context = RunContext(case, space, roles, manifest, event_log, batches, workers.size)
            reason = search_on_ladder(context) if manifest.ladder else search(context)
            findings = check_result(context)
    except CancelledError:
        reason = STOPPED
    result = result_of(case, event_log, roles, findings, reason)
    event_log.record(result)
    if not event_log.history.can_resume:
        event_log.drop_all()
    return result


@contextmanager
def _workers(roles: SimulatorRoles, control: Control, settings: Settings) -> Iterator[Workers]:
    workers: Workers
    if settings.scheduler or settings.queue:
        from trustwell.runs.workers.cluster import ClusterWorkers

        workers = ClusterWorkers(roles.simulators, settings.worker_count, control.cancel, settings)
    else:
        workers = LocalWorkers(roles.simulators, settings.worker_count, control.cancel)
    try:
        # The cores are the simulations'. One thread also keeps the optimizer's sums in one order.
        with threadpool_limits(1):
            yield workers
    except BaseException:
        control.stop()
        raise
    finally:
        workers.close()
