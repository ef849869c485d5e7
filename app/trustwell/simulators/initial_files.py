"""The EGRID, INIT and first restart step of a deck: found beside it, or made by a simulator."""

import re
import shutil
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Event

from trustwell.deck.adapt import adapted, without_options
from trustwell.deck.model import Deck
from trustwell.deck.output import initialising_only
from trustwell.errors import InputError, SimulationError, TrustwellError, UnsupportedError
from trustwell.reservoir.binary import read_keywords
from trustwell.simulators.eclipse import Eclipse
from trustwell.simulators.external import CASE, Program, run_deck
from trustwell.simulators.flow import Flow
from trustwell.simulators.flow_installations import HOW_TO_GET_FLOW, installed_flows
from trustwell.simulators.flow_log import reading_warnings, silently_ignored
from trustwell.simulators.process import LOG_NAME, tail
from trustwell.simulators.scratch import scratch_folder
from trustwell.simulators.settings import Settings
from trustwell.text import find_file, read_text, write_text

_STAMP, _ADAPTED, _WARNINGS = ".fingerprint", ".adapted", ".warnings"
_REPORT_BYTES = 2**22
_OUTPUTS = (".EGRID", ".INIT", ".UNRST")


@dataclass(frozen=True)
class InitialFiles:
    egrid: Path
    init: Path
    restart: Path | None
    is_adapted: bool
    warnings: tuple[str, ...] = ()
    """What the simulator said as it made them."""


def files_beside(path: Path) -> InitialFiles | None:
    def first(*suffixes: str) -> Path | None:
        return next(filter(None, (find_file(path.with_suffix(s)) for s in suffixes)), None)

    egrid, init = first(".EGRID", ".FEGRID"), first(".INIT", ".FINIT")
    restart = first(".UNRST", ".X0000", ".FUNRST", ".F0000")
    if not (egrid and init):
        return None
    said = first(_WARNINGS)
    warnings = tuple(read_text(said).splitlines()) if said else ()
    return InitialFiles(egrid, init, restart, bool(first(_ADAPTED)), warnings)


def current_files(deck: Deck) -> InitialFiles | None:
    """Those beside the deck, if stamped with its fingerprint or newer than all of its files."""
    files = files_beside(deck.path)
    if files is None:
        return None
    if deck.path.with_suffix(_STAMP).exists():
        is_current = read_text(deck.path.with_suffix(_STAMP)).strip() == deck.fingerprint
        return files if is_current else None
    edited = max(file.stat().st_mtime for file in deck.files if file != files.egrid)
    if min(files.egrid.stat().st_mtime, files.init.stat().st_mtime) < edited:
        return None
    files = replace(files, warnings=files.warnings or _warnings_of_own_run(deck))
    if files.restart and files.restart.stat().st_mtime >= edited and _begins_at_0(files.restart):
        return files
    return replace(files, restart=None)


def stamp(deck: Deck, path: Path) -> None:
    """File times do not survive version control or installation; a fingerprint does."""
    path.with_suffix(_STAMP).write_bytes(f"{deck.fingerprint}\n".encode())


def initialise(deck: Deck, path: Path, settings: Settings, cancel: Event) -> InitialFiles:
    """Writes the files under `path`'s name, with ECLIPSE if only it can read the deck as it is."""
    least, most = without_options(deck), adapted(deck)
    flows = [Flow(settings, found.release) for found in installed_flows(settings)]
    attempts: list[tuple[Program, tuple[Deck, tuple[str, ...]]]] = [(f, least) for f in flows]
    if Eclipse(settings).is_available:
        attempts.insert(0 if most[1] else len(attempts), (Eclipse(settings), (deck, ())))
    if most[1] != least[1]:
        attempts += [(flow, most) for flow in flows]
    if not attempts:
        cause = "there are no current EGRID, INIT and restart files beside it, and no simulator"
        raise TrustwellError(f"{deck.path}: {cause} to make them. {HOW_TO_GET_FLOW}")
    path.parent.mkdir(parents=True, exist_ok=True)
    failures: list[SimulationError] = []
    declined: list[UnsupportedError] = []
    for program, (version, changes) in attempts:
        try:
            files = _run(program, version, path, cancel)
        except SimulationError as error:
            failures.append(error)
            continue
        except UnsupportedError as error:
            declined.append(error)
            continue
        if changes:
            path.with_suffix(_ADAPTED).write_text("\n".join(changes), errors="replace")
            return replace(files, is_adapted=True)
        return files
    if not failures:
        raise declined[0]
    raise InputError(f"the deck cannot be initialised. {failures[0]}", deck.path) from failures[0]


def _run(program: Program, deck: Deck, path: Path, cancel: Event) -> InitialFiles:
    with scratch_folder() as folder:
        case = folder / CASE
        remarks = run_deck(program, initialising_only(deck), case, cancel)
        for suffix in _OUTPUTS:
            if not case.with_suffix(suffix).exists():
                raise SimulationError(
                    f"{program.name} wrote no {suffix[1:]} file", tail(folder / LOG_NAME)
                )
            shutil.move(case.with_suffix(suffix), path.with_suffix(suffix))
    egrid, init, restart = (path.with_suffix(suffix) for suffix in _OUTPUTS)
    if remarks.warnings:
        write_text(path.with_suffix(_WARNINGS), "\n".join(remarks.warnings))
    return InitialFiles(egrid, init, restart, False, remarks.warnings)


def _warnings_of_own_run(deck: Deck) -> tuple[str, ...]:
    """From the PRT file, if it was Flow with which the user made the files beside the deck."""
    try:
        with (find_file(deck.path.with_suffix(".PRT")) or deck.path.parent).open("rb") as stream:
            log = stream.read(_REPORT_BYTES).decode(errors="replace")
    except OSError:
        return ()
    if not (flow := re.search(r"Flow Version\s*=\s*(\d+\.\d+)", log)):
        return ()
    title = f"OPM Flow {flow[1]}"
    return (*silently_ignored(deck, title), *reading_warnings(log, title))


def _begins_at_0(restart: Path) -> bool:
    try:
        times = read_keywords(restart, ("DOUBHEAD",))
    except InputError:
        return False
    return bool(times) and times[0][1][0] == 0
