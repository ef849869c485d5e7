"""CSV files in which text stays text, and names no folder of the user's."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from trustwell.export.private_paths import scrubber
from trustwell.text import write_text

_FORMULA_STARTS = ("=", "+", "-", "@")


def write_csv(
    path: Path | str,
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    about: Iterable[Path] = (),
) -> None:
    """`about` are the user's files that the rows may name."""
    stream, scrub = io.StringIO(), scrubber(about)
    csv.writer(stream).writerows(
        [_cell(scrub(value)) if isinstance(value, str) else value for value in row]
        for row in (header, *rows)
    )
    write_text(Path(path), stream.getvalue())


def _cell(text: str) -> str:
    """A spreadsheet would run text that begins like a formula."""
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
