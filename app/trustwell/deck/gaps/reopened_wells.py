"""An order to open a well that Flow has stopped. Flow 2026.04 follows it only after a SHUT."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from operator import itemgetter

from trustwell.deck.gaps.gap import Place
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.schedule.connection_records import read_welopen, read_welspecs
from trustwell.deck.schedule.control_records import LIMIT_ITEMS, status_in
from trustwell.deck.schedule.operation import operations
from trustwell.deck.wells import Roster, dated_keywords


def unheard_openings(deck: Deck) -> Iterator[Place]:
    return (place for place, _ in _openings(deck))


def shut_before_opened(deck: Deck) -> Deck:
    """On the same day, so no time passes with the well shut."""
    wells: dict[Keyword, list[str]] = {}
    for place, name in _openings(deck):
        wells.setdefault(place.keyword, []).append(name)
    return deck.replaced(
        {
            keyword: [keyword.neighbour("WELOPEN", [[name, "SHUT"] for name in names]), keyword]
            for keyword, names in wells.items()
        }
    )


def _needs_mend(deck: Deck, name: str, opened: float, day: float, has_wecon: bool) -> bool:
    """Whether the well may have been stopped since it was `opened`, and is to flow from `day`."""
    changes, since = operations(deck).get(name, []), itemgetter(0)
    first, last = bisect_left(changes, opened, key=since), bisect_left(changes, day, key=since)
    held = [now.controls for _, now in changes[first:last] if now.controls]
    known = bisect_right(changes, day, key=since)
    today = changes[known - 1][1].controls if known else None
    # Opened anew, a well with a limit of 0 can flow past it.
    if today and 0 in today.limits.values():
        return False
    return any(not each.is_observed or "BHP" in each.limits for each in held) or has_wecon


def _openings(deck: Deck) -> Iterator[tuple[Place, str]]:
    """Of wells that have been open since an earlier day, and are only stopped if they fail."""
    if not any("STOP" in keyword.text.upper() for keyword in deck.find("WELSPECS")):
        return
    roster, stopping, opened = Roster(deck), set[str](), dict[str, float]()
    has_wecon = deck.has("WECON")
    for keyword, day, conditional in dated_keywords(deck):
        roster.follow(keyword)
        if conditional or keyword.name not in ("WELSPECS", "WELOPEN", *LIMIT_ITEMS):
            continue
        for index, record in enumerate(keyword.records):
            wells = roster.covered_by(record.text(1, ""))
            if keyword.name == "WELSPECS":
                given = read_welspecs(record)
                stopping.update(wells if given.crossflow and not given.shuts else ())
                continue
            if keyword.name == "WELOPEN" and read_welopen(record)[1]:
                continue
            for name in wells:
                if status_in(record) != "OPEN":
                    opened.pop(name, None)
                    continue
                is_due = name in stopping and opened.get(name, day) < day
                if is_due and _needs_mend(deck, name, opened[name], day, has_wecon):
                    yield Place(keyword, index), name
                opened[name] = day
