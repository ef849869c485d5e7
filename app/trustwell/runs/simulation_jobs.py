"""One set of wells on its realizations: what is simulated, its key, and the sum of the parts."""

import hashlib
import json
from dataclasses import dataclass, field, replace

import numpy as np

from trustwell.deck.scenario import Scenario
from trustwell.errors import InfeasibleError, SimulationError
from trustwell.runs.events import Paths, Purpose, Simulation, Vector, gives_estimates
from trustwell.runs.storage.event_encoding import thinned
from trustwell.simulators.protocol import Outcome
from trustwell.study.breaches import breaches
from trustwell.study.case import Case
from trustwell.study.decisions import Decisions
from trustwell.study.objective import combined

_END_MAPS = ("SOIL", "SGAS", "RS")
_CHOSEN = ("search", "polish")
_OF_THE_RESULT = ("verify", "polish", "confirm")


@dataclass(frozen=True)
class Candidate:
    paths: Paths
    point: Vector = ()
    decisions: Decisions = field(default_factory=dict)
    realizations: tuple[int, ...] = ()
    """Empty: all."""
    may_restart: bool = False

    @classmethod
    def like(cls, simulation: Simulation) -> "Candidate":
        """On all realizations and through the whole schedule."""
        return cls(simulation.paths, simulation.point, simulation.decisions)


class Job:
    """`key` is the same for wells with the same connections. Infeasible ones have no scenarios."""

    def __init__(self, case: Case, candidate: Candidate, simulator: str, purpose: Purpose) -> None:
        found = breaches(case, candidate.paths, candidate.decisions) if purpose in _CHOSEN else ()
        breach = next((each for each in found if each.is_free), None)
        self._case = case = case.decided(candidate.decisions)
        count = len(case.models)
        self._wanted = candidate.realizations or tuple(range(count))
        self._may_fail = min(case.spare_realizations, len(self._wanted) - 1)
        self.draft = Simulation(
            0,
            candidate.paths,
            simulator,
            None,
            point=candidate.point,
            purpose=purpose,
            estimate=gives_estimates(case.study, simulator),
            realizations=self._wanted if len(self._wanted) < count else (),
            decisions=candidate.decisions,
        )
        self._keeps_maps = simulator == "flow" and purpose in _OF_THE_RESULT
        self.scenarios: dict[int, Scenario] = {}
        self.parts: dict[int, Simulation] = {}
        """What has come of each realization."""
        if breach:
            self.draft = replace(self.draft, failure=str(breach), purpose="infeasible")
        else:
            self._prepare(candidate)
        self.key = self._key(candidate)

    @property
    def is_done(self) -> bool:
        return self.scenarios.keys() <= self.parts.keys()

    def part(self, realization: int, outcome: Outcome | SimulationError) -> Simulation:
        if isinstance(outcome, SimulationError):
            return replace(self.draft, failure=outcome.cause, log=outcome.log)
        value = self._case.value(outcome.curves, self.draft.paths, realization)
        maps = outcome.snapshots.maps if outcome.snapshots else {}
        return replace(
            self.draft,
            end_maps={key: maps[key][-1] for key in _END_MAPS if len(maps.get(key, ()))},
            objectives=(value,),
            seconds=outcome.seconds,
            curves=(thinned(outcome.curves),),
            warnings=(*outcome.warnings, *self._case.overflows(outcome.curves)),
        )

    def simulation(self) -> Simulation:
        """Leaving out failed realizations biases the figure, so the study must allow it."""
        if not self.scenarios:
            return self.draft
        parts, study = dict(sorted(self.parts.items())), self._case.study
        failed = {n: self._failure(n, part) for n, part in parts.items() if part.failure}
        seconds = sum(part.seconds for part in parts.values())
        if len(failed) > self._may_fail:
            first = min(failed)
            return replace(self.draft, failure=failed[first], log=parts[first].log, seconds=seconds)
        good = {n: part for n, part in parts.items() if n not in failed}
        values = tuple(part.objectives[0] for part in good.values())
        warnings = [warning for part in good.values() for warning in part.warnings]
        warnings += [self._case.left_out(n, parts[n].failure or "") for n in failed]
        return replace(
            self.draft,
            objective=combined(study.objective, values),
            objectives=values,
            end_maps=good[0].end_maps if 0 in good else {},
            seconds=seconds,
            curves=tuple(part.curves[0] for part in good.values()),
            warnings=tuple(dict.fromkeys(warnings)),
            realizations=tuple(good) if failed else self.draft.realizations,
        )

    def _prepare(self, candidate: Candidate) -> None:
        for realization in self._wanted:
            try:
                scenario = self._case.scenario(candidate.paths, realization)
                self._case.check_apart(scenario, realization)
            except InfeasibleError as error:
                self.parts[realization] = replace(self.draft, failure=error.cause)
                if len(self.parts) > self._may_fail:
                    self.draft = replace(self.draft, failure=error.cause, purpose="infeasible")
                    self.scenarios.clear()
                    return
                continue
            if self.draft.purpose == "step-check":
                scenario = scenario.with_steps_halved()
            if self._keeps_maps and not (realization or candidate.may_restart):
                scenario = replace(scenario, snapshots=1, may_lack_snapshots=True)
            self.scenarios[realization] = replace(scenario, may_restart=candidate.may_restart)

    def _key(self, candidate: Candidate) -> str:
        """Stored runs find their simulations by it, so a change to it needs a migration."""
        case, key = self._case, digest(candidate.paths)
        if self.scenarios:
            # Length outside the cells changes no connection, but does change the drilling cost.
            economics = case.study.objective.npv
            wells = case.drilling(candidate.paths) if economics and economics.length_cost else []
            lengths = np.round([(well.opens, well.length or 0.0) for well in wells], 3).tolist()
            identities = [_identity(scenario) for scenario in self.scenarios.values()]
            key = digest((self.draft.simulator, identities, lengths))
        # As JSON, which leaves out what is unset: a new field then changes no key.
        decisions = {name: each.as_json() for name, each in candidate.decisions.items()}
        further = decisions, self.draft.realizations, candidate.may_restart
        return key + digest(json.dumps(further, sort_keys=True)) if any(further) else key

    def _failure(self, realization: int, part: Simulation) -> str:
        decks = self._case.study.decks
        where = f"realization {realization + 1} ({decks[realization].name}): "
        return f"{where if len(decks) > 1 else ''}{part.failure}"


def digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:32]


def _identity(scenario: Scenario) -> object:
    wells = []
    for well in scenario.wells:
        connections = well.connections
        factors = (f"{factor:.6e}" for factor in connections.factor.tolist())
        pairs = list(zip(connections.cells.tolist(), factors, strict=True))
        # Order matters only through the weight of the fluid between connections.
        wells.append(pairs if pairs and np.ptp(connections.depth) > 0 else sorted(pairs))
    return scenario.max_step_days, wells
