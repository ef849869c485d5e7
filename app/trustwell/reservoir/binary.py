"""Reads a simulator's output files.

resdata's C code aborts the process on a damaged file, so it is shown only arrays whose Fortran
records resfo has checked.
"""

import os
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import closing, suppress
from itertools import pairwise
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import resfo
from numpy.typing import NDArray
from resfo.array_entry import ResArray

from trustwell.errors import InputError
from trustwell.reservoir.formatted import as_names, is_formatted, read_formatted

Span = tuple[int, int]
"""A first byte, and one past the last."""

_DAMAGE = (resfo.ResfoParsingError, ValueError)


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
        with path.open("rb") as file:
            if not (start := file.read(80)):
                raise InputError("the file is empty", path)
            if is_formatted(start):
                arrays = read_formatted(start + file.read(), path)
                return [pair for pair in arrays if wanted(pair[0])]
            entries = _entries(file, path, span)
            return _read([(name, entry) for name, entry, _ in entries if wanted(name)], path)
    except OSError as error:
        raise InputError(f"the file cannot be read: {error.strerror or error}", path) from error


def spans_from(path: Path, first: str) -> list[tuple[Span, dict[str, Span]]]:
    """A binary file in parts that begin with the array `first`, and where their arrays lie.

    Only headers are read, and only as far as the arrays are whole: a simulator may be writing.
    """
    parts: list[dict[str, Span]] = []
    starts, end = [], 0
    with path.open("rb", buffering=0) as file, suppress(InputError):
        for name, entry, end in _entries(file, path):
            if name == first or not parts:
                parts.append({})
                starts.append(entry.start)
            parts[-1].setdefault(name, (entry.start, end))
    return list(zip(pairwise([*starts, end]), parts, strict=True))


def _entries(
    file: BinaryIO, path: Path, span: Span | None = None
) -> Iterator[tuple[str, ResArray, int]]:
    """Each array with its name, and where it ends."""
    size = os.fstat(file.fileno()).st_size
    offset, end = span or (0, size)
    file.seek(offset)
    with suppress(*_DAMAGE):
        for entry in resfo.lazy_read(file, resfo.Format.UNFORMATTED):
            name = entry.read_keyword().strip(" ")
            if not name.isprintable():
                break
            if file.tell() > size:
                raise InputError(f"the file is cut short or damaged in {name}", path)
            yield name, entry, (offset := file.tell())
            if offset >= end:
                break
    if offset < end:
        cause = f"is cut short or damaged at byte {offset}" if offset else "is not simulator output"
        raise InputError(f"the file {cause}", path)


def _read(entries: list[tuple[str, ResArray]], path: Path) -> list[tuple[str, NDArray[Any]]]:
    if not str(path).isascii():  # On Windows, C code would look for the name in another encoding.
        return [(name, _checked(name, entry, path)) for name, entry in entries]
    from resdata.resfile import FortIO, ResdataKW

    arrays = []
    with closing(FortIO(str(path))) as stream:
        for name, entry in entries:
            values = _checked(name, entry, path)
            # resdata has no array view of text and flags.
            if values.size and values.dtype.kind in "if":
                stream.seek(entry.start)
                if (keyword := ResdataKW.fread(stream)) is None:
                    raise InputError(f"{name} cannot be read", path)
                values[:] = keyword.numpy_view()
            arrays.append((name, values))
    return arrays


def _checked(name: str, entry: ResArray, path: Path) -> NDArray[Any]:
    try:
        values = entry.read_array()
    except _DAMAGE as error:
        raise InputError(f"the file is cut short or damaged in {name}", path) from error
    if not isinstance(values, np.ndarray):  # A message, which has no items.
        return np.empty(0)
    if values.dtype.kind == "S":
        return as_names(values.tolist())
    return values.astype(values.dtype.newbyteorder("="))
