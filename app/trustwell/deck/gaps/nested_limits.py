"""A limit on injection above a group that has one of its own.

Flow may keep a lower group on the mode that it starts in, or swing back to that in its usual three
rounds of sharing, and so pass the upper limit. A limit holds as well without being the mode.
"""

from collections.abc import Iterator

from trustwell.deck.gaps.gap import Place, changed_at
from trustwell.deck.model import Deck
from trustwell.deck.schedule.group_records import (
    MODE_ITEM,
    SHARING_ROUNDS,
    read_group_control,
    read_gruptree,
)
from trustwell.deck.wells import matches


def modes_below_limits(deck: Deck) -> Iterator[Place]:
    limited = [
        (Place(keyword, index, items={MODE_ITEM["GCONINJE"]: "NONE"}), record.text(1, ""), given)
        for keyword in deck.find("GCONINJE")
        for index, record in enumerate(keyword.records)
        if (given := read_group_control(record)).limits
    ]
    patterns = {(pattern, given.stream) for _, pattern, given in limited}
    above = {pattern: _above(deck, pattern) for pattern, _ in patterns}
    for place, pattern, given in limited:
        others = (other for other, stream in patterns if stream == given.stream)
        is_below = any(matches(other, name) for other in others for name in above[pattern])
        if is_below and given.obeys_parent and given.mode in given.limits:
            yield place


def with_limits_alone(deck: Deck) -> Deck:
    places = list(modes_below_limits(deck))
    first, rounds = places[0].keyword, 0
    for keyword in deck.find("NUPCOL", "GCONINJE"):
        if keyword is first:
            break
        rounds = keyword.record.integer(1, 0) if keyword.name == "NUPCOL" else rounds
    if rounds < SHARING_ROUNDS:
        deck = deck.replaced({first: [first.neighbour("NUPCOL", [[SHARING_ROUNDS]]), first]})
    return changed_at(deck, places)


def _above(deck: Deck, pattern: str) -> set[str]:
    """The groups that are ever above one of these."""
    edges = {read_gruptree(r) for keyword in deck.find("GRUPTREE") for r in keyword.records}
    above = {parent for child, parent in edges if matches(pattern, child)}
    while higher := {parent for child, parent in edges if child in above} - above:
        above |= higher
    return set() if matches(pattern, "FIELD") else above | {"FIELD"}
