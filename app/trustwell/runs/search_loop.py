"""The loop between an ask/tell optimizer and the simulator."""

from pathlib import Path

import numpy as np

from trustwell.arrays import Floats
from trustwell.errors import InputError, SimulationError
from trustwell.runs.closing_time import ClosingTime
from trustwell.runs.events import OUT_OF_TIME, Iteration, Simulation, Vector
from trustwell.runs.realizations import filled_gains
from trustwell.runs.run_context import RunContext
from trustwell.runs.simulation_batches import Submission
from trustwell.runs.time_budget import TimeBudget
from trustwell.search.ladder.rungs import overall
from trustwell.search.search_space import SearchSpace
from trustwell.simulators.flow_log import REJECTION
from trustwell.study.schema import Objective
from trustwell.trustregion.iteration_record import IterationRecord
from trustwell.trustregion.methods import create_optimizer

HOPELESS_FAILURES = 12
"""So many failures before any success point at the deck or the simulator, not at the wells."""


def search(context: RunContext) -> str:
    """Returns why it stopped. The optimizer minimises, so it is told −sign × objective."""
    space, batches, event_log = context.space, context.batches, context.event_log
    optimizer, study = create_optimizer(space.problem, context.settings), context.case.study
    budget, closing = TimeBudget(event_log, "search"), ClosingTime(context)
    asked: list[Simulation] = []
    judged: list[IterationRecord] = []
    begun: list[Submission] = []
    spent, in_time = 0, True

    def record_iterations() -> None:
        while judged:
            event_log.record(iteration_event(judged.pop(0), space, asked, spent, context.sign))

    while in_time and len(points := optimizer.ask()):
        queue, cost = np.vstack([points, optimizer.ahead()]), 0
        # A classic iteration has hundreds of points, and the time may end within it.
        size = context.manifest.batch_size if budget.limit else len(points)
        for first in range(0, len(points), size):
            if asked and not (in_time := budget.allows_step(closing.seconds(), closing.held_up())):
                break
            count = min(size, len(points) - first)
            end = len(queue) if first + count == len(points) else first + count
            fresh = context.candidates(queue[first + len(begun) : end])
            begun += batches.begin(fresh, context.roles.search, "search")
            record_iterations()  # Only now, so that the workers do not wait for the disk.
            due, begun = begun[:count], begun[count:]
            asked += batches.finish(due)
            cost += sum(submission.costs for submission in due)
        else:
            spent += cost
            judged += optimizer.tell(_minimised(asked, len(points), study.objective), cost)
        if event_log.history.best is None:
            check_any_success(asked, study.deck, False)
            if spent >= HOPELESS_FAILURES:
                break
    record_iterations()
    batches.finish(begun)
    if event_log.history.best is None:
        check_any_success(asked, study.deck, True)
    return optimizer.stop_reason or OUT_OF_TIME


def check_any_success(failed: list[Simulation], deck: Path, is_last_chance: bool) -> None:
    """For a search in which all has failed so far. A rejected deck has no further chance."""
    for failure in (simulation.failure or "" for simulation in failed):
        if REJECTION in failure:
            raise InputError(failure, deck)
    if is_last_chance:
        first = next((each for each in failed if each.purpose == "search"), failed[0])
        raise SimulationError(f"no simulation succeeded; the first: {first.failure}", first.log)


def _minimised(asked: list[Simulation], count: int, objective: Objective) -> list[float | None]:
    """Of the last `count`, each on the realizations of the first that succeeded."""
    reference = next((each for each in asked if each.objective is not None), asked[0])

    def value(simulation: Simulation) -> float | None:
        if simulation.objective is None:
            return None
        if simulation.realizations == reference.realizations:
            return -objective.sign * simulation.objective
        [gain] = overall(objective, filled_gains(simulation, reference, objective.sign)[None])
        return -float(gain) if gain > -np.inf else None

    return [value(simulation) for simulation in asked[-count:]]


def iteration_event(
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
