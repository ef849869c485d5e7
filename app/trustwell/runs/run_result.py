"""The last event of a run, from its history and what the checks found."""

from trustwell.runs.events import ModelUse, Result, Simulation, gives_estimates
from trustwell.runs.history import History
from trustwell.runs.progress_reports import RUNGS
from trustwell.runs.realizations import gain_on_unseen, on_shared
from trustwell.runs.screening_rung import screening_use
from trustwell.runs.simulator_roles import SCREENING_RUNG, SimulatorRoles
from trustwell.runs.storage.event_log import EventLog
from trustwell.runs.verification import Findings
from trustwell.study.breaches import breach_warnings
from trustwell.study.case import Case
from trustwell.study.drilling_warnings import drilling_warnings


def result_of(
    case: Case, event_log: EventLog, roles: SimulatorRoles, findings: Findings | None, reason: str
) -> Result:
    """A run that was stopped has no findings."""
    history, objective = event_log.history, case.study.objective
    initial, best = history.initial, history.best
    verified, baseline, unseen = list[Simulation](), None, None
    if findings:
        initial, best = findings.initial, findings.best
        verified = on_shared(objective, findings.verified or ())
    searched = on_shared(objective, [each for each in (initial, best) if each])
    if findings:
        trusted = verified if verified and verified[1].objectives else searched
        unseen = gain_on_unseen(trusted[0], trusted[1], findings.unseen, objective.sign)
        if findings.baseline and findings.baseline.objectives:
            baseline, same = on_shared(objective, [findings.baseline, (verified or searched)[1]])
            baseline = baseline if same.objective == (verified or searched)[1].objective else None
    return Result(
        initial_objective=searched[0].objective if initial else None,
        best_objective=searched[-1].objective if best else None,
        verified_objective=verified[1].objective if verified else None,
        verified_initial_objective=verified[0].objective if verified else None,
        simulator=roles.search,
        verifier=roles.verifier,
        simulations=sum(each.purpose == "search" for each in history.simulations.values()),
        iterations=len(history.iterations),
        stop_reason=reason,
        seconds=event_log.elapsed,
        best=best.number if best else None,
        paths=best.paths if best else history.study.paths,
        warnings=_warnings(case, history, findings, [each for each in (initial, best) if each]),
        estimate=gives_estimates(case.study, roles.search),
        models=_models(event_log),
        baseline_objective=baseline.objective if baseline else None,
        baseline=baseline.number if baseline else None,
        initial=initial.number if initial else None,
        unseen=unseen,
        decisions=(best.decisions if best else {}) or case.decisions,
    )


def _warnings(
    case: Case, history: History, findings: Findings | None, reported: list[Simulation]
) -> tuple[str, ...]:
    warnings, everything = list(findings.warnings) if findings else [], history.counting()
    searched = [each for each in everything if each.purpose == "search"]
    if failed := [each for each in searched if each.failure]:
        count = f"{len(failed)} of {len(searched)} simulations failed and were worked around"
        warnings.append(f"{count}. The first: {failed[0].failure}")
    # What the simulators said of the deck and of the reported figures; the rest stays a notice.
    warnings += [note for model in case.models for note in model.notes]
    if reported and (best := reported[-1]).objective is not None:
        warnings += breach_warnings(case, best.paths, best.decisions)
        warnings += drilling_warnings(case.decided(best.decisions), best.paths)
    wells = [(each.paths, each.decisions) for each in reported]
    warnings += [
        w for each in everything if (each.paths, each.decisions) in wells for w in each.warnings
    ]
    return tuple(dict.fromkeys(warnings))


def _models(event_log: EventLog) -> tuple[ModelUse, ...]:
    uses = {name: ModelUse(name, 0, 0.0) for name in RUNGS}
    uses[SCREENING_RUNG], decks = screening_use(event_log), len(event_log.history.study.decks)
    for each in event_log.history.counting():
        if each.purpose != "infeasible":
            use = uses[SCREENING_RUNG if each.estimate else each.simulator]
            count = use.simulations + (len(each.realizations) or decks)
            uses[use.name] = ModelUse(use.name, count, use.seconds + each.seconds)
    return tuple(use for use in uses.values() if use.simulations)
