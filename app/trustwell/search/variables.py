"""Which coordinates of which wells are variables, and how variables become paths."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.search.grid_extent import extent_of
from trustwell.simulators.opening import Model
from trustwell.study.coordinates import Frame, frame_of
from trustwell.study.drilled_wells import DrilledWells
from trustwell.study.schema import Study, Well, WellPath
from trustwell.study.well_defaults import existing_wells
from trustwell.study.well_design import WellDesign

Kind = Literal["place", "control", "order", "drilled"]


@dataclass(frozen=True)
class Variable:
    """The trust region reaches `scale` × radius along it.

    Only a place has an `axis`, which is −1 for the others. A control's `point` is its period.
    """

    well: str
    point: int
    axis: int
    label: str
    scale: float
    kind: Kind = "place"
    key: str = ""
    """Of a control: a rate, a pressure or `opens`."""


@dataclass(frozen=True, eq=False)
class Member:
    """A well's rows in the array of all points, and its positions in the vector of variables.

    A one-point well has two rows, at the top and the bottom of the grid.
    """

    well: Well
    rows: slice
    free: Bools
    """Shape (rows, 3): what the study allows to move."""
    variables: Ints
    design: WellDesign

    @property
    def vertical(self) -> bool:
        return len(self.well.path) == 1


class Layout:
    """Every well of the study and the deck, as one array of points that the variables move.

    Variables and paths are in the study's coordinates, and points in the grid's. Depth is no
    variable of a well that follows a surface. Nor is it in a grid of one layer, unless
    `always_depth`: there a point that moves keeps its height within the layer.
    """

    def __init__(self, study: Study, model: Model, always_depth: bool = False) -> None:
        self._extent = extent_of(model)
        grid = model.reservoir.grid
        self.frame, drilled = frame_of(study, grid), DrilledWells(study, model)
        across = float(np.linalg.norm(self.frame.axes[0]))
        layers = grid.active.reshape(grid.dimensions[2], -1).any(axis=1).sum()
        upright = study.optimizer.vertical_scale or _vertical_scale(model)
        self.members: list[Member] = []
        self.variables: list[Variable] = []
        points: list[Sequence[float]] = []
        moved: list[list[int]] = []
        riders: list[int] = []
        for well in _all_wells(study, model, self.frame):
            first, vertical = len(points), len(well.path) == 1
            points += [(*well.path[0], z) for z in self._extent.depths] if vertical else well.path
            design = drilled.design(well)
            free, before = _freedom(well, design), len(moved)
            depths = well.depth or study.constraints.depth or (-np.inf, np.inf)
            for point, axis in np.argwhere(free[: len(well.path)]).tolist():
                if axis == 2 and not always_depth and (layers == 1 or depths[0] == depths[1]):
                    riders += [first + point] if depths[0] < depths[1] else []
                    continue
                label = " ".join(filter(None, [well.name, point_name(well, point), "xyz"[axis]]))
                scale = upright if axis == 2 else across
                self.variables.append(Variable(well.name, point, axis, label, scale))
                moved.append(
                    [3 * (first + row) + axis for row in ((0, 1) if vertical else [point])]
                )
            rows = slice(first, len(points))
            self.members.append(Member(well, rows, free, np.arange(before, len(moved)), design))

        self.given: Floats = np.array(points, dtype=float).reshape(-1, 3)
        """The same points as `drawn`, in the study's coordinates."""
        self.drawn = self.frame.to_grid(self.given)
        self._followers = [member for member in self.members if member.design.follows]
        self._follow(self.drawn[None])
        self.start: Floats = self.given.ravel()[[columns[0] for columns in moved]]
        self.scale: Floats = np.array([variable.scale for variable in self.variables])
        self.axes: Ints = np.array([variable.axis for variable in self.variables], dtype=np.int64)
        self._columns = np.array([column for columns in moved for column in columns], dtype=int)
        self._sources = np.repeat(np.arange(len(moved)), [len(columns) for columns in moved])
        self._firsts = np.array([columns[0] for columns in moved], dtype=int)
        self._riders = [] if self._extent.is_flat else riders
        place = self._extent.place(self.drawn[self._riders])
        thickness = np.maximum(place.bottom - place.top, 1e-9)
        self._heights = np.clip((self.drawn[self._riders, 2] - place.top) / thickness, 0.02, 0.98)

    @property
    def moving(self) -> list[Member]:
        return [member for member in self.members if len(member.variables)]

    def points(self, vectors: Floats) -> Floats:
        """Shape (m, rows, 3), from (m, variables)."""
        points = self.frame.to_grid(self._placed(vectors))
        if self._riders:
            place = self._extent.place(points[:, self._riders] * [1, 1, np.nan])
            points[:, self._riders, 2] = place.top + self._heights * (place.bottom - place.top)
        self._follow(points)
        return points

    def pick(self, member: Member, paths: Floats) -> Floats:
        """The member's variables, from its (m, rows, 3) points."""
        return self._picked(member, self.frame.from_grid(paths))

    def steps(self, member: Member, moves: Floats) -> Floats:
        """What its variables do of moves (m, rows, 3) of its points."""
        return self._picked(member, self.frame.moves_from_grid(moves))

    def paths(self, vector: Floats) -> dict[str, WellPath]:
        """Of the wells that move."""
        points = self._placed(vector[None])[0]
        if self._riders or self._followers:
            points[:, 2] = self.points(vector[None])[0, :, 2]
        return {
            member.well.name: (tuple(points[member.rows.start, :2].tolist()),)
            if member.vertical
            else tuple(map(tuple, points[member.rows].tolist()))
            for member in self.moving
        }

    def _placed(self, vectors: Floats) -> Floats:
        flat = np.tile(self.given.ravel(), (len(vectors), 1))
        flat[:, self._columns] = vectors[:, self._sources]
        return flat.reshape(len(vectors), len(self.given), 3)

    def _picked(self, member: Member, paths: Floats) -> Floats:
        columns = self._firsts[member.variables] - 3 * member.rows.start
        return paths.reshape(len(paths), 3 * paths.shape[1])[:, columns]

    def _follow(self, points: Floats) -> None:
        for member in self._followers:
            points[:, member.rows, 2] = member.design.depths(points[:, member.rows, :2])


def point_name(well: Well, point: int) -> str:
    if len(well.path) == 1:
        return ""
    return "heel" if point == 0 else "toe" if point == len(well.path) - 1 else f"bend{point}"


def _all_wells(study: Study, model: Model, frame: Frame) -> list[Well]:
    names = {well.name.upper() for well in study.wells}
    names |= {name.upper() for name in study.undrilled}
    in_deck = {
        well.name.upper(): well.model_copy(update={"path": frame.path_from_grid(well.path)})
        for well in existing_wells(model)
    }
    others = [well for name, well in in_deck.items() if name not in names]
    drawn = [
        well if well.path else well.model_copy(update={"path": in_deck[well.name.upper()].path})
        for well in study.wells
        if well.path or well.name.upper() in in_deck
    ]
    # A heel equal to its toe is another way to write a one-point well.
    own = [
        well.model_copy(update={"path": (well.path[0][:2],)}) if len(set(well.path)) == 1 else well
        for well in drawn
    ]
    return [*own, *others]


def _freedom(well: Well, design: WellDesign) -> Bools:
    free = np.zeros((max(len(well.path), 2), 3), dtype=bool)
    if not well.optimize:
        return free
    for entry in well.free if well.free is not None else "xyz":
        where, _, axis = (f".{entry}" if entry in "xyz" else entry).partition(".")
        for point in range(len(free)):
            name = point_name(well, point)
            if where in ("", name) or not name or (where == "bends" and name.startswith("bend")):
                free[point, "xyz".index(axis) if axis else slice(None)] = True
    free[:, 2] &= len(well.path) > 1 and not design.follows
    return free


def _vertical_scale(model: Model) -> float:
    """As flat as the cells or as the reservoir, whichever is less so."""
    grid = model.reservoir.grid
    shapes = np.array([grid.cell_size, grid.bounds[1] - grid.bounds[0]])
    return float(min(1.0, (shapes[:, 2] / np.sqrt(shapes[:, 0] * shapes[:, 1])).max()))
