"""The measurements that need no simulator: smooth functions, and the method's own time."""

import time

import numpy as np
from scipy.optimize import minimize as scipy_minimize

from tests.benchmarks.optimizer.fields import generated_study
from tests.benchmarks.optimizer.trial import Trial
from tests.trustregion.smooth_problems import PROBLEMS
from trustwell.trustregion.example_functions import rosenbrock
from trustwell.trustregion.methods import create_optimizer, minimize
from trustwell.trustregion.parameters import Settings
from trustwell.trustregion.problem import Problem

TOLERANCES = (1e-3, 1e-5, 1e-7)


def smooth_problems():
    """How many problems each solver solves to each tolerance, in 100(n + 1) evaluations."""
    solved = {"adaptive": np.zeros(3, dtype=int), "COBYQA": np.zeros(3, dtype=int)}
    for problem in PROBLEMS:
        budget = 100 * (len(problem.start) + 1)
        settings = Settings(max_evaluations=budget, min_radius=1e-8)
        options = {"maxfev": budget, "final_tr_radius": 1e-8}
        ends = {
            "adaptive": np.nanmin(minimize(problem, Problem(problem.start), settings).values),
            "COBYQA": scipy_minimize(problem, problem.start, method="COBYQA", options=options).fun,
        }
        for solver, value in ends.items():
            solved[solver] += [problem.is_solved_by(value, tolerance) for tolerance in TOLERANCES]
    return {solver: counts.tolist() for solver, counts in solved.items()}


def rosenbrock_end():
    values = minimize(rosenbrock, Problem([3, 2]), Settings()).values
    return {"value": float(values.min()), "evaluations": len(values)}


def own_time(decks, simulations=300):
    """CPU seconds per simulation with eight horizontal producers and eight injectors.

    The proxy, with a ripple on it, stands in for the simulator, whose time is not counted.
    """
    study = generated_study(decks, 16, seed=101)
    space = Trial(study.changed(optimizer={"max_simulations": simulations})).space
    began, outside = time.process_time(), 0.0
    optimizer = create_optimizer(space.problem, space.settings(1))
    while len(points := optimizer.ask()):
        paused = time.process_time()
        values = space.problem.guide(points)[:, 0] * (1 + 0.003 * np.sin(points / 90).sum(axis=1))
        outside += time.process_time() - paused
        optimizer.tell(values.tolist())
    seconds = (time.process_time() - began - outside) / simulations
    return {"variables": space.problem.size, "seconds": seconds}
