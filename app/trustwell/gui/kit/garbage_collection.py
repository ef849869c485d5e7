"""Garbage collection on the interface thread only.

Python collects in whichever thread happens to allocate, and a Qt object destroyed by a worker
crashes the process.
"""

import gc

from PySide6.QtCore import QObject, QTimer

_TICK_MS = 100


class GuiThreadCollector(QObject):
    """Collects young objects often. Old ones, which take long, wait for the next file opened."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        gc.disable()
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._collect_young)
        self._timer.start()

    def _collect_young(self) -> None:
        if gc.get_count()[0] > gc.get_threshold()[0]:
            gc.collect(1)

    def stop(self) -> None:
        self._timer.stop()
        gc.collect()
        gc.enable()
