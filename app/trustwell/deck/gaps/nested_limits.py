"""A limit on injection above a group that has one of its own.

Flow may keep a lower group on the mode that it starts in, or swing back to that in its usual three
rounds of sharing, and so pass the upper limit. A limit holds as well without being the mode.
"""

from collections.abc import Iterator

from trustwell.deck.gaps.gap import Place, changed_at
from trustwell.deck.group_tree import Parents, parents_in, parents_of, with_ancestors
from trustwell.deck.model import Deck
from trustwell.deck.schedule.group_records import (
    MODE_ITEM,
    SHARING_ROUNDS,
    read_group_control,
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
    parents = parents_in(deck.keywords if limited else ())
    above = {pattern: _above(pattern, parents) for pattern, _ in patterns}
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


def _above(pattern: str, parents: Parents) -> set[str]:
    if matches(pattern, "FIELD"):
        return set()
    return with_ancestors(parents_of(pattern, parents), parents)
