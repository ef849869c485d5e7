"""From a survey file's text to its wells' columns of numbers."""

import csv
import math
import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from trustwell.arrays import Floats
from trustwell.errors import InputError
from trustwell.study.importers.surveys.column_names import (
    Column,
    column_of,
    is_header,
    joined_names,
    unit_of,
)
from trustwell.text import read_text

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_UNDEFINED = (-999.0, -999.25, -9999.0)
_NULLS = ("nan", "NaN", "NA", "null")
_LARGEST = 1e9
_NAME = re.compile(r"(?:well[ _]*name|name|well(?=\s*[:=]))\b\s*[:=]?\s*(.+)", re.I)
_HEAD = re.compile(
    r"WELL (?:HEAD ([XY])-COORDINATE|DATUM|KB)[^:]*:\s*([+-]?\d+\.?\d*)\s*(\(\w+\))?", re.I
)
_PETREL_DEPTHS = re.compile(r"DEPTH.* GIVEN IN (\w+)-UNITS", re.I)
_OUR_UNIT = re.compile(r"TVD and MD, in (\w+)")


@dataclass(eq=False)
class Survey:
    """One well's stations, as the file has them."""

    file: Path
    name: str = ""
    columns: list[Column] = field(default_factory=list)
    rows: dict[int, list[str]] = field(default_factory=dict)
    """By their line."""
    head: dict[str, float] = field(default_factory=dict)
    """Any of x, y and the elevation kb, from the lines above the table."""
    units: dict[str, float] = field(default_factory=dict)
    """Metres per unit of x, y, kb and md, from the lines above the table."""

    def has(self, *meanings: str) -> bool:
        return set(meanings) <= {meaning for meaning, _ in self.columns}

    def unit(self, meaning: str) -> float | None:
        return next((u for m, u in self.columns if m == meaning and u), self.units.get(meaning))

    def values(self, meaning: str) -> Floats:
        index = [each for each, _ in self.columns].index(meaning)
        texts = [row[index] if index < len(row) else "" for row in self.rows.values()]
        values = np.array([_number(text) for text in texts])
        if (bad := np.flatnonzero(~(np.abs(values) < _LARGEST))).size:
            shown = repr(texts[bad[0]][:30]) if texts[bad[0]] else "missing"
            raise self.error(int(bad[0]), f"{meaning} should be a number, and is {shown}")
        return values

    def error(self, station: int, cause: str) -> InputError:
        return InputError(cause, self.file, list(self.rows)[station])


def read_surveys(file: Path) -> list[Survey]:
    """Every well in the file. One that it does not name has the file's name."""
    lines = [line.replace("\N{MINUS SIGN}", "-") for line in read_text(file).split("\n")]
    found = [_rms_well(lines, file)] if _is_rms(lines) else _tables(lines, file)
    surveys = [part for survey in found if survey.rows for part in _by_well(survey)]
    if not surveys:
        raise InputError("this is no survey: it has no rows of numbers", file)
    for survey in surveys:
        survey.name = survey.name or file.stem
        if len(survey.rows) < 2:
            raise survey.error(0, f"{survey.name} has one station, and needs two or more")
        survey.columns = survey.columns or _unnamed_columns(survey)
    return surveys


def _number(text: str) -> float:
    value = float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else math.nan
    return math.nan if value in _UNDEFINED else value


def _cells(line: str, is_text: bool = False) -> list[str]:
    """A comma between digits is a decimal one, where anything else can part the columns."""
    words = line.split()
    if not is_text and len(words) > 2 and all(map(_NUMBER.fullmatch, words)) and "\t" not in line:
        return words
    for separator in ";|\t,":
        if line.count(separator) > 1:
            # Tabs that line the columns up come in runs, as blanks do.
            parted = re.sub(r"\t\s*", "\t", line.strip()) if separator == "\t" else line
            try:
                (cells,) = csv.reader([parted], delimiter=separator, skipinitialspace=True)
            except csv.Error:
                break
            return [cell.strip() for cell in cells]
    return joined_names(line).split() if is_text else words


def _tables(lines: list[str], file: Path) -> list[Survey]:
    surveys = [Survey(file)]
    for number, line in enumerate(lines, 1):
        survey, text = surveys[-1], re.sub(r"^\s*(#+|--+|//|%|!)", "", line).strip()
        is_comment = text != line.strip()
        cells = _cells(re.split(r"\s(?:#|--)", line)[0])
        numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
        if not any(map(str.isalnum, text)):
            continue
        if not is_comment and numbers == len(cells) == 1 and math.isnan(_number(cells[0])):
            surveys.append(Survey(file, columns=survey.columns, units=dict(survey.units)))
        elif not is_comment and _is_row(cells, numbers, survey):
            survey.rows[number] = cells
        else:
            columns = [column_of(title.strip("'\"")) for title in _cells(text, is_text=True)]
            name = "" if is_header(columns) else _name_in(text, is_comment, survey)
            if survey.rows and (name or is_header(columns)):
                surveys.append(Survey(file, columns=survey.columns, units=dict(survey.units)))
            _read_heading(surveys[-1], text, columns, name)
    return surveys


def _is_row(cells: list[str], numbers: int, survey: Survey) -> bool:
    """Within a table a damaged row is a row, so that it is refused and not passed over."""
    if _NAME.match(" ".join(cells)) and not survey.has("well"):
        return False
    if survey.rows and len(cells) == len(next(iter(survey.rows.values()))) and cells[0] in _NULLS:
        return True
    if survey.rows or survey.columns:
        return numbers >= 2 or (numbers == 1 and bool(_NUMBER.fullmatch(cells[0])))
    return numbers >= 3 and (bool(_NUMBER.fullmatch(cells[0])) or numbers == len(cells) - 1)


def _name_in(text: str, is_comment: bool, survey: Survey) -> str:
    """ResInsight also takes a line with nothing else on it for a name."""
    if named := _NAME.match(text):
        return named[1].strip(" \t,;'\"")
    is_alone = re.fullmatch(r"'[^']+'|\"[^\"]+\"|\w[^\s,;|]*", text)
    is_resinsights = not survey.has("inclination") and all(
        len(r) == 4 for r in survey.rows.values()
    )
    return text.strip("'\"") if is_alone and is_resinsights and not is_comment else ""


def _read_heading(survey: Survey, text: str, columns: list[Column], name: str) -> None:
    units = [unit_of(cell) for cell in _cells(text)]
    if is_header(columns):
        survey.columns = columns
    elif survey.columns and not survey.rows and sum(unit is not None for unit in units) > 1:
        if len(units) == len(survey.columns):
            pairs = zip(survey.columns, units, strict=True)
            survey.columns = [(meaning, unit or own) for (meaning, own), unit in pairs]
    elif head := _HEAD.match(text):
        key = (head[1] or "kb").lower()
        survey.head[key] = float(head[2])
        if unit := unit_of(head[3] or ""):
            survey.units[key] = unit
    elif (said := _PETREL_DEPTHS.match(text)) and (unit := unit_of(said[1])):
        survey.units["md"] = unit
    elif (said := _OUR_UNIT.search(text)) and (unit := unit_of(said[1])):
        survey.units |= dict.fromkeys(("md", "x", "y"), unit)
    survey.name = name or survey.name


def _by_well(survey: Survey) -> list[Survey]:
    if not survey.has("well"):
        return [survey]
    index, wells = [meaning for meaning, _ in survey.columns].index("well"), dict[str, Survey]()
    for line, row in survey.rows.items():
        name = row[index] if index < len(row) else ""
        part = Survey(survey.file, name, survey.columns, {}, survey.head, survey.units)
        wells.setdefault(name, part).rows[line] = row
    return list(wells.values())


def _unnamed_columns(survey: Survey) -> list[Column]:
    """ResInsight's four, or else measured depth and the two angles."""
    table = np.array([[_number(c) for c in [*row, *[""] * 4][:4]] for row in survey.rows.values()])
    chords = np.linalg.norm(np.diff(table[:, :3], axis=0), axis=1)
    fits = np.nansum(np.abs(chords - np.diff(table[:, 3]))) <= 0.05 * np.nansum(chords)
    has_four = np.isfinite(table[:, 3]).any()
    are_angles = not (np.abs(table[:, 1:3]) > (180, 360)).any()
    if are_angles and not (has_four and fits) and table[-1, 0] > table[0, 0]:
        return [(meaning, None) for meaning in ("md", "inclination", "azimuth")]
    if not has_four:
        cause = "name the columns in a line above this one, as in MD INC AZI or X Y DEPTH"
        raise survey.error(0, cause)
    return [(meaning, None) for meaning in ("x", "y", "depth", "md")]


def _is_rms(lines: list[str]) -> bool:
    """A version, a kind of well, its name and place, and the number of its logs."""
    is_version = re.fullmatch(r"\d\.\d+", lines[0].strip())
    return bool(is_version) and len(lines) > 4 and lines[3].strip().isdecimal()


def _rms_well(lines: list[str], file: Path) -> Survey:
    first = 4 + int(lines[3][:12])
    name = re.sub(rf"(\s+{_NUMBER.pattern}){{2,3}}\s*$", "", lines[2]).strip(" \t'\"")
    logs = [column_of("".join(line.split()[:1]))[0] for line in lines[4:first]]
    rows = {n: line.split() for n, line in enumerate(lines[first:], first + 1) if line.strip()}
    columns: list[Column] = [("x", None), ("y", None), ("depth", None)]
    if "md" in logs:
        at = 3 + logs.index("md")
        if all(math.isfinite(_number("".join(row[at : at + 1]))) for row in rows.values()):
            columns += [("md" if log == "md" else "", None) for log in logs]
    return Survey(file, name, columns, rows)
