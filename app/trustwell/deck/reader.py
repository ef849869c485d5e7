"""Reads a deck and every file that it names."""

import math
import re
from dataclasses import replace
from pathlib import Path

from trustwell.deck.keyword import Keyword, Source
from trustwell.deck.lexer import lex
from trustwell.deck.model import Deck, Restart
from trustwell.deck.references import locate
from trustwell.deck.restart import read_restart
from trustwell.deck.shapes import SECTIONS, Shape, shape_of
from trustwell.deck.spelling import deck_text
from trustwell.deck.typography import without_typography
from trustwell.errors import InputError, UnsupportedError
from trustwell.text import find_file, read_bytes

MAX_DECK_BYTES = 8 * 2**30
MAX_INCLUDE_DEPTH = 40
MAX_FILES = 20_000
MAX_KEYWORDS = 2_000_000
MAX_CELLS = 100_000_000

_HUGE_REPEAT = re.compile(r"\*(?<=\d{9}\*)")
_FIXED_FORMAT = re.compile(r"(?im)^[ \t]*(=.*NDIVIX|[TF]([ \t,]+[TF]){2}\b)")
"""The heading of the first record, or the phases as a row of true and false."""
_REFUSED = {
    "PYACTION": "it would run the deck's own Python code",
    "PYINPUT": "it would run the deck's own Python code",
    "SLAVES": "coupled reservoirs are not supported",
    "LOAD": "fast restarts are not supported; use RESTART",
    "GETDATA": "data taken from another run is not supported",
    "USEFLUX": "flux boundary runs are not supported",
    "COARSEN": "wells cannot be connected to coarsened cells",
    **dict.fromkeys(("DUALPORO", "DUALPERM", "TRPLPORO"), "wells cannot be connected to fractures"),
    **dict.fromkeys(("RADIAL", "SPIDER"), "radial grids are not supported"),
}


def read_deck(path: Path | str) -> Deck:
    root = Source(Path(path).parent.resolve() / Path(path).name)
    reader = _Reader(root.path.parent)
    reader.read(root, ())
    deck = Deck(root, tuple(reader.keywords), reader.restart)
    if not deck.has("RUNSPEC"):
        raise InputError("this is not an ECLIPSE-format deck: it has no RUNSPEC", root.path)
    runspec = (keyword.text for keyword in deck.keywords if keyword.section == "RUNSPEC")
    if not deck.has("DIMENS") and _FIXED_FORMAT.search("".join(runspec)):
        cause = (
            "this section is in the old fixed format, with records and no keywords;"
            " rewrite it with DIMENS, OIL, WATER, TABDIMS and so on"
        )
        raise deck.header("RUNSPEC").error(cause, UnsupportedError)
    if math.prod(deck.dimensions) > MAX_CELLS:
        raise deck.find("DIMENS")[-1].error(f"more cells than the limit of {MAX_CELLS:,}")
    return deck


class _Reader:
    def __init__(self, folder: Path) -> None:
        self.keywords: list[Keyword] = []
        self.restart: Restart | None = None
        self._folder = folder
        self._aliases: dict[str, str] = {}
        self._section = ""
        self._ended = False
        self._files = 0
        self._bytes_left = MAX_DECK_BYTES

    def read(self, source: Source, parents: tuple[Path, ...]) -> None:
        text = without_typography(deck_text(self._load(source.path), source.path))
        for piece in lex(text, lambda: self._section):
            name = "" if self._ended else piece.name
            self._section = name if name in SECTIONS else self._section
            slashes = piece.missing_slashes if name else 0
            keyword = Keyword(name, piece.text, self._section, source, piece.line, None, slashes)
            self._check(keyword)
            if name == "INCLUDE":
                self._include(keyword, (*parents, source.path.resolve()))
            else:
                self.keywords.append(self._with_target(keyword))
            if name == "PATHS":
                for record in keyword.records:
                    self._aliases[record.word(1, "")] = record.text(2, "")
            self._ended |= name == "END"

    def _include(self, keyword: Keyword, parents: tuple[Path, ...]) -> None:
        target = Source(locate(keyword, self._folder, self._aliases))
        if target.path.resolve() in parents:
            raise keyword.error(f"{target.path.name} includes itself")
        if len(parents) > MAX_INCLUDE_DEPTH:
            raise keyword.error(f"files are nested deeper than the limit of {MAX_INCLUDE_DEPTH}")
        if self._section == "SCHEDULE" and _awaits_data(self.keywords[-1]):
            cause = "its records lie in another file; move the keyword into that file"
            raise self.keywords[-1].error(cause, UnsupportedError)
        self.keywords.append(replace(keyword, target=target))
        self.read(target, parents)

    def _with_target(self, keyword: Keyword) -> Keyword:
        if keyword.name == "RESTART":
            return replace(keyword, target=self._restart_files(keyword))
        if keyword.name not in ("GDFILE", "IMPORT"):
            return keyword
        path = locate(keyword, self._folder, self._aliases, ["", ".EGRID", ".FEGRID"])
        return replace(keyword, target=Source(path, self._load(path)))

    def _restart_files(self, keyword: Keyword) -> Source:
        """Of separate files, Flow also reads step 0, for the fluids that were first in place."""
        step, said = keyword.record.integer(2, 0), {earlier.name for earlier in self.keywords}
        suffixes = [".UNRST", f".X{step:04d}", ".FUNRST", f".F{step:04d}"]
        suffixes.sort(key=lambda suffix: suffix.startswith(".F") != ("FMTIN" in said))
        suffixes.sort(key=lambda suffix: suffix.endswith("UNRST") != ("UNIFIN" in said))
        path = locate(keyword, self._folder, self._aliases, suffixes)
        self.restart = read_restart(path, keyword)
        is_separate = step > 0 and path.suffix[2:].isdigit()
        first = find_file(path.with_suffix(f"{path.suffix[:2]}0000")) if is_separate else None
        return Source(path, self._load(path), (Source(first, self._load(first)),) if first else ())

    def _load(self, path: Path) -> bytes:
        self._files += 1
        if self._files > MAX_FILES:
            raise InputError(f"the deck includes more files than the limit of {MAX_FILES:,}", path)
        data = read_bytes(path, self._bytes_left)
        self._bytes_left -= len(data)
        return data

    def _check(self, keyword: Keyword) -> None:
        if keyword.name in _REFUSED:
            raise keyword.error(_REFUSED[keyword.name], UnsupportedError)
        if len(self.keywords) >= MAX_KEYWORDS:
            raise keyword.error(f"the deck has more keywords than the limit of {MAX_KEYWORDS:,}")
        if not keyword.name or keyword.name == "TITLE":
            return
        # The simulator would try to hold every repeat in memory.
        for match in _HUGE_REPEAT.finditer(keyword.text):
            line_start = keyword.text.rfind("\n", 0, match.start()) + 1
            before = keyword.text[line_start : match.start()]
            if line_start and "--" not in before and "/" not in before:
                line = keyword.line + keyword.text.count("\n", 0, line_start)
                cause = f"{keyword.name}: a repeat count reaches the limit of {MAX_CELLS:,}"
                raise InputError(cause, keyword.file, line)


def _awaits_data(keyword: Keyword) -> bool:
    is_list = shape_of(keyword.name, keyword.section) in (Shape.LIST, Shape.ONE)
    return is_list and not keyword.records and "/" not in keyword.text and not keyword.target
