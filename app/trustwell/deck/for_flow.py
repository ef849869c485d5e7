"""Edits that change no result, of what ECLIPSE accepts and one Flow or another refuses."""

import math
from collections.abc import Iterator
from itertools import pairwise

from trustwell.deck.adapt import gaps_left, mended
from trustwell.deck.gaps.gap import ANY_FLOW
from trustwell.deck.gaps.refused_keywords import is_harmless
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Item
from trustwell.deck.schedule.connection_records import FRONTSIM_ITEMS
from trustwell.deck.timeline import step_ends
from trustwell.deck.unset_regions import with_regions_set

# Items without effect, unless the deck has a keyword that begins with the word beside them.
_IDLE_ITEMS = {
    "WELSPECS": (FRONTSIM_ITEMS, "FRONTSIM"),
    "MULTFLT": ((3,), "DIFFUSE"),
    "EDITNNC": ((14,), "DIFFUSE"),
    "EQLDIMS": ((4,), "TVDP"),
}
_DATUM, _GAS_CONTACT = 1, 5


def for_flow(deck: Deck) -> Deck:
    """For whichever Flow runs an export. Its `notes` say what no rewrite mends."""
    deck = deck.with_keywords(deck.keywords, gaps_left(deck, ANY_FLOW))
    return respelt(mended(deck, ANY_FLOW))


def respelt(deck: Deck) -> Deck:
    changes = {k: [k.silenced()] for k in deck.keywords if is_harmless(k, deck)}
    changes |= {k: [k.silenced(), k.neighbour("PINCH", [[]])] for k in deck.find("PINCHOUT")}
    changes |= _times_as_steps(deck)
    changes |= _without_idle_items(deck)
    changes |= _without_gas_zone(deck)
    return with_regions_set(deck.replaced(changes))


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
