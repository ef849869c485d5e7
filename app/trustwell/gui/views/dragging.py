"""Selecting and dragging wells, platforms and the corners of areas."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import Qt

from trustwell.arrays import Floats
from trustwell.gui.models.platform_edits import with_platform
from trustwell.gui.models.well_edits import tidy, with_bend, with_well, without_bend
from trustwell.gui.models.well_shapes import in_study
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views.canvas import CellCanvas
from trustwell.gui.views.gesture import REACH_PIXELS, Gesture
from trustwell.gui.views.well_marks import Drawn
from trustwell.study.schema import Study, Well, WellPath

Mover = Callable[[WellPath, int | None, Floats], WellPath]
"""A path with one point, or all of it, shifted by a step in plot coordinates."""

_NUDGE_PIXELS = 6
_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


@dataclass(frozen=True)
class Hit:
    """A well's `point`, or else a place `share` of the way along the leg after point `leg`."""

    well: Well
    point: int | None = None
    leg: int = 0
    share: float = 0.0


class Dragging(Gesture):
    """`drawn` is kept up by the view: each well that it shows, in plot coordinates.

    So are `curves`: by name, the holes that are not straight between those points.
    """

    def __init__(self, workspace: Workspace, canvas: CellCanvas, move: Mover, on_map: bool) -> None:
        self.drawn: Drawn = []
        self.curves: dict[str, Floats] = {}
        self._workspace, self._canvas, self._move = workspace, canvas, move
        self._on_map = on_map
        self._origin = np.zeros(2)
        self._dragged: tuple[str, Callable[[Floats], Study]] | None = None

    def press(self, point: Floats) -> bool:
        workspace, self._origin, self._dragged = self._workspace, point, None
        study, hit = workspace.study, self._well_at(point)
        platform = self._platform_at(point)
        if (
            study
            and platform is not None
            and workspace.editable
            and not (hit and hit.point is not None)
        ):
            self._dragged = (
                "move of a platform",
                partial(self._with_platform_moved, study, platform),
            )
            return True
        if hit:
            workspace.select(hit.well.name)
        if study is None or not (workspace.may_edit(hit.well) if hit else workspace.editable):
            return hit is not None
        if hit:
            self._dragged = f"move of {hit.well.name}", partial(self._with_well_moved, study, hit)
        elif corner := self._corner_at(point):
            self._dragged = "change of an area", partial(self._with_corner_moved, study, *corner)
        return self._dragged is not None

    def drag(self, point: Floats) -> None:
        if self._dragged:
            self._workspace.preview(self._dragged[1](point - self._origin))

    def release(self) -> None:
        if self._dragged and self._workspace.dragging and self._workspace.study:
            self._workspace.edit(self._workspace.study, self._dragged[0])
        self._dragged = None

    def double_click(self, point: Floats) -> bool:
        hit = self._well_at(point)
        if hit is None or len(hit.well.path) == 1 or not self._workspace.may_edit(hit.well):
            return False
        if hit.point is None:
            self._workspace.edit_well(with_bend(hit.well, hit.leg, hit.share), "new bend")
        elif 0 < hit.point < len(hit.well.path) - 1:
            self._workspace.edit_well(without_bend(hit.well, hit.point), "removal of a bend")
        return True

    def name_at(self, point: Floats) -> str:
        hit = self._well_at(point)
        return hit.well.name if hit else ""

    def hover(self, point: Floats) -> Qt.CursorShape:
        if (
            not (self._well_at(point) or self._corner_at(point))
            and self._platform_at(point) is None
        ):
            return Qt.CursorShape.ArrowCursor
        editable = self._workspace.editable
        return Qt.CursorShape.SizeAllCursor if editable else Qt.CursorShape.PointingHandCursor

    def key(self, key: Qt.Key) -> bool:
        workspace = self._workspace
        study, well = workspace.study, workspace.selected
        if key == Qt.Key.Key_Escape and self._dragged:
            self._dragged = None
            workspace.preview(None)
        elif key in _ARROWS and study and well and workspace.may_edit(well):
            step = _NUDGE_PIXELS * np.array(_ARROWS[key]) @ self._canvas.pixel_steps()
            moved = self._with_well_moved(study, Hit(well), step)
            workspace.edit(moved, f"move of {well.name}")
        else:
            return False
        return True

    def _with_well_moved(self, study: Study, hit: Hit, shift: Floats) -> Study:
        """One of the deck's wells becomes the study's, and movable, by being moved."""
        well = hit.well if study.paths.get(hit.well.name) else hit.well.changed(optimize=True)
        frame = self._workspace.frame
        moved = self._move(frame.path_to_grid(well.path), hit.point, shift)
        return with_well(study, well.changed(path=in_study(frame, moved, well.path)))

    def _with_platform_moved(self, study: Study, index: int, shift: Floats) -> Study:
        platform = study.platforms[index]
        position = tidy(platform.position + shift @ self._workspace.frame.axes)
        return with_platform(study, index, platform.changed(position=position))

    def _with_corner_moved(self, study: Study, area: int, corner: int, shift: Floats) -> Study:
        limits = study.constraints
        areas = [list[tuple[float, ...]](each or ()) for each in (limits.area, *limits.no_go)]
        areas[area][corner] = tidy(areas[area][corner] + shift @ self._workspace.frame.axes)
        return study.changed(constraints=limits.changed(area=areas[0] or None, no_go=areas[1:]))

    def _platform_at(self, point: Floats) -> int | None:
        study = self._workspace.study
        if study is None or not self._on_map:
            return None
        return self._nearest([platform.position for platform in study.platforms], point)

    def _nearest(self, places: Sequence[Sequence[float]], point: Floats) -> int | None:
        """Among these in the study's coordinates, if one is within reach."""
        if not places:
            return None
        offsets = self._workspace.frame.to_grid(places) - point
        gaps = np.linalg.norm(offsets / self._canvas.pixel_size(), axis=1)
        return int(gaps.argmin()) if gaps.min() <= REACH_PIXELS else None

    def _well_at(self, point: Floats) -> Hit | None:
        """Any handle comes before any leg, and the nearest first."""
        near: list[tuple[bool, float, Hit]] = []
        size = self._canvas.pixel_size()
        for well, points in self.drawn:
            offsets = (point - points) / size
            for index, gap in enumerate(np.linalg.norm(offsets, axis=1)):
                near.append((False, gap, Hit(well, index if len(well.path) > 1 else None)))
            leg, share, gap = _on_legs(offsets) if len(points) > 1 else (0, 0.0, np.inf)
            if well.name in self.curves:
                gap = _on_legs((point - self.curves[well.name]) / size)[2]
                share = min(max(share, 0.1), 0.9)
            near.append((True, gap, Hit(well, None, leg, share)))
        within = [each for each in near if each[1] <= REACH_PIXELS]
        return min(within, key=lambda each: each[:2])[2] if within else None

    def _corner_at(self, point: Floats) -> tuple[int, int] | None:
        """An index into the allowed area followed by the no-go areas, and one of its corners."""
        study = self._workspace.study
        if study is None or not self._on_map:
            return None
        for index, area in enumerate((study.constraints.area, *study.constraints.no_go)):
            if (corner := self._nearest(area or (), point)) is not None:
                return index, corner
        return None


def _on_legs(offsets: Floats) -> tuple[int, float, float]:
    """The nearest leg of a line whose points lie so far off, where along it, and how near."""
    steps = -np.diff(offsets, axis=0)
    shares = ((offsets[:-1] * steps).sum(axis=1) / (steps**2).sum(axis=1).clip(1e-12)).clip(0, 1)
    gaps = np.linalg.norm(offsets[:-1] - shares[:, None] * steps, axis=1)
    leg = int(gaps.argmin())
    return leg, float(shares[leg]), float(gaps[leg])
