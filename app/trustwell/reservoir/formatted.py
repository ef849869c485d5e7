"""The text form of a simulator's output (FMTOUT). Checking it takes a parse, so we keep that."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trustwell.errors import InputError
from trustwell.text import composed, decode

_HEADER = re.compile(
    r"^ *'([ -~]{8})' +(\d+) +'(INTE|REAL|DOUB|LOGI|CHAR|MESS|C\d{3})' *\r?$", re.MULTILINE
)
_TYPES = {"INTE": np.int32, "REAL": np.float32, "DOUB": np.float64, "MESS": np.float64}
# Fortran leaves out the letter before a three-digit exponent.
_BARE_EXPONENT = re.compile(r"(?<=\d)(?=[+-]\d{3})")


def is_formatted(start: bytes) -> bool:
    return _HEADER.match(start.decode("latin-1")) is not None


def read_formatted(data: bytes, path: Path) -> Iterator[tuple[str, NDArray[Any]]]:
    text = data.decode("latin-1")
    if not text.rstrip(" ").endswith("\n"):
        raise InputError("the file is cut short in its last line", path)
    headers = list(_HEADER.finditer(text))
    ends = [header.start() for header in headers[1:]] + [len(text)]
    for header, end in zip(headers, ends, strict=True):
        name = header[1].strip()
        try:
            values = _values(text[header.end() : end], header[3])
        except (ValueError, OverflowError):
            values = None
        if values is None or len(values) != int(header[2]):
            line = text.count("\n", 0, header.start()) + 1
            raise InputError(f"the file is cut short or damaged in {name}", path, line)
        yield name, values


def as_names(items: list[bytes]) -> NDArray[np.str_]:
    """A simulator writes a name in the bytes that the deck has for it."""
    names = dict.fromkeys(items, "")
    for item in names:
        with suppress(InputError):  # An unused place may hold anything.
            names[item] = (item.decode() if item.isascii() else composed(decode(item))).strip()
    return np.array([names[item] for item in items], dtype=str)


def _values(body: str, kind: str) -> NDArray[Any]:
    if kind == "LOGI":
        return np.array([("F", "T").index(flag) for flag in body.split()], dtype=bool)
    if kind.startswith("C"):
        width = 8 if kind == "CHAR" else int(kind[1:])
        return as_names(re.findall(b"'(.{%d})'" % width, body.encode("latin-1")))
    if kind == "DOUB":
        body = _BARE_EXPONENT.sub("E", body.replace("D", "E"))
    return np.array(body.split(), dtype=_TYPES[kind])
