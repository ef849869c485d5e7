"""Drawing on the map the line along which the section is cut."""

import numpy as np
from PySide6.QtCore import Qt

from trustwell.arrays import Floats
from trustwell.gui.models.section_line import trace_through
from trustwell.gui.views.canvas import CellCanvas
from trustwell.gui.views.gesture import REACH_PIXELS, Gesture
from trustwell.gui.views.mark_layer import Stroke
from trustwell.gui.views.view_state import ViewState
from trustwell.gui.views.well_marks import WHITE

ADVICE = "Drag the section's line, or click its corners and double-click the last. Esc cancels."


class SectionDrawing(Gesture):
    def __init__(self, state: ViewState, canvas: CellCanvas) -> None:
        self._state, self._canvas = state, canvas
        self._corners: list[Floats] = []
        self._dragged_to: Floats | None = None

    def press(self, point: Floats) -> bool:
        self._add(point)
        return True

    def drag(self, point: Floats) -> None:
        self._dragged_to = point
        self.hover(point)

    def release(self) -> None:
        if self._dragged_to is not None:
            self.double_click(self._dragged_to)
        self._dragged_to = None

    def double_click(self, point: Floats) -> bool:
        self._add(point)
        self._finish()
        return True

    def hover(self, point: Floats) -> Qt.CursorShape:
        line = Stroke(np.array([*self._corners, point]), WHITE, 1.5, dashed=True)
        self._canvas.pointer.set_marks([line])
        return Qt.CursorShape.CrossCursor

    def key(self, key: Qt.Key) -> bool:
        if key == Qt.Key.Key_Escape:
            self._corners, self._dragged_to = [], None
            self._state.change(tool="select")
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._finish()
        else:
            return False
        return True

    def _add(self, point: Floats) -> None:
        reach = REACH_PIXELS * self._canvas.pixel_size()[0]
        if not self._corners or np.linalg.norm(point - self._corners[-1]) > reach:
            self._corners.append(point)

    def _finish(self) -> None:
        if len(self._corners) > 1:
            line = trace_through(np.array(self._corners))
            self._state.change(tool="select", section="line", line=line)
