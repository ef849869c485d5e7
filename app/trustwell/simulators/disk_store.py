"""Large objects that wait on disk, so that memory does not grow with an ensemble.

They share one temporary file without a name, which the system removes however the process ends.
"""

import io
import pickle
import tempfile
import weakref
from collections import OrderedDict, deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from threading import Lock, RLock
from typing import Any, Generic, TypeVar

from trustwell.errors import TrustwellError
from trustwell.folders import cache_folder

T = TypeVar("T")

MEMORY_BYTES = 400 * 2**20
"""What was used last stays in memory, up to this size."""
_ALWAYS_KEPT = 3
"""One realization's deck, reservoir and engine, however large."""
_PAGE = 2**18
_LOCK = type(Lock())


@dataclass(eq=False)
class _Place:
    pages: list[int] = field(default_factory=list)
    size: int = 0


class _Store:
    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile(dir=cache_folder(), buffering=0)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._lock, self._pages = Lock(), 0
        self._free: list[int] = []
        self._recent: OrderedDict[_Place, object] = OrderedDict()
        self.abandoned: deque[_Place] = deque()
        """Not freed at once, as the garbage collector may find them while the lock is held."""

    def write(self, place: _Place, content: memoryview) -> None:
        with self._lock:
            while self.abandoned:
                self._recent.pop(gone := self.abandoned.pop(), None)
                self._free += gone.pages
            pages = []
            for start in range(0, len(content), _PAGE):
                pages.append(self._free.pop() if self._free else self._pages)
                self._pages = max(self._pages, pages[-1] + 1)
                self._file.seek(pages[-1] * _PAGE)
                part = content[start : start + _PAGE]
                while part:
                    part = part[self._file.write(part) :]
            self._free += place.pages
            place.pages, place.size = pages, len(content)

    def read(self, place: _Place) -> io.BytesIO:
        content = io.BytesIO()
        with self._lock:
            for page in place.pages:
                self._file.seek(page * _PAGE)
                content.write(self._file.read(_PAGE))
        content.seek(0)
        return content

    def remember(self, place: _Place, value: object) -> None:
        with self._lock:
            self._recent[place] = value
            self._recent.move_to_end(place)
            size = sum(each.size for each in self._recent)
            while size > MEMORY_BYTES and len(self._recent) > _ALWAYS_KEPT:
                size -= self._recent.popitem(last=False)[0].size


_store = cache(_Store)


class InMemory(Generic[T]):
    def __init__(self, value: T) -> None:
        self._value = value

    def get(self) -> T:
        return self._value

    def save(self, value: T, revision: object) -> None:
        pass


class OnDisk(Generic[T]):
    """`get` gives the same object for as long as anyone holds it, and a copy after that.

    What it has in common with its `owners`, themselves and their `parts`, is not written twice.
    """

    def __init__(
        self,
        value: T,
        owners: Sequence["OnDisk[Any]"] = (),
        parts: Callable[[T], Sequence[object]] | None = None,
    ) -> None:
        self._owners, self._parts, self._alive = owners, parts, weakref.ref(value)
        self._place, self._lock = _Place(), RLock()
        self._revision: object = None
        try:
            self._store = _store()
            weakref.finalize(self, self._store.abandoned.append, self._place)
            self._write(value)
        except OSError as error:
            cause = f"the realizations cannot be kept in {cache_folder()}: {error.strerror}"
            raise TrustwellError(cause) from error

    def __reduce__(self) -> tuple[Any, ...]:
        return OnDisk, (self.get(), self._owners, self._parts)

    def get(self) -> T:
        with self._lock:
            owners = [owner.get() for owner in self._owners]
            value = self._alive()
            if value is None:
                value = _Reader(self._store.read(self._place), self._shared(owners)).load()
                self._alive = weakref.ref(value)
            self._store.remember(self._place, value)
            return value

    def save(self, value: T, revision: object) -> None:
        """Of what `get` gave, with additions that are worth keeping but could be made again."""
        # Another thread may add to it meanwhile, and the disk may be full.
        with self._lock, suppress(RuntimeError, OSError):
            if revision != self._revision:
                self._write(value)
                self._revision = revision

    def _write(self, value: T) -> None:
        shared = self._shared([owner.get() for owner in self._owners])
        _Writer(content := io.BytesIO(), shared).dump(value)
        self._store.write(self._place, content.getbuffer())
        self._store.remember(self._place, value)

    def _shared(self, values: Sequence[object]) -> list[object]:
        pairs = zip(self._owners, values, strict=True)
        return [*values, *(part for o, v in pairs if o._parts for part in o._parts(v))]


Kept = InMemory[T] | OnDisk[T]


def _new_lock() -> Lock:
    return Lock()


class _Writer(pickle.Pickler):
    def __init__(self, stream: io.BytesIO, shared: list[object]) -> None:
        super().__init__(stream, pickle.HIGHEST_PROTOCOL)
        self._numbers = {id(part): number for number, part in enumerate(shared)}

    def persistent_id(self, value: object) -> int | None:
        return self._numbers.get(id(value))

    def reducer_override(self, value: object) -> Any:
        return (_new_lock, ()) if isinstance(value, _LOCK) else NotImplemented


class _Reader(pickle.Unpickler):
    def __init__(self, stream: io.BytesIO, shared: list[object]) -> None:
        super().__init__(stream)
        self._shared = shared

    def persistent_load(self, number: int) -> object:
        return self._shared[number]
