"""Our methods and their peers. Each takes a trial, and spends its budget or stops earlier."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from tempfile import TemporaryDirectory

import numpy as np

from trustwell import Control, Simulation, run
from trustwell.runs.simulator_roles import climbs_ladder
from trustwell.trustregion.methods import create_optimizer

FIRST_RADIUS = 0.1
"""Powell's advice, which the three local peers repeat: a tenth of the greatest expected change."""


def ours(trial, method="adaptive", batch_size=2, guided=True):
    """Returns the round in which each simulation ran, with `batch_size` workers.

    All simulations take one round, and none begins before the results that its proposal rests on.
    """
    if method == "adaptive" and guided and climbs_ladder(trial.case, "builtin"):
        return _on_the_ladder(trial, batch_size)
    problem = trial.space.problem if guided else replace(trial.space.problem, guide=None)
    optimizer = create_optimizer(problem, replace(trial.space.settings(batch_size), method=method))
    rounds, proposed_after = [], []
    while not trial.has_reached_goal and len(batch := optimizer.ask()):
        fresh = len(batch) + len(optimizer.ahead()) - len(proposed_after)
        proposed_after += [max(rounds, default=0)] * fresh
        values, before = [], len(rounds)
        for point in batch:
            values.append(trial.value(point))
            worker_free = rounds[-batch_size] if len(rounds) >= batch_size else 0
            begins = max(proposed_after.pop(0), worker_free)
            rounds += [begins + 1] * (len(trial.objectives) - len(rounds))
        optimizer.tell(values, len(rounds) - before)
    return rounds


def _on_the_ladder(trial, batch_size):
    """A real run, whose screening takes no round."""
    study, control = trial.case.study, Control()

    def note(event):
        if isinstance(event, Simulation) and event.purpose == "search":
            trial.objectives.append(event.objective)
            trial.points.append(np.array(event.point))
        if trial.has_reached_goal:
            control.stop()

    study = study.changed(optimizer=study.optimizer.changed(batch_size=batch_size))
    with TemporaryDirectory() as folder:
        run(study, folder, simulator="builtin", workers=1, on_event=note, control=control)
    return [1 - (-number // batch_size) for number in range(len(trial.objectives))]


class BudgetSpentError(Exception):
    """Ends a peer, which counts its evaluations in another way than we do."""


class UnitBox:
    """A trial as peers want it: every variable from 0 to 1, and a value of order 1 everywhere.

    They get our repair of their points for nothing, and the worst value so far for a failure.
    """

    def __init__(self, trial):
        self._trial, self._problem = trial, trial.space.problem
        self._widths = self._problem.upper - self._problem.lower
        self._unit = abs(trial.value(self._problem.start))
        self.start = (self._problem.start - self._problem.lower) / self._widths
        self.zeros, self.ones = np.zeros_like(self.start), np.ones_like(self.start)
        self.last_radius = trial.case.study.optimizer.min_radius / self._widths.max()
        self.calls_left = 20 * trial.budget

    def __call__(self, shares, *_):
        trial, problem = self._trial, self._problem
        self.calls_left -= 1
        if len(trial.objectives) >= trial.budget or self.calls_left < 0:
            raise BudgetSpentError
        if np.allclose(shares, self.start, rtol=0, atol=1e-12):
            return -trial.objectives[0] / self._unit
        [point], [feasible] = problem.restore(problem.lower + np.array([shares]) * self._widths)
        value = trial.value(point) if feasible else None
        return (-min(filter(None, trial.objectives)) if value is None else value) / self._unit


def cobyqa(box):
    from scipy.optimize import Bounds, minimize

    radii = {"initial_tr_radius": FIRST_RADIUS, "final_tr_radius": box.last_radius}
    minimize(box, box.start, method="COBYQA", bounds=Bounds(box.zeros, box.ones), options=radii)


def bobyqa(box):
    import nlopt

    solver = nlopt.opt(nlopt.LN_BOBYQA, len(box.start))
    solver.set_min_objective(box)
    solver.set_lower_bounds(box.zeros)
    solver.set_upper_bounds(box.ones)
    solver.set_initial_step(FIRST_RADIUS)
    solver.set_xtol_abs(box.last_radius)
    with suppress(nlopt.RoundoffLimited):
        solver.optimize(box.start)


def py_bobyqa(box):
    import pybobyqa

    np.random.seed(0)
    pybobyqa.solve(
        box,
        box.start,
        bounds=(box.zeros, box.ones),
        rhobeg=FIRST_RADIUS,
        rhoend=box.last_radius,
        maxfun=box.calls_left,
        seek_global_minimum=True,
        do_logging=False,
    )


def cma_es(box):
    import cma

    options = {"bounds": [0, 1], "seed": 1, "verbose": -9, "tolx": box.last_radius}
    cma.fmin2(box, box.start, 0.25, options, restarts=9)


def particle_swarm(box):
    """The default of 100 particles would spend the budget in two moves; this is SPSO 2007's."""
    import pyswarm

    def value(shares):
        with suppress(BudgetSpentError):  # An exception does not pass quietly through its Fortran.
            return box(shares)
        return np.inf

    count = 10 + int(2 * np.sqrt(len(box.start)))
    swarm = np.random.default_rng(0).random((count, len(box.start)))
    swarm[0] = box.start
    pyswarm.pso(
        value, box.zeros, box.ones, swarmsize=count, init=swarm, seed=0, minfunc=0, minstep=0
    )


def _as_peer(solve, trial):
    with suppress(BudgetSpentError):
        solve(UnitBox(trial))


PEERS = {
    "COBYQA": partial(_as_peer, cobyqa),
    "BOBYQA": partial(_as_peer, bobyqa),
    "Py-BOBYQA": partial(_as_peer, py_bobyqa),
    "CMA-ES": partial(_as_peer, cma_es),
    "swarm": partial(_as_peer, particle_swarm),
}
BATCHED = {f"adaptive-{size}": partial(ours, batch_size=size) for size in (1, 8)}
"""These are there to count rounds. They run last, and stop when nothing is left to count."""
SOLVERS = {
    "adaptive": ours,
    "unguided": partial(ours, guided=False),
    "classic": partial(ours, method="classic", batch_size=1),
    **PEERS,
    **BATCHED,
}
