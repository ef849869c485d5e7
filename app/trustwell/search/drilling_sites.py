"""Where one more well could go, the well that would stand there, and which places to try first."""

from functools import cached_property
from typing import Literal

import numpy as np
from scipy.spatial import KDTree

from trustwell.arrays import Floats, Ints
from trustwell.reservoir.paths import polyline
from trustwell.reservoir.restart_steps import State
from trustwell.search.path_geometry import contains
from trustwell.simulators.opening import Model
from trustwell.study.coordinates import frame_of, in_grid
from trustwell.study.new_well import new_well, path_in_the_oil, tidy_path
from trustwell.study.schema import Study, Well

_LEAST_OIL = 0.02
"""Of the richest column's: no producer is tried in a column with less mobile oil."""
_AZIMUTHS, _SAMPLES = 6, 7
_SPARE_LENGTH = 1.05


class Sites:
    """The grid's columns in which the study allows a well; for a producer, those with oil."""

    def __init__(
        self, study: Study, model: Model, role: Literal["producer", "injector"], state: State
    ) -> None:
        self._study, self._model, self._state = study, model, state
        self.role: Literal["producer", "injector"] = role
        reservoir, grid = model.reservoir, model.reservoir.grid
        nx, ny, _ = grid.dimensions
        self.shape = nx, ny
        column, volume = grid.active_cells % (nx * ny), reservoir.properties["PORV"]
        oil = reservoir.mobile_oil(state)
        worth = oil if role == "producer" and oil.any() else volume
        total = np.bincount(column, worth, nx * ny)
        columns = np.flatnonzero(total > _LEAST_OIL * total.max())
        moments = (np.bincount(column, worth * a) for a in grid.centres(grid.active_cells).T[:2])
        places = np.column_stack([moment[columns] / total[columns] for moment in moments])
        allowed = np.ones(len(columns), dtype=bool)
        limits = in_grid(study, grid).constraints
        if limits.box:
            low, high = np.array(limits.box).T
            allowed &= ((low <= places) & (places <= high)).all(axis=1)
        if limits.area:
            allowed &= contains(np.array(limits.area), places)
        for area in limits.no_go:
            allowed &= ~contains(np.array(area), places)
        self.columns: Ints = columns[allowed]
        self.places: Floats = places[allowed]
        self._worth = total[self.columns] / total.max()

    def spread_out(self, count: int) -> Floats:
        """The richest first, and then always the farthest from those before (Gonzalez, 1985).

        So however few have been tried, they cover the field. Rich parts get more.
        """
        chosen, gaps = [int(self._worth.argmax())], np.full(len(self.places), np.inf)
        while len(chosen) < min(count, len(self.places)):
            gaps = np.minimum(gaps, np.linalg.norm(self.places - self.places[chosen[-1]], axis=1))
            chosen.append(int((gaps * (0.5 + self._worth)).argmax()))
        return self.places[chosen]

    def well_at(self, x: float, y: float) -> Well:
        """Vertical through the oil; where the study wants a longer well, along the oil.

        `x` and `y` are the grid's, like `places`. The well's path is in the study's coordinates.
        """
        reservoir, length = self._model.reservoir, self._study.constraints.length
        path = path_in_the_oil(reservoir, self.role, (x, y), state=self._state)
        if length and np.ptp(polyline(reservoir.grid, path)[:, 2]) < length[0]:
            reach = self._best_way(np.array([x, y]), min(_SPARE_LENGTH * length[0], length[1]) / 2)
            heel, toe = (x - reach[0], y - reach[1]), (x + reach[0], y + reach[1])
            path = path_in_the_oil(reservoir, self.role, heel, toe, self._state)
        path = tidy_path(frame_of(self._study, reservoir.grid).from_grid(path))
        return new_well(self._study, self._model, self.role, path)

    def _best_way(self, middle: Floats, half: float) -> list[float]:
        angles = np.arange(_AZIMUTHS) * np.pi / _AZIMUTHS
        ways = half * np.column_stack([np.cos(angles), np.sin(angles)])
        samples = middle + ways[:, None] * np.linspace(-1, 1, _SAMPLES)[:, None]
        gaps, nearest = self._tree.query(samples)
        is_near = gaps <= max(self._model.reservoir.grid.cell_size[:2])
        return list(ways[(self._worth[nearest] * is_near).sum(axis=1).argmax()].tolist())

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.places)
