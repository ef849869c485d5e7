"""COMPORD INPUT, which keeps a study well's connections in order from heel to toe.

Flow reads only the first COMPORD of the report step in which WELSPECS first names the well,
so the study's wells of one step share a keyword, which is the deck's own if it has one.
"""

from collections.abc import Collection, Iterator

from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Item
from trustwell.deck.timeline import STEP_KEYWORDS
from trustwell.deck.wells import dated_keywords


def with_input_order(deck: Deck, names: Collection[str]) -> Deck:
    left = set(names)
    changes: dict[Keyword, list[Keyword]] = {}
    for step in _report_steps(deck):
        first = {}
        for position, keyword in enumerate(step):
            for record in keyword.records if keyword.name == "WELSPECS" else ():
                if (name := record.text(1, "")) in left:
                    left.remove(name)
                    first[name] = position, record
        if not first:
            continue
        orders: list[list[Item]] = [[name, "INPUT"] for name in first]
        own = [n for n, keyword in enumerate(step) if keyword.name == "COMPORD"]
        at = own[0] if own else min(position for position, _ in first.values())
        anchor = step[at]
        # ECLIPSE takes a COMPORD only for wells that it knows.
        later: list[list[Item]] = [list(r.items) for position, r in first.values() if position > at]
        early = [anchor.neighbour("WELSPECS", later)] if later else []
        if own:
            changes[anchor] = [*early, anchor.extended(orders)]
        else:
            changes[anchor] = [anchor, *early, anchor.neighbour("COMPORD", orders)]
    return deck.replaced(changes)


def _report_steps(deck: Deck) -> Iterator[list[Keyword]]:
    step: list[Keyword] = []
    for keyword, _, conditional in dated_keywords(deck):
        if keyword.name in STEP_KEYWORDS:
            yield step
            step = []
        elif not conditional:
            step.append(keyword)
    yield step
