"""EXIT, with which a deck ends its own simulation."""

from dataclasses import replace

from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck


def plain_exit(deck: Deck) -> Keyword | None:
    """The first that stands outside any action."""
    in_action = False
    for keyword in deck.section("SCHEDULE"):
        if keyword.name == "EXIT" and not in_action:
            return keyword
        in_action = keyword.name == "ACTIONX" or (in_action and keyword.name != "ENDACTIO")
    return None


def ending_at_exit(deck: Deck) -> Deck:
    """Flow 2022.10 runs past a plain EXIT, and 2026.4 stops before its first step."""
    if not (keyword := plain_exit(deck)):
        return deck
    cut = deck.keywords.index(keyword)
    passed_over = (replace(later, name="") for later in deck.keywords[cut:])
    return deck.with_keywords([*deck.keywords[:cut], keyword.neighbour("END"), *passed_over])
