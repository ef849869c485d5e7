"""Respellings that change no meaning, for the forms that ECLIPSE accepts and Flow does not."""

import re
from dataclasses import replace

from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import NUMBER, Record, Token, own_spellings, parse_records
from trustwell.deck.schedule.group_records import NAMING_ITEMS, WLIST_ACTION
from trustwell.deck.shapes import ARRAY_OPERATIONS, FILE_KEYWORDS, Shape, shape_of

_WORDS_ONLY = (
    *ARRAY_OPERATIONS,
    *("START", "DATES", "EQLOPTS", "GRIDOPTS", "SATOPTS", "ENDSCALE", "SCALECRS", "PINCH"),
    *("MAPUNITS", "GRIDUNIT", "GDORIENT", "SPECGRID", "ROCKOPTS", "ROCKCOMP", "MULTREGT"),
    *("DRSDT", "WHISTCTL", "RPTRST", "RPTSOL", "RPTSCHED", "RPTGRID", "RPTPROPS", "JFUNC"),
)
_COMMA_OR_IGNORED = re.compile(r"""--[^\n]*|/[^\n]*|'[^'\n]*'|"[^"\n]*"|(,)""")
_SKIP = re.compile(r"[ \t\f]*SKIP(100)?\b", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"(?<![^ \t\n*])-?\d+,\d+[ \t]+-?\d+,\d+(?![^ \t\r\n/])")


def normalise(deck: Deck) -> Deck:
    names = {
        record.text(n, "")
        for keyword in deck.find(*NAMING_ITEMS)
        for record in keyword.records
        for n in NAMING_ITEMS[keyword.name]
    }
    return _with_schedule(deck.with_keywords(_respelt(keyword, names) for keyword in deck.keywords))


def _with_schedule(deck: Deck) -> Deck:
    """A model that has no wells or dates yet may end without the section."""
    if deck.has("SCHEDULE") or not deck.has("SOLUTION"):
        return deck
    return deck.appended(lambda last: replace(last, section="SCHEDULE").neighbour("SCHEDULE"))


def _respelt(keyword: Keyword, names: set[str]) -> Keyword:
    if keyword.name in ("SKIP300", "ENDSKIP") or (not keyword.name and _SKIP.match(keyword.text)):
        return keyword.silenced()
    if not keyword.name:
        return keyword
    keyword = _closed(_upper_case_name(keyword))
    if keyword.name in ("TITLE", "UDQ", "ACTIONX", "PATHS", *FILE_KEYWORDS):
        return keyword
    _refuse_decimal_commas(keyword)
    keyword = _without_stray_slashes(keyword)
    is_about_wells = keyword.section in ("SCHEDULE", "SUMMARY") and keyword.name[0] in "WGC"
    if not is_about_wells and keyword.name not in (*_WORDS_ONLY, "FAULTS"):
        return keyword
    edits, spellings = {}, own_spellings(keyword.text)
    for record in keyword.records:
        for token in record.tokens:
            if token.value and token.value.strip() and not NUMBER.fullmatch(token.value):
                word = token.value.strip(" \t")
                if word.isascii() and not _is_name(keyword, record, token, names):
                    word = word.upper()
                start, end = token.span
                if word != token.value or keyword.text[end - 1] == '"':
                    edits[start, end] = " ".join([f"'{spellings.get(word, word)}'"] * token.count)
    return keyword.spliced(edits)


def _is_name(keyword: Keyword, record: Record, token: Token, names: set[str]) -> bool:
    """Names of wells, groups and faults are the only words whose letter case matters."""
    word = record.text(token.position, "")
    if keyword.name in _WORDS_ONLY or (word.upper() == "FIELD" and word not in names):
        return False
    if keyword.name == "WLIST":
        return token.position != WLIST_ACTION
    if keyword.section == "SUMMARY" or token.position in NAMING_ITEMS.get(keyword.name, (1,)):
        return True
    return word in names and word.upper() not in ("OIL", "WATER", "GAS")


def _upper_case_name(keyword: Keyword) -> Keyword:
    start = len(keyword.text[:256]) - len(keyword.text[:256].lstrip(" \t\f"))
    end = start + len(keyword.name)
    written = keyword.text[start:end]
    if written == keyword.name or written.upper() != keyword.name:
        return keyword
    return keyword.spliced({(start, end): keyword.name})


def _closed(keyword: Keyword) -> Keyword:
    if not keyword.missing_slashes:
        return keyword
    text = keyword.text if keyword.text.endswith("\n") else keyword.text + "\n"
    return replace(keyword, text=text + "/\n" * keyword.missing_slashes, missing_slashes=0)


def _without_stray_slashes(keyword: Keyword) -> Keyword:
    shape = shape_of(keyword.name, keyword.section)
    if shape is Shape.TABLES or len(keyword.text) > 2**16:
        return keyword
    records = list(parse_records(keyword.text, keyword.name, keyword.file, keyword.line))
    expected = len(keyword.records) + (shape is Shape.LIST)
    for record in records[expected:]:
        if record.items and keyword.section == "SCHEDULE":
            raise record.error("this data follows the slash that ended the keyword")
    return keyword.spliced({r.span: "-- /" for r in records[expected:] if not r.items})


def _refuse_decimal_commas(keyword: Keyword) -> None:
    """A comma separates items, so `0,25 0,30` would be read as four numbers without a word."""
    if "," not in keyword.text:
        return
    data = _COMMA_OR_IGNORED.sub(lambda match: match[1] or " ", keyword.text)
    if "." not in data and (match := _DECIMAL_COMMA.search(data, data.find("\n"))):
        error = keyword.error(f"{match[0]!r} looks like decimal commas; write decimal points")
        error.line = keyword.line + data.count("\n", 0, match.start())
        raise error
