"""The formats that list their logs above the rows: RMS wells and LAS."""

import re
from pathlib import Path

from trustwell.errors import InputError
from trustwell.study.importers.surveys.layout.column_names import title_of
from trustwell.study.importers.surveys.layout.headers import Header
from trustwell.study.importers.surveys.layout.lines import BLANKS, Line
from trustwell.study.importers.surveys.layout.numbers import UNDEFINED, number_in
from trustwell.study.importers.surveys.survey import Survey

_LAS_ITEM = re.compile(r"\s*([^.\s]+)\s*\.(\S*)(.*?)(?::([^:]*))?$")
_LAS_LABELS = {
    **dict.fromkeys(("EKB", "KB", "EDF", "DF", "EREF"), "KB"),
    **dict.fromkeys(("X", "XCOORD", "XWELL"), "Surface X"),
    **dict.fromkeys(("Y", "YCOORD", "YWELL"), "Surface Y"),
}


def rms_wells(lines: list[Line], file: Path) -> list[Survey]:
    """Each has a version, a kind, its name, place and RKB, and the number of its logs."""
    lines = [_by_blanks(line) for line in lines if not line.is_comment]
    starts = [
        at
        for at in range(len(lines) - 4)
        if re.fullmatch(r"\d\.\d+", lines[at].text.strip())
        and lines[at + 3].text.strip().isdecimal()
    ]
    if not starts or any(line.kinds.count("0") > 2 for line in lines[: starts[0]]):
        return []
    return [_rms_well(lines[a:b], file) for a, b in zip(starts, [*starts[1:], None], strict=True)]


def _rms_well(lines: list[Line], file: Path) -> Survey:
    first, head = 4 + int(lines[3].text.strip()[:12]), lines[2]
    count = min(len(head.kinds) - len(head.kinds.rstrip("0")), 3, len(head.kinds) - 1)
    name, place = head.cells[: len(head.cells) - count], head.cells[len(head.cells) - count :]
    rkb = number_in(place[2]) if len(place) == 3 else None
    is_stated = rkb and rkb.value() not in (0, *UNDEFINED)
    text = [Line(head.number, f"RKB: {place[2]}", BLANKS)] if is_stated else []
    rows, titles = lines[first:], ["x", "y", "TVDSS"]
    for at, log in enumerate(lines[4:first], 3):
        title = log.cells[0]
        is_md = title_of(title).meaning == "md" and all(_is_defined(row, at) for row in rows)
        titles.append(title if is_md else f"log {title}")
    return Survey(file, [" ".join(name)], Header(titles), rows, text, is_on_map=True)


def _is_defined(row: Line, at: int) -> bool:
    number = number_in("".join(row.cells[at : at + 1]))
    return number is not None and number.value() not in UNDEFINED


def las_wells(lines: list[Line], file: Path) -> list[Survey]:
    """Sections that begin with ~, whose items read `NAME.UNIT value : description`."""
    lines = [line for line in lines if not line.is_comment]
    if not any(line.text.lstrip().upper().startswith("~C") for line in lines):
        return []
    survey, titles, section = Survey(file), list[str](), ""
    for line in lines:
        if line.text.lstrip().startswith("~"):
            section = line.text.lstrip()[1:2].upper()
        elif section == "A":
            survey.rows.append(_by_blanks(line))
        elif section != "O" and (item := _LAS_ITEM.match(line.text[:500])):
            name, unit, value, about = (part.strip() for part in item.groups(""))
            if section == "C":
                titles.append(f"{name} ({unit})" if unit else name)
                north = re.search(r"(?i)(grid|true|magnetic) (north|azimuth)", about)
                titles[-1] += f" ({north[1]})" if north else ""
            elif name.upper() == "WELL":
                # Version 1.2 has the value after the colon.
                survey.names = list(filter(None, [about if value.upper() == "WELL" else value]))
            elif name.upper() == "WRAP" and value.upper() == "YES":
                raise InputError("wrapped rows cannot be read: write WRAP NO", file, line.number)
            elif (number := number_in(value)) is None or number.value() not in UNDEFINED:
                label = _LAS_LABELS.get(name.upper(), about or name)
                survey.text.append(Line(line.number, f"{label}: {value} {unit}", BLANKS))
        else:
            survey.text.append(line)
    survey.header = Header(titles)
    return [survey]


def _by_blanks(line: Line) -> Line:
    return line if line.separator == BLANKS else Line(line.number, line.text, BLANKS)
