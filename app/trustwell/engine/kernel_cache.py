"""Numba's cache of compiled kernels, with a checksum at the end of each file.

Numba runs whatever machine code it finds there. A file that fails its checksum counts as absent,
so the kernel is compiled and written again.
"""

import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from io import BytesIO
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile

_CHECKSUM_BYTES = 4


def _is_intact(file: Path) -> bool:
    try:
        content = file.read_bytes()
    except OSError:
        return False
    return content[-_CHECKSUM_BYTES:] == _checksum(file, content[:-_CHECKSUM_BYTES])


def _checksum(file: Path, content: bytes) -> bytes:
    """The name counts, as another kernel's file is no less wrong."""
    return zlib.crc32(content, zlib.crc32(file.name.encode())).to_bytes(_CHECKSUM_BYTES)


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    def _load_index(self) -> Any:
        return super()._load_index() if _is_intact(Path(self._index_path)) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if _is_intact(Path(self._data_path(name))) else None

    @contextmanager
    def _open_for_write(self, filepath: str) -> Iterator[BytesIO]:
        """Pickle reads no further than its own end, so numba never meets the checksum."""
        yield (draft := BytesIO())
        with super()._open_for_write(filepath) as stream:
            stream.write(draft.getvalue() + _checksum(Path(filepath), draft.getvalue()))


class CheckedCache(FunctionCache):  # type: ignore[misc]
    """Raises RuntimeError if no folder that numba would cache in is writable."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def save_overload(self, sig: Any, data: Any) -> None:
        """On a full or read-only disk the kernel runs from memory, and is compiled next time."""
        try:
            super().save_overload(sig, data)
        except OSError:
            # The index is written first, and may now name an older file that holds other code.
            with suppress(OSError):
                Path(self._cache_file._index_path).unlink()

    def holds_code_for(self, codegen: Any) -> bool:
        """A shared home folder may hold only what another kind of processor compiled."""
        files = self._cache_file
        return any(
            processor == codegen.magic_tuple() and _is_intact(Path(files._data_path(name)))
            for (_, processor, *_), name in files._load_index().items()
        )
