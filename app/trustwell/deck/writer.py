"""Writes a deck as a folder that needs nothing outside itself."""

import os
import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from trustwell.deck.keyword import MARK, Keyword, Source
from trustwell.deck.model import Deck
from trustwell.deck.record import own_spellings
from trustwell.deck.references import name_span
from trustwell.deck.spelling import as_bytes

_UNSAFE = re.compile(r"[^A-Za-z0-9_.+/-]|-(?=-)")
_PLACE = re.compile(r"([^\s,]+),? line:? (\d+)")
_UNKNOWN = re.compile(r"Unknown keyword: (\w+)")
_QUOTED = re.compile(r"'([^'\n]*)'")
_MAX_NAME = 100


def render(deck: Deck, name: str, reserved: tuple[str, ...] = ()) -> dict[str, bytes]:
    """Each file's content by its relative path, the main file under `name`."""
    return render_as(deck, file_names(deck, name, reserved))


def render_as(deck: Deck, names: Mapping[Source, str]) -> dict[str, bytes]:
    texts: dict[Source, list[str]] = defaultdict(list)
    with_crlf = {k.source for k in deck.keywords if k.text.endswith("\r\n")}
    spellings = _spellings(deck)
    for keyword in deck.keywords:
        if keyword.target:
            keyword = _pointing_at(keyword, names[keyword.target])
        parts = texts[keyword.source]
        line_end = "\r\n" if keyword.source in with_crlf else "\n"
        if parts and not parts[-1].endswith("\n"):
            parts.append(line_end)
        text = keyword.text
        if MARK in text:
            text = re.sub(r"(?<!\r)\n", line_end, text)
            if spellings:
                text = _QUOTED.sub(lambda m: f"'{spellings.get(m[1], m[1])}'", text)
        parts.append(text)
    return {
        relative: as_bytes("".join(texts[source])) if source.binary is None else source.binary
        for source, relative in names.items()
    }


def _spellings(deck: Deck) -> dict[str, str]:
    named = (keyword for keyword in deck.keywords if keyword.name and keyword.section == "SCHEDULE")
    return {name: own for keyword in named for name, own in own_spellings(keyword.text).items()}


def write_deck(deck: Deck, path: Path) -> None:
    write_files(render(deck, path.name), path.parent)


def write_files(files: Mapping[str, bytes], folder: Path) -> None:
    for relative, content in files.items():
        file = folder / relative
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)


def in_users_terms(message: str, deck: Deck, name: str) -> str:
    """A simulator's message about the deck written as `name`, citing the user's files and lines."""

    def cite(place: re.Match[str]) -> str:
        sources = (s for s, relative in names if f"/{place[1]}".endswith(f"/{relative}"))
        source, lines_left = next(sources, None), int(place[2])
        for keyword in (k for k in deck.keywords if k.source is source):
            lines = keyword.text.count("\n") + (not keyword.text.endswith("\n"))
            if lines_left <= lines:
                offset = 0 if keyword.is_ours else lines_left - 1
                return f"{keyword.file}, line {keyword.line + offset}"
            lines_left -= lines
        return place[0]

    names = sorted(file_names(deck, name).items(), key=lambda entry: -len(entry[1]))
    unknown = _UNKNOWN.search(message)
    if unknown and not _PLACE.search(message) and (found := deck.find(unknown[1].upper())):
        return f"{message} in {found[0].file}, line {found[0].line}"
    return _PLACE.sub(cite, message)


def file_names(deck: Deck, name: str, reserved: tuple[str, ...] = ()) -> dict[Source, str]:
    """An included file keeps its place if that is below the deck's folder, plainly named and
    not in or of a `reserved` name. Otherwise it moves to include/, and its keyword follows.
    """
    taken = {text.upper() for text in (name, *reserved)}
    targets = [keyword.target for keyword in deck.keywords if keyword.target]
    names = {deck.root: name} | {t: _place(t, deck.path.parent, taken) for t in targets}
    return names | {
        each: str(PurePosixPath(names[target]).with_suffix(each.path.suffix.upper()))
        for target in targets
        for each in target.companions
    }


def _place(source: Source, folder: Path, taken: set[str]) -> str:
    path = Path(os.path.normpath(source.path))
    folder = Path(os.path.normpath(folder))
    # Binary files move so that the simulator's own output cannot overwrite them.
    stays = path.is_relative_to(folder) and source.binary is None
    relative = path.relative_to(folder).as_posix() if stays else ""
    is_blocked = "/" in relative and relative.partition("/")[0].upper() in taken
    if not relative or is_blocked or _UNSAFE.search(relative) or len(relative) > _MAX_NAME:
        suffix = path.suffix if source.binary is None else path.suffix.upper()
        relative = "include/" + _UNSAFE.sub("_", (path.stem + suffix)[-60:])
    first, copies = PurePosixPath(relative), 1
    while relative.upper() in taken:
        copies += 1
        relative = str(first.with_stem(f"{first.stem}_{copies}"))
    taken.add(relative.upper())
    return relative


def _pointing_at(keyword: Keyword, relative: str) -> Keyword:
    if keyword.name == "RESTART":
        relative = str(PurePosixPath(relative).with_suffix(""))
    start, end = name_span(keyword)
    spellings = [f"'{relative}'", f"'./{relative}'", *[relative] * ("/" not in relative)]
    if keyword.text[start:end] in spellings:
        return keyword
    return keyword.spliced({(start, end): spellings[0]})
