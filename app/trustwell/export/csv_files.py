"""CSV files in which text stays text."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from trustwell.text import write_text

_FORMULA_STARTS = ("=", "+", "-", "@")


def write_csv(path: Path | str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    stream = io.StringIO()
    csv.writer(stream).writerows([_cell(value) for value in row] for row in (header, *rows))
    write_text(Path(path), stream.getvalue())


def _cell(value: object) -> object:
    """A spreadsheet would run text that begins like a formula."""
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value
