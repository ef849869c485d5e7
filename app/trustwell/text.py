"""Reading users' files however they were saved, and writing ours without losing any."""

import codecs
import os
import re
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from trustwell.errors import InputError

MAX_DOCUMENT_BYTES = 16 * 2**20
"""For studies, drivers and settings, which are a few kilobytes in real use."""
_MAX_OWN_BYTES = 256 * 2**20
_NOT_UTF_8 = re.compile("[\udc80-\udcff]")


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if not path.exists():
            raise InputError("there is no such file", path)
        if not path.is_file():
            raise InputError("this is not a file", path)
        if path.stat().st_size > limit:
            raise InputError(f"the file is larger than the limit of {limit // 2**20:,} MiB", path)
        return path.read_bytes()
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}", path) from error


def plain_bytes(data: bytes, path: Path) -> bytes:
    """Without a byte-order mark, UTF-16 and UTF-32 as UTF-8, and lone CRs as line feeds."""
    if encoding := _wide_encoding(data):
        try:
            data = data.decode(encoding).encode()
        except UnicodeError as error:
            raise InputError(f"the file is damaged: it is not whole {encoding}", path) from error
    data = data.removeprefix(codecs.BOM_UTF8)
    if b"\r" in data and data.count(b"\r") != data.count(b"\r\n"):
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(b"\x1a\x00")
    if (at := data.find(b"\x00")) >= 0:
        raise InputError("this is not a text file", path, data.count(b"\n", 0, at) + 1)
    return data


def decode(data: bytes) -> str:
    """UTF-8 where it is valid as such, and Windows' western code page where it is not."""
    text = data.decode(errors="surrogateescape")
    return _NOT_UTF_8.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def read_text(path: Path) -> str:
    return decode(plain_bytes(read_bytes(path, MAX_DOCUMENT_BYTES), path)).replace("\r\n", "\n")


def is_taken(path: Path) -> bool:
    """Also by a broken link, or by way of a folder that is yet to be made, as in new/../old."""
    return os.path.lexists(path) or os.path.lexists(os.path.realpath(path))


def check_replaceable(path: Path, kind: str, is_that: Callable[[str], object]) -> None:
    """Refuses a name that is taken, unless `is_that` knows the file by its text as `kind`."""
    if not is_taken(path):
        return
    with suppress(InputError):
        if is_that(decode(plain_bytes(read_bytes(path, _MAX_OWN_BYTES), path))):
            return
    raise InputError(f"this exists already, and is not {kind}; choose another name", path)


def write_text(path: Path, text: str) -> None:
    """Replace the file in one step, so that a crash or a full disk leaves the old one.

    A link stays, and its target is written.
    """
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{target.name}.{uuid.uuid4().hex[:8]}"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as stream:
            stream.write(text.encode(errors="replace"))
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", path) from error
    finally:
        if draft.exists():
            draft.unlink()


def find_file(path: Path) -> Path | None:
    """The file itself or, as on Windows, the one that differs from it only in letter case."""
    if path.exists():
        return path
    parent = None if path.parent == path else find_file(path.parent)
    if parent is None or not parent.is_dir():
        return None
    if (parent / path.name).exists():
        return parent / path.name
    found = sorted(p for p in parent.iterdir() if p.name.casefold() == path.name.casefold())
    if len(found) > 1:
        raise InputError(f"both {found[0].name} and {found[1].name} could be meant", path)
    return found[0] if found else None


def _wide_encoding(data: bytes) -> str | None:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = data[0:64:2], data[1:64:2]
    if len(odd) > 1 and not any(odd) and all(even):
        return "utf-16-le"
    if len(even) > 1 and not any(even) and all(odd):
        return "utf-16-be"
    return None
