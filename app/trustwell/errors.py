"""The errors that are shown to users as a message, never as a traceback."""

from pathlib import Path


class TrustwellError(Exception):
    """A failure that the message explains."""


class InputError(TrustwellError):
    """A fault in something the user gave us; `key` is a study key such as `wells.0.bhp`."""

    def __init__(
        self,
        cause: str,
        file: Path | str | None = None,
        line: int | None = None,
        key: str | None = None,
    ) -> None:
        super().__init__(cause, file, line, key)
        self.cause, self.file, self.line, self.key = cause, file, line, key

    def __str__(self) -> str:
        if self.file is None:
            return self.cause
        return f"{self.file}{f', line {self.line}' if self.line else ''}: {self.cause}"


class UnsupportedError(InputError):
    """The deck asks for something that the chosen simulator does not model."""


class AdaptationNeededError(UnsupportedError):
    """Flow can run the deck only without some options, and the user has not agreed to that."""


class InfeasibleError(InputError):
    """The wells cannot be simulated where they are, as when one has no open connection."""


class SimulationError(TrustwellError):
    """A simulation gave no result; `log` is the end of what the simulator printed."""

    def __init__(self, cause: str, log: str = "") -> None:
        super().__init__(cause, log)
        self.cause, self.log = cause, log

    def __str__(self) -> str:
        return self.cause


class CancelledError(TrustwellError):
    """The user stopped the work."""

    def __str__(self) -> str:
        return "Stopped."
