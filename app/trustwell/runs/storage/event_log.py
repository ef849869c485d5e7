"""Stores each event and then announces it; remembers what has been simulated."""

from collections.abc import Callable, Iterable, Mapping

from trustwell.runs.events import Event, Iteration, Notice, Simulation
from trustwell.runs.history import History
from trustwell.runs.storage.run_folder import RunWriter

Listener = Callable[[Event], object]


class EventLog:
    def __init__(
        self,
        writer: RunWriter,
        stored: Iterable[tuple[Event, str | None, float]],
        listener: Listener | None,
        clock: Callable[[], float],
    ) -> None:
        self.history = History()
        self.simulated: dict[str, Simulation] = {}
        """By the key of their simulator and connections."""
        self.kept = writer.kept()
        """What a resumed run needs besides the events, and a finished one does not."""
        self._writer = writer
        self._listener, self._clock = listener, clock
        self._began = clock()
        for event, key, elapsed in stored:
            self._began = clock() - elapsed
            self._announce(event, key)

    @property
    def elapsed(self) -> float:
        """Seconds of this run, over all the times it was resumed, without its pauses."""
        return self._clock() - self._began

    def record(self, event: Event, key: str | None = None) -> None:
        """A resumed run goes through its past again, which is not recorded twice."""
        if isinstance(event, Iteration) and event.number <= len(self.history.iterations):
            return
        if isinstance(event, Notice) and event in self.history.notices:
            return
        self._writer.add(event, key, self.elapsed)
        self._announce(event, key)

    def keep(self, values: Mapping[str, bytes]) -> None:
        if values:
            self._writer.keep(values)
            self.kept.update(values)

    def drop(self, keys: Iterable[str]) -> None:
        if known := [key for key in keys if self.kept.pop(key, None) is not None]:
            self._writer.drop(known)

    def drop_all(self) -> None:
        self._writer.drop_all()
        self.kept.clear()

    def mention(self, notice: Notice | None) -> None:
        """For what matters now but is no part of the run's record."""
        if notice and self._listener:
            self._listener(notice)

    def _announce(self, event: Event, key: str | None) -> None:
        self.history.add(event)
        if key and isinstance(event, Simulation):
            self.simulated[key] = event
        if self._listener:
            self._listener(event)
