"""Reading users' files however they were saved, and writing ours without losing any."""

import codecs
import os
import unicodedata
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import chardet

from trustwell.errors import InputError

MAX_DOCUMENT_BYTES = 16 * 2**20
"""For studies, drivers and settings, which are a few kilobytes in real use."""
_MAX_OWN_BYTES = 256 * 2**20
_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")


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


def encoding_of(data: bytes, path: Path | None = None) -> str:
    body = data.rstrip(b"\x1a")  # DOS ends a file with Ctrl-Z.
    found = chardet.detect(body, include_encodings=_ENCODINGS, max_bytes=MAX_DOCUMENT_BYTES)
    if found["encoding"] is None:
        raise InputError("this is not a text file", path)
    return codecs.lookup(found["encoding"]).name


def decode(data: bytes, path: Path | None = None) -> str:
    return data.decode(encoding_of(data, path), "replace")


def plain_lines(text: str, path: Path) -> str:
    """With lone CRs as line feeds, and without the padding at the end."""
    if "\r" in text and text.count("\r") != text.count("\r\n"):
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.rstrip("\x1a\x00")
    if (at := text.find("\x00")) >= 0:
        raise InputError("this is not a text file", path, text.count("\n", 0, at) + 1)
    return text


def read_text(path: Path) -> str:
    text = decode(read_bytes(path, MAX_DOCUMENT_BYTES), path)
    return plain_lines(text, path).replace("\r\n", "\n")


def composed(text: str) -> str:
    """macOS may write an accent as a character of its own, after its letter."""
    return unicodedata.normalize("NFC", text)


def is_taken(path: Path) -> bool:
    """Also by a broken link, or by way of a folder that is yet to be made, as in new/../old."""
    return os.path.lexists(path) or os.path.lexists(os.path.realpath(path))


def check_replaceable(path: Path, kind: str, is_that: Callable[[str], object]) -> None:
    """Refuses a name that is taken, unless `is_that` knows the file by its text as `kind`."""
    if not is_taken(path):
        return
    with suppress(InputError):
        if is_that(plain_lines(decode(read_bytes(path, _MAX_OWN_BYTES), path), path)):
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
    """The file itself or, as on Windows and macOS, the one of nearly its name.

    Letter case does not count, nor how an accent is written.
    """
    if path.exists():
        return path
    parent = None if path.parent == path else find_file(path.parent)
    if parent is None or not parent.is_dir():
        return None
    if (parent / path.name).exists():
        return parent / path.name
    name = composed(path.name).casefold()
    found = sorted(p for p in parent.iterdir() if composed(p.name).casefold() == name)
    if len(found) > 1:
        raise InputError(f"both {found[0].name} and {found[1].name} could be meant", path)
    return found[0] if found else None
