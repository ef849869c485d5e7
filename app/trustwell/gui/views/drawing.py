"""Drawing new wells, platforms and areas on the map."""

from typing import Literal

import numpy as np
from PySide6.QtCore import Qt

from trustwell.arrays import Floats
from trustwell.deck.schedule.control_records import Role
from trustwell.gui.models.platform_edits import from_nearest_platform, with_new_platform
from trustwell.gui.models.well_edits import moved_on_map, tidy, with_well
from trustwell.gui.models.well_shapes import in_study
from trustwell.gui.state.workspace import Workspace
from trustwell.gui.views.canvas import CellCanvas
from trustwell.gui.views.gesture import REACH_PIXELS, Gesture
from trustwell.gui.views.mark_layer import Marker, Stroke
from trustwell.gui.views.view_state import ViewState
from trustwell.gui.views.well_marks import WHITE
from trustwell.reservoir.landing import State
from trustwell.study.new_well import new_well, path_in_the_oil
from trustwell.study.schema import Well, WellPath

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class _Drawing(Gesture):
    def __init__(self, workspace: Workspace, state: ViewState, canvas: CellCanvas) -> None:
        self._workspace, self._state, self._canvas = workspace, state, canvas

    def hover(self, point: Floats) -> Qt.CursorShape:
        return Qt.CursorShape.CrossCursor

    def _end(self) -> None:
        self._canvas.pointer.set_marks(())
        self._workspace.preview(None)
        self._state.change(tool="select")


class WellDrawing(_Drawing):
    """A click gives a vertical well; a drag, one from heel to toe."""

    def __init__(
        self, workspace: Workspace, state: ViewState, canvas: CellCanvas, role: Role
    ) -> None:
        super().__init__(workspace, state, canvas)
        self._role = role
        self._well: Well | None = None
        self._head: WellPath = ()
        self._fluids: State | None = None

    def press(self, point: Floats) -> bool:
        timeline = self._state.timeline
        if self._workspace.study is None or timeline is None:
            return False
        self._head = (tidy(self._on_reservoir(point)),)
        self._well = self._new_well(self._head)
        assert self._workspace.study is not None
        self._fluids = timeline.at_opening(self._well, self._workspace.study).state()
        self._land(None)
        return True

    def drag(self, point: Floats) -> None:
        if self._well and (field := self._workspace.field):
            head = self._head
            x, y = moved_on_map(field, head, None, point - head[0])[0]
            self._land((x, y))

    def release(self) -> None:
        if self._well and self._workspace.study:
            name = self._well.name
            self._workspace.edit(self._workspace.study, f"new well {name}", select=name)
        self._end()

    def key(self, key: Qt.Key) -> bool:
        if key in _ENTER:
            self.press(self._canvas.middle)
            self.release()
        elif key == Qt.Key.Key_Escape:
            self._well = None
            self._end()
        return key in (*_ENTER, Qt.Key.Key_Escape)

    def _on_reservoir(self, point: Floats) -> Floats:
        """A click beside the reservoir means the nearest cell."""
        field = self._workspace.field
        assert field is not None
        if field.grid.depth_range(*point):
            return point
        return np.asarray(field.grid.centres(field.column_at(*point)[:1])[0, :2])

    def _new_well(self, path: WellPath) -> Well:
        document, field = self._workspace.document, self._workspace.field
        assert document and field and field.model
        study, path = document.study, in_study(self._workspace.frame, path)
        well = new_well(study, field.model, self._role, path, self._state.day)
        return from_nearest_platform(study, well)

    def _land(self, toe: tuple[float, float] | None) -> None:
        document, field, view = self._workspace.document, self._workspace.field, self._state.view
        assert document and field and self._well
        (x, y), layer = self._head[0], view.layer if view.mode == "layer" else None
        path = path_in_the_oil(field.reservoir, self._role, (x, y), toe, self._fluids, layer)
        self._workspace.preview(with_well(document.study, self._new_well(path)))
        self._workspace.select(self._well.name)


class PlatformDrawing(_Drawing):
    """A click places one, and the wells' curves follow until the button is let go."""

    _is_held = False

    def press(self, point: Floats) -> bool:
        self._is_held = True
        self.drag(point)
        return True

    def drag(self, point: Floats) -> None:
        document, field = self._workspace.document, self._workspace.field
        if document and field and self._is_held:
            (position,) = in_study(self._workspace.frame, point[None])
            self._workspace.preview(with_new_platform(document.study, field, position))

    def release(self) -> None:
        if self._is_held and self._workspace.study:
            self._workspace.edit(self._workspace.study, "new platform")
            self._state.change(whole_path=True)
        self._end()

    def key(self, key: Qt.Key) -> bool:
        if key in _ENTER:
            self.press(self._canvas.middle)
            self.release()
        elif key == Qt.Key.Key_Escape:
            self._is_held = False
            self._end()
        return key in (*_ENTER, Qt.Key.Key_Escape)


class AreaDrawing(_Drawing):
    """Clicks give the corners of a polygon; a drag gives a rectangle."""

    def __init__(
        self,
        workspace: Workspace,
        state: ViewState,
        canvas: CellCanvas,
        kind: Literal["area", "no_go"],
    ) -> None:
        super().__init__(workspace, state, canvas)
        self._kind = kind
        self._corners: list[Floats] = []
        self._complete = False

    def press(self, point: Floats) -> bool:
        if len(self._corners) >= 3 and self._near(point, self._corners[0]):
            self._complete = True
        elif not self._corners or not self._near(point, self._corners[-1]):
            self._corners.append(point)
        self._outline(self._corners)
        return True

    def drag(self, point: Floats) -> None:
        if len(self._corners) == 1 or self._complete:
            (x0, y0), (x1, y1) = self._canvas.on_axes(np.array([self._corners[0], point]))
            if not self._near(point, self._corners[0]):
                upright = np.array([(x0, y0), (x1, y0), (x1, y1), (x0, y1)])
                self._corners = list(self._canvas.from_axes(upright))
                self._complete = True
                self._outline(self._corners)

    def release(self) -> None:
        if self._complete:
            self._finish()

    def double_click(self, point: Floats) -> bool:
        self.press(point)
        self._finish()
        return True

    def hover(self, point: Floats) -> Qt.CursorShape:
        if self._corners:
            self._outline([*self._corners, point])
        return super().hover(point)

    def key(self, key: Qt.Key) -> bool:
        if key in _ENTER:
            self._finish()
        elif key == Qt.Key.Key_Escape:
            self._complete = False
            self._end()
        return key in (*_ENTER, Qt.Key.Key_Escape)

    def _near(self, point: Floats, other: Floats) -> bool:
        return bool(np.linalg.norm((point - other) / self._canvas.pixel_size()) <= REACH_PIXELS)

    def _outline(self, corners: list[Floats]) -> None:
        dots = [Marker(corner, "square", WHITE, size=2) for corner in corners]
        outline = Stroke(np.array(corners), WHITE, 1.5, dashed=True, closed=True)
        self._canvas.pointer.set_marks([outline, *dots])

    def _finish(self) -> None:
        study = self._workspace.study
        if study is None or len(self._corners) < 3:
            return
        area, limits = in_study(self._workspace.frame, np.array(self._corners)), study.constraints
        if self._kind == "area":
            changed, name = limits.changed(area=area), "allowed area"
        else:
            changed, name = limits.changed(no_go=[*limits.no_go, area]), "no-go area"
        self._workspace.edit(study.changed(constraints=changed), name)
        self._end()
