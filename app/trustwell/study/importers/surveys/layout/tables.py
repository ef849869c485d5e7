"""Tells a file's rows from its text, and its wells and other tables from each other."""

import re
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path

from trustwell.study.importers.surveys.layout.column_names import title_of
from trustwell.study.importers.surveys.layout.headers import Header, header_of, is_header
from trustwell.study.importers.surveys.layout.lines import BLANKS, Line
from trustwell.study.importers.surveys.layout.numbers import UNDEFINED, number_in
from trustwell.study.importers.surveys.survey import Survey

_NAME = re.compile(
    r"""\W*(?P<key>(?:well[ _]*bore|borehole|well)[ _]*name|name"""
    r"""|(?:well[ _]*bore|borehole|well)(?="?\s*[:=,;\t|]))\b["\s:=,;|]*"""
    r"""(?P<name>'[^']+'|[^\s,;|"](?:[^\s,;|"]| (?! |(?:\w+ )?ref\w+:))*)""",
    re.I,
)
_SUMMARY = re.compile(r"(grand )?(totals?|sum|average|mean|min(imum)?|max(imum)?|count):?", re.I)
_LONGEST_NAME = 40


@dataclass
class _Block:
    """Rows that follow each other, and the text above them."""

    heading: list[Line] = field(default_factory=list)
    rows: list[Line] = field(default_factory=list)
    is_after_end: bool = False
    """Whether ResInsight's -999 stands above it."""


def tables_in(lines: list[Line], file: Path) -> list[Survey]:
    *blocks, footer = _blocks(lines)
    headers = [header_of(b.heading, b.rows, may_be_unknown=not n) for n, b in enumerate(blocks)]
    has_survey = any(header and _is_survey(header) for header in headers)
    surveys, text, others, is_other = list[Survey](), list[Line](), list[int](), False
    listed = dict[str, list[Line]]()
    for block, own in zip(blocks, headers, strict=True):
        last = surveys[-1] if surveys else None
        text += [line for line in block.heading if not (own and line in own.lines)]
        names = _names(text)
        if own:
            is_other = has_survey and not _is_survey(own)
        elif last is None or (names and names != last.names) or block.is_after_end:
            is_other = has_survey and last is None
        else:
            is_other = is_other or _is_another_table(block, last)
        if is_other:
            stated = _as_text(block, own)
            text += next(iter(stated.values()), []) if len(block.rows) == 1 or not own else []
            listed |= stated
            others += [row.number for row in block.rows]
            continue
        if last and _goes_on(last, block, own, names):
            last.rows += block.rows
            last.text += text
            last.passed_over += [*others, *(line.number for line in text)]
        else:
            is_like_last = last and block.rows[0].kinds.count("0") == last.rows[0].kinds.count("0")
            header = own or (last.header if last and is_like_last else Header())
            surveys.append(Survey(file, names, header, block.rows, text, passed_over=others))
        text, others = [], []
    text += footer.heading
    _share_text(surveys, text)
    for survey, following in zip_longest(surveys, surveys[1:]):
        survey.listed, survey.next_well = listed, following and following.rows[0].number
    for survey in surveys[-1:]:
        survey.passed_over += [*others, *(line.number for line in text)]
    return surveys


def _blocks(lines: list[Line]) -> list[_Block]:
    """The last has no rows."""
    blocks, above = [_Block()], ""
    for line, below in zip_longest(lines, lines[1:]):
        is_end = not line.is_comment and _is_end(line)
        is_first = not above and below and _is_damaged_like(line, below)
        if not is_end and not line.is_comment and (is_first or _is_row(line, above)):
            blocks[-1].rows.append(line)
            above = line.kinds if line.kinds.count("0") > 2 else above
            continue
        if blocks[-1].rows:
            blocks.append(_Block())
        if is_end:
            blocks[-1].is_after_end = True
        else:
            blocks[-1].heading.append(line)
            if not above and is_header(line):
                above = "0" * max(len(line.cells), 3)
    return [*blocks, _Block()] if blocks[-1].rows else blocks


def _is_end(line: Line) -> bool:
    number = number_in("".join(line.cells)) if line.kinds.strip("_") == "0" else None
    return number is not None and number.value() in UNDEFINED


def _is_damaged_like(line: Line, row: Line) -> bool:
    """Whether it differs from a whole row in one cell that holds no number."""
    if len(line.kinds) != len(row.kinds) or row.kinds.count("0") < 3 or ":" in line.text:
        return False
    return sum(a != b for a, b in zip(line.kinds, row.kinds, strict=True)) == 1


def _is_row(line: Line, above: str) -> bool:
    """Within a table a damaged row is a row, so that it is refused and not passed over.

    `above` is the kinds of the last whole row.
    """
    kinds, count = line.kinds, line.kinds.count("0")
    if "a" in kinds:
        label = line.cells[kinds.index("a")]
        is_first = kinds.lstrip("_")[0] == "a"
        is_labelled_row = not line.is_delimited and kinds.lstrip("a") == above  # As `TD:`.
        if is_first and (
            (label.endswith(":") and not is_labelled_row) or _SUMMARY.fullmatch(label)
        ):
            return False
        if is_first and re.fullmatch(r"(?i)(well_?)?name\W?", label):
            return False
    if count > 2 and (line.is_delimited or "000" in kinds or 2 * count > len(kinds)):
        return True
    if not above:
        return False
    # Words where the row above has numbers.
    words = sum(pair == ("a", "0") for pair in zip(kinds, above, strict=False))
    if kinds[above.index("0") :].startswith("0"):
        is_alike = len(kinds) == len(above) or "a" not in kinds
        return line.is_delimited or is_alike or (count > 1 and kinds.count("a") < 2)
    if not count and "a" in kinds:
        return False
    return count + kinds.count("?") > 1 and words < 2 and len(kinds) <= len(above) + 1


def _is_survey(header: Header) -> bool:
    meanings = {title_of(title).meaning.partition(" ")[0] for title in header.titles}
    has_depth = bool(meanings & {"md", "depth", "tvd", "tvdss"})
    return has_depth and bool(meanings & {"inclination", "azimuth", "x", "east"})


def _is_another_table(block: _Block, last: Survey) -> bool:
    """As of casing points, below the survey: rows of another shape, that start from the top."""
    shapes = {row.kinds.count("0") for row in last.rows[-3:]}
    is_unlike = all(row.kinds.count("0") not in shapes for row in block.rows)
    return is_unlike and not _deepens(last, block)


def _deepens(last: Survey, block: _Block) -> bool:
    """Whether the block begins no higher along the hole than the survey has come."""
    meanings = [title_of(title).meaning for title in last.header.titles]
    named = (meanings.index(key) for key in ("md", "depth") if key in meanings)
    at = next(named, last.rows[-1].kinds.find("0"))
    before, after = (
        number_in("".join(r.cells[at : at + 1])) for r in (last.rows[-1], block.rows[0])
    )
    return before is None or after is None or after.value() >= before.value()


def _goes_on(last: Survey, block: _Block, own: Header | None, names: list[str]) -> bool:
    """After a remark, or a page break with its header."""
    if block.is_after_end or (names and not set(names) <= set(last.names)):
        return False
    if own and _meanings(own) != _meanings(last.header):
        return False
    has_name = bool(_bare_name([line for line in block.heading if not (own and line in own.lines)]))
    if has_name and _is_resinsights(last):
        return False
    return _deepens(last, block) or not (has_name or own or names)


def _meanings(header: Header) -> list[object]:
    return [title_of(title) for title in header.titles if title]


def _is_resinsights(survey: Survey) -> bool:
    """There any line of text is the name of a well."""
    meanings = [title_of(title).meaning for title in survey.header.titles]
    return survey.rows[0].kinds == "0000" and meanings[:1] in ([], ["x"])


def _names(text: list[Line]) -> list[str]:
    """The well's, and its bore's; that first if it holds the other, as F-1 A does F-1."""
    found = {}
    for line in text:
        if (named := _NAME.match(line.text[:500])) and not is_header(line):
            found["bore" in named["key"].lower()] = named["name"].strip("' ")
    well, bore = found.get(False, ""), found.get(True, "")
    return list(dict.fromkeys(filter(None, (bore, well) if well in bore else (well, bore))))


def _bare_name(text: list[Line]) -> str:
    """A line with nothing else on it."""
    for line in reversed([line for line in text if not line.is_comment]):
        name = re.sub(r"(?i)^well\s+", "", line.text.strip(" \t,;|'\""))
        if len(name) <= _LONGEST_NAME and not re.search(r"[:=,;|\t]", name):
            return name
    return ""


def _as_text(block: _Block, header: Header | None) -> dict[str, list[Line]]:
    """A table such as `Well, KB, X, Y` states its values, for the well that each row names."""
    if header is None:
        return {"": block.rows}
    meanings = [title_of(title).meaning for title in header.titles]
    if set(meanings) & {"md", "depth", "tvd"}:
        return {}
    return {
        dict(zip(meanings, row.cells, strict=False)).get("well", "").casefold(): [
            Line(row.number, f"{title}: {cell}", BLANKS)
            for title, cell in zip(header.titles, row.cells, strict=False)
        ]
        for row in block.rows
    }


def _share_text(surveys: list[Survey], footer: list[Line]) -> None:
    """What stands above the first name, and below the last row, is said of every well."""
    for survey in surveys:
        if not survey.names and (len(surveys) > 1 or _is_resinsights(survey)):
            above = [line for line in survey.text if line.number < survey.rows[0].number]
            survey.names = list(filter(None, [_bare_name(above)]))
    if surveys:
        first = surveys[0]
        named = (n for n, line in enumerate(first.text) if first.name in line.text)
        common = [*first.text[: next(named, None)], *footer]
        for survey in surveys:
            survey.common_text, survey.first_text = common, first.text
