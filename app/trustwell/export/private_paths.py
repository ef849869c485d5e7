"""Takes the user's folders out of text that is handed to others."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.references import name_span

Scrub = Callable[[str], str]

_BEGINS = r"(?<![\w/\\.)\]<*])(?!(?<=:)//)"
"""Not within a word, a unit, a formula or a web address."""
_SLASH = r"[/\\]++"
_WORD = r"""[^\s/\\:"<>|]++"""
_FOLDER = rf"{_WORD}(?: +(?!~|\.\.){_WORD})*+{_SLASH}"
_ROOT = rf"(?:(?:file:|[A-Za-z]:|~\w*|(?:\.[/\\])?\.\.){_SLASH}|{_SLASH}{_FOLDER})"
_NAME = r"""(?:[^\s/\\:"<>|',;()]|\b'\b)"""
_SUFFIX = r"\.[A-Za-z]\w*+(?![/\\])"
_FILE = rf"""{_NAME}+(?: {_NAME}+)*{_SUFFIX}(?=, line |: |["'])|{_NAME}*{_SUFFIX}"""
"""Only what follows a name with blanks tells where it ends."""
_PATH = re.compile(
    rf"{_BEGINS}{_ROOT}(?:(?:{_FOLDER})*(?P<file>{_FILE})"
    rf"|(?:{_FOLDER})*{_NAME}+(?<!\.)[/\\]*)"
)
_NO_DATA = re.compile(r"""\A[^\n]*|--[^\n]*|'[^'\n]*'|"[^"\n]*"|/(?P<remark>[^\n]*)""")
_COMMENT = re.compile(r"\A[^\n]*|--[^\n]*")
_FORMULAS = ("UDQ", "ACTIONX")
"""In these a slash may divide."""


def scrubber(files: Iterable[Path] = ()) -> Scrub:
    """Leaves the file's name of each path that is absolute or begins with `..`; of a folder, `...`.

    Paths are known by their form, as a stored run may have been made anywhere. The folders of
    `files`, and the user's home, are known whatever their names hold.
    """
    inner = [form for file in files for form in (file.absolute(), file.resolve())]
    folders = {each for file in (*inner, Path.home() / "_") for each in file.parents}
    names = {form for each in folders if each.parts[2:] for form in (str(each), each.as_posix())}
    choice = "|".join(map(re.escape, sorted(names, key=len, reverse=True))) or "(?!)"
    known = re.compile(rf"{_BEGINS}(?:{choice})(?![\w-]|\.\w)")

    def scrub(text: str) -> str:
        if "/" not in text and "\\" not in text:
            return text
        return _PATH.sub(lambda path: path["file"] or "...", known.sub("/_/_", text))

    return scrub


def scrubbed_deck(deck: Deck, scrub: Scrub) -> Deck:
    """Without folders in its comments, title and skipped text. The writer renames live files."""
    return deck.with_keywords(_scrubbed(keyword, scrub) for keyword in deck.keywords)


def _scrubbed(keyword: Keyword, scrub: Scrub) -> Keyword:
    if keyword.name == "PATHS":
        aliases = {record.span: f" '{record.text(1)}' '...' /" for record in keyword.records}
        keyword = keyword.spliced(aliases).silenced()
    text = keyword.text
    if keyword.name in ("", "TITLE"):
        spans = [(0, len(text))]
    elif keyword.name in _FORMULAS:
        spans = [found.span() for found in _COMMENT.finditer(text)]
    else:
        start, end = name_span(keyword) if keyword.target else (len(text), len(text))
        spans = [
            found.span(found.lastgroup or 0)
            for found in (*_NO_DATA.finditer(text, 0, start), *_NO_DATA.finditer(text, end))
        ]
    parts = {span: text[slice(*span)] for span in spans}
    return keyword.spliced(
        {span: scrub(part) for span, part in parts.items() if "/" in part or "\\" in part}
    )
