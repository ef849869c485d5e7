"""Edits that change no result, of what ECLIPSE accepts and one Flow or another refuses."""

import math
import re
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from itertools import pairwise

from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Item
from trustwell.deck.timeline import step_ends
from trustwell.deck.unset_regions import with_regions_set

# Items without effect, unless the deck has a keyword that begins with the word beside them.
_IDLE_ITEMS = {
    "WELSPECS": ((14, 15), "FRONTSIM"),
    "MULTFLT": ((3,), "DIFFUSE"),
    "EDITNNC": ((14,), "DIFFUSE"),
    "EQLDIMS": ((4,), "TVDP"),
}
_DATUM, _GAS_CONTACT = 1, 5
_DATA = re.compile(r"(?:'[^'\n]*'|[^/\n-]|-(?!-))*/?")


@cache
def refused_keywords(kind: str) -> frozenset[str]:
    """The `harmless` or the `consequential` ones."""
    table = files("trustwell.deck").joinpath("refused_by_flow.txt").read_text()
    return frozenset(table.partition(f"[{kind}]")[2].partition("[")[0].split())


def for_flow(deck: Deck) -> Deck:
    changes = {k: [k.silenced()] for k in deck.keywords if is_harmless(k, deck)}
    changes |= {k: [k.silenced(), k.neighbour("PINCH", [[]])] for k in deck.find("PINCHOUT")}
    changes |= _times_as_steps(deck)
    changes |= _without_idle_items(deck)
    changes |= _without_gas_zone(deck)
    return with_regions_set(deck.replaced(changes))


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
    return keyword.name in refused_keywords("harmless")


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


def _times_as_steps(deck: Deck) -> Iterator[tuple[Keyword, list[Keyword]]]:
    day = 0.0 if deck.has("SKIPREST") else deck.first_day
    for keyword, ends in step_ends(deck) if deck.has("TIME") else ():
        if keyword.name == "TIME":
            unit = deck.units.days_per_time_unit
            sizes: list[Item] = [
                (end - start) / unit
                for start, end in pairwise([day, *ends])
                if not math.isclose(start, end)
            ]
            steps = [keyword.neighbour("TSTEP", [sizes])] if sizes else []
            yield keyword, [keyword.silenced(), *steps]
        day = ends[-1] if ends else day


def _without_gas_zone(deck: Deck) -> Iterator[tuple[Keyword, list[Keyword]]]:
    """Without gas its contact means nothing, but Flow 2022.10 refuses a datum above it."""
    for keyword in deck.find("EQUIL") if deck.phases == ("oil", "water") else ():
        records = {
            index: [record.with_items({_GAS_CONTACT: record.number(_DATUM, 0) - 1})]
            for index, record in enumerate(keyword.records)
            if record.number(_DATUM, 0) < record.number(_GAS_CONTACT, 0)
        }
        yield keyword, [keyword.with_records(records)]


def _without_idle_items(deck: Deck) -> Iterator[tuple[Keyword, list[Keyword]]]:
    names = {keyword.name for keyword in deck.keywords}
    for keyword in deck.find(*_IDLE_ITEMS):
        items, user = _IDLE_ITEMS[keyword.name]
        if any(name.startswith(user) for name in names):
            continue
        records = {
            index: [record.with_items(dict.fromkeys(items))]
            for index, record in enumerate(keyword.records)
            if any(record.text(n) for n in items)
        }
        yield keyword, [keyword.with_records(records)]
