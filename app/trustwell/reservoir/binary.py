"""Reads a simulator's output files.

resdata's C code aborts the process on a damaged file, so it is shown only arrays whose Fortran
records have been checked.
"""

import mmap
import re
import struct
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trustwell.errors import InputError
from trustwell.reservoir.formatted import is_formatted, read_formatted

Span = tuple[int, int]
"""A first byte, and one past the last."""

_HEADER = struct.Struct(">i8si4si")
_MARKER = struct.Struct(">i")
_NUMBERS = {"INTE": "i4", "REAL": "f4", "DOUB": "f8"}
_WIDTHS = {"INTE": 4, "REAL": 4, "DOUB": 8, "LOGI": 4, "CHAR": 8, "MESS": 0}


@dataclass(frozen=True)
class _Entry:
    name: str
    kind: str
    width: int
    offset: int
    blocks: list[slice]


def read_keywords(
    path: Path | str,
    names: Collection[str] | None = None,
    first_only: bool = False,
    span: Span | None = None,
) -> list[tuple[str, NDArray[Any]]]:
    """The arrays of a binary or formatted file, in order.

    `names` chooses among them, and `first_only` leaves out later arrays of the same name, and
    a restart file's later steps. `span` confines the reading to part of a binary file.
    """
    path = Path(path)
    seen: Counter[str] = Counter()

    def wanted(name: str) -> bool:
        seen[name] += 1
        repeated = first_only and max(seen[name], seen["SEQNUM"]) > 1
        return not repeated and (names is None or name in names)

    try:
        if path.stat().st_size == 0:
            raise InputError("the file is empty", path)
        with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            if is_formatted(data[:80]):
                return [pair for pair in read_formatted(data[:], path) if wanted(pair[0])]
            return _read([e for e in _entries(data, path, span) if wanted(e.name)], data, path)
    except OSError as error:
        raise InputError(f"the file cannot be read: {error.strerror or error}", path) from error


def spans_from(path: Path, first: str) -> list[tuple[Span, dict[str, Span]]]:
    """A binary file in parts that begin with the array `first`, and where their arrays lie.

    Only headers are read, and only as far as the arrays are whole: a simulator may be writing.
    """
    parts: list[dict[str, Span]] = []
    starts, offset, size = [], 0, path.stat().st_size
    with path.open("rb", buffering=0) as file:
        while header := _header(file.read(_HEADER.size)):
            name, count, kind, width = header
            records = -(-count // _items_per_record(kind)) if width else 0
            end = offset + _HEADER.size + count * width + 2 * _MARKER.size * records
            if end > size:
                break
            if name == first or not parts:
                parts.append({})
                starts.append(offset)
            parts[-1].setdefault(name, (offset, end))
            offset = file.seek(end)
    return list(zip(pairwise([*starts, offset]), parts, strict=True))


def _items_per_record(kind: str) -> int:
    return 105 if kind.startswith("C") else 1000


def _entries(data: mmap.mmap, path: Path, span: Span | None) -> Iterator[_Entry]:
    offset, end = span or (0, len(data))
    while offset < end:
        header = _header(data[offset : offset + _HEADER.size])
        if header is None:
            cause = f"is cut short or damaged at byte {offset}"
            raise InputError(f"the file {cause if offset else 'is not simulator output'}", path)
        name, count, kind, width = header
        full = width * _items_per_record(kind)
        position, left, blocks = offset + _HEADER.size, count * width, []
        while left:
            size = min(left, full)
            start, stop = position + 4, position + 4 + size
            if not data[position:start] == data[stop : stop + 4] == _MARKER.pack(size):
                raise InputError(f"the file is cut short or damaged in {name}", path)
            blocks.append(slice(start, stop))
            position, left = stop + 4, left - size
        yield _Entry(name, kind, width, offset, blocks)
        offset = position


def _header(record: bytes) -> tuple[str, int, str, int] | None:
    """Name, count, type and bytes per item; None if this is no header."""
    if len(record) < _HEADER.size:
        return None
    before, name, count, code, after = _HEADER.unpack(record)
    kind = code.decode("latin-1")
    width = int(kind[1:]) if re.fullmatch(r"C(?!000)[0-9]{3}", kind) else _WIDTHS.get(kind)
    if (before, after) != (16, 16) or count < 0 or width is None:
        return None
    if not re.fullmatch(rb"[ -~]{8}", name):
        return None
    return name.decode().strip(), count, kind, width


def _read(entries: list[_Entry], data: mmap.mmap, path: Path) -> list[tuple[str, NDArray[Any]]]:
    if not str(path).isascii():  # On Windows, C code would look for the name in another encoding.
        return [(entry.name, _unpacked(entry, data)) for entry in entries]
    from resdata.resfile import FortIO, ResdataKW

    arrays = []
    stream = FortIO(str(path))
    try:
        for entry in entries:
            if entry.kind in _NUMBERS and entry.blocks:
                stream.seek(entry.offset)
                keyword = ResdataKW.fread(stream)
                if keyword is None:
                    raise InputError(f"{entry.name} cannot be read", path)
                arrays.append((entry.name, keyword.numpy_view().copy()))
            else:
                arrays.append((entry.name, _unpacked(entry, data)))
    finally:
        stream.close()
    return arrays


def _unpacked(entry: _Entry, data: mmap.mmap) -> NDArray[Any]:
    """Without resdata, which has no array view of text and flags, and needs text to be UTF-8."""
    payload = b"".join(data[block] for block in entry.blocks)
    if entry.kind == "LOGI":
        return np.asarray(np.frombuffer(payload, ">i4") != 0)
    if not entry.kind.startswith("C"):
        kind = _NUMBERS.get(entry.kind, "f8")
        return np.frombuffer(payload, f">{kind}").astype(kind)
    items = np.frombuffer(payload, f"S{entry.width}")
    return np.array([item.decode("latin-1").strip() for item in items], dtype=str)
