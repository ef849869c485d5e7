"""The wells of a survey file, and which of them a study means."""

import re
import unicodedata
from collections import Counter
from dataclasses import replace
from pathlib import Path

from trustwell.errors import InputError
from trustwell.study.importers.surveys.columns import column_number
from trustwell.study.importers.surveys.layout.column_names import title_of
from trustwell.study.importers.surveys.layout.lines import Line, lines_of
from trustwell.study.importers.surveys.layout.log_formats import las_wells, rms_wells
from trustwell.study.importers.surveys.layout.tables import tables_in
from trustwell.study.importers.surveys.survey import Survey
from trustwell.text import read_text

_MOST_LISTED = 20


def read_surveys(file: Path, well_column: int | str | None = None) -> list[Survey]:
    """Every well in the file, each with a name of its own. One that has none has the file's."""
    lines = lines_of(read_text(file))
    found = rms_wells(lines, file) or las_wells(lines, file) or tables_in(lines, file)
    tables = _without_appendices([survey for survey in found if survey.rows])
    surveys = [part for survey in tables for part in _by_well(survey, well_column)]
    if not surveys:
        raise InputError("this is no survey: it has no rows of numbers", file)
    counts, seen = Counter(survey.name for survey in surveys), Counter[str]()
    for survey in surveys:
        if counts[name := survey.name] > 1:
            seen[name] += 1
            survey.names = [f"{name} ({seen[name]})", *survey.names]
    return surveys


def chosen(surveys: list[Survey], wanted: str | None, well: str) -> Survey:
    """That of the `wanted` name; or else the only one, or that of the study's `well`."""
    name, first = wanted or well, surveys[0]
    if len(surveys) == 1 and not (wanted and first.names):
        return first
    for plain in (_folded, lambda text: re.sub(r"[\s_-]", "", _folded(text))):
        for most in (1, None):
            named = [s for s in surveys if plain(name) in map(plain, s.names[:most] or [s.name])]
            if len(named) == 1:
                return named[0]
    names = ", ".join(survey.name for survey in surveys[:_MOST_LISTED])
    more = f" and {len(surveys) - _MOST_LISTED} more" if surveys[_MOST_LISTED:] else ""
    raise first.question("well", f"it should hold one well named {name}, and has {names}{more}")


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _without_appendices(surveys: list[Survey]) -> list[Survey]:
    """A report lists a well's targets too, which have no measured depths."""
    kept = list[Survey]()
    for survey in surveys:
        is_same_well = kept and set(survey.names[:1]) <= set(kept[-1].names)
        if (
            is_same_well
            and _has(kept[-1], "md")
            and survey.header.titles
            and not _has(survey, "md")
        ):
            kept[-1].passed_over += [row.number for row in survey.rows]
        else:
            kept.append(survey)
    return kept


def _has(survey: Survey, meaning: str) -> bool:
    return any(title_of(title).meaning == meaning for title in survey.header.titles)


def _by_well(survey: Survey, given: int | str | None) -> list[Survey]:
    """Where a column names each row's well. An empty cell is like the one above."""
    meanings = [title_of(title).meaning for title in survey.header.titles]
    if given is None:
        columns = [meanings.index(key) for key in ("well", "bore") if key in meanings]
    else:
        columns = [column_number(survey, given)] if given else []
    wells, names = dict[tuple[str, ...], list[Line]](), ("",) * len(columns)
    for row in survey.rows if columns else ():
        cells = ("".join(row.cells[at : at + 1]) for at in columns)
        names = tuple(cell or above for cell, above in zip(cells, names, strict=True))
        wells.setdefault(names, []).append(row)
    # A column `Name` may as well label the stations.
    are_labels = given is None and any(
        survey.header.titles[at].lower() == "name"
        and (
            len(wells) == len(survey.rows)
            or not all(row.cells[at : at + 1] != [""] for row in survey.rows)
        )
        for at in columns
    )
    if not wells or are_labels:
        return [survey]
    bores = Counter(names[0] for names in wells)
    return [
        replace(
            survey, names=[n for n in names[:: -1 if bores[names[0]] > 1 else 1] if n], rows=rows
        )
        for names, rows in wells.items()
    ]
