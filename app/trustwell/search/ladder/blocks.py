"""The variables in groups that move together: one well's place, controls, the drilling order."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.search.ladder.path_moves import JUMPS, ONE_POINT, SEVERAL_POINTS, PathMoves
from trustwell.search.ladder.remaining_oil import RemainingOil
from trustwell.search.promising_places import likely_spots
from trustwell.search.search_space import SearchSpace
from trustwell.study.case import Case

DISCRETE = ("swap", "insert", "flip", "replace")
FAR = (*JUMPS, *DISCRETE, "exchange")
"""The kinds of move that the radius does not bound."""


class Block(Protocol):
    def __hash__(self) -> int: ...

    @property
    def well(self) -> str:
        """Empty where the block belongs to all wells."""

    @property
    def indices(self) -> Ints: ...

    @property
    def kinds(self) -> Mapping[str, float]:
        """Its moves, and how often each is tried before anything is known of it."""

    def moved(self, point: Floats, kind: str, step: float, random: np.random.Generator) -> Floats:
        """The block's variables after a move of about `step`, in the units of the radius."""


@dataclass(frozen=True, eq=False)
class Place:
    well: str
    indices: Ints
    kinds: Mapping[str, float]
    space: SearchSpace
    moves: PathMoves
    produces: bool

    def moved(self, point: Floats, kind: str, step: float, random: np.random.Generator) -> Floats:
        path = self.moves.moved(self.space.grid_path(point, self.well), kind, step, random)
        return self.space.place(self.well, path)

    def moved_to_oil(
        self,
        point: Floats,
        kind: str,
        step: float,
        random: np.random.Generator,
        oil: RemainingOil,
        tries: int,
    ) -> Floats:
        """For a producer, the most promising of so many such moves."""
        spots = oil.rich_spots if self.produces else oil.flank_spots
        moves, path = replace(self.moves, spots=spots), self.space.grid_path(point, self.well)
        if not self.produces:
            return self.space.place(self.well, moves.moved(path, kind, step, random))
        paths = [moves.moved(path, kind, step, random) for _ in range(tries)]
        return self.space.place(self.well, max(paths, key=oil.promise) if tries > 1 else paths[0])


@dataclass(frozen=True, eq=False)
class Controls:
    """Of all wells together, as they share the field's pressure and its limits."""

    indices: Ints
    wells: Ints
    """For each variable, a number for its well; in `columns`, for its control and period."""
    columns: Ints
    lower: Floats
    scale: Floats
    may_jump: bool
    well: str = ""

    @property
    def kinds(self) -> Mapping[str, float]:
        kinds = {"one": 1.0 + len(self.indices) / 4}
        if len(self.indices) > 1:
            kinds |= {"well": 1.0, "transfer": 1.0, "field": 1.0, "scatter": 0.5}
        if self.may_jump and np.bincount(self.columns).max() > 1:
            kinds["exchange"] = 0.7
        return kinds

    def moved(self, point: Floats, kind: str, step: float, random: np.random.Generator) -> Floats:
        values, chosen = point[self.indices], random.integers(len(self.indices))
        if kind == "exchange":
            return self._exchanged(values, random)
        way = (np.arange(len(values)) == chosen).astype(float)
        if kind == "well":
            way = (self.wells == self.wells[chosen]).astype(float)
        elif kind == "transfer":
            alike = (self.columns == self.columns[chosen]) | (self.wells == self.wells[chosen])
            others = np.flatnonzero(alike & (way == 0))
            way[random.choice(others) if len(others) else []] = -1
        elif kind == "field":  # In proportion, which keeps the balance between the wells.
            way = (values - self.lower) / self.scale + 1e-9
            way *= (self.columns == self.columns[chosen]) | (random.random() < 0.4)
            way /= way.max()
        elif kind == "scatter":
            way = random.normal(size=len(values)) / 2
        sign = (
            1 if kind == "one" and values[chosen] <= self.lower[chosen] else random.choice([-1, 1])
        )
        return np.asarray(values + sign * step * way * self.scale)

    def _exchanged(self, values: Floats, random: np.random.Generator) -> Floats:
        """Wells with unlike values trade them: the field's total stays, and its flood turns."""
        values = values.copy()
        for _ in range(random.integers(1, 2 + len(values) // 8)):
            apart = np.abs(values[:, None] - values) / self.scale
            chances = (apart * (self.columns[:, None] == self.columns)).ravel()
            if chances.any():
                pair = divmod(random.choice(len(chances), p=chances / chances.sum()), len(values))
                values[list(pair)] = values[list(pair[::-1])]
        return values


@dataclass(frozen=True, eq=False)
class Order:
    """One priority for each well; the moves only permute them."""

    indices: Ints
    well: str = ""

    @property
    def kinds(self) -> Mapping[str, float]:
        return {"swap": 0.5, "insert": 0.5}

    def moved(self, point: Floats, kind: str, step: float, random: np.random.Generator) -> Floats:
        queue = np.argsort(point[self.indices], kind="stable").tolist()
        first, second = random.choice(len(queue), 2, replace=False)
        if kind == "swap":
            queue[first], queue[second] = queue[second], queue[first]
        else:
            queue.insert(second, queue.pop(first))
        return np.asarray(np.sort(point[self.indices])[np.argsort(queue)])


@dataclass(frozen=True, eq=False)
class Drilled:
    """Which optional wells are drilled."""

    indices: Ints
    well: str = ""

    @property
    def kinds(self) -> Mapping[str, float]:
        return {"flip": 1.0, "replace": 0.4} if len(self.indices) > 1 else {"flip": 0.5}

    def moved(self, point: Floats, kind: str, step: float, random: np.random.Generator) -> Floats:
        drilled = point[self.indices] > 0.5
        drilled[random.choice(len(drilled), 1 + (kind == "replace"), replace=False)] ^= True
        return drilled.astype(float)


def indices_of(space: SearchSpace, kind: str, well: str | None = None) -> Ints:
    found = [
        index
        for index, variable in enumerate(space.variables)
        if variable.kind == kind and well in (None, variable.well)
    ]
    return np.array(found, dtype=np.int64)


def jump_of(block: Block) -> str | None:
    """The kind of move that begins it anew elsewhere."""
    return next((kind for kind in ("relocate", "exchange") if kind in block.kinds), None)


def blocks_of(case: Case, space: SearchSpace, explore: bool) -> list[Block]:
    study, problem = case.study, space.problem
    paths, blocks = space.paths(problem.start), list[Block]()
    width = float(np.ptp(case.model.reservoir.grid.bounds, axis=0)[:2].max())
    for well in study.wells:
        if not len(indices := indices_of(space, "place", well.name)):
            continue
        count = len(paths[well.name])
        kinds = dict(ONE_POINT if count == 1 else SEVERAL_POINTS)
        axes = {space.variables[index].axis for index in indices}
        unfit = ["bend"] * (count < 3) + ["height"] * (2 not in axes)
        for kind in (*unfit, *(() if explore else JUMPS)):
            kinds.pop(kind, None)
        longest = min((well.length or study.constraints.length or (0, width))[1], width)
        spots = likely_spots(case.model.reservoir, well.role, np.random.default_rng(0))
        moves = PathMoves(case.model, longest, spots)
        blocks.append(Place(well.name, indices, kinds, space, moves, well.role == "producer"))
    if len(indices := indices_of(space, "control")):
        variables = [space.variables[index] for index in indices]
        wells = np.unique([v.well for v in variables], return_inverse=True)[1]
        columns = [f"{variable.key} {variable.point}" for variable in variables]
        blocks.append(
            Controls(
                indices,
                wells,
                np.unique(columns, return_inverse=True)[1],
                problem.lower[indices],
                problem.scale[indices],
                explore,
            )
        )
    if len(indices := indices_of(space, "order")) > 1:
        blocks.append(Order(indices))
    if len(indices := indices_of(space, "drilled")):
        blocks.append(Drilled(indices))
    return blocks
