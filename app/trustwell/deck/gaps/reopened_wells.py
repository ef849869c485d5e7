"""An order to open a well that Flow has stopped. Flow 2026.04 follows it only after a SHUT."""

from collections.abc import Iterator

from trustwell.deck.gaps.gap import Place
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.schedule.connection_records import read_welopen, read_welspecs
from trustwell.deck.schedule.control_records import LIMIT_ITEMS, status_in
from trustwell.deck.schedule.operation import Operation, operations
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


def _is_held(changes: list[tuple[float, Operation]], day: float) -> bool:
    controls = next((now.controls for since, now in reversed(changes) if since <= day), None)
    return controls is not None and 0 in controls.limits.values()


def _openings(deck: Deck) -> Iterator[tuple[Place, str]]:
    """Of wells that have been open since an earlier day, and are only stopped if they fail."""
    if not any("STOP" in keyword.text.upper() for keyword in deck.find("WELSPECS")):
        return
    roster, stopping, opened = Roster(deck), set[str](), dict[str, float]()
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
                # Opened anew, a well with a limit of 0 can flow past it.
                if is_due and not _is_held(operations(deck).get(name, []), day):
                    yield Place(keyword, index), name
                opened[name] = day
