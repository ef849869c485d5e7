"""The keywords that Flow lacks as a whole, and those of them that a deck can do without."""

import re
from collections.abc import Iterator
from functools import cache
from importlib.resources import files

import numpy as np

from trustwell.deck.gaps.gap import Finder, Place
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.written_grid import written_reservoir
from trustwell.errors import InputError

_DATA = re.compile(r"(?:'[^'\n]*'|[^/\n-]|-(?!-))*/?")


@cache
def refused_keywords(kind: str) -> frozenset[str]:
    """Those under a heading of refused_by_flow.txt."""
    table = files("trustwell.deck").joinpath("refused_by_flow.txt").read_text()
    return frozenset(table.partition(f"[{kind}]")[2].partition("[")[0].split())


def listed(kind: str) -> Finder:
    return lambda deck: (
        Place(keyword)
        for keyword in deck.keywords
        if keyword.name in refused_keywords(kind)
        and keyword.section != "SUMMARY"
        and not is_harmless(keyword, deck)
    )


def is_harmless(keyword: Keyword, deck: Deck) -> bool:
    """Whether Flow refuses the keyword, and this deck means the same without it."""
    if keyword.section == "SUMMARY" and keyword.name in refused_keywords("consequential"):
        return True  # A vector of the same name, such as WAPI.
    match keyword.name:
        case "OLDTRAN":  # What a grid of blocks gets anyway.
            return deck.has("TOPS") and not deck.has("ZCORN")
        case "PETOPTS":  # The other options are about output.
            words = {(item or "").upper() for record in keyword.records for item in record.items}
            return words <= {"", "INITNNC", "EDITSUPP", "NOECHO"}
        case "COLUMNS":
            return _is_within_margins(keyword, deck)
        case "ENDNUM":  # It chooses among these tables.
            return not deck.find("ENPTVD", "ENKRVD", "ENPCVD", "IMPTVD", "IMKRVD", "IMPCVD")
    return keyword.name in refused_keywords("harmless")


def effective_nonnc(deck: Deck) -> Iterator[Place]:
    return (Place(keyword) for keyword in deck.find("NONNC") if _may_have_nncs(deck))


def _may_have_nncs(deck: Deck) -> bool:
    """Level layers of blocks have none, unless a keyword makes them."""
    if deck.find("NNC", "PINCH", "PINCHOUT", "AQUCON", "ZCORN", "GDFILE", "IMPORT"):
        return True
    try:
        grid = written_reservoir(deck).grid
    except InputError:
        return True
    depths = grid.centres(np.arange(grid.active.size))[:, 2].reshape(deck.dimensions[2], -1)
    return bool(np.ptp(depths, axis=1).max() > 1e-6)


def _is_within_margins(columns: Keyword, deck: Deck) -> bool:
    """ECLIPSE reads nothing outside them, and Flow reads whole lines."""
    left, right = columns.record.integer(1, 1), columns.record.integer(2, 132)
    for keyword in deck.keywords[deck.keywords.index(columns) + 1 :]:
        if keyword.name == "COLUMNS":
            break
        if keyword.name in ("", "TITLE") or keyword.is_ours:
            continue
        lines = (line for line in keyword.text.splitlines() if left > 1 or len(line) > right)
        for data in (match[0] for match in map(_DATA.match, lines) if match):
            if data[: left - 1].strip() or data[right:].strip():
                return False
    return True
