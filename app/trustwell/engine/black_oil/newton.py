"""Newton's method for one implicit time step of cells and wells together."""

from collections.abc import Callable

import numpy as np

from trustwell.arrays import Floats
from trustwell.engine.black_oil import cpr, layout
from trustwell.engine.black_oil.accumulation import accumulate
from trustwell.engine.black_oil.accuracy import Accuracy
from trustwell.engine.black_oil.convergence import measure
from trustwell.engine.black_oil.discretization import Discretization
from trustwell.engine.black_oil.fluxes import add_fluxes
from trustwell.engine.black_oil.phase_changes import LARGEST_CHANGE, update
from trustwell.engine.black_oil.wellbore import add_wells, solve_wells
from trustwell.engine.solvers.equations import aligned
from trustwell.engine.solvers.hierarchy import with_wells

_MOST_ITERATIONS = 14
_DIRECTIONS = 12
_FORCING = 0.02
"""The share of its residual that a linear solve may leave."""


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
        )
        lower, upper = (_rows(faces, 3, kind=np.float32).view(np.float32) for _ in range(2))
        self.jacobian = layout.Jacobian(
            _rows(cells, 3), lower, upper, _rows(cells, 3), _rows(cells)
        )
        directions, images = _rows(_DIRECTIONS, cells), _rows(_DIRECTIONS, cells)
        self._krylov = layout.Krylov(_rows(cells), _rows(cells), _rows(cells), directions, images)
        starts = np.append(wells.records["start"], len(wells.connections))
        connected = wells.connections["cell"].astype(np.int64)
        self._equations, self._skyline = with_wells(grid.levels, starts, connected)
        self.volumes = np.ones(4)
        """Typical volume factors, by which residuals of different components are compared."""
        self.usual_flow = 0.0
        """Residuals that cancel each other are judged against this where the wells move less."""
        self.iterations = self.linear_iterations = 0

    @property
    def flow(self) -> float:
        """Roughly the reservoir volume that the wells move in a day."""
        return float(abs(self.wells.rates).sum(axis=0) @ self.volumes)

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
        records, tolerance = self.wells.records, self._accuracy.flow_tolerance
        self.unknowns.last_change[:] = LARGEST_CHANGE, 0.0, 0.0, 0.0
        left, iteration, least_error, relaxation = _MOST_ITERATIONS, 0, np.inf, 1.0
        while True:
            self.evaluate(before, days)
            control(iteration)
            error, net, excess = self._residuals(days)
            flow = max(self.flow, least_flow)
            # What outlasts several iterations lies at kinks in a few cells, and hardly matters.
            allowed = tolerance * max(flow, self.usual_flow) * max(1.0, iteration / 3)
            if not np.isfinite(error + allowed):
                return False
            if iteration and max(error, 10 * excess) <= allowed and net <= 0.1 * tolerance * flow:
                reversed_ = (records["reversal"] > 0) & (records["mode"] == layout.ON_BHP)
                if not reversed_.any():
                    return True
                records["idle"] |= reversed_
                left += _MOST_ITERATIONS // 2
                continue
            if not left:
                return False
            left, iteration = left - 1, iteration + 1
            is_cycling = iteration > 3 and error > 0.8 * least_error
            relaxation = max(0.7 * relaxation, 0.4) if is_cycling else min(relaxation / 0.7, 1.0)
            least_error = min(error, least_error) if iteration > 1 else np.inf
            self._improve(
                max(_FORCING * error, min(0.1 * tolerance * flow, 0.3 * error)), relaxation
            )

    def _residuals(self, days: float) -> tuple[float, float, float]:
        faces, unknowns, jacobian = self.grid.faces, self.unknowns, self.jacobian
        conductance, storage = self._equations.weight, self._equations.storage
        add_fluxes(faces, unknowns, jacobian, conductance)
        solve_wells(unknowns, self.wells)
        of_wells = conductance[len(faces.records) :], storage[len(unknowns.state) :]
        add_wells(unknowns, self.wells, jacobian, *of_wells)
        return measure(
            unknowns, jacobian, self._krylov.residual, days, self._accuracy.cell_tolerance
        )

    def _improve(self, tolerance: float, relaxation: float) -> None:
        system = self.grid.faces, self.jacobian, self.wells
        cpr.factorise(*system)
        work = self._krylov, self._equations, self._skyline
        self.linear_iterations += cpr.solve(*system, *work, self.volumes, tolerance)
        self.iterations += 1
        if relaxation < 1:
            self._krylov.solution[:] *= relaxation
        update(self.grid.model, self.unknowns, self._krylov.solution)
