"""Opening whatever the user names: a deck, a grid, a study, a run, an example or a driver."""

from dataclasses import dataclass
from pathlib import Path
from threading import Event

from trustwell.bundled import bundled_folder
from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.deck.written_grid import written_reservoir
from trustwell.errors import CancelledError, InputError, TrustwellError
from trustwell.gui.models.defaults import new_study
from trustwell.gui.models.document import Document
from trustwell.gui.models.loaded_field import Field
from trustwell.reservoir.restart_steps import restart_steps
from trustwell.runs.events import Started
from trustwell.runs.storage.manifest import MANIFEST
from trustwell.runs.storage.run_folder import DATABASE, is_run, stored_events
from trustwell.simulators.history_maps import steps_beside
from trustwell.simulators.opening import is_grid_file, open_model, open_reservoir
from trustwell.study.case import existing_wells
from trustwell.study.examples import find_example
from trustwell.study.schema import Study
from trustwell.study.study_file import load_study
from trustwell.study.surveyed_wells import with_surveys_read

_DRIVERS = {".json": "FieldOpt driver", **dict.fromkeys((".yml", ".yaml"), "Everest configuration")}


@dataclass(frozen=True, eq=False)
class Opened:
    """A grid without its deck has no document. `source` opens the same thing again."""

    source: str
    name: str
    fields: tuple[Field, ...]
    document: Document | None = None
    run: Path | None = None
    left_out: tuple[str, ...] = ()
    """What another program's driver holds that a study cannot."""
    failure: TrustwellError | None = None
    """Why there is only the grid of a deck."""


def is_driver(source: str) -> bool:
    path = Path(source)
    return path.suffix.lower() in _DRIVERS and path.is_file() and not _is_part_of_run(path)


def driver_kind(source: str) -> str:
    return _DRIVERS[Path(source).suffix.lower()]


def _is_part_of_run(path: Path) -> bool:
    return path.name in (MANIFEST, DATABASE) and is_run(path.parent)


def open_source(source: str, cancel: Event) -> Opened:
    path = Path(source).absolute()
    if not path.exists():
        if find_example(source) is None:
            raise InputError("there is no such file, folder or example", source)
        return open_document(source, source, Document(load_study(source)), cancel)
    if path.is_dir() or _is_part_of_run(path):
        return _open_run(path if path.is_dir() else path.parent, cancel)
    if path.suffix.lower() == ".toml":
        own = None if path.is_relative_to(bundled_folder("decks")) else path
        document = Document(load_study(path), own)
        try:
            return open_document(str(path), path.stem, document, cancel)
        except TrustwellError as error:
            return _grid_of_failed(document.study.decks[0], path, error)
    if is_grid_file(path):
        return Opened(str(path), path.name, (_grid_alone(path),))
    try:
        field = open_field(path, cancel)
    except TrustwellError as error:
        return _grid_of_failed(path, path, error)
    return Opened(str(path), path.stem, (field,), Document(new_study(path, field)))


def open_driver(driver: Path, deck: Path, cancel: Event) -> Opened:
    from trustwell.study.importers.everest import import_experiment
    from trustwell.study.importers.fieldopt import import_driver

    convert = import_driver if driver.suffix.lower() == ".json" else import_experiment
    study, left_out = convert(driver, deck)
    document = Document(study, unsaved=True)
    fields = open_fields(study, cancel)
    return Opened(str(driver), driver.stem, fields, document, left_out=tuple(left_out))


def open_document(source: str, name: str, document: Document, cancel: Event) -> Opened:
    fields = open_fields(document.study, cancel)
    assert fields[0].model is not None
    study = with_surveys_read(document.study, fields[0].model)
    return Opened(source, name, fields, Document(study, document.path, document.modified))


def open_fields(study: Study, cancel: Event) -> tuple[Field, ...]:
    return tuple(open_field(deck, cancel) for deck in study.decks)


def open_field(deck: Path, cancel: Event) -> Field:
    model = open_model(deck, cancel)
    return _ready(Field(model.reservoir, model, existing_wells(model), steps_beside(model)))


def _grid_of_failed(deck: Path, source: Path, failure: TrustwellError) -> Opened:
    """Raises `failure` if even the grid cannot be read."""
    if isinstance(failure, CancelledError):
        raise failure
    try:
        reservoir = written_reservoir(normalise(read_deck(deck)))
    except TrustwellError:
        raise failure from None
    return Opened(str(source), source.stem, (_ready(Field(reservoir)),), failure=failure)


def _grid_alone(path: Path) -> Field:
    """The first step of its restart files is its initial state."""
    reservoir = open_reservoir(path)
    return _ready(Field(reservoir, steps=restart_steps(path, reservoir)[bool(reservoir.initial) :]))


def _open_run(folder: Path, cancel: Event) -> Opened:
    started = next(stored_events(folder), None) if is_run(folder) else None
    if not isinstance(started, Started):
        raise InputError("this folder holds no run", folder)
    fields = open_fields(started.study, cancel)
    return Opened(str(folder), folder.name, fields, Document(started.study), folder)


def _ready(field: Field) -> Field:
    """Work out now, off the interface thread, what the first picture needs."""
    _ = field.footprints, field.grid.bounds, field.grid.cell_size, field.grid.active_index
    _ = field.quantities.first, field.map_bounds, field.oil_bounds, field.end_of_history
    return field
