"""The one way from a worker thread to the interface: a queue, drained into signals."""

import os
import sys
from collections.abc import Callable
from queue import SimpleQueue
from threading import Thread
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from trustwell.errors import CancelledError

Job = Callable[[Callable[[Any], None]], object]
"""Takes the function that it announces its events with. It must hold no Qt object."""

_POLL_MS = 30
_MOST_AT_ONCE = 400
_NICENESS = 10


def _give_way() -> None:
    """A run fills every core. On Linux, niceness is a thread's own, and its workers inherit it."""
    if sys.platform == "linux":
        os.nice(_NICENESS)


def _work(job: Job, events: SimpleQueue[Any], errors: list[Exception]) -> None:
    _give_way()
    try:
        job(events.put)
    except CancelledError:
        pass
    except Exception as error:
        errors.append(error)


class EventBridge(QObject):
    arrived = Signal(object)
    """A list of events, in order."""
    ended = Signal(object)
    """After the last event: the job's exception, or None."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._thread: Thread | None = None
        self._events: SimpleQueue[Any] = SimpleQueue()
        self._errors: list[Exception] = []
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._drain)

    @property
    def busy(self) -> bool:
        return self._thread is not None

    def start(self, job: Job) -> None:
        """At the first poll: by then the window has shown that the job was asked for."""
        assert not self.busy
        arguments = (job, self._events, self._errors)
        self._thread = Thread(target=_work, args=arguments, name="trustwell-run")
        self._timer.start()

    def finish(self) -> None:
        """Wait for the job, which should have been told to stop, and announce what is left."""
        self._start_if_due()
        if self._thread is not None:
            self._thread.join()
        while self._thread is not None and not self._thread.is_alive():
            self._drain()

    def _start_if_due(self) -> None:
        if self._thread is not None and self._thread.ident is None:
            self._thread.start()

    def _drain(self) -> None:
        self._start_if_due()
        done = self._thread is not None and not self._thread.is_alive()
        events = [self._events.get() for _ in range(min(self._events.qsize(), _MOST_AT_ONCE))]
        if events:
            self.arrived.emit(events)
        if done and self._thread is not None and self._events.empty():
            self._thread = None
            self._timer.stop()
            self.ended.emit(self._errors.pop() if self._errors else None)
