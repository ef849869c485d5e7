"""One simulation: its work space, and the stepping from each stop to the next."""

from collections.abc import Iterable, Iterator
from threading import Event

import numpy as np

from trustwell.arrays import Bools
from trustwell.deck.timeline import SAME_DAY
from trustwell.engine.closed_wells import ClosedWells, Closing, past_limit
from trustwell.engine.oil_water import records
from trustwell.engine.oil_water.accuracy import Accuracy
from trustwell.engine.oil_water.discretization import Network
from trustwell.engine.oil_water.records import Records, State, TransportWork
from trustwell.engine.oil_water.time_loop import advance
from trustwell.engine.schedule.periods import Period, Schedule
from trustwell.engine.solvers.equations import aligned
from trustwell.engine.solvers.hierarchy import with_wells
from trustwell.errors import CancelledError, SimulationError

_CELL_STEPS_PER_CALL = 200_000
"""About a tenth of a second between looks at `cancel`."""
_RATE_LIMITS = {
    "oil_limit": "ORAT",
    "water_limit": "WRAT",
    "liquid_limit": "LRAT",
    "reservoir_limit": "RESV",
}


class Simulation:
    def __init__(
        self, network: Network, schedule: Schedule, accuracy: Accuracy, days: float
    ) -> None:
        """`days` is the length of the whole run, by which steps are measured."""
        self.network, self._schedule, self._accuracy = network, schedule, accuracy
        cells, faces = network.number[schedule.cells], len(network.rock.faces)
        self._equations, self._skyline = with_wells(network.levels, schedule.starts, cells)
        self._transport = _transport_work(network)
        self.state = State(
            cells=_copy(network.cells),
            in_place=_copy(network.in_place),
            capacities=_copy(network.capacities),
            mobilities=np.zeros(len(network.cells), records.MOBILITY),
            fluids=_copy(network.fluids),
            fluxes=np.zeros(faces),
            last_fluxes=np.zeros(faces),
            flows=np.zeros(faces, records.FLOW),
            wells=np.zeros(len(schedule.names), records.WELL),
            connections=np.zeros(len(cells), records.CONNECTION),
            stepping=_stepping(network, days, accuracy),
        )
        wells = self.state.wells
        self.closed = ClosedWells(schedule.names)
        wells["start"], wells["end"] = schedule.starts[:-1], schedule.starts[1:]
        self.state.connections["cell"] = cells
        self.state.mobilities["oil_piece"] = network.oil_pieces

    def follow(self, past: "Simulation", took_part: Bools) -> None:
        """Go on where a simulation of those of the wells that `took_part` has ended.

        On other blocks than that one's, the network must have been built with its cells' state.
        """
        ours, theirs = self.state, past.state
        self.closed = past.closed.widened(self._schedule.names, took_part)
        if past.network is not self.network:
            ours.wells["closed"][took_part] = theirs.wells["closed"]
            for name in ("day", "last_step", "next_step"):
                ours.stepping[name] = theirs.stepping[name]
            return
        starts = self._schedule.starts
        ours.wells[took_part] = theirs.wells
        ours.wells["start"], ours.wells["end"] = starts[:-1], starts[1:]
        ours.connections[np.repeat(took_part, np.diff(starts))] = theirs.connections
        targets: tuple[Records, ...] = (*ours, *self._transport)
        sources: tuple[Records, ...] = (*theirs, *past._transport)
        for target, source in zip(targets, sources, strict=True):
            if target is not ours.wells and target is not ours.connections:
                target.view(np.uint8)[...] = source.view(np.uint8)

    def steps(
        self, stops: Iterable[float], cancel: Event, singly: bool = False
    ) -> Iterator[tuple[Records, Records]]:
        """Run to the end, and yield the field's and the wells' rows a few steps at a time."""
        network, stepping, stops = self.network, self.state.stepping[0], sorted(stops)
        batch = 1 if singly else max(1, min(64, _CELL_STEPS_PER_CALL // len(network.cells)))
        before = None
        for period in self._schedule.after(float(stepping["day"])):
            # These steps are too rough to show the drift. Flow nearly always shuts a producer.
            producers = self.state.wells["sign"] > 0
            self.state.wells["closed"] |= self.closed.died_away(period.reopened, producers)
            reopens = self.state.wells["closed"][period.reopened].any()
            if before is None or reopens or not period.repeats(before):
                self._begin(period)
            before = period
            for until in [*(stop for stop in stops if stop < period.end - SAME_DAY), period.end]:
                while stepping["day"] < until - SAME_DAY:
                    if cancel.is_set():
                        raise CancelledError
                    field, wells = self.advance(until, batch)
                    self._note_closed(wells)
                    yield field, wells

    def _note_closed(self, rows: Records) -> None:
        wells, rates = self.state.wells, rows["oil"] + rows["water"] + rows["injected"]
        self.closed.follow(rates, past_limit(wells, rows["bhp"]))
        self.closed.name(self.state.wells["closed"], Closing.DRAWDOWN)

    def advance(self, until: float, most_steps: int) -> tuple[Records, Records]:
        network, state = self.network, self.state
        field = np.zeros(most_steps, records.FIELD_ROW)
        wells = np.zeros((most_steps, len(state.wells)), records.WELL_ROW)
        work = self._equations, self._skyline, self._transport
        taken = advance(network.rock, network.tables, state, *work, float(until), field, wells)
        if taken < 0:
            raise SimulationError(
                f"The built-in engine found no pressures on day {state.stepping['day'][0]:g}."
                " Check the wells' limits, or use Flow."
            )
        return field[:taken], wells[:taken]

    def _begin(self, period: Period) -> None:
        wells, stepping = self.state.wells, self.state.stepping[0]
        for name in ("depth", "efficiency", "sign", "stopped", "crossflow", "shuts"):
            wells[name] = [getattr(well, name) for well in period.wells]
        for name, mode in _RATE_LIMITS.items():
            wells[name] = [w.limits.get(mode, np.inf) * w.efficiency for w in period.wells]
        wells["bhp_limit"] = [well.limits.get("BHP", 0.0) for well in period.wells]
        wells["mode"], wells["closed"][period.reopened] = records.ON_BHP, False
        self.state.connections["factor"], self.state.connections["flux"] = period.factors, 0.0
        day = float(stepping["day"])
        deciding_day = self._schedule.flow_steps.end_after(day)
        wells["is_new"], stepping["flow_step"] = True, deciding_day - day
        stepping["flow_step_end"] = day + 0.99 * (deciding_day - day)
        first = (period.end - stepping["day"]) * self._accuracy.first_step
        if stepping["day"] == 0:
            stepping["last_step"] = stepping["next_step"] = first
        else:
            # Many short periods would otherwise each start from a tiny step.
            stepping["next_step"] = min(
                stepping["next_step"], 16 * first, stepping["longest_step"] / 8
            )
        stepping["shortest_step"] = min(stepping["next_step"], stepping["longest_step"] / 50)
        stepping["restart"] = True


def _copy(array: Records) -> Records:
    """NumPy would copy field by field."""
    return array.view(np.uint8).copy().view(array.dtype)


def _stepping(network: Network, days: float, accuracy: Accuracy) -> Records:
    stepping = np.zeros(1, records.STEPPING)
    for name, value in vars(accuracy).items():
        if name != "first_step":
            stepping[name] = value
    stepping["longest_step"] *= days
    stepping["mean_pressure"] = network.mean_pressure
    stepping["small_flux"] = 1e-3 * network.pore_volume / days
    stepping["least_flux"] = 1e-7 * network.pore_volume / days
    return stepping


def _transport_work(network: Network) -> TransportWork:
    cells, faces = len(network.cells), len(network.rock.faces)
    regions, rows = len(network.tables.regions) - 1, cells + faces // records.INFLOWS
    links = faces if network.rock.segregates else 0
    return TransportWork(
        speeds=np.zeros((regions, records.BANDS), records.SPEEDS),
        capillary_speed=np.zeros(regions),
        assumed=np.empty(cells, np.uint8),
        cfl_flux=np.empty(cells),
        level=np.empty(cells, np.uint8),
        face_level=np.empty(links, np.uint8),
        needed=np.empty(records.LEVELS),
        held=np.empty(records.LEVELS),
        place=np.empty(cells, np.uint32),
        nodes=aligned(cells, records.TRANSPORT_NODE),
        node_ends=np.empty(records.LEVELS, np.uint32),
        inflows=np.empty(rows * records.INFLOWS, records.INFLOW),
        filled=np.empty(cells, np.uint8),
        more=np.empty(rows, np.uint32),
        saturations=np.empty(cells),
        outflows=np.empty(cells, records.OUTFLOW),
        links=np.empty(links, records.LINK),
        link_ends=np.empty(records.LEVELS, np.uint32),
    )
