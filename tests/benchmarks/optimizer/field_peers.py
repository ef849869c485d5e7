"""ropt and CMA-ES on a public study, for a given CPU time."""

import time
from bisect import bisect
from contextlib import suppress

import numpy as np

from tests.benchmarks.common import public_file
from tests.benchmarks.optimizer.solvers import BudgetSpentError
from tests.benchmarks.optimizer.trial import Trial
from trustwell import load_study

CONFIRMED = 5
"""So many of a peer's best points are simulated on the full grid, for nothing."""


class TimedProblem:
    """Variables in initial radii from the start, and values of order 1, until the time is up."""

    def __init__(self, study, seconds):
        self.trial = trial = Trial(study)
        self._problem = problem = trial.space.problem
        self._units = problem.scale * study.optimizer.initial_radius
        self._start_value = abs(trial.value(problem.start))
        self._began, self._seconds = time.process_time(), seconds
        self._times = [0.0]
        """When each simulation began."""
        self.lower, self.upper = (
            (side - problem.start) / self._units for side in (problem.lower, problem.upper)
        )

    def __call__(self, steps, *_):
        if (now := time.process_time() - self._began) > self._seconds:
            raise BudgetSpentError
        point = self._problem.start + np.array([steps]) * self._units
        [point], [feasible] = self._problem.restore(point)
        value = self.trial.value(point) if feasible else None
        self._times += [now] * (len(self.trial.points) - len(self._times))
        worst = -min(filter(None, self.trial.objectives))
        return (worst if value is None else value) / self._start_value

    def runs_within(self, seconds):
        return bisect(self._times, seconds)

    def best(self, count, runs=None):
        values = np.nan_to_num(np.array(self.trial.objectives[:runs], dtype=float), nan=-np.inf)
        return np.array(self.trial.points)[np.argsort(-values)[:count]]

    def best_steps(self):
        return (self.best(1)[0] - self._problem.start) / self._units


def cma_es(problem, seed):
    import cma

    # To cma, a seed of 0 means the clock.
    options = {"bounds": [problem.lower, problem.upper], "seed": seed + 1, "verbose": -9}
    cma.fmin2(problem, np.zeros_like(problem.lower), 0.5, options, restarts=9)


def ropt(problem, seed):
    """Its default optimizer on stochastic gradients, begun again from its best when it stops."""
    from ropt.simple import optimize

    for attempt in range(1000):
        variables = {
            "variable_count": len(problem.lower),
            "lower_bounds": problem.lower,
            "upper_bounds": problem.upper,
            "perturbation_magnitudes": 0.3,
            "seed": 1000 * seed + attempt,
        }
        config = {
            "variables": variables,
            "gradient": {"number_of_perturbations": 15},
            "optimizer": {"max_functions": 12},
        }
        # The first step is the gradient itself: this factor makes it about a radius long.
        optimize(config, problem.best_steps(), lambda steps, _: 20 * problem(steps))


PEERS = {"CMA-ES": cma_es, "ropt": ropt}


def peer_run(name, peer, accuracy, seed, limits):
    """What one run had reached after each of these numbers of seconds."""
    study = load_study(public_file(name))
    problem = TimedProblem(study.changed(builtin={"accuracy": accuracy}), max(limits))
    with suppress(BudgetSpentError):
        PEERS[peer](problem, seed)
    engine, found = Trial(study), []
    start = engine.value(engine.space.problem.start)
    for runs in map(problem.runs_within, limits):
        best = min(filter(None, [start, *map(engine.value, problem.best(CONFIRMED, runs))]))
        found.append({"runs": runs, "gain": best / start - 1})
    return found
