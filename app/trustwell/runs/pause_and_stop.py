"""Pausing and stopping a run from another thread."""

from threading import Event


class Control:
    def __init__(self) -> None:
        self.cancel = Event()
        self.paused = False

    def pause(self) -> None:
        """Simulations under way finish; no new one begins."""
        self.paused = True

    def proceed(self) -> None:
        self.paused = False

    def stop(self) -> None:
        """Simulations under way are ended. The run can be resumed."""
        self.cancel.set()
