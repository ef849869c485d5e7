"""Simulates sets of wells side by side, and never the same connections twice."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, replace

from trustwell.errors import CancelledError, SimulationError
from trustwell.runs.events import Notice, Purpose, Simulation
from trustwell.runs.pause_and_stop import Control
from trustwell.runs.simulation_jobs import Candidate, Job
from trustwell.runs.storage.event_encoding import packed, unpacked
from trustwell.runs.storage.event_log import EventLog
from trustwell.runs.workers.pool import Task, Workers
from trustwell.simulators.protocol import Outcome
from trustwell.study.case import Case

_POLL_SECONDS = 0.1
_DIVERGED = "This version proposes other wells than the one that began the run; both are kept."


@dataclass(frozen=True)
class Submission:
    key: str
    costs: bool
    """Whether it is a simulation that this run had not asked for before."""


class Batches:
    """`on_wait` is called again and again while simulations are waited for."""

    def __init__(
        self,
        case: Case,
        workers: Workers,
        event_log: EventLog,
        control: Control,
        on_wait: Callable[[], object] = lambda: None,
    ) -> None:
        self._case = case
        self._workers = workers
        self._event_log = event_log
        self._control = control
        self._on_wait = on_wait
        self._numbers: dict[str, int] = {}
        self._early: dict[str, tuple[Job, int]] = {}
        self._waiting: deque[tuple[Job, int]] = deque()
        self._running: dict[Future[Outcome], tuple[Job, int]] = {}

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
            job = Job(self._case, candidate, simulator, purpose)
            is_new = job.key not in self._numbers
            submissions.append(Submission(job.key, is_new and bool(job.scenarios)))
            if not is_new:
                continue
            job, begun = self._early.pop(job.key, (job, None))
            job.draft = replace(job.draft, number=self._number(job.key))
            if job.key not in self._event_log.simulated:
                self._queue(job, [n for n in job.scenarios if n != begun])
        return submissions

    def begin_early(self, candidate: Candidate, simulator: str, purpose: Purpose) -> Job:
        """One realization now; it joins the others, and gets its number, at `begin`."""
        job = Job(self._case, candidate, simulator, purpose)
        if job.scenarios and job.key not in self._event_log.simulated:
            self._early[job.key] = job, min(job.scenarios)
            self._queue(job, [min(job.scenarios)])
        return job

    def finish(self, submissions: Sequence[Submission]) -> list[Simulation]:
        """Wait for these. Others are stored as they end, and go on afterwards."""
        simulated = self._event_log.simulated
        self._tend(0.0)
        while not all(submission.key in simulated for submission in submissions):
            self._tend(_POLL_SECONDS)
        return [simulated[submission.key] for submission in submissions]

    def run_unrecorded(self, tasks: Sequence[Task]) -> list[Outcome | SimulationError]:
        """For the screening model, whose runs are too many to be events."""
        while self._control.paused:
            self._tend(_POLL_SECONDS)
        futures = self._workers.submit_all(tasks)
        while wait(futures, _POLL_SECONDS).not_done:
            self._tend(0.0)
        self._tend(0.0)
        return [_outcome(future) for future in futures]

    def _queue(self, job: Job, realizations: Sequence[int]) -> None:
        for realization in realizations:
            kept = self._event_log.kept.get(f"{job.key}/{realization}")
            if kept and not (part := unpacked(kept)).is_failed_check:
                job.parts[realization] = part
            else:
                self._waiting.append((job, realization))
        self._record_if_done(job)
        self._tend(0.0)

    def _number(self, key: str) -> int:
        """In the order asked, so that a resumed run numbers as the first attempt would have."""
        taken = self._event_log.history.simulations
        number = self._event_log.history.superseded + len(self._numbers) + 1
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
        self._on_wait()

    def _start_more(self) -> None:
        free = self._workers.size - sum(not future.done() for future in self._running)
        for _ in range(min(free, len(self._waiting))):
            if self._control.paused or self._control.cancel.is_set():
                return
            job, n = self._waiting.popleft()
            task = Task(job.scenarios[n], n, job.draft.simulator)
            self._running[self._workers.submit(task)] = job, n

    def _take(self, job: Job, realization: int, future: Future[Outcome]) -> None:
        part = job.parts[realization] = job.part(realization, _outcome(future))
        for warning in part.warnings:
            self._event_log.record(Notice(warning, warning=True))
        if not self._record_if_done(job):
            self._event_log.keep({f"{job.key}/{realization}": packed(part)})

    def _record_if_done(self, job: Job) -> bool:
        if not job.is_done or not job.draft.number:
            return False
        self._event_log.record(job.simulation(), job.key)
        self._event_log.drop([f"{job.key}/{realization}" for realization in job.scenarios])
        return True


def _outcome(future: Future[Outcome]) -> Outcome | SimulationError:
    try:
        return future.result()
    except SimulationError as error:
        return error
