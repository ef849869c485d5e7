"""Finds a table's header in the lines above it, and gives each column its title."""

import re
from dataclasses import dataclass, field
from statistics import mode

from trustwell.study.importers.surveys.layout.column_names import title_of, unit_words
from trustwell.study.importers.surveys.layout.lines import BLANKS, SEPARATORS, WIDE, Line, cells_of
from trustwell.study.importers.surveys.layout.numbers import number_in

_REACH = 12
"""A header stands within so many lines of its table."""
_LONGEST = 4000
_WORD = re.compile(r'"[^"]*"|[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])*|[(\[][^)\]]*[)\]]')
"""With what follows it in brackets."""
_FIRST_HALF = re.compile(
    r"(?i)measured|meas\.?|(true )?vert(ical|\.)?|true|grid|magnetic|map|utm|local|sub.?sea|closure"
)
"""Of a title that takes two lines."""
_UNIT = re.compile(r"[(\[][^)\]]*[)\]]|\S+(?: (?i:r?kb|rt|df|msl|ss|grid|true)\b)?")


@dataclass(frozen=True)
class Header:
    titles: list[str] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    is_placed: bool = True
    """False if it is not clear above which column each title stands."""


def is_header(line: Line) -> bool:
    """Two of its titles are known, and it states no value."""
    if len(line.text) > _LONGEST or "0" in line.kinds.replace("_", "")[:3]:
        return False
    return any(_are_titles(cells) for cells in _partings(line))


def header_of(heading: list[Line], rows: list[Line], may_be_unknown: bool) -> Header | None:
    width = mode(_width(row) for row in rows)
    near = heading[-_REACH:]
    for at in reversed(range(len(near))):
        line, below = near[at], near[at + 1 :]
        if line.is_comment and sum(each.kinds.count("0") > 2 for each in below) > 1:
            return None  # Of a table within the comments.
        if is_header(line):
            titles, is_placed = _titles(line, rows, width)
            if is_placed or not line.is_comment:
                return _joined(Header(titles, [line], is_placed), near[:at], below, rows)
    if not (may_be_unknown and near):
        return None
    at = len(near) - 1 - (len(near) > 1 and _is_units(near[-1]))
    line = near[at]
    if line.is_comment or "0" in line.kinds or ":" in line.text or _is_units(line):
        return None
    titles, is_placed = _titles(line, rows, width)
    if is_placed and sum(map(bool, titles)) > 2:
        return _joined(Header(titles, [line]), [], near[at + 1 :], rows)
    words = _partings(line)[-1]
    is_partly_known = len(words) > 2 and _measures(words[:1])
    return Header([""] * width, [line], is_placed=False) if is_partly_known else None


def fixed_spans(rows: list[Line]) -> list[tuple[int, int]]:
    """Where each column stands, if blanks line them up by one edge; else nothing."""
    width = mode(_width(row) for row in rows)
    full = [row.spans[:width] for row in rows if _width(row) == width and not row.is_delimited]
    columns = [tuple(zip(*column, strict=True)) for column in zip(*full, strict=True)]
    if len(full) < 2 or any(len({*starts}) > 1 < len({*ends}) for starts, ends in columns):
        return []
    return [(min(starts), max(ends)) for starts, ends in columns]


def _width(row: Line) -> int:
    """Up to its last number."""
    return max(row.kinds.rfind("0"), row.kinds.rfind("?")) + 1


def _measures(cells: list[str]) -> set[str]:
    return {title_of(cell).meaning for cell in cells} - {"", "other", "unit", "well", "bore"}


def _are_titles(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    known = _measures(filled)
    is_prose = any(cell.endswith(":") for cell in filled) or (
        any(map(number_in, filled)) and len(_measures(filled[:3])) < 3
    )
    named = sum(bool(title_of(cell).meaning) for cell in filled)
    return len(known) > 1 and not is_prose and (3 * named >= len(filled) or len(known) > 2)


def _is_units(line: Line) -> bool:
    cells = [cell for cell in _unit_cells(line) if cell]
    units = sum(bool(unit_words(cell)) for cell in cells)
    is_mostly_units = units > 0 and 2 * units >= min(len(cells), 6)
    return is_mostly_units and ":" not in line.text and not is_header(line)


def _unit_cells(line: Line) -> list[str]:
    is_parted = line.is_delimited and len(line.cells) > 1
    return line.cells if is_parted else _UNIT.findall(line.text[:_LONGEST])


def _partings(line: Line) -> list[list[str]]:
    """The ways in which a header may be parted, the likeliest first."""
    marks = [s for s in (line.separator, *SEPARATORS) if s not in (WIDE, BLANKS)]
    parted = [cells for s in marks if sum(map(bool, cells := cells_of(line.text, s))) > 1]
    if parted and line.is_delimited and line.separator in line.text.strip():
        return parted[:1]
    words = [word.strip("\"'") for word in _WORD.findall(line.text)]
    return [*parted, cells_of(line.text, WIDE), words, _phrases(words)]


def _phrases(words: list[str]) -> list[str]:
    """With those joined that make one title, as `Measured Depth` or `Azim Grid`."""
    phrases, at = [], 0
    while at < len(words):
        size = next((n for n in (4, 3, 2) if title_of(" ".join(words[at : at + n])).meaning), 1)
        phrases.append(" ".join(words[at : at + size]))
        at += size
    return phrases


def _titles(line: Line, rows: list[Line], width: int) -> tuple[list[str], bool]:
    partings = _partings(line)
    if len(partings) == 1:
        return partings[0], True
    widest = max(len(row.cells) for row in rows)
    for cells in sorted(partings, key=lambda cells: -_known(cells[:width])):
        if len(cells) in (width, widest) and all(not _holds_two(cell) for cell in cells):
            return cells, True
    if (placed := _by_position(line, rows)) and _known(placed) >= _known(partings[-1]):
        return placed, True
    # Up to the first title that is not known, each is one column.
    phrases = partings[-1]
    sure = next((n for n, each in enumerate(phrases) if not title_of(each).meaning), len(phrases))
    needed = [n for n, each in enumerate(phrases) if title_of(each).meaning not in ("", "other")]
    is_placed = max(needed, default=width) < min(sure, width)
    titles = [*phrases[: min(sure, width)], *[""] * (width - sure)]
    return titles, is_placed and (sure < len(phrases) or len(phrases) >= width)


def _known(titles: list[str]) -> int:
    return sum(bool(title_of(title).meaning) for title in titles)


def _holds_two(cell: str) -> bool:
    return _known(_phrases(_WORD.findall(cell))) > 1


def _by_position(line: Line, rows: list[Line]) -> list[str]:
    """Each word goes to the column that it stands above."""
    if not (spans := fixed_spans(rows)):
        return []
    titles = [""] * len(spans)
    for word in re.finditer(r"\S+", line.text):
        gaps = [max(start - word.end(), word.start() - end) for start, end in spans]
        if word.start() <= spans[-1][1] + 1:
            titles[gaps.index(min(gaps))] += f" {word[0]}"
    return [title.strip() for title in titles]


def _joined(header: Header, above: list[Line], below: list[Line], rows: list[Line]) -> Header:
    """Titles may begin a line higher, and go on with their units in the lines below."""
    titles, lines, main = list(header.titles), list(header.lines), header.lines[0]
    for line in [*above[-1:], *below[:2]] if header.is_placed else ():
        is_above = line.number < main.number
        if "0" in line.kinds or ":" in line.text or (is_above and len(_unit_cells(line)) < 2):
            continue
        parts = _unit_cells(line)
        if line.separator == "\t" and len(parts) != len(titles):
            parts = _spread(parts, titles) or parts
        elif not (line.is_delimited and len(line.cells) > 1) and len(parts) != len(titles):
            parts = _by_position(line, rows)
        is_units = _is_units(line)
        before = list(titles)
        for n, part in enumerate(parts[: len(titles)]):
            whole = (f"{part} {titles[n]}" if is_above else f"{titles[n]} {part}").strip()
            if part and is_units and not is_above:
                titles[n] += f" ({part.strip('()[]')})"
            elif part and titles[n] and (not is_above or _FIRST_HALF.fullmatch(part)):
                titles[n] = whole if title_of(whole).meaning else titles[n]
        lines += [line] * (titles != before and not is_above)
    return Header(titles, lines, header.is_placed)


def _spread(parts: list[str], titles: list[str]) -> list[str]:
    """Tabs that line the columns up come in runs of any length."""
    filled = [part for part in parts if part]
    if len(filled) != sum(map(bool, titles)):
        return []
    return [filled.pop(0) if title else "" for title in titles]
