"""Cuts a file into keywords. Joined again, the pieces are the file, byte for byte.

As in ECLIPSE, a keyword is the first word of a line, and the rest of its line is a comment,
as is the rest of a line after a slash.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from trustwell.deck.shapes import (
    ARRAY_OPERATIONS,
    FILE_KEYWORDS,
    SECTIONS,
    Shape,
    known_shapes,
    shape_of,
)

_WORD = re.compile(r"[ \t\f]*([A-Za-z](?:\w|\+|-(?!-)){0,31})(?=[\s,/]|--|$)", re.ASCII)
_DATA = re.compile(r"""(?:'[^'\n]*'|"[^"\n]*"|[^/\n-]+?(?=['"/\n-]|$)|-(?!-))*+""")
_LETTER_LINE = re.compile(r"\n[ \t\f]*[A-Za-z]")
_END_SKIP = re.compile(r"^[ \t]*ENDSKIP\b[^\n]*\n?", re.IGNORECASE | re.MULTILINE)
_BLANK = " \t\r\n\f\v,"
_ALSO_ITEMS = ("FIELD", "OIL", "WATER", "GAS", "ALL", "DATE", "TIME")
_NEVER_MNEMONICS = ("DATES", "TSTEP", "INCLUDE", "END", "WCONPROD", "WCONINJE", "SCHEDULE")


@dataclass(frozen=True)
class Piece:
    name: str
    text: str
    line: int
    missing_slashes: int = 0


@dataclass
class _Reading:
    """The keyword being read."""

    name: str
    shape: Shape
    start: int
    in_record: bool = False
    has_data: bool = False
    complete: bool = False

    def take(self, has_items: bool, has_slash: bool) -> None:
        if self.complete or self.shape is Shape.NONE or not self.name:
            return
        self.in_record |= has_items
        self.has_data |= has_items
        if has_slash:
            empty = not self.in_record
            self.complete = self.shape is Shape.ONE or (self.shape is Shape.LIST and empty)
            self.in_record = False

    @property
    def missing_slashes(self) -> int:
        return self.in_record + (self.shape is Shape.LIST and self.has_data and not self.complete)

    def yields_to(self, word: str, alone: bool, has_slash: bool) -> bool:
        """Whether a line that begins with this word is the next keyword, and not more data."""
        known = word in known_shapes()
        if self.complete or self.shape is Shape.NONE or not self.name:
            return True
        if self.shape is Shape.TABLES and not self.in_record:
            return known or not has_slash
        # A slash is due. Only a keyword that cannot be an item shows that it was forgotten.
        if self.name in FILE_KEYWORDS and not self.in_record:
            return False
        if self.name.startswith("RPT"):
            return alone and word in _NEVER_MNEMONICS
        if self.name in ARRAY_OPERATIONS and word != "INCLUDE":
            known = known and known_shapes()[word] is not Shape.ONE
        return alone and known and word not in _ALSO_ITEMS


def lex(text: str, section: Callable[[], str] = lambda: "") -> Iterator[Piece]:
    """`section` is asked anew for each keyword, as an included file may have changed it."""
    reading = _Reading("", Shape.NONE, 0)
    at, line = 0, 1

    def piece(end: int) -> Piece:
        return Piece(reading.name, text[reading.start : end], line, reading.missing_slashes)

    while at < len(text):
        if reading.in_record:
            at = _past_numbers(text, at)
        end = _line_end(text, at)
        data = _DATA.match(text, at, end)
        assert data is not None
        has_slash = text.startswith("/", data.end())
        items = data[0].strip(_BLANK)
        word = _WORD.match(text, at, end)
        if word and reading.yields_to(
            word[1].upper(), items == word[1] and not has_slash, has_slash
        ):
            if at > reading.start:
                yield piece(at)
                line += text.count("\n", reading.start, at)
            name = word[1].upper()
            reading = _Reading(name, shape_of(name, section()), at)
            if name in ("SKIP", "SKIP100"):
                closing = _END_SKIP.search(text, at)
                reading.name, end = "", closing.end() if closing else len(text)
            elif name in ("END", "ENDINC"):
                yield Piece(name, text[at:end], line)
                reading, line, end = _Reading("", Shape.NONE, end), line + 1, len(text)
            elif name == "TITLE":
                reading.complete, end = True, _title_end(text, end)
        else:
            reading.take(bool(items), has_slash)
        at = end
    if len(text) > reading.start:
        yield piece(len(text))


def _line_end(text: str, at: int) -> int:
    return text.find("\n", at) + 1 or len(text)


def _past_numbers(text: str, at: int) -> int:
    """The start of the next line that holds a slash or begins with a letter."""
    slash = text.find("/", at)
    limit = len(text) if slash < 0 else slash
    letter = _LETTER_LINE.search(text, at - 1, limit)
    return letter.start() + 1 if letter else max(at, text.rfind("\n", at, limit) + 1)


def _title_end(text: str, at: int) -> int:
    """The title is the next line that is not blank, whatever it says; short of a section."""
    start = at
    while at < len(text):
        end = _line_end(text, at)
        words = text[at:end].split("--")[0].strip(_BLANK)
        if words:
            return start if words in (*SECTIONS, "DIMENS") else end
        at = end
    return at
