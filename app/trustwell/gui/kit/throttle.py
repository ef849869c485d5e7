"""A signal that fires at most so often, however often it is asked to."""

from PySide6.QtCore import QObject, QTimer, Signal


class Throttle(QObject):
    """The first request fires at once, and the last is never lost."""

    fired = Signal()

    def __init__(self, milliseconds: int, parent: QObject) -> None:
        super().__init__(parent)
        self._wanted = False
        self._timer = QTimer(self, interval=milliseconds, singleShot=True)
        self._timer.timeout.connect(self._catch_up)

    def request(self) -> None:
        self._wanted = True
        if not self._timer.isActive():
            self._catch_up()

    def _catch_up(self) -> None:
        if self._wanted:
            self._wanted = False
            self._timer.start()
            self.fired.emit()
