"""A deck's text keeps every byte: one that is not UTF-8 stands as a surrogate escape.

A simulator compares names byte by byte, and users read them as letters. So an item is decoded when
it is read, and what we add to a deck spells each name as the deck does.
"""

import re
from functools import lru_cache
from pathlib import Path

from trustwell.errors import InputError
from trustwell.text import composed, decode, encoding_of, plain_lines

_ESCAPED = re.compile("[\udc80-\udcff]+")


def deck_text(data: bytes, path: Path) -> str:
    """No simulator reads UTF-16, UTF-32 or a byte-order mark, so those become plain UTF-8."""
    encoding = encoding_of(data, path)
    try:
        text = data.decode("utf-8" if encoding == "cp1252" else encoding, "surrogateescape")
    except UnicodeError as error:
        raise InputError(f"the file is damaged: it is not whole {encoding}", path) from error
    return plain_lines(text, path)


def as_bytes(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


@lru_cache(maxsize=4096)
def as_unicode(item: str) -> str:
    return item if item.isascii() else composed(decode(as_bytes(item)))


def printed(output: bytes) -> str:
    """What a simulator prints quotes the deck's own bytes, beside paths in the system's."""
    text = output.decode(errors="surrogateescape")
    return _ESCAPED.sub(lambda match: as_unicode(match[0]), text)
