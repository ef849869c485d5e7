"""Limits that depend on the potentials of wells that follow their history.

Flow keeps those potentials up to date only if SUMMARY asks for one.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

from trustwell.deck.gaps.gap import Place
from trustwell.deck.model import Deck
from trustwell.deck.output import with_vectors
from trustwell.deck.schedule.control_records import OBSERVED_RATES
from trustwell.deck.schedule.operation import Operation, operations
from trustwell.deck.timeline import SAME_DAY
from trustwell.deck.wells import dated_keywords

_LIMITED = {"GCONINJE": ("injector", "FWPI")} | dict.fromkeys(
    ("GCONPROD", "WECON"), ("producer", "FOPP")
)
"""The wells that each limits, and a vector that has Flow compute their potentials."""


def limits_in_history(deck: Deck) -> Iterator[Place]:
    wanted = {name for name, (_, vector) in _LIMITED.items() if not deck.has(vector)}
    if not (deck.find(*wanted) and deck.find(*OBSERVED_RATES)):
        return
    for keyword, day, _ in dated_keywords(deck):
        if keyword.name in wanted and (keyword.name != "WECON" or "POTN" in keyword.text.upper()):
            wanted.remove(keyword.name)
            if _last_observed(deck, _LIMITED[keyword.name][0]) > day + SAME_DAY:
                yield Place(keyword)


def with_potentials(deck: Deck) -> Deck:
    return with_vectors(deck, [_LIMITED[each.keyword.name][1] for each in limits_in_history(deck)])


def _last_observed(deck: Deck, role: str) -> float:
    """The day until which a well of that role flows at observed rates."""
    ends = (
        end
        for changes in operations(deck).values()
        for (start, now), (end, _) in pairwise([*changes, (math.inf, Operation())])
        if now.controls and now.controls.is_observed and now.controls.role == role
        if now.status == "OPEN" and end > start
    )
    return max(ends, default=-math.inf)
