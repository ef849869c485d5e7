"""Opens a deck together with the simulator's own reading of it."""

import shutil
import tempfile
from collections import OrderedDict
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Event, Lock

from trustwell.deck.model import Deck
from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.deck.unset_regions import check_regions
from trustwell.engine.waiting import holding
from trustwell.errors import CancelledError, InputError, TrustwellError, UnsupportedError
from trustwell.folders import cache_folder
from trustwell.reservoir.files import read_reservoir
from trustwell.reservoir.model import Reservoir
from trustwell.simulators.flow_installations import installed_flows
from trustwell.simulators.initial_files import (
    InitialFiles,
    current_files,
    files_beside,
    initialise,
    stamp,
)
from trustwell.simulators.settings import load_settings

_REMEMBERED_CELLS = 3_000_000
_REMEMBERED_MODELS = 128


@dataclass(frozen=True, eq=False)
class Model:
    deck: Deck
    reservoir: Reservoir
    notes: tuple[str, ...] = ()
    is_adapted: bool = False
    """Whether Flow computed the initial state without options that it lacks."""


_opened: OrderedDict[Path, tuple[object, Model]] = OrderedDict()
_opening = Lock()


def open_model(path: Path | str, cancel: Event | None = None) -> Model:
    """The same Model again, for as long as the deck's files do not change."""
    path, cancel = Path(path).absolute(), cancel or Event()
    with holding(_opening, cancel):
        state, model = _opened.pop(path, (None, None))
        if model is None or state != state_of(model.deck.files):
            state, model = _read(path, cancel)
        _opened[path] = state, model
        while len(_opened) > _REMEMBERED_MODELS or (
            len(_opened) > 1 and _remembered_cells() > _REMEMBERED_CELLS
        ):
            _opened.popitem(last=False)
        return model


def open_afresh(path: Path, cancel: Event) -> tuple[object, Model]:
    """A model that is not remembered, and the state of its files when they were read."""
    with holding(_opening, cancel):
        return _read(path, cancel)


def _read(path: Path, cancel: Event) -> tuple[object, Model]:
    deck = normalise(read_deck(path))
    state, model = state_of(deck.files), _open(deck, cancel)
    check_regions(deck, model.reservoir.grid.active_cells)
    return state, model


def is_grid_file(path: Path) -> bool:
    return path.suffix.upper() in (".EGRID", ".FEGRID", ".INIT", ".FINIT")


def open_reservoir(path: Path | str, cancel: Event | None = None) -> Reservoir:
    """A deck's reservoir, or that of an EGRID and an INIT file alone."""
    path = Path(path)
    if not is_grid_file(path):
        return open_model(path, cancel).reservoir
    files = files_beside(path)
    if files is None:
        raise InputError("an EGRID and an INIT file of the same name are both needed", path)
    return read_reservoir(files.egrid, files.init, files.restart)


def write_initial_files(deck_path: Path, folder: Path) -> None:
    """The files with which a deck opens where no simulator is installed."""
    deck = normalise(read_deck(deck_path))
    initialise(deck, folder / deck_path.name, load_settings(), Event())
    stamp(deck, folder / deck_path.name)


def _open(deck: Deck, cancel: Event) -> Model:
    beside = current_files(deck)
    notes: list[str] = []
    if beside and beside.restart:
        try:
            return _model(deck, beside)
        except InputError as error:
            notes.append(f"The files beside the deck were passed over: {error}")
            beside = None
    try:
        model = _from_cache(deck, cancel)
        return replace(model, notes=(*notes, *model.notes))
    except CancelledError:
        raise
    except TrustwellError as error:
        if beside is None:
            raise
        note = f"There is no initial state to show, as the deck could not be initialised: {error}"
        return replace(_model(deck, beside), notes=(note, *beside.warnings))


def _from_cache(deck: Deck, cancel: Event) -> Model:
    """Flows differ in what they ignore, so each choice of them has its own files."""
    versions = cache_folder() / "initial-2" / deck.fingerprint[:32]
    folder = versions / (_flows() or "other")
    if not _flows():
        folder = next(versions.glob("*/CASE.EGRID"), folder / "CASE.EGRID").parent
    if files := files_beside(folder / "CASE.DATA"):
        try:
            return _model(deck, files)
        except InputError:
            pass  # Damaged since it was written; made anew below.
    shutil.rmtree(folder, ignore_errors=True)
    versions.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as parent:
        draft = Path(parent) / "draft" / "CASE.DATA"
        model = _model(deck, initialise(deck, draft, load_settings(), cancel))
        with suppress(OSError):  # Another process was first, with the same files.
            draft.parent.rename(folder)
    return model


def _model(deck: Deck, files: InitialFiles) -> Model:
    reservoir = read_reservoir(files.egrid, files.init, files.restart)
    if reservoir.grid.dimensions != deck.dimensions or reservoir.units.name != deck.units.name:
        raise InputError("its grid or its units are not the deck's", files.egrid)
    # The Flow wheel is given a gas phase that the deck does not have.
    if "gas" not in deck.phases and "SGAS" in reservoir.initial and reservoir.initial["SGAS"].any():
        cause = "the grid reaches far above the datum of EQUIL; move the datum into the reservoir"
        raise UnsupportedError(cause, deck.path)
    initial = {k: v for k, v in reservoir.initial.items() if k != "SGAS" or "gas" in deck.phases}
    reservoir = replace(reservoir, phases=deck.phases, initial=initial)
    return Model(deck, reservoir, files.warnings, files.is_adapted)


def _flows() -> str:
    releases = (found.release for found in installed_flows(load_settings()))
    return "+".join(release.kind + release.version for release in releases)


def state_of(files: list[Path]) -> object:
    try:
        return [(s.st_size, s.st_mtime_ns, s.st_ctime_ns) for s in map(Path.stat, files)]
    except OSError:
        return None


def _remembered_cells() -> int:
    return sum(model.reservoir.grid.active.size for _, model in _opened.values())
