"""The loop between optimizer and simulator."""

from pathlib import Path

import numpy as np

from trustwell.arrays import Floats
from trustwell.errors import InputError, SimulationError
from trustwell.runs.events import Iteration, Simulation, Vector
from trustwell.runs.simulation_batches import Batches, Candidate, Submission
from trustwell.runs.storage.event_log import EventLog
from trustwell.search.search_space import SearchSpace
from trustwell.simulators.flow_log import REJECTION
from trustwell.trustregion.iteration_record import IterationRecord
from trustwell.trustregion.methods import create_optimizer
from trustwell.trustregion.parameters import Settings

HOPELESS_FAILURES = 12
"""So many failures before any success point at the deck or the simulator, not at the wells."""


def search(
    space: SearchSpace,
    batches: Batches,
    event_log: EventLog,
    simulator: str,
    settings: Settings,
    sign: float,
) -> str:
    """Returns why it stopped. The optimizer minimises, so it is told −sign × objective."""
    optimizer = create_optimizer(space.problem, settings)
    asked: list[Simulation] = []
    judged: list[IterationRecord] = []
    begun: list[Submission] = []
    spent = 0

    def record_iterations() -> None:
        while judged:
            event_log.record(_iteration(judged.pop(0), space, asked, spent, sign))

    while len(points := optimizer.ask()):
        fresh = np.vstack([points, optimizer.ahead()])[len(begun) :]
        begun += batches.begin(candidates(space, fresh), simulator, "search")
        record_iterations()  # Only now, so that the workers do not wait for the disk.
        due, begun = begun[: len(points)], begun[len(points) :]
        simulations, cost = batches.finish(due), sum(submission.costs for submission in due)
        asked += simulations
        spent += cost
        judged += optimizer.tell(minimised(simulations, sign), cost)
        if event_log.history.best is None:
            _refuse_a_rejected_deck(simulations, event_log.history.study.deck)
            if spent >= HOPELESS_FAILURES:
                break
    record_iterations()
    batches.finish(begun)
    if event_log.history.best is None:
        first = next((s for s in asked if s.purpose == "search"), asked[0])
        raise SimulationError(f"no simulation succeeded; the first: {first.failure}", first.log)
    assert optimizer.stop_reason is not None
    return optimizer.stop_reason


def candidates(space: SearchSpace, points: Floats) -> list[Candidate]:
    return [
        Candidate(space.paths(point), _vector(point), space.decisions(point)) for point in points
    ]


def minimised(simulations: list[Simulation], sign: float) -> list[float | None]:
    return [None if s.objective is None else -sign * s.objective for s in simulations]


def _refuse_a_rejected_deck(simulations: list[Simulation], deck: Path) -> None:
    for failure in (simulation.failure or "" for simulation in simulations):
        if REJECTION in failure:
            raise InputError(failure, deck)


def _iteration(
    record: IterationRecord, space: SearchSpace, asked: list[Simulation], spent: int, sign: float
) -> Iteration:
    def number(index: int | None) -> int | None:
        return None if index is None else asked[index].number

    def plain(value: float | None, factor: float = 1.0) -> float | None:
        return None if value is None or not np.isfinite(value) else float(factor * value)

    return Iteration(
        number=record.number,
        radius=float(record.radius),
        next_radius=float(record.next_radius),
        centre=space.paths(record.centre),
        next_centre=space.paths(record.next_centre),
        centre_point=_vector(record.centre),
        centre_value=plain(record.centre_value, -sign),
        gradient=() if record.gradient is None else _vector(-sign * record.gradient),
        hessian=() if record.hessian is None else tuple(map(_vector, -sign * record.hessian)),
        samples=tuple(dict.fromkeys(asked[index].number for index in record.samples)),
        trial_point=() if record.trial_point is None else _vector(record.trial_point),
        trial=number(record.trial),
        current=number(record.current),
        step=record.step,
        predicted_gain=plain(record.predicted_gain),
        actual_gain=plain(record.actual_gain),
        ratio=plain(record.ratio),
        verdict=record.verdict,
        best=asked[record.best].number,
        best_value=float(-sign * record.best_value),
        simulations=spent,
    )


def _vector(values: Floats) -> Vector:
    return tuple(values.tolist())
