"""Pausing and stopping a run from another thread."""

import time
from threading import Event


class Control:
    def __init__(self) -> None:
        self.cancel = Event()
        self._pauses: tuple[float, float | None] = 0.0, None
        """The seconds of those that are over, and when the present one began."""

    @property
    def paused(self) -> bool:
        return self._pauses[1] is not None

    def pause(self) -> None:
        """Simulations under way finish; no new one begins. The time does not count."""
        if not self.paused:
            self._pauses = self._pauses[0], time.monotonic()

    def proceed(self) -> None:
        self._pauses = time.monotonic() - self.clock(), None

    def stop(self) -> None:
        """Simulations under way are ended. The run can be resumed."""
        self.cancel.set()

    def clock(self) -> float:
        """Seconds on a clock that stands still in a pause."""
        over, since = self._pauses
        return (time.monotonic() if since is None else since) - over
