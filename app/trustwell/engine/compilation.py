"""Compiles kernels, or loads them from disk, without making a caller deaf to `cancel`."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Event, Lock, Thread

from trustwell.errors import CancelledError


class Compilation:
    def __init__(self) -> None:
        self._done: Future[None] = Future()
        self._begun = Lock()

    def wait(self, call_kernels: Callable[[], None], cancel: Event) -> None:
        """A cancelled compilation goes on in the background, for the next simulation to use."""
        if self._begun.acquire(blocking=False):
            name = "compiling the engine"
            Thread(target=self._run, args=[call_kernels], name=name, daemon=True).start()
        while not wait([self._done], timeout=0.05).done:
            if cancel.is_set():
                raise CancelledError
        self._done.result()

    def _run(self, call_kernels: Callable[[], None]) -> None:
        try:
            call_kernels()
        except BaseException as error:
            self._done.set_exception(error)
        else:
            self._done.set_result(None)
