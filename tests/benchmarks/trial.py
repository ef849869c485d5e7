"""One solver on one study: the simulator as a function, under the rules that every solver shares."""

from threading import Event

import numpy as np

from trustwell.errors import InfeasibleError, SimulationError
from trustwell.simulators.choice import create_simulator
from trustwell.study.case import open_case
from trustwell.study.space.search_space import SearchSpace
from trustwell.trustregion.methods import create_optimizer


class BudgetSpentError(Exception):
    """Ends a peer that counts its evaluations in another way than we do."""


class Trial:
    """As in a run, infeasible wells and connections already simulated cost nothing."""

    def __init__(self, study, simulator="builtin"):
        self.case = open_case(study)
        self.space = SearchSpace(self.case)
        self.budget = study.optimizer.max_simulations
        self.simulator = create_simulator(
            simulator, self.case.model, study.adapt_deck, study.builtin.accuracy
        )
        self.objectives, self.points, self.rounds = [], [], []
        self._known, self._round, self._calls = {}, 0, 0

    def value(self, point):
        """To be minimised, or None."""
        paths = self.space.paths(point)
        try:
            scenario = self.case.scenario(paths)
            self.case.check_apart(scenario)
        except InfeasibleError:
            return None
        links = [well.connections for well in scenario.wells]
        key = tuple((c.cells.tobytes(), c.factor.astype(np.float32).tobytes()) for c in links)
        if key not in self._known:
            try:
                curves = self.simulator.simulate(scenario, Event()).curves
                self._known[key] = self.case.value(curves, paths)
            except SimulationError:
                self._known[key] = None
            self.objectives.append(self._known[key])
            self.points.append(point.tolist())
            self.rounds.append(self._round)
        return None if self._known[key] is None else -self._known[key]

    def run_ours(self, batch_size=1):
        optimizer = create_optimizer(self.space.problem, self.space.settings(batch_size))
        while len(batch := optimizer.ask()):
            before = len(self.objectives)
            values = [self.value(point) for point in batch]
            spent = len(self.objectives) - before
            self.rounds[before:] = [self._round + 1 + n // batch_size for n in range(spent)]
            self._round += -(-spent // batch_size)
            optimizer.tell(values, spent)

    def for_peers(self, point):
        """Peers get our repair of their points, and the worst value so far for a failure."""
        self._calls += 1
        if len(self.objectives) >= self.budget or self._calls > 20 * self.budget:
            raise BudgetSpentError
        points, feasible = self.space.problem.restore(np.asarray(point, dtype=float)[None])
        value = self.value(points[0]) if feasible[0] else None
        return -min(filter(None, self.objectives)) if value is None else value
