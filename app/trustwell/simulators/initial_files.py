"""The EGRID, INIT and first restart step of a deck, as a simulator makes them."""

import hashlib
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from threading import Event

from trustwell.deck.adapt import adapted, gaps_left
from trustwell.deck.gaps.cell_depths import edited_depths
from trustwell.deck.gaps.gap import NEWEST, changed_at
from trustwell.deck.model import Deck
from trustwell.deck.output import initialising_only
from trustwell.errors import InputError, SimulationError, TrustwellError, UnsupportedError
from trustwell.simulators.eclipse import Eclipse
from trustwell.simulators.external import CASE, Program, run_deck
from trustwell.simulators.flow import Flow
from trustwell.simulators.flow_installations import HOW_TO_GET_FLOW, installed_flows
from trustwell.simulators.process import LOG_NAME, tail
from trustwell.simulators.scratch import scratch_folder
from trustwell.simulators.settings import Settings

STAMP = ".fingerprint"
_OUTPUTS = (".EGRID", ".INIT", ".UNRST")


@dataclass(frozen=True)
class InitialFiles:
    egrid: Path
    init: Path
    restart: Path | None
    is_adapted: bool = False
    """Whether Flow made them without something that would have changed them."""
    warnings: tuple[str, ...] = ()
    """What the simulator said as it made them."""


def current_files(deck: Deck, path: Path | None = None) -> InitialFiles | None:
    """Those stamped for this very deck and unchanged since, beside it or under `path`'s name."""
    path = path or deck.path
    try:
        digest, *remarks = path.with_suffix(STAMP).read_text(encoding="utf-8").splitlines()
        is_current = digest == _digest(deck, path, remarks)
    except (OSError, ValueError):
        return None
    return _files(deck, path, remarks) if is_current else None


def stamp(deck: Deck, path: Path, remarks: Sequence[str] = ("flow",)) -> None:
    """`remarks` name the simulator that made the files, with its version, and then its warnings."""
    lines = [_digest(deck, path, remarks), *remarks]
    path.with_suffix(STAMP).write_bytes("".join(f"{line}\n" for line in lines).encode())


def initialise(deck: Deck, path: Path, settings: Settings, cancel: Event) -> InitialFiles:
    """Writes and stamps the files under `path`'s name, with a simulator that honours the deck."""
    flows = [Flow(settings, found.release, may_adapt=True) for found in installed_flows(settings)]
    lacking = [f for f in flows if gaps_left(deck, f.version_for(deck), at_start=True)]
    programs: list[Flow | Eclipse] = [flow for flow in flows if flow not in lacking]
    if Eclipse(settings).is_available:
        programs.insert(
            0 if adapted(initialising_only(deck))[1] else len(programs), Eclipse(settings)
        )
    if not (programs := [*programs, *lacking]):
        cause = "there are no current EGRID, INIT and restart files beside it, and no simulator"
        raise TrustwellError(f"{deck.path}: {cause} to make them. {HOW_TO_GET_FLOW}")
    path.parent.mkdir(parents=True, exist_ok=True)
    failures: list[SimulationError] = []
    declined: list[UnsupportedError] = []
    for program in programs:
        try:
            remarks = _make(program, deck, path, cancel)
        except SimulationError as error:
            failures.append(error)
        except UnsupportedError as error:
            declined.append(error)
        else:
            stamp(deck, path, remarks)
            return _files(deck, path, remarks)
    if not failures:
        raise declined[0]
    raise InputError(f"the deck cannot be initialised. {failures[0]}", deck.path) from failures[0]


def _digest(deck: Deck, path: Path, remarks: Sequence[str]) -> str:
    parts = [deck.fingerprint, *remarks]
    for suffix in _OUTPUTS:
        with path.with_suffix(suffix).open("rb") as stream:
            parts.append(hashlib.file_digest(stream, "sha256").hexdigest())
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()


def _files(deck: Deck, path: Path, remarks: Sequence[str]) -> InitialFiles:
    egrid, init, restart = (path.with_suffix(suffix) for suffix in _OUTPUTS)
    maker, _, version = remarks[0].partition(" ")
    left = gaps_left(deck, version, at_start=True) if maker == "flow" else ()
    # What no Flow honours is listed as adapted. This is what a newer one would have done better.
    avoidable = [line for line in left if line not in gaps_left(deck, NEWEST, at_start=True)]
    return InitialFiles(egrid, init, restart, bool(left), (*avoidable, *remarks[1:]))


def _make(program: Flow | Eclipse, deck: Deck, path: Path, cancel: Event) -> list[str]:
    """Returns what made the files, and then its warnings."""
    warnings = _run(program, deck, path, _OUTPUTS, cancel)
    if isinstance(program, Eclipse):
        return [program.name, *warnings]
    if (depths := list(edited_depths(deck))) and not any(edited_depths(program.mended(deck))):
        # Flow's grid was moved to those depths. Paths are drawn in the grid as it is written.
        _run(program, changed_at(deck, depths), path, _OUTPUTS[:1], cancel)
    return [f"{program.name} {program.version_for(deck)}".strip(), *warnings]


def _run(
    program: Program, deck: Deck, path: Path, suffixes: Sequence[str], cancel: Event
) -> tuple[str, ...]:
    with scratch_folder() as folder:
        case = folder / CASE
        remarks = run_deck(program, initialising_only(deck), case, cancel)
        for suffix in suffixes:
            if not case.with_suffix(suffix).exists():
                raise SimulationError(
                    f"{program.name} wrote no {suffix[1:]} file", tail(folder / LOG_NAME)
                )
            shutil.move(case.with_suffix(suffix), path.with_suffix(suffix))
    return remarks.warnings
