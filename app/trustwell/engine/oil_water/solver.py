"""The oil–water solver for one deck: from a schedule to curves and maps."""

from dataclasses import dataclass, replace
from functools import partial
from threading import Event

import numpy as np

from trustwell.arrays import Bools, Floats
from trustwell.engine.coarsening.blocks import unmerged
from trustwell.engine.coarsening.partition import SCREENING, Mergeable, Partitions
from trustwell.engine.compilation import Compilation
from trustwell.engine.history import KeptHistory, history_of, widened
from trustwell.engine.jit import is_cached
from trustwell.engine.oil_water import records
from trustwell.engine.oil_water.accuracy import ACCURACIES
from trustwell.engine.oil_water.discretization import Network, build_network
from trustwell.engine.oil_water.simulation import Simulation
from trustwell.engine.oil_water.time_loop import advance
from trustwell.engine.request import Request, Solution
from trustwell.engine.schedule.periods import Period, Schedule
from trustwell.engine.snapshots import SnapshotRecorder
from trustwell.engine.solvers.aggregation import pair_up
from trustwell.engine.solvers.hierarchy import Graph, coarsen
from trustwell.engine.summary import Steps, make_curves
from trustwell.reservoir.model import Reservoir

_LAST_MOMENT = 1e-3
"""A rate is a mean over a step, so where one is asked for, the step is this share of the run."""

_compilation = Compilation()


def is_compiled() -> bool:
    return is_cached(advance)


@dataclass(frozen=True, eq=False)
class _Simulated:
    simulation: Simulation
    field: records.Records
    wells: records.Records


class OilWaterSolver:
    def __init__(
        self, reservoir: Reservoir, tables: records.Tables, accuracy: str, cancel: Event
    ) -> None:
        _compilation.wait(_call_on_nothing, cancel)
        self._reservoir, self._tables, self._accuracy = reservoir, tables, ACCURACIES[accuracy]
        self._cells: Network | Partitions
        if accuracy == "screening":
            has_oil = reservoir.initial["SWAT"] < 1 - 1e-3
            regions = [
                reservoir.properties.get(name, has_oil) for name in ("EQLNUM", "PVTNUM", "SATNUM")
            ]
            kind = np.unique([has_oil, *regions], axis=1, return_inverse=True)[1].ravel()
            self._cells = Partitions(Mergeable(reservoir, has_oil), kind, SCREENING)
        else:
            self._cells = build_network(reservoir, tables, unmerged(reservoir))
        self.history: KeptHistory[_Simulated] = KeptHistory()

    def simulate(self, request: Request, cancel: Event) -> Solution:
        """What precedes the first change is simulated apart, so that it can be kept."""
        end, recorder = request.end, None
        if request.reads_rates:
            moments = (day - _LAST_MOMENT * end for day in (*request.stops, end))
            request = replace(request, stops=(*request.stops, *moments))
        if request.snapshots:
            first = (self._reservoir.initial[name].astype(float) for name in ("PRESSURE", "SWAT"))
            recorder = SnapshotRecorder(request.snapshots, end, _maps(*first))
        if history := history_of(request):
            past, took_part = history
            simulate = partial(self._simulated, past, end, recorder, cancel)
            before = simulate() if recorder else self.history.get(past, end, simulate, cancel)
            done = self._simulated(request, end, recorder, cancel, (before, took_part))
        else:
            done = self._simulated(request, end, recorder, cancel)
        curves = make_curves(_steps(done.field, done.wells), request.schedule.names)
        snapshots = recorder.snapshots() if recorder else None
        return Solution(curves, snapshots, tuple(done.simulation.closed.warnings))

    def _simulated(
        self,
        request: Request,
        days: float,
        recorder: SnapshotRecorder | None,
        cancel: Event,
        history: tuple[_Simulated, Bools] | None = None,
    ) -> _Simulated:
        network, rows = self._cells, []
        if isinstance(network, Partitions):
            reservoir = self._after(history[0].simulation) if history else self._reservoir
            network = build_network(reservoir, self._tables, network.around(request.schedule.cells))
        simulation = Simulation(network, request.schedule, self._accuracy, days)
        if history:
            before, took_part = history
            simulation.follow(before.simulation, took_part)
            wells = widened(before.wells.T, took_part).T
            wells["efficiency"][:, ~took_part] = 1.0
            rows.append((before.field, wells))
        for field, wells in simulation.steps(request.stops, cancel, singly=recorder is not None):
            rows.append((field, wells))
            if request.on_day:
                request.on_day(float(field["day"][-1]))
            if recorder:
                cells = simulation.state.cells
                now = (cells[name][network.number] for name in ("pressure", "saturation"))
                recorder.record(field["day"][-1], _maps(*now))
        return _Simulated(simulation, *(np.concatenate(part) for part in zip(*rows, strict=True)))

    def _after(self, past: Simulation) -> Reservoir:
        """With each cell at its block's saturation, and its pressure changed as its block's has."""
        cells, network = past.state.cells, past.network
        rise = (cells["pressure"] - network.cells["pressure"])[network.number]
        water = cells["saturation"][network.number]
        state = {"PRESSURE": self._reservoir.initial["PRESSURE"] + rise, "SWAT": water}
        return replace(self._reservoir, initial=state)


def _maps(pressure: Floats, water: Floats) -> dict[str, Floats]:
    return {"PRESSURE": pressure, "SWAT": water.clip(0, 1), "SOIL": 1 - water.clip(0, 1)}


def _steps(field: records.Records, wells: records.Records) -> Steps:
    """Rates are means over the step that ends on each day."""
    days, efficiency = field["day"].copy(), wells["efficiency"]
    means = {"OP": wells["oil"], "WP": wells["water"], "WI": wells["injected"]}
    return Steps(
        days=days,
        pressure=field["pressure"].copy(),
        in_place={"O": field["oil"].copy(), "W": field["water"].copy()},
        rates={stream: rates / efficiency for stream, rates in means.items()},
        moved={stream: r * np.diff(days, prepend=0.0)[:, None] for stream, r in means.items()},
        efficiency=efficiency,
        bhp=wells["bhp"],
    )


def _call_on_nothing() -> None:
    """Numba compiles for the types that it meets, so give it arrays of the right ones."""
    none, no_values = np.empty(0, np.int64), np.empty(0)
    pair_up(none, none, no_values, no_values, 0.0, none)
    pieces, one = np.empty(0, records.PRESSURE_PIECE), np.zeros(1, np.int64)
    saturation = np.empty(0, records.SATURATION_PIECE)
    network = Network(
        rock=records.Rock(np.empty(1, records.PORES), np.empty(0, records.FACE), False, False),
        tables=records.Tables(pieces, pieces, pieces, saturation, one, np.empty(0, np.uint32)),
        levels=coarsen(Graph(1, none, none, no_values)),
        number=one,
        cells=np.empty(1, records.CELL),
        in_place=np.empty(1, records.IN_PLACE),
        capacities=np.empty(1, records.CAPACITY),
        oil_pieces=one,
        fluids=np.empty(1, records.FLUID),
        pore_volume=1.0,
        mean_pressure=1.0,
    )
    schedule = Schedule((), one, none, (Period(1.0, (), no_values, np.empty(0, bool)),))
    Simulation(network, schedule, ACCURACIES["normal"], 1.0).advance(0.0, 1)
