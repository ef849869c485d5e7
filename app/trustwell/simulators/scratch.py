"""Folders for one simulation each: removed afterwards, except the last few that failed."""

import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from trustwell.errors import SimulationError, TrustwellError
from trustwell.folders import cache_folder
from trustwell.temporary import temporary_folder

KEPT_FAILURES = 5
_FULL_BELOW_BYTES = 2**20


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A full disk says nothing about the wells, so it is never a SimulationError."""
    try:
        with temporary_folder() as folder:
            try:
                yield folder
            except SimulationError as error:
                is_full = shutil.disk_usage(folder).free < _FULL_BELOW_BYTES
                if is_full or "No space left" in error.log:
                    raise TrustwellError(f"the disk that holds {folder.parent} is full") from error
                raise SimulationError(error.cause, error.log + _keep(folder)) from error
    except OSError as error:
        place = tempfile.tempdir or "the temporary folder"
        raise TrustwellError(f"cannot write in {place}: {error.strerror}") from error


def _keep(folder: Path) -> str:
    with suppress(OSError):
        failures = cache_folder() / "failed"
        failures.mkdir(exist_ok=True)
        kept = shutil.move(folder, failures / f"{time.time_ns()}-{folder.name}")
        for old in sorted(failures.iterdir())[:-KEPT_FAILURES]:
            shutil.rmtree(old, ignore_errors=True)
        return f"\nThe simulation's files are kept in {kept}\n"
    return ""
