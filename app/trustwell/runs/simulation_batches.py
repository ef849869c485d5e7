"""Simulates sets of wells side by side, and never the same connections twice."""

import hashlib
from collections import deque
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field, replace

import numpy as np

from trustwell.deck.scenario import Scenario
from trustwell.errors import CancelledError, InfeasibleError, SimulationError
from trustwell.runs.events import Notice, Paths, Purpose, Simulation, Vector, gives_estimates
from trustwell.runs.pause_and_stop import Control
from trustwell.runs.storage.event_encoding import thinned
from trustwell.runs.storage.event_log import EventLog
from trustwell.runs.workers.pool import Task, Workers
from trustwell.simulators.protocol import Outcome
from trustwell.study.case import Case
from trustwell.study.decisions import Decisions
from trustwell.study.objective import combined

_POLL_SECONDS = 0.1
_DIVERGED = "This version proposes other wells than the one that began the run; both are kept."


@dataclass(frozen=True)
class Candidate:
    paths: Paths
    point: Vector = ()
    decisions: Decisions = field(default_factory=dict)


@dataclass(frozen=True)
class Submission:
    key: str
    costs: bool
    """Whether it is a simulation that this run had not asked for before."""


@dataclass
class _Job:
    key: str
    draft: Simulation
    scenarios: list[Scenario]
    outcomes: dict[int, Outcome | SimulationError] = field(default_factory=dict)


class Batches:
    def __init__(self, case: Case, workers: Workers, event_log: EventLog, control: Control) -> None:
        self._case = case
        self._workers = workers
        self._event_log = event_log
        self._control = control
        self._numbers: dict[str, int] = {}
        self._waiting: deque[tuple[_Job, int]] = deque()
        self._running: dict[Future[Outcome], tuple[_Job, int]] = {}

    def simulate(
        self, candidates: Sequence[Candidate], simulator: str, purpose: Purpose
    ) -> list[Simulation]:
        return self.finish(self.begin(candidates, simulator, purpose))

    def begin(
        self, candidates: Sequence[Candidate], simulator: str, purpose: Purpose
    ) -> list[Submission]:
        """Queue the candidates behind those begun before."""
        submissions = []
        for candidate in candidates:
            job = self._job(candidate, simulator, purpose)
            is_new = job.key not in self._numbers
            submissions.append(Submission(job.key, is_new and bool(job.scenarios)))
            if not is_new:
                continue
            job.draft = replace(job.draft, number=self._number(job.key))
            if job.key in self._event_log.simulated:
                continue
            if not job.scenarios:
                self._event_log.record(job.draft, job.key)
            self._waiting.extend((job, n) for n in range(len(job.scenarios)))
            self._tend(0.0)
        return submissions

    def finish(self, submissions: Sequence[Submission]) -> list[Simulation]:
        """Wait for these. Others are stored as they end, and go on afterwards."""
        simulated = self._event_log.simulated
        self._tend(0.0)
        while not all(submission.key in simulated for submission in submissions):
            self._tend(_POLL_SECONDS)
        return [simulated[submission.key] for submission in submissions]

    def _job(self, candidate: Candidate, simulator: str, purpose: Purpose) -> _Job:
        estimate = gives_estimates(self._case.study, simulator)
        draft = Simulation(
            0,
            candidate.paths,
            simulator,
            None,
            point=candidate.point,
            purpose=purpose,
            estimate=estimate,
            decisions=candidate.decisions,
        )
        case = self._case.decided(candidate.decisions)
        decided = _digest(candidate.decisions) if candidate.decisions else ""
        try:
            scenarios = [case.scenario(candidate.paths, n) for n in range(len(case.models))]
            for realization, scenario in enumerate(scenarios):
                case.check_apart(scenario, realization)
        except InfeasibleError as error:
            draft = replace(draft, failure=error.cause, purpose="infeasible")
            return _Job(_digest(candidate.paths) + decided, draft, [])
        if purpose == "step-check":
            scenarios = [scenario.with_steps_halved() for scenario in scenarios]
        # Length outside the cells changes no connection, but does change the drilling cost.
        economics = self._case.study.objective.npv
        wells = case.drilling(candidate.paths) if economics and economics.length_cost else []
        lengths = [(well.opens, well.length or 0.0) for well in wells]
        identity = (simulator, [_identity(s) for s in scenarios], np.round(lengths, 3).tolist())
        return _Job(_digest(identity) + decided, draft, scenarios)

    def _number(self, key: str) -> int:
        """In the order asked, so that a resumed run numbers as the first attempt would have."""
        taken = self._event_log.history.simulations
        number = len(self._numbers) + 1
        if stored := self._event_log.simulated.get(key):
            number = stored.number
        elif number in taken or number <= max(self._numbers.values(), default=0):
            self._event_log.record(Notice(_DIVERGED, warning=True))
            number = max([*taken, *self._numbers.values()]) + 1
        self._numbers[key] = number
        return number

    def _tend(self, patience: float) -> None:
        """Keep the workers busy, and store what they have finished or do within `patience`."""
        self._start_more()
        if not self._running:
            self._control.cancel.wait(patience)
        done, _ = wait(self._running, patience, FIRST_COMPLETED)
        self._start_more()
        # Results first: an error in one simulation must not lose another's.
        for future in sorted(done, key=lambda future: future.exception() is not None):
            self._take(*self._running.pop(future), future)
        if self._control.cancel.is_set():
            raise CancelledError

    def _start_more(self) -> None:
        free = self._workers.size - sum(not future.done() for future in self._running)
        for _ in range(min(free, len(self._waiting))):
            if self._control.paused or self._control.cancel.is_set():
                return
            job, n = self._waiting.popleft()
            task = Task(job.scenarios[n], n, job.draft.simulator)
            self._running[self._workers.submit(task)] = job, n

    def _take(self, job: _Job, realization: int, future: Future[Outcome]) -> None:
        try:
            outcome = job.outcomes[realization] = future.result()
        except SimulationError as error:
            job.outcomes[realization] = error
        else:
            for warning in outcome.warnings:
                self._event_log.record(Notice(warning, warning=True))
        if len(job.outcomes) == len(job.scenarios):
            self._event_log.record(self._finished(job), job.key)

    def _finished(self, job: _Job) -> Simulation:
        """Leaving a failed realization out would bias the figure, so the whole set fails."""
        case, outcomes = self._case.decided(job.draft.decisions), []
        for realization, outcome in sorted(job.outcomes.items()):
            if isinstance(outcome, SimulationError):
                name = case.study.decks[realization].name
                where = f"realization {realization + 1} ({name}): " if len(case.models) > 1 else ""
                return replace(job.draft, failure=where + outcome.cause, log=outcome.log)
            outcomes.append(outcome)
        values = tuple(case.value(o.curves, job.draft.paths, n) for n, o in enumerate(outcomes))
        return replace(
            job.draft,
            objective=combined(case.study.objective, values),
            objectives=values,
            seconds=sum(outcome.seconds for outcome in outcomes),
            curves=tuple(thinned(outcome.curves) for outcome in outcomes),
            warnings=tuple(dict.fromkeys(w for outcome in outcomes for w in outcome.warnings)),
        )


def _identity(scenario: Scenario) -> object:
    wells = []
    for well in scenario.wells:
        connections = well.connections
        factors = (f"{factor:.6e}" for factor in connections.factor.tolist())
        pairs = list(zip(connections.cells.tolist(), factors, strict=True))
        # Order matters only through the weight of the fluid between connections.
        wells.append(pairs if pairs and np.ptp(connections.depth) > 0 else sorted(pairs))
    return scenario.max_step_days, wells


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:32]
