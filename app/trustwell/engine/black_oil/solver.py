"""The black-oil solver for one deck: from a schedule to curves and maps."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from threading import Event

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.deck.timeline import SAME_DAY
from trustwell.engine.black_oil import cpr
from trustwell.engine.black_oil.accuracy import Accuracy
from trustwell.engine.black_oil.discretization import discretize
from trustwell.engine.black_oil.field import Field
from trustwell.engine.black_oil.simulation import SavedState, Simulation, Step
from trustwell.engine.black_oil.state import CellState
from trustwell.engine.black_oil.wellbore_head import reservoir_volumes
from trustwell.engine.coarsening.blocks import Blocks
from trustwell.engine.coarsening.partition import Partitions
from trustwell.engine.compilation import Compilation
from trustwell.engine.history import KeptHistory, history_of, widened
from trustwell.engine.jit import is_cached
from trustwell.engine.request import Request, Solution
from trustwell.engine.schedule.periods import Period, Schedule
from trustwell.engine.snapshots import SnapshotRecorder
from trustwell.engine.solvers.aggregation import pair_up
from trustwell.engine.solvers.hierarchy import Graph
from trustwell.engine.summary import Steps, make_curves
from trustwell.errors import SimulationError

_WORTH_MERGING = 10_000
"""Fewer cells of water than this stay as they are."""
_STRAYED = 1e-4
"""Once this share of the oil and gas has strayed as far as merged water, that is divided again."""

_compilation = Compilation()


def is_compiled() -> bool:
    return is_cached(cpr.solve)


@dataclass(frozen=True, eq=False)
class _Simulated:
    """A request as far as it has been simulated."""

    state: SavedState
    """Not brought up to date at the end of the whole run."""
    steps: tuple[Step, ...] = ()
    warnings: tuple[str, ...] = ()

    def widened(self, names: Sequence[str], took_part: Bools) -> "_Simulated":
        """For these wells, of which it has known those that `took_part`."""
        state = self.state
        assert state.wells and state.rates is not None
        wells, rates = state.wells.widened(names, took_part), widened(state.rates, took_part)
        steps = tuple(step.widened(took_part) for step in self.steps)
        return _Simulated(replace(state, wells=wells, rates=rates), steps, self.warnings)


class BlackOilSolver:
    def __init__(self, field: Field, accuracy: Accuracy, cancel: Event) -> None:
        self._field, self._accuracy = field, accuracy.for_cells(len(field.model.cells))
        _compilation.wait(self._call_kernels, cancel)
        state, cells = field.initial, field.model.cells
        phases = field.has_hydrocarbons * (1 + (state.gas > state.oil))
        region = field.equilibration_region * len(field.model.fluids) + cells["fluid"]
        self._merges_only_water = all(size.from_oil > 0 for size in accuracy.blocks)
        is_exact = self._merges_only_water and (phases == 0).sum() < _WORTH_MERGING
        sizes = () if is_exact else accuracy.blocks
        self._partitions = Partitions(field.mergeable, phases + 3 * region, sizes)
        self.history: KeptHistory[_Simulated] = KeptHistory()

    def simulate(self, request: Request, cancel: Event) -> Solution:
        """What precedes the first change is simulated apart, so that it can be kept."""
        done, recorder = _Simulated(SavedState(0.0, self._field.initial)), None
        if request.snapshots:
            recorder = SnapshotRecorder(
                request.snapshots, request.end, self._maps(done.state.cells)
            )
        if history := history_of(request):
            past, took_part = history
            simulate = partial(self._continued, done, past, request.end, recorder, cancel)
            done = simulate() if recorder else self.history.get(past, request.end, simulate, cancel)
            done = done.widened(request.schedule.names, took_part)
        done = self._continued(done, request, request.end, recorder, cancel)
        curves = make_curves(
            _stacked(done.steps, self._field.model.has_gas), request.schedule.names
        )
        if self._field.aquifers:
            influx = np.array([step.influx for step in done.steps])
            curves = replace(curves, vectors={**curves.vectors, "FAQT": influx})
        return Solution(curves, recorder.snapshots() if recorder else None, done.warnings)

    def _continued(
        self,
        done: _Simulated,
        request: Request,
        days: float,
        recorder: SnapshotRecorder | None,
        cancel: Event,
    ) -> _Simulated:
        """`days` is the length of the whole run, by which steps are measured."""
        state, steps = replace(done.state, run_days=days), list(done.steps)
        warnings, schedule = list(done.warnings), request.schedule
        accuracy, of_wells = self._accuracy, schedule.cells
        if accuracy.infill_tolerance and len(infill := request.infill_cells):
            accuracy = replace(accuracy, flow_tolerance=accuracy.infill_tolerance)
            of_wells = np.concatenate([of_wells, self._field.mergeable.beside(infill)])
        while state.day < request.end - SAME_DAY:
            whole = np.concatenate([of_wells, self._invaded(state.cells)])
            grid = discretize(self._field, self._partitions.around(whole))
            simulation = Simulation(grid, schedule, state, accuracy)
            may_stray = self._merges_only_water and grid.near_merged.any()
            for step in simulation.steps(request.stops, cancel):
                steps.append(step)
                if request.on_day:
                    request.on_day(step.day)
                if recorder:
                    recorder.record(step.day, self._maps(simulation.cells()))
                if may_stray and simulation.strayed() > _STRAYED:
                    break
            warnings += simulation.control.memory.named.warnings
            if simulation.day > days - SAME_DAY:
                break
            state = simulation.saved()
            del simulation, grid  # Or two grids would be in memory at once.
        return _Simulated(state, tuple(steps), tuple(dict.fromkeys(warnings)))

    def _invaded(self, cells: CellState) -> Ints:
        """The cells that oil or gas has entered, where only water may be merged."""
        is_new = (cells.water < 1 - 1e-4) & ~self._field.has_hydrocarbons
        return np.flatnonzero(is_new & self._merges_only_water)

    def _maps(self, cells: CellState) -> dict[str, Floats]:
        model = self._field.model
        maps = {"PRESSURE": cells.pressure, "SWAT": cells.water, "SOIL": cells.oil}
        maps |= {"SGAS": cells.gas} if model.has_gas else {}
        return maps | ({"RS": cells.rs * (cells.oil > 0)} if model.dissolves else {})

    def _call_kernels(self) -> None:
        """Numba compiles for the types that it meets, so take a step with all cells as one."""
        none, volume = np.empty(0, np.int64), self._field.model.cells["volume"]
        pair_up(none, none, np.empty(0), np.empty(0), 0.0, none)
        whole = Blocks(np.zeros(len(volume), np.int64), Graph(1, none, none, np.empty(0)), volume)
        period = Period(1.0, (), np.empty(0), np.empty(0, bool))
        schedule = Schedule((), np.zeros(1, np.int64), none, (period,))
        grid, start = (
            discretize(self._field, whole),
            SavedState(0.0, self._field.initial, run_days=1.0),
        )
        reservoir_volumes(grid.model, 0, 1.0, 0.0, 0.0)
        # A failure to converge is no fault of the kernels, which other decks will need.
        with suppress(SimulationError):
            next(Simulation(grid, schedule, start, self._accuracy).steps((), Event()))


def _stacked(steps: tuple[Step, ...], has_gas: bool) -> Steps:
    def column(name: str) -> Floats:
        return np.array([getattr(step, name) for step in steps])

    sign, components = column("sign"), {"W": 0, "O": 1, "G": 2} if has_gas else {"W": 0, "O": 1}
    rates, moved = (
        {
            name + way: role * values[:, :, at] * (sign * role > 0)
            for name, at in components.items()
            for way, role in (("P", 1), ("I", -1))
        }
        for values in (column("rates"), column("moved"))
    )
    in_place = {name: column("in_place")[:, at] for name, at in components.items()}
    days, pressure = column("day"), column("pressure")
    of_wells = map(column, ("efficiency", "bhp", "thp"))
    return Steps(days, pressure, in_place, rates, moved, *of_wells)
