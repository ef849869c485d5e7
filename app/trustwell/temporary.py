"""Temporary folders. What a killed process leaves is removed when Trustwell next starts.

Each folder has a lock file beside it, held from before the folder is made until it is gone. The
system frees the lock when its process ends, in whatever way.
"""

import os
import platform
import shutil
import tempfile
import time
import uuid
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from trustwell.folders import cache_folder

_PREFIX = f"trustwell-{zlib.crc32(os.fsencode(platform.node())):08x}-"
"""On a shared disk one machine may not see another's locks, so each removes only its own."""
_CANNOT_LOCK = (OSError, NotImplementedError)
"""A lock that is held gives a TimeoutError, which is an OSError."""
_SECONDS_TO_LOCK = 60
_in_use: set[str] = set()


@contextmanager
def temporary_folder(parent: Path | None = None) -> Iterator[Path]:
    name = f"{_PREFIX}{uuid.uuid4().hex[:12]}"
    folder = (parent or Path(tempfile.gettempdir())).absolute() / name
    with ExitStack() as held:
        try:
            held.enter_context(_locked(folder))
        except _CANNOT_LOCK:  # Without a lock file, nobody will take the folder for abandoned.
            _lock_file(folder).unlink(missing_ok=True)
        folder.mkdir(mode=0o700)
        try:
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)


def remove_abandoned(parent: Path | None = None) -> None:
    """From that folder, or else from the system's temporary folder and our cache."""
    with suppress(OSError):
        for place in [parent] if parent else [Path(tempfile.gettempdir()), cache_folder()]:
            for lock in list(place.glob(f"{_PREFIX}*.lock")):
                with suppress(*_CANNOT_LOCK):
                    _remove_if_abandoned(lock.with_suffix(""))


def _remove_if_abandoned(folder: Path) -> None:
    # A network disk may grant a process the lock that it holds already.
    if folder.name in _in_use:
        return
    is_new = time.time() - _lock_file(folder).stat().st_mtime < _SECONDS_TO_LOCK
    if folder.exists() or not is_new:
        with _locked(folder):
            shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    from filelock import FileLock

    lock = FileLock(_lock_file(folder))
    lock.acquire(timeout=0)
    _in_use.add(folder.name)
    try:
        yield
    finally:
        lock.release()
        _in_use.discard(folder.name)
        # Windows keeps a folder while a simulator that is being ended still has a file open.
        with suppress(OSError):
            if folder.exists():
                _lock_file(folder).touch()
            else:
                _lock_file(folder).unlink()


def _lock_file(folder: Path) -> Path:
    return folder.with_suffix(".lock")
