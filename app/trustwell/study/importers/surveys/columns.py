"""Which of a survey's columns hold what, and their numbers."""

import re
from dataclasses import dataclass, replace

import numpy as np

from trustwell.arrays import Floats
from trustwell.study.importers.surveys.layout.cell_grid import cell_grid
from trustwell.study.importers.surveys.layout.column_names import Title, title_of
from trustwell.study.importers.surveys.layout.lines import BLANKS, Line
from trustwell.study.importers.surveys.layout.numbers import (
    UNDEFINED,
    Number,
    decimal_mark,
    number_in,
)
from trustwell.study.importers.surveys.layout.unnamed_columns import by_their_numbers
from trustwell.study.importers.surveys.survey import Survey
from trustwell.study.survey_keys import SurveyColumns

_LARGEST = 1e9
_PREFERRED = ("grid", "map", "rig", "", "offset", "true", "sea", "magnetic")
"""Of two columns with one meaning, that whose reference comes first here is used."""
_PAIRS = (("x", "y"), ("east", "north"), ("inclination", "azimuth"))
_LETTERS = {"east": ("E", "W"), "north": ("N", "S"), "x": ("E", "W"), "y": ("N", "S")}


@dataclass(frozen=True, eq=False)
class Column:
    number: int
    """From 0."""
    label: str
    title: Title
    values: Floats


class Columns(dict[str, Column]):
    """By the keys of `SurveyColumns`, and `datum`."""

    def __init__(self, survey: Survey, given: SurveyColumns) -> None:
        self.survey = survey
        self.titles, self.cells = cell_grid(survey)
        self.decimal_mark = decimal_mark(number_in(cell) for row in self.cells for cell in row)
        self.may_be_offsets = False
        """Whether x and y have titles such as `North`, which either may have."""
        named = {key: column for key, column in given if column is not None and key != "well"}
        numbers = {k: column_number(survey, c, self.titles) for k, c in named.items() if c}
        if not survey.header.is_placed and len(numbers) < 3:
            line = survey.header.lines[0]
            cause = f"it is not clear which columns these are the titles of: {_shown(line.text)}"
            raise survey.question("columns", cause, line.number)
        self.are_guessed = not any(self.titles) and len(numbers) < 3
        if self.are_guessed:
            found = by_their_numbers(self._numbers(slice(9)))
        else:
            found = self._by_titles(named, numbers)
        found = {k: n for k, n in found.items() if k not in named and n not in numbers.values()}
        found |= numbers
        for pair in _PAIRS:
            if len(lone := found.keys() & set(pair)) == 1 and named.keys().isdisjoint(pair):
                title = self.titles[found[key := lone.pop()]]
                if len(title) > 1:  # N may number the rows.
                    self._refuse_lone(title, next(each for each in pair if each != key))
            if not found.keys() >= set(pair):
                found = {key: number for key, number in found.items() if key not in pair}
        self._check_enough(found)
        for row in self.cells if "azimuth" in found else ():  # An upright hole has no azimuth.
            tilt = number_in(row[found["inclination"]])
            if row[found["azimuth"]] in ("", "-") and tilt and not tilt.value():
                row[found["azimuth"]] = "0"
        for key, number in sorted(found.items(), key=lambda item: item[1]):
            self[key] = self._column(key, number)

    def pair(self, first: str, second: str) -> Floats:
        return np.column_stack([self[first].values, self[second].values])

    def texts(self, meaning: str) -> set[str]:
        """All that stands in the columns of this meaning."""
        numbers = [n for n, title in enumerate(self.titles) if title_of(title).meaning == meaning]
        return {row[number] for row in self.cells for number in numbers} - {""}

    @property
    def as_text(self) -> list[Line]:
        """A column such as `Surface X`, with one value in every row, states that value."""
        first, line = self.cells[0], self.survey.rows[0].number
        return [
            Line(line, f"{title}: {first[n]}", BLANKS)
            for n, title in enumerate(self.titles)
            if title and not title_of(title).meaning
            if all(row[n] in ("", first[n]) for row in self.cells)
        ]

    @property
    def unknown(self) -> dict[str, Floats]:
        """The unused columns whose titles are not known, by their labels."""
        taken = {column.number for column in self.values()}
        return {
            _label(self.titles, number): self._numbers(slice(number, number + 1))[:, 0]
            for number, title in enumerate(self.titles)
            if number not in taken and not title_of(title).meaning
        }

    @property
    def account(self) -> str:
        used = ", ".join(f"{key} = {column.label}" for key, column in self.items())
        taken = {column.number for column in self.values()}
        others = [
            _label(self.titles, number)
            for number, title in enumerate(self.titles)
            if number not in taken
            and title_of(title).meaning not in ("well", "bore", "unit")
            and any(row[number] for row in self.cells)
        ]
        rest = f"; not used: {', '.join(others[:12])}{' and more' * bool(others[12:])}"
        return used + ", going by their numbers" * self.are_guessed + rest * bool(others)

    def _numbers(self, columns: slice) -> Floats:
        """NaN where a cell holds none."""
        numbers = [[number_in(cell) for cell in row[columns]] for row in self.cells]
        mark = self.decimal_mark or "."
        table = np.array([[n.value(mark) if n else np.nan for n in row] for row in numbers])
        return np.where(np.abs(table) < _LARGEST, table, np.nan)

    def _by_titles(self, named: dict[str, object], taken: dict[str, int]) -> dict[str, int]:
        found = dict[str, list[int]]()
        for number, title in enumerate(self.titles):
            if number not in taken.values() and any(row[number] for row in self.cells):
                found.setdefault(title_of(title).meaning, []).append(number)
        for place, offset in (("x", "east"), ("y", "north")):
            if either := found.pop(f"{place} or {offset}", None):
                is_offset = place in found or place in named
                self.may_be_offsets = not is_offset
                found.setdefault(offset if is_offset else place, either)
        for number in found.pop("depth", ()):
            known = found.keys() | taken.keys()
            is_along = known & {"tvd", "tvdss"} or ("inclination" in known and "x" not in known)
            from_rig = title_of(self.titles[number]).reference == "rig" or (
                "md" not in named
                and ("md" in found and title_of(self.titles[found["md"][0]]).meaning == "depth")
            )
            key = "md" if is_along and "md" not in known else "tvd" if from_rig else "tvdss"
            found.setdefault(key, [number])
        keys = {*SurveyColumns.model_fields, "datum"} - {"well", *named}
        return {key: self._best(key, numbers) for key, numbers in found.items() if key in keys}

    def _best(self, key: str, numbers: list[int]) -> int:
        titles = {number: title_of(self.titles[number]) for number in numbers}
        best, *others = sorted(
            numbers, key=lambda n: (_PREFERRED.index(titles[n].reference), not titles[n].unit)
        )
        for other in (n for n in others if titles[n] == titles[best] and key != "tvdss"):
            if any(row[other] != row[best] for row in self.cells):
                cause = f"columns {best + 1} and {other + 1} could both be {key}"
                raise self.survey.question("columns", cause, self._header_line)
        return best

    @property
    def _header_line(self) -> int:
        return [*self.survey.header.lines, *self.survey.rows[:1]][0].number

    def _refuse_lone(self, title: str, lacking: str) -> None:
        cause = f"beside {_shown(title)} there should be a column for {lacking}{self._unknown}"
        raise self.survey.question("columns", cause, self._header_line)

    @property
    def _unknown(self) -> str:
        titles = [title for title in self.titles if title and not title_of(title).meaning]
        return f", and these titles are not known: {_shown(', '.join(titles))}" * bool(titles)

    def _check_enough(self, found: dict[str, int]) -> None:
        has_angles = "md" in found and "inclination" in found
        if has_angles or (found.keys() & {"x", "east"} and found.keys() & {"tvd", "tvdss"}):
            return
        for number, title in enumerate(self.titles):
            if title_of(title).meaning in ("md", "inclination", "azimuth", "x", "y"):
                self._column(title_of(title).meaning, number)
        cause = "a survey needs MD, inclination and azimuth, or x, y and depth"
        cause += self._unknown
        if self.are_guessed:
            cause += ", and these numbers do not look so: name the columns in a line above them"
        raise self.survey.question("columns", cause, self._header_line)

    def _column(self, key: str, number: int) -> Column:
        texts = [row[number] for row in self.cells]
        numbers = [number_in(text) for text in texts]
        mark = self._mark(numbers)
        values = np.array([_value(key, each, mark) for each in numbers])
        if (bad := np.flatnonzero(~(np.abs(values) < _LARGEST))).size:
            shown = repr(texts[bad[0]][:30]) if texts[bad[0]] else "missing"
            raise self.survey.error(int(bad[0]), f"{key} should be a number, and is {shown}")
        title = title_of(self.titles[number])
        for station, each in enumerate(numbers):
            if each and each.unit and each.unit != (title.unit or each.unit):
                cause = f"{key} is in {each.unit} here, and in {title.unit} above"
                raise self.survey.error(station, cause)
            if each and each.unit:
                title = replace(title, unit=each.unit)
        return Column(number, _label(self.titles, number), title, values)

    def _mark(self, numbers: list[Number | None]) -> str:
        """The decimal mark, which 1,450 alone does not show."""
        if mark := decimal_mark(numbers) or self.decimal_mark:
            return mark
        unclear = [n for n, each in enumerate(numbers) if each and "," in each.digits]
        whole = [each.value() for each in numbers if each and each.digits.isdecimal()]
        if unclear and not 100 <= max(whole, default=0) < 1000:
            cause = "this comma may part thousands or decimals: write the numbers with a point"
            raise self.survey.error(unclear[0], cause)
        return "."


def column_number(survey: Survey, given: int | str, titles: list[str] | None = None) -> int:
    """From 0, of a column that the study gives by its title or its number from 1."""
    titles = titles or survey.header.titles or [""] * len(survey.rows[0].cells)
    if isinstance(given, int) and given <= len(titles):
        return given - 1
    for plain in (str.strip, _plain, lambda title: _plain(re.sub(r"[(\[].*", "", title))):
        found = [n for n, title in enumerate(titles) if plain(title) == plain(str(given))]
        if len(found) == 1:
            return found[0]
    has = _shown(", ".join(filter(None, titles))) or f"{len(titles)} without titles"
    raise survey.question("columns", f"it should have one column {given!r}, and has {has}")


def _plain(title: str) -> str:
    return re.sub(r"[\W_]", "", title.casefold())


def _label(titles: list[str], number: int) -> str:
    return _shown(titles[number], 40) or f"column {number + 1}"


def _shown(text: str, most: int = 200) -> str:
    return " ".join(text.split())[:most]


def _value(key: str, number: Number | None, mark: str) -> float:
    if number is None or (value := number.value(mark)) in UNDEFINED:
        return np.nan
    if not number.compass:
        return value
    if key == "azimuth" and len(number.compass) == 2 and value <= 90:
        return {"NE": value, "SE": 180 - value, "SW": 180 + value, "NW": 360 - value}[
            number.compass
        ]
    signs = dict(zip(_LETTERS.get(key, ()), (1, -1), strict=False))
    return value * signs.get(number.compass, np.nan) if value >= 0 else np.nan
