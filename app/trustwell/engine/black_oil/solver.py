"""The black-oil solver for one deck: from a schedule to curves and maps."""

from contextlib import suppress
from dataclasses import dataclass, replace
from threading import Event, Lock

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.deck.timeline import SAME_DAY
from trustwell.engine.black_oil import cpr
from trustwell.engine.black_oil.accuracy import Accuracy
from trustwell.engine.black_oil.discretization import discretize
from trustwell.engine.black_oil.field import Field
from trustwell.engine.black_oil.simulation import SavedState, Simulation, Step
from trustwell.engine.black_oil.state import CellState
from trustwell.engine.black_oil.wellbore_head import reservoir_volumes
from trustwell.engine.coarsening.blocks import Blocks, cell_graph
from trustwell.engine.coarsening.partition import Partitions
from trustwell.engine.compilation import Compilation
from trustwell.engine.jit import is_cached
from trustwell.engine.request import Request, Solution
from trustwell.engine.schedule.periods import Period, Schedule
from trustwell.engine.snapshots import SnapshotRecorder
from trustwell.engine.solvers.aggregation import pair_up
from trustwell.engine.solvers.hierarchy import Graph
from trustwell.engine.summary import Steps, make_curves
from trustwell.errors import CancelledError, SimulationError

_TRACE = 1e-3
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

    request: Request
    state: SavedState
    steps: tuple[Step, ...] = ()
    warnings: tuple[str, ...] = ()


class BlackOilSolver:
    def __init__(self, field: Field, accuracy: Accuracy, cancel: Event) -> None:
        self._field, self._accuracy = field, accuracy.for_cells(len(field.model.cells))
        _compilation.wait(self._call_kernels, cancel)
        state, cells = field.initial, field.model.cells
        phases = (state.water < 1 - _TRACE) * (1 + (state.gas > state.oil))
        region = field.equilibration_region * len(field.model.fluids) + cells["fluid"]
        graph = cell_graph(field.reservoir)
        self._merges_only_water = all(size.from_oil > 0 for size in accuracy.blocks)
        is_exact = self._merges_only_water and (phases == 0).sum() < _WORTH_MERGING
        sizes = () if is_exact else accuracy.blocks
        self._partitions = Partitions(graph, phases + 3 * region, phases > 0, sizes)
        self._history: _Simulated | None = None
        self._simulating_history = Lock()

    def simulate(self, request: Request, cancel: Event) -> Solution:
        """What precedes the first change is simulated apart, so that it can be kept."""
        done, recorder = _Simulated(request, SavedState(0.0, self._field.initial)), None
        if request.snapshots:
            recorder = SnapshotRecorder(
                request.snapshots, request.end, self._maps(done.state.cells)
            )
        if history := request.schedule.before(request.changed_wells):
            past = replace(request, schedule=history)
            if recorder:
                done = self._continued(done, past, request.end, recorder, cancel)
            else:
                done = self._kept(done, past, request.end, cancel)
        done = self._continued(done, request, request.end, recorder, cancel)
        curves = make_curves(
            _stacked(done.steps, self._field.model.has_gas), request.schedule.names
        )
        if self._field.aquifers:
            influx = np.array([step.influx for step in done.steps])
            curves = replace(curves, vectors={**curves.vectors, "FAQT": influx})
        return Solution(curves, recorder.snapshots() if recorder else None, done.warnings)

    def _kept(self, start: _Simulated, past: Request, days: float, cancel: Event) -> _Simulated:
        while not self._simulating_history.acquire(timeout=0.05):
            if cancel.is_set():
                raise CancelledError
        try:
            kept = self._history
            if not (
                kept
                and kept.request.schedule.repeats(past.schedule)
                and (kept.request.stops, kept.state.run_days) == (past.stops, days)
            ):
                kept = self._history = self._continued(start, past, days, None, cancel)
            return kept
        finally:
            self._simulating_history.release()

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
        while state.day < request.end - SAME_DAY:
            whole = np.concatenate([schedule.cells, self._invaded(state.cells)])
            grid = discretize(self._field, self._partitions.around(whole))
            simulation = Simulation(grid, schedule, state, self._accuracy)
            for step in simulation.steps(request.stops, cancel):
                steps.append(step)
                if request.on_day:
                    request.on_day(step.day)
                if recorder:
                    recorder.record(step.day, self._maps(simulation.cells()))
                if self._merges_only_water and simulation.strayed() > _STRAYED:
                    break
            state = simulation.saved()
            warnings += simulation.control.warnings
            del simulation, grid  # Or two grids would be in memory at once.
        return _Simulated(request, state, tuple(steps), tuple(dict.fromkeys(warnings)))

    def _invaded(self, cells: CellState) -> Ints:
        """The cells that oil or gas has entered, where only water may be merged."""
        is_new = (cells.water < 1 - 1e-4) & (self._field.initial.water > 1 - _TRACE)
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
