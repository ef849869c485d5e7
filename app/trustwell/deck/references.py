"""The file names that INCLUDE, GDFILE, IMPORT and RESTART hold, and the files they mean."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from trustwell.deck.keyword import Keyword
from trustwell.deck.spelling import as_unicode
from trustwell.text import find_file

# An unquoted name may hold slashes, so the record's own slash is one that ends a word.
_NAME = re.compile(
    r"""(?:[ \t\r\n,]|--[^\n]*)*+('[^'\n]*'|"[^"\n]*"|[^ \t\r\n,]+?(?=/?(?:[ \t\r\n,]|--|$)))"""
)


def name_span(keyword: Keyword) -> tuple[int, int]:
    match = _NAME.match(keyword.text, keyword.text.find("\n") + 1 or len(keyword.text))
    if match is None or not match[1].strip("'\"/ "):
        raise keyword.error("no file is named; the name goes on the line after the keyword")
    return match.span(1)


def written_name(keyword: Keyword) -> str:
    start, end = name_span(keyword)
    return as_unicode(keyword.text[start:end].strip("'\"").strip(" "))


def locate(
    keyword: Keyword, deck_folder: Path, aliases: Mapping[str, str], suffixes: Sequence[str] = ("",)
) -> Path:
    """Relative to the deck's folder, as simulators have it; failing that, to the naming file's."""

    def expand(alias: re.Match[str]) -> str:
        if alias[1].upper() not in aliases:
            raise keyword.error(f"PATHS does not define {alias[0]}")
        return aliases[alias[1].upper()]

    written = written_name(keyword)
    name = re.sub(r"\$([\w-]+)", expand, written).replace("\\", "/")
    for folder in (deck_folder, keyword.file.parent):
        for suffix in suffixes:
            try:
                found = find_file(folder / (name + suffix))
            except (OSError, ValueError, RecursionError):
                found = None
            if found and not found.is_dir():
                return found
    raise keyword.error(f"cannot find {written + suffixes[0]!r} from {deck_folder}")
