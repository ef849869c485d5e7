"""Initial files that the user's own simulation left beside a deck.

Nothing says which deck they were made from, so they serve only where no simulator can make others.
"""

import hashlib
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from trustwell.deck.adapt import passed_over
from trustwell.deck.gaps.gap import ANY_FLOW
from trustwell.deck.model import Deck
from trustwell.errors import InputError
from trustwell.folders import cache_folder
from trustwell.reservoir.binary import read_keywords
from trustwell.simulators.flow_log import ignored_in, ignoring, reading_warnings
from trustwell.simulators.initial_files import STAMP, InitialFiles
from trustwell.text import find_file, read_text

_REPORT_BYTES = 2**22


def files_beside(path: Path) -> InitialFiles | None:
    def first(*suffixes: str) -> Path | None:
        return next(filter(None, (find_file(path.with_suffix(s)) for s in suffixes)), None)

    egrid, init = first(".EGRID", ".FEGRID"), first(".INIT", ".FINIT")
    restart = first(".UNRST", ".X0000", ".FUNRST", ".F0000")
    return InitialFiles(egrid, init, restart) if egrid and init else None


def likely_files(deck: Deck) -> InitialFiles | None:
    """Those beside the deck, unless they are older than it or were met beside another deck."""
    if (files := files_beside(deck.path)) is None:
        return None
    edited = max(file.stat().st_mtime for file in deck.files if file != files.egrid)
    if (stamp := deck.path.with_suffix(STAMP)).exists():
        # Examples that were copied from an earlier release have a stamp of the deck alone.
        return files if read_text(stamp).strip() == deck.fingerprint else None
    if min(files.egrid.stat().st_mtime, files.init.stat().st_mtime) < edited:
        return None
    if _first_met_with(deck, files) != deck.fingerprint:
        return None
    restart = files.restart
    if not (restart and restart.stat().st_mtime >= edited and _begins_at_0(restart)):
        files = replace(files, restart=None)
    return _with_what_flow_missed(deck, files)


def _first_met_with(deck: Deck, files: InitialFiles) -> str:
    """The deck's fingerprint then. An include that is moved into place keeps its old time."""
    status = files.init.stat()
    name = hashlib.sha256(repr((files.init, status.st_size, status.st_mtime_ns)).encode())
    with suppress(OSError):
        mark = cache_folder() / "met" / name.hexdigest()[:32]
        if mark.exists():
            return read_text(mark)
        mark.parent.mkdir(exist_ok=True)
        mark.write_text(deck.fingerprint)
    return deck.fingerprint


def _with_what_flow_missed(deck: Deck, files: InitialFiles) -> InitialFiles:
    """The PRT file tells whether Flow made them. Without one, any Flow may have."""
    log = ""
    with suppress(OSError), (find_file(deck.path.with_suffix(".PRT")) or Path()).open("rb") as prt:
        log = prt.read(_REPORT_BYTES).decode(errors="replace")
    flow = re.search(r"Flow Version\s*=\s*(\d+\.\d+)", log)
    if log and not flow:
        return files
    version = flow[1] if flow else ANY_FLOW
    missed, title = passed_over(deck, version, at_start=True), f"OPM Flow {version}"
    ignored = (ignoring(title, *each) for each in ignored_in(log, deck))
    warnings = (*missed, *ignored, *reading_warnings(log, title))
    return replace(files, is_adapted=bool(missed), warnings=warnings)


def _begins_at_0(restart: Path) -> bool:
    try:
        times = read_keywords(restart, ("DOUBHEAD",))
    except InputError:
        return False
    return bool(times) and times[0][1][0] == 0
