"""A limit on injection above a group that has one of its own.

With its usual three rounds of sharing, Flow can swing between the two and keep the lower group's.
"""

from collections.abc import Iterator

from trustwell.deck.gaps.gap import Place
from trustwell.deck.model import Deck
from trustwell.deck.schedule.group_records import SHARING_ROUNDS, read_group_control


def second_limited_group(deck: Deck) -> Iterator[Place]:
    rounds, groups = 0, dict[str, set[str]]()
    for keyword in deck.find("GCONINJE", "NUPCOL"):
        if keyword.name == "NUPCOL":
            rounds = keyword.record.integer(1, 0)
            continue
        for record in keyword.records:
            if (given := read_group_control(record)).limits:
                groups.setdefault(given.stream, set()).add(record.text(1, ""))
        if rounds < SHARING_ROUNDS and any(len(names) > 1 for names in groups.values()):
            yield Place(keyword)
            return


def with_more_rounds(deck: Deck) -> Deck:
    keywords = (place.keyword for place in second_limited_group(deck))
    return deck.replaced({k: [k.neighbour("NUPCOL", [[SHARING_ROUNDS]]), k] for k in keywords})
