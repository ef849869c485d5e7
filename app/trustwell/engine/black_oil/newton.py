"""Newton's method for one implicit time step of cells and wells together.

It ends on a small update, not on a small residual, and books that update's fluxes to first order.
Between thin, permeable cells a harmless error in pressure is a huge residual, which would take
several more iterations to remove.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from trustwell.arrays import Floats
from trustwell.engine.black_oil import cpr, layout
from trustwell.engine.black_oil.accumulation import accumulate
from trustwell.engine.black_oil.accuracy import Accuracy
from trustwell.engine.black_oil.aquifer_influx import AquiferInflux
from trustwell.engine.black_oil.convergence import linearise, mismatch, right_hand_side
from trustwell.engine.black_oil.discretization import Discretization
from trustwell.engine.black_oil.fluxes import add_fluxes
from trustwell.engine.black_oil.phase_changes import LARGEST_CHANGE, update
from trustwell.engine.black_oil.wellbore import add_wells, solve_wells
from trustwell.engine.solvers.equations import aligned
from trustwell.engine.solvers.hierarchy import coarsen, with_wells

_MOST_ITERATIONS = 14
_DIRECTIONS = 12
_PHASE_LANES = np.eye(4)[1:]
_TRACES = 3e-7
"""The share of the pore volume that traces of oil and gas, which no state holds, may add up to."""
_USUAL_LINEAR_ITERATIONS, _WORTH_NEW_LEVELS = 4, 30
"""The multigrid levels are found anew once linear solves have taken this many more than usual."""


def _rows(*shape: int, kind: type = np.float64) -> Floats:
    return np.asarray(aligned(4 * int(np.prod(shape)), kind).reshape(*shape, 4))


class Newton:
    def __init__(self, grid: Discretization, wells: layout.Wells, accuracy: Accuracy) -> None:
        cells, faces = len(grid.model.cells), len(grid.faces.records)
        self.grid, self.wells, self._accuracy = grid, wells, accuracy
        self.unknowns = layout.Unknowns(
            state=_rows(cells),
            most_dissolved=np.full((cells, 2), np.inf),
            properties=_rows(cells, layout.PROPERTIES),
            amounts=_rows(cells),
            last_change=_rows(cells),
            openings=_rows(cells * grid.field.compacts),
        )
        lower, upper = (_rows(faces, 3, kind=np.float32).view(np.float32) for _ in range(2))
        diagonal, inverse, accumulation = _rows(3, cells, 3)
        self.jacobian = layout.Jacobian(diagonal, lower, upper, inverse, accumulation, _rows(cells))
        directions, images = _rows(2, _DIRECTIONS, cells)
        self._krylov = layout.Krylov(_rows(cells), _rows(cells), _rows(cells), directions, images)
        self.last_update = self._krylov.solution
        self._starts = np.append(wells.records["start"], len(wells.connections))
        self._connected = wells.connections["cell"].astype(np.int64)
        self._equations, self._skyline = with_wells(grid.levels, self._starts, self._connected)
        self._pore_volume = float(grid.model.cells["volume"].sum())
        self._wasted, self._bhp_changes = 0, np.zeros(len(wells.records))
        self.amounts, self.rates = _rows(cells), np.zeros_like(wells.rates)
        """What the cells hold and the wells move after a step. They balance exactly."""
        self.volumes = np.ones(4)
        """Typical volume factors, by which amounts of different components are compared."""
        self.usual_flow = 0.0
        """Errors that cancel each other are judged against this where the wells move less."""
        self.influx: AquiferInflux | None = None
        self.iterations = self.linear_iterations = 0

    @property
    def flow(self) -> float:
        """Roughly the reservoir volume that the wells move in a day."""
        return self._as_volume(self.wells.rates)

    def _as_volume(self, rates: Floats) -> float:
        return float(abs(rates[:, 1:]).sum(axis=0) @ self.volumes[1:])

    def evaluate(self, before: Floats | None = None, days: float = 1.0) -> None:
        """The properties and the accumulation terms of the state as it is."""
        before = self._krylov.work if before is None else before
        storage = self._equations.storage
        accumulate(self.grid.model, self.unknowns, self.jacobian, storage, before, days)

    def move(self, change: Floats) -> None:
        self.unknowns.last_change[:] = LARGEST_CHANGE, 0.0, 0.0, 0.0
        update(self.grid.model, self.unknowns, change)

    def solve(
        self, before: Floats, days: float, least_flow: float, control: Callable[[int], None]
    ) -> bool:
        """Solve (M − before) / days + outflow = 0 from the state as it is. False if that fails.

        `control` may change the wells' limits once an iteration's properties are known.
        """
        records, accuracy = self.wells.records, self._accuracy
        self.unknowns.last_change[:] = LARGEST_CHANGE, 0.0, 0.0, 0.0
        left, iteration, moved, least_moved, relaxation = _MOST_ITERATIONS, 0, np.inf, np.inf, 1.0
        while True:
            self.evaluate(before, days)
            control(iteration)
            solve_wells(self.unknowns, self.wells)
            flow = max(self.flow, least_flow)
            # What outlasts several iterations lies at kinks in a few cells, and hardly matters.
            scale = max(flow, self.usual_flow) * max(1.0, iteration / 4)
            if moved <= accuracy.last_update * scale * days and self._holds(flow, scale, days):
                is_reversed = (records["reversal"] > 0) & (records["mode"] == layout.ON_BHP)
                if not is_reversed.any():
                    return True
                records["idle"] |= is_reversed
                left, moved, least_moved = left + _MOST_ITERATIONS // 2, np.inf, np.inf
                continue
            if not left:
                return False
            left, iteration = left - 1, iteration + 1
            moved = self._find_update(days, accuracy.flow_tolerance * min(scale, 10 * flow))
            diverges = iteration > 2 and moved > max(3 * least_moved, 2 * scale * days)
            if diverges or not np.isfinite(moved):
                return False
            is_cycling = iteration > 3 and moved > 0.8 * least_moved
            relaxation = max(0.7 * relaxation, 0.4) if is_cycling else 1.0
            least_moved = min(moved, least_moved)
            share = min(relaxation, self._share_to_bhp_limits() if iteration > 1 else 1.0)
            change = self.last_update * share if share < 1 else self.last_update
            update(self.grid.model, self.unknowns, change)

    def _share_to_bhp_limits(self) -> float:
        """Of the update, to take a well on a rate just past its BHP limit. Far past, it cycles."""
        records = self.wells.records
        room = abs(records["bhp_limit"] - records["bhp"]) + 1e-3 * records["bhp"]
        towards = -records["sign"] * self._bhp_changes * (records["mode"] >= 0)
        shares = 1.1 * room[towards > room] / towards[towards > room]
        return float(np.clip(shares.min(initial=1.0), 0.2, 1.0))

    def _holds(self, flow: float, scale: float, days: float) -> bool:
        """Whether the new state agrees with what its update booked."""
        accuracy = self._accuracy
        # An injector's update knows neither how its mixture nor how its group's target changes.
        is_shared = np.isfinite(self.wells.limits[:, layout.GROUP, :1])
        records = self.wells.records
        # It books only the phase that it injects; what else it moves goes back into its cells.
        booked = _PHASE_LANES[records["injects"]] * (10.0 + 40.0 * is_shared)
        strictness = np.where(records["sign"][:, None] < 0, booked, 1.0)
        if (
            not self._as_volume((self.rates - self.wells.rates) * strictness)
            <= accuracy.flow_tolerance * flow
        ):
            return False
        cells = self.unknowns, self.jacobian, self.amounts
        net, excess, *overdrawn = mismatch(*cells, accuracy.cell_tolerance)
        allowed = accuracy.flow_tolerance * days
        traces = _TRACES * self._pore_volume
        # Where a flux turns round in the update, it takes what only the other cell holds. No later
        # step asks for that back, so it would add up.
        if (beyond := overdrawn - traces / self.volumes[2:]).max() > 0:
            moving = abs(self.wells.rates[:, 2:]).sum(axis=0) + 0.01 * flow / self.volumes[2:]
            if (beyond > accuracy.overdraft * days * moving).any():
                return False
        return net <= 0.3 * allowed * flow + traces and excess <= 0.3 * allowed * scale

    def _find_update(self, days: float, tolerance: float) -> float:
        """Returns the reservoir volume that it moves."""
        faces, unknowns, jacobian = self.grid.faces, self.unknowns, self.jacobian
        conductance, storage = self._equations.weight, self._equations.storage
        add_fluxes(faces, unknowns, jacobian, conductance)
        if self.influx:
            self.influx.add(unknowns.properties, jacobian, storage)
        of_wells = conductance[len(faces.records) :], storage[len(unknowns.state) :]
        add_wells(unknowns, self.wells, jacobian, *of_wells)
        error = right_hand_side(jacobian, self._krylov.residual, self.volumes)
        if not np.isfinite(error):
            return np.inf
        if self._wasted > _WORTH_NEW_LEVELS and len(self.grid.levels) > 1:
            self._find_levels()
        cpr.factorise(faces, jacobian, self.wells)
        work = self._krylov, self._equations, self._skyline
        tolerance = min(max(tolerance, 2e-3 * error), 0.1 * error)
        taken = cpr.solve(faces, jacobian, self.wells, *work, self.volumes, tolerance)
        self._wasted += max(taken - _USUAL_LINEAR_ITERATIONS, 0)
        self.iterations, self.linear_iterations = (
            self.iterations + 1,
            self.linear_iterations + taken,
        )
        if self.influx:
            self.influx.linearise(unknowns.properties, self._krylov.solution)
        return linearise(
            unknowns,
            jacobian,
            self.wells,
            self._krylov,
            days,
            self.amounts,
            self.rates,
            self._bhp_changes,
        )

    def _find_levels(self) -> None:
        """For today's mobilities, which gas and immobile phases set far apart."""
        old, graph = self._equations, self.grid.blocks.graph
        levels = coarsen(
            replace(graph, weight=old.weight[: len(graph.weight)] + 1e-4 * graph.weight)
        )
        self._equations, self._skyline = with_wells(levels, self._starts, self._connected)
        edges, nodes = len(graph.weight) + len(self._connected), old.levels[1]
        self._equations.weight[:edges] = old.weight[:edges]
        self._equations.storage[:nodes], self._wasted = old.storage[:nodes], 0
