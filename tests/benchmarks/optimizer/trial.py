"""One solver on one study: the simulator as a function, under rules that every solver shares."""

from threading import Event

import numpy as np

from trustwell.errors import InfeasibleError, SimulationError
from trustwell.search.search_space import SearchSpace
from trustwell.simulators.choice import create_simulator
from trustwell.study.case import open_case


class Trial:
    """As in a run, infeasible wells and connections already simulated cost nothing."""

    def __init__(self, study, goal=np.inf):
        self.case = open_case(study)
        self.space = SearchSpace(self.case)
        self.budget = study.optimizer.max_simulations
        self._simulator = create_simulator(
            "builtin", self.case.model, study.adapt_deck, study.builtin.accuracy
        )
        self.objectives, self.points = [], []
        self._known, self._goal = {}, goal

    @property
    def has_reached_goal(self):
        return any(value is not None and value > self._goal for value in self.objectives)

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
                curves = self._simulator.simulate(scenario, Event()).curves
                self._known[key] = self.case.value(curves, paths)
            except SimulationError:
                self._known[key] = None
            self.objectives.append(self._known[key])
            self.points.append(point)
        return None if self._known[key] is None else -self._known[key]

    def record(self):
        best = np.nanargmax(np.array(self.objectives, dtype=float))
        return {"objectives": self.objectives, "paths": self.space.paths(self.points[best])}
