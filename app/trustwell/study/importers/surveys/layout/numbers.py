"""Numbers as reports and spreadsheets write them: 1,968.50, 1 968,5, 24 m, 12.3 S, N45E."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from trustwell.study.importers.surveys.unit_names import unit_of

UNDEFINED = (-999.0, -999.25, -9999.0, -99999.0)

_GROUPED = r"[1-9]\d{0,2}(?P<group>[,.' ])\d{3}(?:(?P=group)\d{3})*(?:(?!(?P=group))[.,]\d+)?"
_PLAIN = r"(?:\d+(?:\.\d*|,\d+)?|[.,]\d+)(?:[eE][+-]?\d+)?"
_CELL = re.compile(
    rf"(?P<before>[-+(]|[NS] ?)?(?P<digits>{_GROUPED}|{_PLAIN}) ?(?P<after>[-)°']|°? ?[A-Za-z]+)?"
)
_SIMPLE = re.compile(r"[0-9]++(?:\.[0-9]*)?")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
"""Its mark may part thousands or decimals."""
_FOOTNOTE_MARKS = "*†‡"
_COMPASS = ("N", "S", "E", "W")


class Number(NamedTuple):
    digits: str
    sign: int = 1
    unit: str | None = None
    compass: str = ""
    """N, S, E or W of an offset, or two of them for a bearing."""

    @property
    def is_ambiguous(self) -> bool:
        return bool(_EITHER.fullmatch(self.digits))

    @property
    def decimal_mark(self) -> str:
        """If the number itself shows it."""
        marks = re.findall("[.,]", self.digits)
        if not marks or self.is_ambiguous:
            return ""
        return {".": ",", ",": "."}[marks[0]] if marks.count(marks[-1]) > 1 else str(marks[-1])

    def value(self, mark: str = ".") -> float:
        if mark == "." and _SIMPLE.fullmatch(self.digits):
            return self.sign * float(self.digits)
        mark = self.decimal_mark or mark
        plain = re.sub("[,' ]" if mark == "." else "[.' ]", "", self.digits)
        return self.sign * float(plain.replace(",", "."))


def number_in(cell: str) -> Number | None:
    if _SIMPLE.fullmatch(cell):
        return Number(cell)
    if not (found := _CELL.fullmatch(cell.strip(_FOOTNOTE_MARKS))):
        return None
    digits, before, after = found["digits"], (found["before"] or "").strip(), found["after"] or ""
    if (before == "(") != (after == ")"):
        return None
    sign, letter = -1 if before in ("-", "(") or after == "-" else 1, after.lstrip("° ")
    if before in _COMPASS:
        return Number(digits, compass=before + letter) if letter in ("E", "W") else None
    if letter in _COMPASS:
        return Number(digits, sign, compass=letter)
    if after in ("", "-", ")"):
        return Number(digits, sign)
    return Number(digits, sign, unit) if (unit := unit_of(after)) else None


def decimal_mark(numbers: Iterable[Number | None]) -> str:
    """That of the first number that shows one, or ""."""
    return next((number.decimal_mark for number in numbers if number and number.decimal_mark), "")
