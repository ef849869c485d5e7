"""Selecting and dragging wells, and the corners of areas."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import Qt

from trustwell.arrays import Floats
from trustwell.gui.models.well_edits import tidy, with_bend, with_well, without_bend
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
    """`drawn` is kept up by the view: each well that it shows, in plot coordinates."""

    def __init__(self, workspace: Workspace, canvas: CellCanvas, move: Mover, on_map: bool) -> None:
        self.drawn: Drawn = []
        self._workspace, self._canvas, self._move = workspace, canvas, move
        self._on_map = on_map
        self._origin = np.zeros(2)
        self._dragged: tuple[str, Callable[[Floats], Study]] | None = None

    def press(self, point: Floats) -> bool:
        workspace, self._origin, self._dragged = self._workspace, point, None
        study, hit = workspace.study, self._well_at(point)
        if hit:
            workspace.select(hit.well.name)
        if study is None or not (workspace.may_edit(hit.well) if hit else workspace.editable):
            return hit is not None
        if hit:
            self._dragged = f"move of {hit.well.name}", partial(self._with_well_moved, study, hit)
        elif corner := self._corner_at(point):
            self._dragged = "change of an area", partial(_with_corner_moved, study, *corner)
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
        if not (self._well_at(point) or self._corner_at(point)):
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
        return with_well(study, well.changed(path=self._move(well.path, hit.point, shift)))

    def _well_at(self, point: Floats) -> Hit | None:
        """Any handle comes before any leg, and the nearest first."""
        near: list[tuple[bool, float, Hit]] = []
        size = self._canvas.pixel_size()
        for well, points in self.drawn:
            offsets = (point - points) / size
            for index, gap in enumerate(np.linalg.norm(offsets, axis=1)):
                near.append((False, gap, Hit(well, index if len(well.path) > 1 else None)))
            for leg, step in enumerate(np.diff(points, axis=0) / size):
                share = float(np.clip(offsets[leg] @ step / max(step @ step, 1e-12), 0, 1))
                gap = float(np.linalg.norm(offsets[leg] - share * step))
                near.append((True, gap, Hit(well, None, leg, share)))
        within = [each for each in near if each[1] <= REACH_PIXELS]
        return min(within, key=lambda each: each[:2])[2] if within else None

    def _corner_at(self, point: Floats) -> tuple[int, int] | None:
        """An index into the allowed area followed by the no-go areas, and one of its corners."""
        study = self._workspace.study
        if study is None or not self._on_map:
            return None
        for index, area in enumerate((study.constraints.area, *study.constraints.no_go)):
            if area:
                gaps = np.linalg.norm((np.array(area) - point) / self._canvas.pixel_size(), axis=1)
                if gaps.min() <= REACH_PIXELS:
                    return index, int(gaps.argmin())
        return None


def _with_corner_moved(study: Study, area: int, corner: int, shift: Floats) -> Study:
    limits = study.constraints
    areas = [list[tuple[float, ...]](each or ()) for each in (limits.area, *limits.no_go)]
    areas[area][corner] = tidy(areas[area][corner] + shift)
    return study.changed(constraints=limits.changed(area=areas[0] or None, no_go=areas[1:]))
