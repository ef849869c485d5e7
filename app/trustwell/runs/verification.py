"""What follows the search: second opinions on its best wells, and the warnings they give."""

from dataclasses import dataclass, field, replace

from trustwell.runs.disagreements import SHARE_OF_GAIN, disagreements
from trustwell.runs.events import Notice, Simulation
from trustwell.runs.polish import polish
from trustwell.runs.realizations import on_shared, realizations_of
from trustwell.runs.run_context import RunContext
from trustwell.runs.simulation_batches import Submission
from trustwell.runs.simulation_jobs import Candidate
from trustwell.study.timetable import given_decisions

_RUNS_AFTER_REFUTATION = 6
"""Unless `max_minutes` says how long to go on."""
_RUNNERS_UP = 4
_CONFIRMING = "The initial and the best wells are simulated whole, on every realization."
_VERIFYING = "The search is done. Flow verifies the initial and the best wells."
_REFUTED = "Flow finds no gain in the search's best wells, so the search goes on with Flow."


@dataclass
class Findings:
    initial: Simulation
    best: Simulation
    """Like `initial`, on the simulator that searched."""
    verified: tuple[Simulation, Simulation] | None = None
    baseline: Simulation | None = None
    unseen: tuple[int, ...] = ()
    """The realizations that had no part in choosing `best`."""
    warnings: list[str] = field(default_factory=list)


def check_result(context: RunContext) -> Findings:
    history, roles = context.event_log.history, context.roles
    assert history.initial is not None and history.best is not None
    findings = Findings(history.initial, history.best, unseen=context.split.unseen)
    if len(context.split.judged) < len(context.case.models) or context.restarts:
        _confirm(context, findings)
    if roles.verifier:
        baseline = _verify(context, findings, roles.verifier)
    else:
        baseline = _check_time_steps(context, findings)
    for findings.baseline in context.batches.finish(baseline):
        if failure := findings.baseline.failure:
            findings.warnings.append(f"The field without the new wells failed: {failure}")
    return findings


def _confirm(context: RunContext, findings: Findings) -> None:
    """Wells that fail on a realization which the search left out give way to the next best."""
    batches, simulator = context.batches, context.roles.search
    context.event_log.mention(Notice(_CONFIRMING))
    start = batches.begin([Candidate.like(findings.initial)], simulator, "confirm")
    searched = [s for s in context.event_log.history.in_order() if s.purpose == "search"]
    ranked = sorted(searched, key=lambda s: -context.sign * (s.objective or 0.0))
    others = [s for s in ranked if s.objective is not None and s is not findings.best]
    for rank, each in enumerate([findings.best, *others[:_RUNNERS_UP], findings.initial]):
        [best] = batches.simulate([Candidate.like(each)], simulator, "confirm")
        if best.objective is not None:
            [findings.initial], findings.best = batches.finish(start), best
            findings.unseen = () if rank else findings.unseen
            break
        if not rank:
            findings.warnings.append(f"The search's best wells failed on {best.failure}")
    else:
        batches.finish(start)
        findings.warnings.append("No wells could be confirmed on every realization.")
        return
    if _gain(context, findings.initial, findings.best) < 0:
        findings.best = findings.initial
        findings.warnings.append("The search's gain does not hold over all realizations.")


def _check_time_steps(context: RunContext, findings: Findings) -> list[Submission]:
    """On Flow or ECLIPSE, simulates the best wells again with steps half as long."""
    initial, best, batches = findings.initial, findings.best, context.batches
    if best.simulator == "builtin" or initial.objective is None or best is initial:
        return _begin_baseline(context, initial, best.simulator)
    context.event_log.mention(Notice("Checking the best wells with time steps half as long."))
    check = batches.begin([Candidate.like(best)], best.simulator, "step-check")
    baseline = _begin_baseline(context, initial, best.simulator)
    [finer] = batches.finish(check)
    shift, gain = abs(_gain(context, best, finer)), abs(_gain(context, initial, best))
    if finer.objective is None:
        findings.warnings.append(f"The time steps were not checked: {finer.failure}")
    elif shift > SHARE_OF_GAIN * gain:
        findings.warnings.append(
            f"Halving the time steps moves the objective by {shift:,.6g}, against a gain of"
            f" {gain:,.6g}. Set a smaller schedule.max_step_days before you rely on the gain."
        )
    return baseline


def _verify(context: RunContext, findings: Findings, verifier: str) -> list[Submission]:
    """The best wells become the best that the verifier ran, which may be the initial ones.

    A run of the verifier that fails neither confirms nor refutes them: it may have been killed.
    """
    batches, initial, best = context.batches, findings.initial, findings.best
    context.event_log.mention(Notice(_VERIFYING))
    pair = batches.begin([Candidate.like(initial), Candidate.like(best)], verifier, "verify")
    simulator = verifier if context.verifies_baseline else initial.simulator
    baseline = _begin_baseline(context, initial, simulator)
    start, end = batches.finish(pair)
    findings.warnings += [
        f"Flow could not verify the {which} wells, which resuming the run tries again:"
        f" {simulation.failure}"
        for which, simulation in (("initial", start), ("best", end))
        if simulation.objective is None
    ]
    objective, optimizer = context.case.study.objective, context.case.study.optimizer
    findings.warnings += disagreements(objective, (initial, start), (best, end))
    if end.objective is None:
        findings.verified = start, end
        return baseline
    runs, tried = optimizer.polish, [end]
    if start.objective is not None and best is not initial and _gain(context, start, end) <= 0:
        context.event_log.record(Notice(_REFUTED, warning=True))
        more = optimizer.max_simulations if optimizer.max_minutes else _RUNS_AFTER_REFUTATION
        runs, tried = max(runs, min(more, optimizer.max_simulations)), [start, end]
    winner = polish(context, tried, runs)
    if winner is not end:
        findings.unseen = ()
        [findings.best] = batches.simulate([Candidate.like(winner)], best.simulator, "polish")
        findings.warnings += disagreements(objective, (initial, start), (findings.best, winner))
    findings.verified = start, winner
    return baseline


def _begin_baseline(context: RunContext, initial: Simulation, simulator: str) -> list[Submission]:
    case = context.case
    if (without := case.baseline) is None:
        return []
    kept = {well.name for well in without.study.wells}
    new = [well.name for well in case.study.wells if well.name not in kept]
    decisions = given_decisions(case.study, case.model.deck, new)
    wanted = realizations_of(initial) if initial.objectives else ()
    candidate = replace(Candidate.like(initial), point=(), decisions=decisions, realizations=wanted)
    return context.batches.begin([candidate], simulator, "baseline")


def _gain(context: RunContext, before: Simulation, after: Simulation) -> float:
    """0 if either failed."""
    before, after = on_shared(context.case.study.objective, [before, after])
    if before.objective is None or after.objective is None:
        return 0.0
    return context.sign * (after.objective - before.objective)
