"""A keyword with its text exactly as written, and the edits that keep the rest of it so."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from trustwell.deck.record import Item, Record, format_record, parse_records
from trustwell.deck.shapes import Shape, shape_of
from trustwell.errors import InputError

MARK = "-- Trustwell"


@dataclass(frozen=True, eq=False)
class Source:
    """One use of a file by a deck; `binary` is the content of a file that is not text."""

    path: Path
    binary: bytes | None = field(default=None, repr=False)
    companions: tuple["Source", ...] = ()
    """Files that a simulator looks for beside it, under the same name with another suffix."""


@dataclass(frozen=True, eq=False)
class Keyword:
    """`text` runs from the keyword's line to the next keyword's, with every byte (spelling.py).

    Text that the simulator passes over, such as what follows END, has the name "".
    """

    name: str
    text: str = field(repr=False)
    section: str
    source: Source
    line: int
    target: Source | None = None
    """The file that an INCLUDE, GDFILE, IMPORT or RESTART names."""
    missing_slashes: int = 0
    is_ours: bool = False

    @property
    def file(self) -> Path:
        return self.source.path

    @cached_property
    def records(self) -> tuple[Record, ...]:
        shape = shape_of(self.name, self.section)
        if not self.name or shape is Shape.NONE:
            return ()
        records = []
        for record in parse_records(self.text, self.name, self.file, self.line):
            if shape is Shape.LIST and not record.items:
                break
            records.append(record)
            if shape is Shape.ONE:
                break
        return tuple(records)

    @property
    def record(self) -> Record:
        if not self.records:
            raise self.error("no data follows; it must begin on the line after the keyword")
        return self.records[0]

    @cached_property
    def numbers(self) -> tuple[float, ...]:
        """Of its one record."""
        return tuple(self.record.numbers().tolist())

    def error(self, cause: str, kind: type[InputError] = InputError) -> InputError:
        return kind(f"{self.name}: {cause}", self.file, self.line)

    def spliced(self, edits: Mapping[tuple[int, int], str]) -> "Keyword":
        """With the text at each span replaced."""
        if not edits:
            return self
        parts, done = [], 0
        for (start, end), text in sorted(edits.items()):
            parts += [self.text[done:start], text]
            done = end
        return replace(self, text="".join(parts) + self.text[done:])

    def with_records(self, changes: Mapping[int, Iterable[list[Item]]]) -> "Keyword":
        """With the records at these indices turned into comments, each followed by its heirs."""
        edits = {}
        for index, heirs in changes.items():
            start, end = self.records[index].span
            old = _as_comment(self.text[start:end])
            edits[start, end] = "\n".join([old, *map(format_record, heirs)])
        return self.spliced(edits)

    def extended(self, records: Iterable[list[Item]]) -> "Keyword":
        """A list keyword with these records after its own."""
        at = self.text.index("\n", self.records[-1].span[1] if self.records else 0) + 1
        return self.spliced({(at, at): "".join(f"{format_record(r)} {MARK}\n" for r in records)})

    def silenced(self) -> "Keyword":
        """The same lines as comments."""
        return replace(self, name="", text=_as_comment(self.text), missing_slashes=0)

    def neighbour(self, name: str, records: Iterable[list[Item]] = ()) -> "Keyword":
        """A new keyword to stand beside this one, in the same file."""
        text = format_keyword(name, records, self.section)
        return Keyword(name, text, self.section, self.source, self.line, is_ours=True)


def format_keyword(name: str, records: Iterable[list[Item]], section: str) -> str:
    lines = [f"{name:<9}{MARK}", *map(format_record, records)]
    if shape_of(name, section) is Shape.LIST:
        lines.append("/")
    return "\n".join(lines) + "\n"


def _as_comment(text: str) -> str:
    return re.sub(r"(?m)^(?![ \t\r]*(--|$))", f"{MARK} removed: ", text)
