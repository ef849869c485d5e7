"""Opens a deck together with the simulator's own reading of it."""

import shutil
from collections import OrderedDict
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Event, Lock

import numpy as np

from trustwell.deck.map_axes import map_notes, on_the_decks_map
from trustwell.deck.model import Deck
from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.deck.unset_regions import check_regions
from trustwell.engine.waiting import holding
from trustwell.errors import CancelledError, InputError, TrustwellError, UnsupportedError
from trustwell.folders import cache_folder
from trustwell.reservoir.files import read_reservoir
from trustwell.reservoir.model import Reservoir
from trustwell.simulators.eclipse import Eclipse
from trustwell.simulators.external import CASE
from trustwell.simulators.flow_installations import installed_flows
from trustwell.simulators.initial_files import InitialFiles, current_files, initialise
from trustwell.simulators.settings import load_settings
from trustwell.simulators.users_files import files_beside, likely_files
from trustwell.temporary import remove_abandoned, temporary_folder

_REMEMBERED_CELLS = 3_000_000
_REMEMBERED_MODELS = 128
_TRACE = 1e-3


@dataclass(frozen=True, eq=False)
class Model:
    deck: Deck
    reservoir: Reservoir
    notes: tuple[str, ...] = ()
    is_adapted: bool = False
    """Whether Flow computed the initial state without options that it lacks."""


_opened: OrderedDict[Path, tuple[object, str, Model]] = OrderedDict()
_opening = Lock()


def open_model(path: Path | str, cancel: Event | None = None) -> Model:
    """The same Model again, for as long as the deck's files do not change."""
    path, cancel = Path(path).absolute(), cancel or Event()
    remove_abandoned()
    with holding(_opening, cancel):
        state, simulators, model = _opened.pop(path, (None, "", None))
        # Another simulator may honour what the last one lacked.
        is_outdone = model is not None and model.is_adapted and simulators != _simulators()
        if model is None or is_outdone or state != state_of(model.deck.files):
            simulators, (state, model) = _simulators(), _read(path, cancel)
        _opened[path] = state, simulators, model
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


def _open(deck: Deck, cancel: Event) -> Model:
    if stamped := current_files(deck):
        return _model(deck, stamped)
    try:
        return _from_cache(deck, cancel)
    except CancelledError:
        raise
    except TrustwellError as error:
        if (beside := likely_files(deck)) is None:
            raise
        model = _model(deck, beside)
        if beside.restart:
            return model
        note = f"There is no initial state to show, as the deck could not be initialised: {error}"
        return replace(model, notes=(note, *model.notes))


def _from_cache(deck: Deck, cancel: Event) -> Model:
    """Simulators differ in what they honour, so each choice of them has its own files."""
    versions, simulators = cache_folder() / "initial-3" / deck.fingerprint[:32], _simulators()
    folder = versions / (simulators or "none")
    for each in [folder] if simulators else sorted(versions.glob("*")):
        if files := current_files(deck, each / CASE):
            return _model(deck, files)
    shutil.rmtree(folder, ignore_errors=True)
    versions.mkdir(parents=True, exist_ok=True)
    with temporary_folder(cache_folder()) as parent:
        draft = parent / "draft" / CASE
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
    # And a gas–water deck may be given an oil phase.
    if "oil" not in deck.phases and np.max(reservoir.initial.get("SOIL", 0)) > _TRACE:
        cause = "gas and water do not fill the pores at the start; make SGU equal to 1 − SWL"
        raise (deck.last("ENDSCALE") or deck.header("PROPS")).error(cause, UnsupportedError)
    initial = {k: v for k, v in reservoir.initial.items() if k != "SGAS" or "gas" in deck.phases}
    grid = on_the_decks_map(reservoir.grid, deck)
    reservoir = replace(reservoir, grid=grid, phases=deck.phases, initial=initial)
    return Model(deck, reservoir, (*files.warnings, *map_notes(grid)), files.is_adapted)


def _simulators() -> str:
    settings = load_settings()
    flows = [found.key for found in installed_flows(settings)]
    return "+".join([*flows, *["eclipse"] * Eclipse(settings).is_available])


def state_of(files: list[Path]) -> object:
    """A file that is moved into place keeps its time, but has another inode."""
    try:
        return [(s.st_ino, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for s in map(Path.stat, files)]
    except OSError:
        return object()


def _remembered_cells() -> int:
    return sum(model.reservoir.grid.active.size for *_, model in _opened.values())
