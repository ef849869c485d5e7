"""The screening model as the ladder's lowest rung. Its values are kept until the run ends."""

import zlib
from collections.abc import Container, Sequence

import numpy as np

from trustwell.arrays import Floats
from trustwell.errors import InfeasibleError, SimulationError
from trustwell.runs.events import ModelUse
from trustwell.runs.simulation_batches import Batches
from trustwell.runs.simulation_jobs import digest
from trustwell.runs.simulator_roles import SCREENING_RUNG
from trustwell.runs.storage.event_log import EventLog
from trustwell.runs.workers.pool import Task
from trustwell.search.ladder.remaining_oil import RemainingOil, mobile_shares
from trustwell.search.ladder.rungs import Ratings
from trustwell.search.search_space import SearchSpace
from trustwell.simulators.protocol import Curves
from trustwell.study.case import Case
from trustwell.study.schema import Study

_PREFIX = "screening/"
_MAPS = 3
_SECONDS, _GAIN, _VOLUMES = 0, 1, slice(2, None)
"""A kept row. The seconds are NaN if nothing was simulated."""
_NO_MAPS = np.float64(np.nan).tobytes()
"""A row of maps has the seconds too, and then the mobile shares, compressed."""


class ScreeningRung:
    """A realization that is not among `simulators` has no values."""

    def __init__(
        self,
        case: Case,
        space: SearchSpace,
        batches: Batches,
        event_log: EventLog,
        simulators: Container[tuple[str, int]],
    ) -> None:
        self._case, self._space, self._batches = case, space, batches
        self._event_log, self._simulators = event_log, simulators
        self._oil: tuple[str, RemainingOil | None] | None = None

    def __call__(self, points: Floats, realizations: Sequence[int]) -> Ratings:
        kept = self._event_log.kept
        keys = {
            (row, realization): f"{_PREFIX}{digest(point.tolist())[:20]}/{realization}"
            for realization in realizations  # Outermost, as a realization may have to be loaded.
            for row, point in enumerate(points)
        }
        self._simulate({key: (points[row], n) for (row, n), key in keys.items() if key not in kept})
        table = np.array(
            [
                [np.frombuffer(kept[keys[row, n]]) for n in realizations]
                for row in range(len(points))
            ]
        )
        return Ratings(table[..., _GAIN], table[..., _VOLUMES].mean(axis=1))

    def oil_left(self, point: Floats, realization: int) -> RemainingOil | None:
        """Kept too: another processor's last digits would send a resumed search another way."""
        key = f"{_PREFIX}{digest(point.tolist())[:20]}/{realization}/maps"
        if self._oil is None or self._oil[0] != key:
            if key not in self._event_log.kept:
                self._event_log.keep({key: self._simulate_maps(point, realization)})
            oil = None
            if packed := self._event_log.kept[key][len(_NO_MAPS) :]:
                shares = np.frombuffer(zlib.decompress(packed), np.uint8)
                oil = RemainingOil(self._case.models[realization].reservoir, shares)
            self._oil = key, oil
        return self._oil[1]

    def _simulate_maps(self, point: Floats, realization: int) -> bytes:
        case = self._case.decided(self._space.decisions(point))
        if (SCREENING_RUNG, realization) not in self._simulators:
            return _NO_MAPS
        try:
            scenario = case.scenario(self._space.paths(point), realization, _MAPS)
        except InfeasibleError:
            return _NO_MAPS
        [outcome] = self._batches.run_unrecorded([Task(scenario, realization, SCREENING_RUNG)])
        if isinstance(outcome, SimulationError) or outcome.snapshots is None:
            return _NO_MAPS
        opens = min(
            (well.opening_day or 0.0 for well in scenario.wells if well.may_move), default=0
        )
        goal = case.study.objective
        weights = [weight for term, weight in goal.terms.items() if term[1:3] == "GP"]
        sells_gas = bool(goal.npv and goal.npv.gas_price) or goal.sign * sum(weights) > 0
        reservoir = case.models[realization].reservoir
        shares = mobile_shares(reservoir, outcome.snapshots, opens, sells_gas)
        return np.float64(outcome.seconds).tobytes() + zlib.compress(shares.tobytes())

    def _simulate(self, wanted: dict[str, tuple[Floats, int]]) -> None:
        study, space = self._case.study, self._space
        rows = {key: np.array([np.nan, np.nan, *[0.0] * len(study.wells)]) for key in wanted}
        tasks = {}
        for key, (point, realization) in wanted.items():
            case, paths = self._case.decided(space.decisions(point)), space.paths(point)
            try:
                scenario = case.scenario(paths, realization)
                case.check_apart(scenario, realization)
            except InfeasibleError:
                continue
            if (SCREENING_RUNG, realization) in self._simulators:
                tasks[key] = Task(scenario, realization, SCREENING_RUNG), case, paths
        outcomes = self._batches.run_unrecorded([task for task, _, _ in tasks.values()])
        for (key, (task, case, paths)), outcome in zip(tasks.items(), outcomes, strict=True):
            rows[key][_SECONDS] = 0.0
            if not isinstance(outcome, SimulationError):
                gain = study.objective.sign * case.value(outcome.curves, paths, task.realization)
                rows[key] = np.array([outcome.seconds, gain, *well_volumes(study, outcome.curves)])
        self._event_log.keep({key: row.tobytes() for key, row in rows.items()})


def well_volumes(study: Study, curves: Curves) -> list[float]:
    """The oil that each of the study's wells produced, or the water it injected."""
    keys = (f"{'WOPT' if w.role == 'producer' else 'WWIT'}:{w.name.upper()}" for w in study.wells)
    return [float(curves.vectors[key][-1]) if key in curves.vectors else 0.0 for key in keys]


def screening_use(event_log: EventLog) -> ModelUse:
    rows = (row for key, row in event_log.kept.items() if key.startswith(_PREFIX))
    seconds = np.array([np.frombuffer(row, count=1)[_SECONDS] for row in rows])
    return ModelUse(SCREENING_RUNG, int(np.isfinite(seconds).sum()), float(np.nansum(seconds)))
