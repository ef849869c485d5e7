"""What the left mouse button and the keys do on a canvas. Points are in plot coordinates."""

from PySide6.QtCore import Qt

from trustwell.arrays import Floats

REACH_PIXELS = 9


class Gesture:
    """Does nothing, which leaves the canvas to pan and zoom."""

    def press(self, point: Floats) -> bool:
        """Whether the gesture takes the button, and with it `drag` and `release`."""
        return False

    def drag(self, point: Floats) -> None:
        pass

    def release(self) -> None:
        pass

    def double_click(self, point: Floats) -> bool:
        return False

    def hover(self, point: Floats) -> Qt.CursorShape:
        return Qt.CursorShape.ArrowCursor

    def key(self, key: Qt.Key) -> bool:
        return False
