"""Spreads drawing out: Qt paints all that has changed in one go, and nothing answers meanwhile."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

_GAP_MS = 5


class DrawQueue(QObject):
    """Runs one job at a time, and lets the event loop paint its result before the next."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: dict[QObject, Callable[[], None]] = {}
        self._timer = QTimer(self, interval=_GAP_MS, singleShot=True)
        self._timer.timeout.connect(self._run_next)

    def add(self, owner: QObject, job: Callable[[], None]) -> None:
        self._waiting[owner] = job
        if not self._timer.isActive():
            self._timer.start()

    def repaint_in_turn(self, widget: QWidget) -> None:
        """Until then it keeps its picture."""
        widget.setUpdatesEnabled(False)
        self.add(widget, partial(widget.setUpdatesEnabled, True))

    def _run_next(self) -> None:
        if self._waiting:
            owner = next(iter(self._waiting))
            job = self._waiting.pop(owner)
            if isValid(owner):
                job()
            self._timer.start()
