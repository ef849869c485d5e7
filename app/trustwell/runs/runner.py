"""Runs a study into a folder, or resumes the run that is there."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from threadpoolctl import threadpool_limits

from trustwell.errors import CancelledError
from trustwell.runs.events import (
    STOPPED,
    Coordinate,
    Notice,
    Progress,
    Result,
    Started,
    gives_estimates,
)
from trustwell.runs.history import History
from trustwell.runs.pause_and_stop import Control
from trustwell.runs.search_loop import search
from trustwell.runs.simulation_batches import Batches
from trustwell.runs.simulator_roles import SimulatorRoles, assign_simulators, compiling_notice
from trustwell.runs.storage import run_folder
from trustwell.runs.storage.event_log import EventLog, Listener
from trustwell.runs.storage.manifest import Manifest, read_manifest
from trustwell.runs.verification import Findings, check_time_steps, verify
from trustwell.runs.workers.pool import LocalWorkers, Workers
from trustwell.search.search_space import SearchSpace
from trustwell.simulators.flow_installations import Release
from trustwell.simulators.settings import Settings, load_settings
from trustwell.study.case import Case, open_case
from trustwell.study.drilling_warnings import drilling_warnings
from trustwell.study.schema import Study
from trustwell.study.well_defaults import namesake

_VERIFYING = "The search is done. Two simulations on Flow verify the initial and the best wells."


def run(
    study: Study,
    folder: Path | str,
    *,
    simulator: str | None = None,
    workers: int | None = None,
    on_event: Listener | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    control: Control | None = None,
    settings: Settings | None = None,
) -> Result:
    """Optimize the study's wells, storing the run in a new or empty folder.

    `on_event` is called in this thread, with each event once it is stored.
    """
    folder, control, settings = Path(folder), control or Control(), _settings(settings, workers)
    run_folder.check_vacant(folder)
    study = study.changed(
        simulator=simulator or study.simulator,
        deck=study.deck.absolute(),
        realizations=[deck.absolute() for deck in study.realizations],
    )
    case = open_case(study, control.cancel)
    space, roles = _prepared(case, study.simulator, settings, control)
    per_candidate = len(case.models)
    batch_size = study.optimizer.batch_size or max(1, settings.worker_count // per_candidate)
    fingerprints = [model.deck.fingerprint for model in case.models]
    manifest = Manifest(roles.search, roles.verifier, batch_size, fingerprints, flow=roles.flow)
    variables = tuple(
        Coordinate(v.well, v.point, v.axis, v.label, float(v.scale), v.kind, v.key)
        for v in space.variables
    )
    deck = case.model.deck
    own = tuple(well.name for well in study.wells if namesake(well.name, deck))
    started = Started(
        study, roles.search, roles.verifier, deck.units.name, variables, own, deck.start.isoformat()
    )
    with run_folder.writing(folder) as writer:
        writer.begin(manifest, started)
        event_log = EventLog(writer, [(started, None, 0.0)], on_event)
        return _carry_out(case, space, roles, manifest, event_log, control, settings)


def resume(
    folder: Path | str,
    *,
    workers: int | None = None,
    on_event: Listener | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    control: Control | None = None,
    settings: Settings | None = None,
) -> Result:
    """Go on where a run stopped. Its stored events are announced first."""
    folder, control, settings = Path(folder), control or Control(), _settings(settings, workers)
    manifest = read_manifest(folder)
    past = run_folder.load_run(folder)
    if past.result and past.result.stop_reason != STOPPED:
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
        writer.forget("result")
        if past.best is None:
            # Nothing but failures: their cause lay outside the wells, and may be mended now.
            writer.forget("simulation")
        event_log = EventLog(writer, run_folder.stored_rows(folder), on_event)
        if manifest.flow and roles.flow and roles.flow != manifest.flow:
            mixed = f"The run began on {manifest.flow} and goes on with {roles.flow}"
            event_log.record(Notice(f"{mixed}; their figures may differ.", warning=True))
        return _carry_out(case, space, roles, manifest, event_log, control, settings)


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
) -> Result:
    study, history, sign = case.study, event_log.history, case.study.objective.sign
    for notice in (*roles.notices, *(Notice(note, warning=True) for note in space.notes)):
        event_log.record(notice)
    event_log.mention(compiling_notice(roles))
    findings = None
    try:
        with _workers(roles, control, settings) as workers:
            event_log.mention(workers.notice)
            batches = Batches(case, workers, event_log, control)
            method = space.settings(manifest.batch_size, manifest.overlap)
            reason = search(space, batches, event_log, roles.search, method, sign)
            initial, best = history.initial, history.best
            assert initial is not None and best is not None
            if roles.verifier:
                event_log.mention(Notice(_VERIFYING))
                budget = study.optimizer.polish
                findings = verify(batches, space, initial, best, roles.verifier, budget, sign)
            elif roles.search != "builtin":
                event_log.mention(Notice("Checking the best wells with time steps half as long."))
                findings = check_time_steps(batches, initial, best)
    except CancelledError:
        reason = STOPPED
    result = _result(case, history, roles, findings, reason, event_log.elapsed)
    event_log.record(result)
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


def _result(
    case: Case,
    history: History,
    roles: SimulatorRoles,
    findings: Findings | None,
    reason: str,
    seconds: float,
) -> Result:
    best = findings.best if findings else history.best
    searched = [s for s in history.in_order() if s.purpose == "search"]
    warnings = list(findings.warnings) if findings else []
    if failed := [s for s in searched if s.failure]:
        count = f"{len(failed)} of {len(searched)} simulations failed and were worked around"
        warnings.append(f"{count}. The first: {failed[0].failure}")
    # What the simulators said of the deck and of the reported figures; the rest stays a notice.
    warnings += [note for model in case.models for note in model.notes]
    reported = [(s.paths, s.decisions) for s in (history.initial, best) if s]
    warnings += [
        w for s in history.in_order() if (s.paths, s.decisions) in reported for w in s.warnings
    ]
    if best:
        warnings += drilling_warnings(case.decided(best.decisions), best.paths)
    return Result(
        initial_objective=history.initial.objective if history.initial else None,
        best_objective=best.objective if best else None,
        verified_objective=findings.verified_best if findings else None,
        verified_initial_objective=findings.verified_initial if findings else None,
        simulator=roles.search,
        verifier=roles.verifier,
        simulations=len(searched),
        iterations=len(history.iterations),
        stop_reason=reason,
        seconds=seconds,
        best=best.number if best else None,
        paths=best.paths if best else history.study.paths,
        warnings=tuple(dict.fromkeys(warnings)),
        estimate=gives_estimates(case.study, roles.search),
        decisions=(best.decisions if best else {}) or case.decisions,
    )
