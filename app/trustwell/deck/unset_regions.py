"""Region numbers of 0, which geomodelling tools write for inactive cells.

Flow 2022.10 looks up tables even for those cells, and stops. Region 1 serves there as well as any.
"""

import math
import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from trustwell.deck.keyword import MARK, Keyword
from trustwell.deck.model import Deck
from trustwell.deck.shapes import ARRAY_OPERATIONS

_ZERO = re.compile(r"--[^\n]*|/[^\n]*|(?<![^\s,*])(0)(?![^\s,/-])")
_ITEM = re.compile(r"--[^\n]*|(/)|(?:(\d+)\*)?(\d*)")
_COPIES = ("COPY", "COPYREG")


def with_regions_set(deck: Deck) -> Deck:
    changes = {}
    for keyword, _ in _unset(deck):
        edits = {match.span(1): "1" for match in _ZERO.finditer(keyword.text) if match[1]}
        line_end = len(keyword.text.partition("\n")[0].rstrip("\r"))
        edits[line_end, line_end] = f" {MARK}: 1 for 0 in inactive cells"
        changes[keyword] = [keyword.spliced(edits)]
    return deck.replaced(changes)


def check_regions(deck: Deck, active_cells: NDArray[np.integer]) -> None:
    """Refuses a 0 in an active cell, where another number would be another reservoir."""
    for keyword, is_unset in _unset(deck):
        if len(cells := active_cells[is_unset[active_cells]]):
            k, j, i = (int(n) + 1 for n in np.unravel_index(cells[0], deck.dimensions[::-1]))
            raise keyword.error(f"it is 0 in the active cell {i} {j} {k}; regions count from 1")


def _unset(deck: Deck) -> Iterator[tuple[Keyword, NDArray[np.bool_]]]:
    """Arrays that are given once, for the whole grid, and where they are 0."""
    for name in ("SATNUM", "IMBNUM"):
        found = deck.find(name)
        if len(found) != 1 or not any(match[1] for match in _ZERO.finditer(found[0].text)):
            continue
        counts, zeros = [], []
        for match in _ITEM.finditer(found[0].text, found[0].text.find("\n")):
            if match[1]:
                break
            if match[2] or match[3]:
                counts.append(int(match[2] or 1))
                zeros.append(match[3] == "0")
        if sum(counts) == math.prod(deck.dimensions) and not _is_changed_later(found[0], deck):
            yield found[0], np.repeat(zeros, counts)


def _is_changed_later(array: Keyword, deck: Deck) -> bool:
    return any(
        record.word(2 if keyword.name in _COPIES else 1) == array.name
        for keyword in deck.keywords[deck.keywords.index(array) :]
        if keyword.name in ARRAY_OPERATIONS
        for record in keyword.records
    )
