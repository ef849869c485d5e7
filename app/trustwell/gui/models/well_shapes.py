"""Wells as the views draw them: in the grid's coordinates, and curved where they are."""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from trustwell.arrays import Floats
from trustwell.errors import InputError
from trustwell.gui.models.loaded_field import Field
from trustwell.reservoir.trajectory import Trajectory
from trustwell.study.coordinates import Frame, frame_of
from trustwell.study.drilled_wells import DrilledWells
from trustwell.study.schema import Point, Study, Well, WellPath

_REMEMBERED = 256
_STRAY_CELLS = 0.1
"""How far a section may pass from the hole that it follows."""


@dataclass(frozen=True, eq=False)
class Shape:
    targets: Floats
    """(n, 3), or (1, 2) for a vertical well."""
    hole: Trajectory | None = None
    """None where the well is just its targets' straight lines, or cannot reach them."""
    head: Floats | None = None
    """The x, y and depth of its platform."""

    @property
    def whole(self) -> Floats:
        """From the platform; straight to the heel if that is out of reach."""
        if self.hole is not None:
            return self.hole.outline
        if self.head is None:
            return self.targets
        return np.vstack([self.head[: self.targets.shape[1]], self.targets])

    def below(self, depth: float) -> Floats:
        """From where the hole passes this depth, or from the heel if that comes first."""
        if (hole := self.hole) is None:
            return self.targets
        deep = np.flatnonzero(hole.depth[: hole.targets[0]] >= depth)
        return hole.points[hole.since(int(deep[0] if len(deep) else hole.targets[0]))]

    def plan(self, cell: float) -> Floats:
        """Few points (m, 2) that follow the whole of it from above."""
        points = self.whole[:, :2]
        return points if self.hole is None else _thinned(points, _STRAY_CELLS * cell)


def is_shaped(well: Well) -> bool:
    """Whether there is more to draw than straight lines that are open throughout."""
    follows = well.follow_layer is not None or well.below_top is not None
    return bool(well.platform or well.stations or well.perforate or follows)


class WellShapes:
    """Remembers curves, so that a drag works out only those that it changes."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self._remembered = lru_cache(_REMEMBERED)(self._shape)

    def of(self, study: Study | None, well: Well) -> Shape:
        if study is None or not is_shaped(well):
            frame = frame_of(study, self.field.grid) if study else Frame()
            return Shape(frame.to_grid(well.path))
        return self._remembered(_Question(study, well))

    def _shape(self, question: "_Question") -> Shape:
        study, well, model = question.study, question.well, self.field.model
        frame, platform, hole = frame_of(study, self.field.grid), study.platform_of(well), None
        with suppress(InputError):  # The well's checks say why.
            hole = DrilledWells(study, model).trajectory(well) if model else None
        targets = frame.to_grid(well.path)
        if hole is not None and targets.shape[1] == 3:
            targets[:, 2] = hole.depth[hole.targets]
        head = frame.to_grid((*platform.position, platform.depth)) if platform else None
        return Shape(targets, hole, head)


class _Question:
    """Equal for wells that have the same hole."""

    def __init__(self, study: Study, well: Well) -> None:
        self.study, self.well = study, well
        self._keys = (
            *(study.coordinates, study.constraints.dogleg, study.platform_of(well)),
            *(well.path, well.dogleg, well.follow_layer, well.below_top, well.stations),
        )

    def __hash__(self) -> int:
        return hash(self._keys[:-1])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Question) and self._keys == other._keys


def in_study(frame: Frame, path: WellPath | Floats, given: WellPath = ()) -> WellPath:
    """From the grid's coordinates. What has moved loses the digits that a mouse cannot mean."""
    points = frame.from_grid(path)
    moved = points.round(2)
    if points.shape == np.shape(given):
        moved = np.where(np.abs(points - given) < 1e-6, given, moved)
    rows: list[Point] = [tuple(row) for row in moved.tolist()]
    return tuple(rows)


def _thinned(points: Floats, allowed: float) -> Floats:
    """By Douglas and Peucker's method."""
    offsets, chord = points - points[0], points[-1] - points[0]
    shares = (offsets @ chord / max(chord @ chord, 1e-300)).clip(0, 1)
    stray = np.linalg.norm(offsets - shares[:, None] * chord, axis=1)
    if stray.max() <= allowed:
        return points[[0, -1]]
    worst = int(stray.argmax())
    return np.vstack(
        [_thinned(points[: worst + 1], allowed)[:-1], _thinned(points[worst:], allowed)]
    )
