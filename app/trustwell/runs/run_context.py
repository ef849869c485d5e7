"""What the stages of a run share."""

from dataclasses import dataclass
from functools import cached_property

from trustwell.arrays import Floats
from trustwell.deck.wells import deck_wells
from trustwell.runs.simulation_batches import Batches
from trustwell.runs.simulation_jobs import Candidate
from trustwell.runs.simulator_roles import SimulatorRoles
from trustwell.runs.storage.event_log import EventLog
from trustwell.runs.storage.manifest import Manifest
from trustwell.search.ladder.realization_split import RealizationSplit, split_realizations
from trustwell.search.search_space import SearchSpace
from trustwell.simulators.restarts import RestartingSimulator
from trustwell.study.case import Case
from trustwell.study.objective import is_zero_without_wells
from trustwell.trustregion.parameters import Settings

_RESTARTS_FROM = 20
"""Simulations. Fewer do not repay the trial of a restart and the whole runs at the end."""


def split_of(case: Case, manifest: Manifest) -> RealizationSplit:
    if manifest.ladder:
        return split_realizations(len(case.models), case.study.optimizer.seed)
    return RealizationSplit.of_all(range(len(case.models)))


def restarts_flow(case: Case, roles: SimulatorRoles, manifest: Manifest) -> bool:
    """Whether the search's runs of Flow may begin where the history ends."""
    flow = roles.simulators[roles.search, 0]
    if not manifest.ladder or case.study.optimizer.max_simulations < _RESTARTS_FROM:
        return False
    return isinstance(flow, RestartingSimulator) and flow.has_history(roles.scenario)


@dataclass(frozen=True, eq=False)
class RunContext:
    case: Case
    space: SearchSpace
    roles: SimulatorRoles
    manifest: Manifest
    event_log: EventLog
    batches: Batches
    workers: int

    @property
    def sign(self) -> float:
        return self.case.study.objective.sign

    @property
    def settings(self) -> Settings:
        return self.space.settings(self.manifest.batch_size)

    @cached_property
    def split(self) -> RealizationSplit:
        return split_of(self.case, self.manifest)

    @cached_property
    def restarts(self) -> bool:
        return restarts_flow(self.case, self.roles, self.manifest)

    @cached_property
    def verifies_baseline(self) -> bool:
        """The engine settles one that is worth nothing, on which Flow spends half a run's time."""
        case = self.case
        return bool(deck_wells(case.model.deck)) or not is_zero_without_wells(case.study.objective)

    def candidates(
        self, points: Floats, realizations: tuple[int, ...] = (), may_restart: bool = False
    ) -> list[Candidate]:
        paths, decisions = self.space.paths, self.space.decisions
        return [
            Candidate(paths(p), tuple(p.tolist()), decisions(p), realizations, may_restart)
            for p in points
        ]
