"""What the text around a survey's table states: its units, datum, well head and north."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from trustwell.study.importers.surveys.layout.lines import Line
from trustwell.study.importers.surveys.layout.numbers import UNDEFINED, number_in
from trustwell.study.importers.surveys.unit_names import DEGREES, LENGTH_IN_TEXT, unit_of

_LONGEST = 400
_UNIT = rf"(?P<unit>{LENGTH_IN_TEXT}|')"
_NUMBER = r"(?P<number>(?:(?<![^\s:=(@])[-+])?\d+(?:[.,]\d+)*+)(?![/:-]\d)"
_AMOUNT = rf"{_NUMBER}\s*[(\[]?{_UNIT}?"
_RIG = (
    r"\b(?:r?kb|kbe|ekb|o?rte?|dfe?|kelly(?: bushing)?|rotary(?: table)?"
    r"|(?:drill|rig|derrick) ?floor)\b"
)
_SEA = r"(?:a?msl|lat|(?:mean )?sea ?level|sub-?sea)\b"
_FILLER = (
    rf"(?>{_RIG}|{LENGTH_IN_TEXT}|elev\w*|height|name|is|at|of|level|ref\w*|[\s:=()\[\]@.-])"
    r"{0,20}?"
)
_DATUMS = (
    (2, rf"(?:{_RIG}|\b(?:md|tvd|depth) ref|\bdatum)[^@]{{0,40}}@\s*{_AMOUNT}"),
    (2, rf"(?:{_RIG}|\bdatum)\D{{0,30}}?\b{_SEA}{_FILLER}{_AMOUNT}"),
    (2, rf"(?:{_RIG}|\bdatum)\D{{0,40}}?{_AMOUNT}\)?\s*(?:above (?:the )?)?{_SEA}"),
    (1, rf"(?:{_RIG}|\bdatum\b|\b(?:ref\w*|rig) elev\w*|\bz ?ref\b){_FILLER}{_AMOUNT}"),
)
_NO_DATUM_BEFORE = re.compile(
    rf"(?:\d ?{LENGTH_IN_TEXT} ?(?:md|tvd)?|geo\w*|horizontal|map|system"
    r"|\b(?:md|tvd|td)|below)[ (]?$"
)
_OF_A_POINT = re.compile(
    r"\b(?:td|kop|kick.?off|(?:total|water|final) depth|shoe|top|target|sea ?bed|mud ?line)\b"
    r"(?:(?!  )[^\d:=]){0,20}$"
)
"""As in `TD (RKB): 2300`, where the rig floor is only what a depth counts from."""
_NO_DATUM_AFTER = re.compile(r"\W*(?:(?:above|over|to|from) (?:the )?(?:ground|gl|sea ?bed)|agl)")
_GROUND = re.compile(rf"\b(?:ground|gle?\b){_FILLER}{_AMOUNT}")
_OF_HEIGHTS = re.compile(rf"{_RIG}|\belev|\bair ?gap|\bground level|(?:above|over) {_SEA}")
_SOME_HEIGHT = re.compile(r"(?<![\w.,/#-])-?(?![0.,]+(?![\d.,]))\d[\d.,]*+(?![/:-]\d)")
_FROM_RIG = re.compile(rf"\b(?:md|tvd|depths?)\b.{{0,40}}{_RIG}")
_TVD_FROM_SEA = re.compile(
    rf"\b(?:tvds?|vertical(?: depths?)?)\W+(?:(?:ref\w*|is|are|to|below|from|relative)\W+)+{_SEA}"
)
_STATED_UNIT = re.compile(
    rf"(?:\bin|\bunits?(?: of \w+| system)?(?: is| are)?|\buom|^|\b(?:depths?|md|tvd))"
    rf"[\s:=(\[]*\b(?P<unit>{LENGTH_IN_TEXT}|(?:metric|si|imperial|english|(?:oil)?field|api|us|f)\b)"
)
_ANGLE_UNIT = re.compile(r"\b(?:angle|angular|incl?|azi)\w*\D{0,20}?\b(rad(?:ians?)?|gon|grads)$")
_OF_PLACES = re.compile(r"\b(?:co-?ord\w*|map|utm|easting\w*|northing\w*|x|xy|crs|projection)\b")
_OF_OFFSETS = re.compile(r"\b(?:dx|offsets?|local)\b")
_OF_DEPTHS = re.compile(r"\b(?:depths?|md|tvd|lengths?|distances?|all|z)\b")
_OF_OTHERS = re.compile(r"dog ?leg|dls|rates?\b|diameter|casing|size|water depth|elev|height")
_AXES = {"x": r"easting|east|x0?|ew|e/w", "y": r"northing|north|y0?|ns|n/s"}
_NOT_THE_HEAD = re.compile(
    r"bottom|target|\btd\b|bhl|site|field|facility|false|\btie|section|offset|local|toe|heel"
)
_THE_HEAD = re.compile(r"surface|head|slot|well|\bshl\b|\+e/-w")
_SPACED_THOUSANDS = re.compile(r"(?<![\d.,])\d{1,3}(?: \d{3})+(?!\d)")
_LETTER_FIRST = re.compile(r"(?:(?![\d,]{5}).)*?(?<![\w+/])[en][:= ] ?[\d,]{5}")
"""As in `N 6781060 E 452130`, and not in `452130 E 6781060 N`."""
_COORDINATE = re.compile(r"(?<![\d.,/-])(?P<number>(?=[\d,.]{6})\d+(?:[.,]\d+)*+)")
_NORTHS = (
    (
        2,
        r"\b(?:north|azi\w*)(?: (?:ref\w*|type)\W+|\s*[:=]\s*|  )"
        r"(?:is |to )?(grid|true|mag|[gtm]n\b)",
    ),
    (1, r"\b(?:azimuths?|bearings?|directions?|ref\w*)\b.{0,40}?(grid|true|mag)\w* north"),
    (1, r"\bazimuths (?:are |in )+(grid|true|mag)"),
    (1, r"\bref\w*(?: to)?\W+(grid|true|mag)(?:netic)?$"),
    (0, r"\b(grid|true|mag)\w* north(?!\W*(?:is )?\W*\d)"),
)
_NORTH_WORDS = {"g": "grid", "t": "true", "m": "magnetic"}
_CONVERGENCE = re.compile(
    rf"convergence[^\d+-]{{0,25}}?{_NUMBER}\s*(?:°|deg\w*)?\s*+"
    r"(?:(?P<minutes>\d+(?:\.\d+)?) ?' ?(?:(?P<seconds>\d+(?:\.\d+)?)'{0,2})?\s*+)?"
    r"(?![\d-])(?P<west>w(?:est)?\b)?"
)


class Statement(NamedTuple):
    line: int
    word: str = ""
    """A unit, or a north."""
    value: float = 0.0
    rank: int = 0
    """How plainly it is said. Only the plainest statements of a kind count."""


class Statements:
    def __init__(self, lines: Iterable[Line], decimal_mark: str) -> None:
        self._mark = decimal_mark or "."
        self._found = defaultdict[str, list[Statement]](list)
        for line in lines:
            text = re.sub(r'[;|\t"]|(?<!\d),|,(?!\d)', "  ", line.text[:_LONGEST].lower())
            text = re.sub(r"[\s_]{2,}", "  ", text).replace("_", " ").strip()
            text = re.sub(r"\b[a-z](?:\.[a-z]\b){1,3}\.?", lambda m: m[0].replace(".", ""), text)
            text = re.sub(r"\b(m|ft)(a?msl)\b", r"\1 \2", text)
            for kind, statement in self._in(text, line.number):
                self._found[kind].append(statement)

    def __getitem__(self, kind: str) -> list[Statement]:
        """The plainest of a kind, one for each thing that they say."""
        best = max((each.rank for each in self._found[kind]), default=0)
        plainest = [each for each in reversed(self._found[kind]) if each.rank == best]
        return sorted({each[1:3]: each for each in plainest}.values())

    def _in(self, text: str, line: int) -> Iterator[tuple[str, Statement]]:
        yield from _units(text, line)
        yield from self._datum(text, line)
        yield from self._head(text, line)
        for rank, pattern in _NORTHS:
            # Petrel explains its columns, as in "AZIM_TN: azimuth in True North".
            if (found := re.search(pattern, text)) and not re.match(r"azim .n|dx dy", text):
                yield "north", Statement(line, _NORTH_WORDS[found[1][0]], rank=rank)
        if (found := _CONVERGENCE.search(text)) and (said := self._amount(found, line)):
            yield "convergence", said._replace(value=_degrees(found, said.value))

    def _datum(self, text: str, line: int) -> Iterator[tuple[str, Statement]]:
        for rank, pattern in _DATUMS:
            for found in re.finditer(pattern, text):
                is_labelled = re.search("[@:=]", found[0]) and "datum" not in found[0]
                before = text[: found.start()]
                if _NO_DATUM_AFTER.match(text, found.end()) or _OF_A_POINT.search(before):
                    continue
                is_other = not is_labelled and _NO_DATUM_BEFORE.search(before)
                # On land, a `KB height` is often that above the ground.
                plainness = 0 if rank == 1 and "height" in found[0] else rank
                if not is_other and (said := self._amount(found, line, plainness)):
                    yield "datum" if said.value >= 0 else "height", said
        ground = None if "below" in text else _GROUND.search(text)
        if ground and (said := self._amount(ground, line)):
            yield "ground", said
        if _OF_HEIGHTS.search(text) and _SOME_HEIGHT.search(text):
            yield "height", Statement(line)
        for kind, words in (("from the rig", _FROM_RIG), ("tvd from the sea", _TVD_FROM_SEA)):
            if words.search(text):
                yield kind, Statement(line)

    def _head(self, text: str, line: int) -> Iterator[tuple[str, Statement]]:
        text = _SPACED_THOUSANDS.sub(lambda found: found[0].replace(" ", ""), text)
        if other := _NOT_THE_HEAD.search(text):
            text = text[: other.start()] if _THE_HEAD.search(text[: other.start()]) else ""
        rank = int(bool(_THE_HEAD.search(text)))
        for axis, names in _AXES.items():
            more = rf"[ -]?co-?ord\w*| utm|\s*[(\[]?{LENGTH_IN_TEXT}[)\]]?"
            forms = (
                rf"(?<![\w+/])(?<!y\W)(?<!x\W)(?:{names})\b(?:{more})*[\s:=]+{_AMOUNT}",
                rf"(?<![\w+/]){names[0]}[:= ] ?(?=[\d,]{{5}}){_AMOUNT}"
                if _LETTER_FIRST.match(text)
                else rf"(?<![\d.,])(?=[\d,]{{5}}){_AMOUNT}\s?{names[0]}\b",
            )
            found = next(filter(None, (re.search(form, text) for form in forms)), None)
            if found and (said := self._amount(found, line, rank)):
                yield axis, said
        for found in _COORDINATE.finditer(text):
            if said := self._amount(found, line):
                yield "coordinate", said

    def _amount(self, found: re.Match[str], line: int, rank: int = 0) -> Statement | None:
        """With the unit that follows the number, or else stands before it."""
        if (number := number_in(found["number"])) is None:
            return None
        before = re.search(rf"\b{LENGTH_IN_TEXT}", found[0])
        unit = unit_of(found.groupdict().get("unit") or (before[0] if before else ""))
        value = number.value("." if number.digits.count(".") == 1 else self._mark)
        return None if value in UNDEFINED else Statement(line, unit or "", value, rank)


def _degrees(convergence: re.Match[str], value: float) -> float:
    minutes, seconds = (float(convergence[key] or 0) for key in ("minutes", "seconds"))
    size = abs(value) + minutes / 60 + seconds / 3600
    if re.search(r"\brad", convergence.string):
        size *= DEGREES["rad"]
    return -size if convergence["west"] or convergence["number"].startswith("-") else size


def _units(text: str, line: int) -> Iterator[tuple[str, Statement]]:
    """Each unit is that of what is named before it."""
    start = 0
    for found in _STATED_UNIT.finditer(text):
        word, subject, start = found["unit"], text[start : found.end()], found.end()
        is_system = unit_of(word) is None
        has_value = re.match(r"[)\]\s:=]*[-+]?\d", text[start:])
        if has_value or ((is_system or word == "f") and "unit" not in found[0]):
            continue
        said = Statement(line, unit_of(word) or ("m" if word in ("metric", "si") else "ft"))
        kinds = {"map unit": _OF_PLACES, "offset unit": _OF_OFFSETS, "unit": _OF_DEPTHS}
        named = [kind for kind, pattern in kinds.items() if pattern.search(subject)]
        if named[:2] == ["map unit", "offset unit"]:  # As in "local coordinates".
            named.pop(0)
        if not _OF_OTHERS.search(subject):
            yield from ((kind, said._replace(rank=bool(named))) for kind in named or ["unit"])
    if angles := _ANGLE_UNIT.search(text):
        yield "angle unit", Statement(line, unit_of(angles[1]) or "")
    if re.search(r"[:=]\s*(?:imperial|english)$", text) and "lang" not in text:
        yield "mention", Statement(line, "ft")
    for found in re.finditer(rf"(?<![a-z]){LENGTH_IN_TEXT}", text):
        is_bare_m = found[0] in ("m", "cm") and not re.search(r"[\d(\[] ?$", text[: found.start()])
        if not is_bare_m and not _OF_PLACES.search(text) and "surface" not in text:
            yield "mention", Statement(line, unit_of(found[0]) or "")
