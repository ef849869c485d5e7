"""Work done off the interface thread, of which only the newest request counts."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from threading import Event, Thread
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

T = TypeVar("T")
_POLL_MS = 8


@dataclass
class _Request:
    function: Callable[[Event], Any]
    on_done: Callable[[Any], object]
    on_error: Callable[[Exception], object]
    cancel: Event = field(default_factory=Event)
    outcome: Future[Any] = field(default_factory=Future)


def _work(function: Callable[[Event], Any], cancel: Event, outcome: Future[Any]) -> None:
    try:
        outcome.set_result(function(cancel))
    except Exception as error:
        outcome.set_exception(error)


class Background(QObject):
    """Runs one function at a time; its callbacks are called on the interface thread.

    The worker is polled, so it holds no Qt object as long as `function` holds none. It starts at
    the first poll, so that it does not take Python's lock from the repaint that its cause needs.
    """

    busy_changed = Signal(bool)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._running: tuple[_Request, Thread] | None = None
        self._waiting: _Request | None = None
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)

    @property
    def busy(self) -> bool:
        return self._timer.isActive()

    def submit(
        self,
        function: Callable[[Event], T],
        on_done: Callable[[T], object],
        on_error: Callable[[Exception], object],
    ) -> None:
        """Cancel earlier requests, whose callbacks are then never called, and start this one."""
        self.cancel()
        self.follow(function, on_done, on_error)

    def follow(
        self,
        function: Callable[[Event], T],
        on_done: Callable[[T], object],
        on_error: Callable[[Exception], object],
    ) -> None:
        """As `submit`, but the running request is still answered, so a drag is never starved."""
        self._waiting = _Request(function, on_done, on_error)
        if not self.busy:
            self._timer.start()
            self.busy_changed.emit(True)

    def cancel(self) -> None:
        self._waiting = None
        if self._running:
            self._running[0].cancel.set()

    def shutdown(self) -> None:
        """Cancel, and wait for the worker to end."""
        self.cancel()
        if self._running:
            self._running[1].join()
        if self.busy:
            self._poll()

    def _start_waiting(self) -> None:
        request, self._waiting = self._waiting, None
        if request is None:
            self._running = None
            self._timer.stop()
            self.busy_changed.emit(False)
            return
        arguments = (request.function, request.cancel, request.outcome)
        thread = Thread(target=_work, args=arguments, name="trustwell-background")
        self._running = request, thread
        thread.start()

    def _poll(self) -> None:
        request, thread = self._running or (None, None)
        if thread and thread.is_alive():
            return
        self._start_waiting()
        if request is None or request.cancel.is_set():
            return
        error = request.outcome.exception()
        if isinstance(error, Exception):
            request.on_error(error)
        else:
            request.on_done(request.outcome.result())
