"""Opens many realizations. Those that would not fit in memory wait on disk until they are used."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import TypeVar

from trustwell.deck.model import Deck
from trustwell.deck.wells import deck_wells
from trustwell.errors import CancelledError, InputError
from trustwell.reservoir.model import Reservoir
from trustwell.simulators.disk_store import InMemory, Kept, OnDisk
from trustwell.simulators.opening import Model, open_afresh, open_model, state_of

T = TypeVar("T")

CELLS_IN_MEMORY = 600_000
"""An ensemble of up to this many cells in all stays in memory, with about 1 kB for each."""


class StoredModel(Model):
    """Its deck and reservoir are read back when asked for. Hold the model, and not those."""

    stored_deck: OnDisk[Deck]
    stored_reservoir: OnDisk[Reservoir]

    def __init__(
        self, deck: Deck, reservoir: Reservoir, notes: tuple[str, ...], is_adapted: bool
    ) -> None:
        # Computed first, or each copy that is read back would compute them again.
        _ = deck.fingerprint, reservoir.grid.bounds, reservoir.grid.active_index
        with suppress(InputError):
            deck_wells(deck)
        stored = {"stored_deck": OnDisk(deck, (), _parts), "stored_reservoir": OnDisk(reservoir)}
        vars(self).update(stored, notes=notes, is_adapted=is_adapted)

    @property
    def deck(self) -> Deck:
        return self.stored_deck.get()

    @property
    def reservoir(self) -> Reservoir:
        return self.stored_reservoir.get()


def _parts(deck: Deck) -> list[object]:
    """What an edited deck has in common with its original."""
    files = (file for k in deck.keywords for file in (k.source, k.target) if file)
    return [deck.root, *deck.keywords, *files]


def kept_like(model: Model, value: T) -> Kept[T]:
    """Something made from a model, kept where that is."""
    if not isinstance(model, StoredModel):
        return InMemory(value)
    if isinstance(value, Deck):
        return OnDisk(value, [model.stored_deck])
    return OnDisk(value, [model.stored_deck, model.stored_reservoir])


_stored: dict[Path, tuple[list[Path], object, StoredModel]] = {}
"""The last large ensemble, with each deck's files and their state."""


def open_models(paths: Sequence[Path], cancel: Event | None = None) -> tuple[Model, ...]:
    """The same models again, for as long as their files do not change."""
    first, cancel = open_model(paths[0], cancel), cancel or Event()
    others = [path.absolute() for path in paths[1:]]
    if not others or len(paths) * first.reservoir.grid.active.size <= CELLS_IN_MEMORY:
        return (first, *(open_model(path, cancel) for path in others))
    for path in _stored.keys() - set(others):
        _stored.pop(path, None)
    return (first, *(_open_stored(path, cancel) for path in others))


def _open_stored(path: Path, cancel: Event) -> StoredModel:
    if cancel.is_set():
        raise CancelledError
    if (known := _stored.get(path)) and known[1] == state_of(known[0]):
        return known[2]
    state, model = open_afresh(path, cancel)
    stored = StoredModel(model.deck, model.reservoir, model.notes, model.is_adapted)
    _stored[path] = model.deck.files, state, stored
    return stored
