"""Runs a program so that nothing of it outlives a time-out, a cancellation or ourselves."""

import os
import shlex
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Event

from trustwell.deck.spelling import printed
from trustwell.errors import CancelledError, InputError, SimulationError, TrustwellError

LOG_NAME = "output.log"
_LOG_BYTES = 16_000
_POLL_SECONDS = 0.02


def split_command(command: str) -> list[str]:
    """No shell is involved, so nothing in a file's name is ever interpreted."""
    try:
        if os.name == "nt":
            return [word.strip('"') for word in shlex.split(command, posix=False)]
        return shlex.split(command)
    except ValueError as error:
        raise InputError(f"the command {command!r} cannot be read: {error}") from error


def run_process(
    command: Sequence[str],
    folder: Path,
    timeout: float,
    cancel: Event,
    environment: Mapping[str, str] | None = None,
) -> int:
    """The exit status. What the program prints goes to LOG_NAME in its folder."""
    deadline = time.monotonic() + timeout
    with (folder / LOG_NAME).open("wb") as log:
        try:
            process = subprocess.Popen(
                command,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
                env={**os.environ, **(environment or {})},
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise TrustwellError(f"{command[0]} cannot be started: {error.strerror}") from error
    with _ending_its_group(process):
        while (status := process.poll()) is None:
            if cancel.wait(_POLL_SECONDS):
                raise CancelledError
            if time.monotonic() > deadline:
                cause = f"the simulator was ended at the time-out of {timeout / 60:g} minutes"
                raise SimulationError(cause, tail(folder / LOG_NAME))
    return status


def tail(path: Path) -> str:
    if not path.is_file():
        return ""
    with path.open("rb") as stream:
        stream.seek(max(0, path.stat().st_size - _LOG_BYTES))
        return printed(stream.read())


@contextmanager
def _ending_its_group(process: subprocess.Popen[bytes]) -> Iterator[None]:
    if sys.platform == "win32":
        try:
            yield
        finally:
            if process.poll() is None:
                command = ["taskkill", "/F", "/T", "/PID", str(process.pid)]
                subprocess.run(command, capture_output=True, check=False)
            process.wait()
        return
    watcher = None
    try:
        # If we are killed, the pipe closes and this shell ends the group in our place.
        watcher = subprocess.Popen(
            ["/bin/sh", "-c", 'read line; kill -s KILL -- "-$0"', str(process.pid)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        yield
    finally:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        if watcher:
            watcher.kill()
            watcher.communicate()
