"""Puts each cell of a survey's rows under its title, or refuses a row where that is in doubt."""

from statistics import mode

from trustwell.study.importers.surveys.layout.column_names import title_of
from trustwell.study.importers.surveys.layout.headers import fixed_spans
from trustwell.study.importers.surveys.layout.lines import Line
from trustwell.study.importers.surveys.survey import Survey

_MOST_COLUMNS = 1000


def cell_grid(survey: Survey) -> tuple[list[str], list[list[str]]]:
    """The titles, which may be empty, and rows with a cell for each."""
    rows, titles = survey.rows, survey.header.titles
    usual = mode(row.kinds for row in sorted(rows, key=lambda row: -row.kinds.count("0")))
    if max(len(titles), len(usual)) > _MOST_COLUMNS:
        raise survey.error(0, f"a survey has no more than {_MOST_COLUMNS:,} columns")
    if rows[0].separator == "\t" and _is_lined_up(titles, rows):
        return [title for title in titles if title] or [""] * len(usual.replace("_", "")), [
            [cell for cell in row.cells if cell] for row in rows
        ]
    width = len(titles) or usual.rfind("0") + 1
    spans = fixed_spans(rows) if any(row.kinds != usual for row in rows) else []
    grid = [_cells(survey, station, width, usual, spans) for station in range(len(rows))]
    if titles:
        return titles, grid
    # A spreadsheet's table need not begin in its first column.
    first = len(usual) - len(usual.lstrip("_"))
    return [""] * (width - first), [cells[first:] for cells in grid]


def _is_lined_up(titles: list[str], rows: list[Line]) -> bool:
    """Whether tabs come in runs, as blanks do, and no cell is missing."""
    counts = {len(row.kinds.replace("_", "")) for row in rows}
    return len(counts) == 1 and sum(map(bool, titles)) in (0, *counts)


def _cells(
    survey: Survey, station: int, width: int, usual: str, spans: list[tuple[int, int]]
) -> list[str]:
    row, titles = survey.rows[station], survey.header.titles
    cells, kinds, count = row.cells, row.kinds, usual.rfind("0") + 1
    if not row.is_delimited and usual[:1] == "0" and kinds.lstrip("a").startswith(usual[:count]):
        label = len(kinds) - len(kinds.lstrip("a"))  # As KOP, before the numbers.
        cells, kinds = cells[label:], kinds[label:]
    last = max((n for n, title in enumerate(titles) if title), default=width - 1)
    if row.is_delimited and kinds[last + 1 : last + 2] == "0" and kinds != usual:
        width = min(width, last + 1)
    if kinds[width : width + 1] == "0":
        cause = f"this row has {kinds.rfind('0') + 1} values, and the table {width} columns"
        hint = f": is a {row.separator!r} also used for thousands or decimals?"
        raise survey.error(station, cause + hint * (row.separator in ", "))
    if not row.is_delimited and len(cells) < count:
        cells = _with_gaps(row, spans) or _cut_short(survey, station, count)
    return [*cells[:width], *[""] * (width - len(cells))]


def _with_gaps(row: Line, spans: list[tuple[int, int]]) -> list[str]:
    """Where the columns are lined up, a blank cell shows."""
    cells = [""] * len(spans)
    for cell, (start, end) in zip(row.cells, row.spans, strict=True):
        fits = [n for n, span in enumerate(spans) if start == span[0] or end == span[1]]
        if len(fits) != 1 or cells[fits[0]]:
            return []
        cells[fits[0]] = cell
    return cells


def _cut_short(survey: Survey, station: int, count: int) -> list[str]:
    """Between blanks any cell may be the missing one, unless the row is a first one of zeros."""
    row, titles = survey.rows[station], survey.header.titles
    needed = all(title_of(title).meaning not in ("", "other") for title in titles[:count])
    if (titles and needed) or not "".join(row.cells[1:]).strip("0.,"):
        return row.cells
    cause = f"this row has {len(row.cells)} values where the others have {count}"
    raise survey.error(station, f"{cause}, and nothing says which is missing")
