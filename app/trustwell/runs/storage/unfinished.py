"""Whether a stored run has more to do, told without reading its simulations."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path
from urllib.parse import quote

from trustwell.runs.events import STOPPED
from trustwell.runs.storage.run_folder import DATABASE, is_run

_LAST_RESULT = "SELECT data FROM events WHERE kind = 'result' ORDER BY id DESC LIMIT 1"
_PATIENCE_SECONDS = 0.05


def is_unfinished(folder: Path) -> bool:
    """Stopped, killed or still going on. False for what is no run, or is damaged."""
    if not is_run(folder):
        return False
    uri = f"file:{quote(bytes(folder / DATABASE), safe='')}?mode=ro"
    try:
        with closing(sqlite3.connect(uri, _PATIENCE_SECONDS, uri=True)) as database:
            row = database.execute(_LAST_RESULT).fetchone()
        return row is None or json.loads(row[0]).get("stop_reason") == STOPPED
    except sqlite3.OperationalError as error:
        # A writer holds it, or was killed in the middle of an event.
        return error.sqlite_errorcode in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_READONLY_ROLLBACK)
    except (sqlite3.Error, ValueError):
        return False
