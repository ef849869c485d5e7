"""Whether a folder's file system can lock files. Some network and cluster disks cannot."""

import sys
import tempfile
from pathlib import Path


def locking_fault(folder: Path) -> str | None:
    """The system's own words for why not. filelock would take that for a lock already held."""
    if sys.platform == "win32":
        return None
    import fcntl

    with tempfile.TemporaryFile(dir=folder) as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            fcntl.flock(file, fcntl.LOCK_UN)
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)  # The kind that SQLite takes.
        except OSError as error:
            return error.strerror or str(error)
    return None
