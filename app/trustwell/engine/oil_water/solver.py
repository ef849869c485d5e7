"""The oil–water solver for one deck: from a schedule to curves and maps."""

from threading import Event

import numpy as np

from trustwell.arrays import Floats
from trustwell.engine.coarsening.blocks import cell_graph, unmerged
from trustwell.engine.coarsening.partition import SCREENING, Partitions
from trustwell.engine.compilation import Compilation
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
            self._cells = Partitions(cell_graph(reservoir), kind, has_oil, SCREENING)
        else:
            self._cells = build_network(reservoir, tables, unmerged(reservoir))

    def simulate(self, request: Request, cancel: Event) -> Solution:
        network, stops, end = self._cells, list(request.stops), request.end
        if isinstance(network, Partitions):
            blocks = network.around(request.schedule.cells)
            network = build_network(self._reservoir, self._tables, blocks)
        if request.reads_rates:
            stops += [day - _LAST_MOMENT * end for day in (*stops, end)]
        simulation = Simulation(network, request.schedule, self._accuracy)

        def maps() -> dict[str, Floats]:
            cells = simulation.state.cells
            water = cells["saturation"].clip(0, 1)[network.number]
            return {"PRESSURE": cells["pressure"][network.number], "SWAT": water, "SOIL": 1 - water}

        recorder = SnapshotRecorder(request.snapshots, end, maps()) if request.snapshots else None
        rows = []
        for field, wells in simulation.steps(stops, cancel, singly=recorder is not None):
            rows.append((field, wells))
            if request.on_day:
                request.on_day(float(field["day"][-1]))
            if recorder:
                recorder.record(field["day"][-1], maps())
        field, wells = (np.concatenate(part) for part in zip(*rows, strict=True))
        curves = make_curves(_steps(field, wells), request.schedule.names)
        snapshots = recorder.snapshots() if recorder else None
        return Solution(curves, snapshots, tuple(simulation.revivals.warnings.values()))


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
    Simulation(network, schedule, ACCURACIES["normal"]).advance(0.0, 1)
