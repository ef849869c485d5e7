"""From a survey file's text to lines of cells."""

import csv
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

from trustwell.study.importers.surveys.layout.numbers import number_in

WIDE, BLANKS = "  ", " "
SEPARATORS = (";", "\t", "|", ",", WIDE, BLANKS)
_SAMPLE = 400
_ALIKE = str.maketrans("−–—º˚‘’“”", "---°°''\"\"", "\u200b\ufeff")
_ERROR = r"#(?:N/?A|NV|I/T|[A-ZÄÖÜ/0]+[!?]|#+(?= *[,;\t]| +[\d#]))"
"""What a spreadsheet writes in place of a number."""
_NULL = re.compile(rf"{_ERROR}|#+|-+|\?+|nan|n/?a|null|none|-?inf\w*", re.I)
_COMMENT = re.compile(rf'\s*"?(?!{_ERROR}|(?:--|#)[,;])(?:#+|--+|//|%|!|\*+(?= ?[A-Za-z]))')
_REMARK = re.compile(rf"\s(?!{_ERROR})(?:#|--) ?[^\s,;|]")
_QUOTED = re.compile(r'(?:^|(?<=[,;\t]))"(?:[^"]|""){0,2000}+"(?=[,;\t]|$)', re.M)
_WORD = re.compile(r""""[^"]*"|(?<!\S)'[^']*'|\S+(?:(?<=\d) (?:[NSEW°m]|ft|deg)(?!\S))?""")


@dataclass(frozen=True, eq=False)
class Line:
    number: int
    text: str
    """With blanks in place of the mark of a comment."""
    separator: str
    is_comment: bool = False

    @cached_property
    def cells(self) -> list[str]:
        return cells_of(self._without_remark, self.separator)

    @cached_property
    def kinds(self) -> str:
        """For each cell: 0 if it is a number, ? for a missing one, a for words, _ if empty."""
        return "".join(map(_kind, self.cells))

    @property
    def is_delimited(self) -> bool:
        """Whether an empty cell shows."""
        return self.separator not in (WIDE, BLANKS)

    @property
    def spans(self) -> list[tuple[int, int]]:
        """Where each cell stands, among blanks."""
        spans, end = [], 0
        for cell in self.cells:
            start = self.text.find(cell, end)
            spans.append((start, end := start + len(cell)))
        return spans

    @property
    def _without_remark(self) -> str:
        return self.text if '"' in self.text else _REMARK.split(self.text, maxsplit=1)[0]


def lines_of(text: str) -> list[Line]:
    """Those that hold a letter or a digit. A quoted cell may go on in the next line."""
    text = unicodedata.normalize("NFKC", text.translate(_ALIKE))
    text = _QUOTED.sub(lambda cell: cell[0].replace("\n", "\0"), text)
    found, number = [], 1
    for line in text.split("\n"):
        if re.search(r"[^\W_]|°", line):
            mark = _COMMENT.match(line)
            bare = re.sub(r'[^\s"]', " ", mark[0]) + line[mark.end() :] if mark else line
            found.append((number, bare.replace("\0", " "), bool(mark)))
        number += 1 + line.count("\0")
    data = [line for _, line, is_comment in found if not is_comment]
    sample = data[:: len(data) // _SAMPLE + 1]
    usual = max(SEPARATORS, key=lambda each: sum(_parts(line, each) for line in sample))
    return [_line(number, line, usual, is_comment) for number, line, is_comment in found]


def cells_of(text: str, separator: str) -> list[str]:
    if separator == BLANKS:
        cells = _WORD.findall(text)
    elif separator == WIDE:
        cells = re.split(r"\s{2,}|\t", text.strip())
    else:
        try:
            (cells,) = csv.reader([text], delimiter=separator, skipinitialspace=True)
        except csv.Error:
            cells = text.split(separator)
    return [_unquoted(cell.strip()) for cell in cells]


def _unquoted(cell: str) -> str:
    return cell[1:-1].strip() if cell[:1] in ("'", '"') and cell[-1] == cell[0] else cell


def _kind(cell: str) -> str:
    return "_" if not cell else "0" if number_in(cell) else "?" if _NULL.fullmatch(cell) else "a"


def _parts(text: str, separator: str) -> bool:
    """Whether it parts the line into three numbers or more, and leaves none together."""
    cells = Line(0, text, separator).cells
    others = [cell.split() for cell in cells if not number_in(cell)]
    together = any(len(words) > 1 and all(map(number_in, words[:2])) for words in others)
    return len(cells) - len(others) > 2 and not together


def _line(number: int, text: str, usual: str, is_comment: bool) -> Line:
    """A row that was pasted in with another separator is a row all the same."""
    line = Line(number, text, usual, is_comment)
    if line.kinds.count("0") > 1 or not re.fullmatch(r"[\d\s.,;|eE+-]+", text):
        return line
    return Line(number, text, next((s for s in SEPARATORS if _parts(text, s)), usual), is_comment)
