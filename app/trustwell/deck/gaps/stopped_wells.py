"""STOP on a flowing well, which Flow 2026.04 lets flow on. From SHUT it does stop a well."""

from collections.abc import Iterator
from dataclasses import dataclass

from trustwell.deck.gaps.gap import Place
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.deck.schedule.connection_records import read_welopen
from trustwell.deck.schedule.control_records import LIMIT_ITEMS, status_in
from trustwell.deck.timeline import SAME_DAY, step_ends, with_steps
from trustwell.deck.wells import Roster, dated_keywords

_WITH_STATUS = ("WELOPEN", *LIMIT_ITEMS)
_SHUT_DAYS = 1 / 128


@dataclass(frozen=True)
class _Stop:
    places: dict[str, Place]
    """By well."""
    day: float
    step_end: float
    reopened: list[str]
    """The wells that are told to open on that day, once they have connections."""


def flowing_wells_stopped(deck: Deck) -> Iterator[Place]:
    return (place for stop in _stops(deck) for place in stop.places.values())


def shut_before_stopped(deck: Deck) -> Deck:
    """Each is shut for the first minutes of the report step, and stopped then.

    Those minutes are too short to judge a well whose controls have changed, so it is opened again,
    and NEXTSTEP keeps Flow from going on with such short steps.
    """
    stops = {s.day + min(_SHUT_DAYS, (s.step_end - s.day) / 2): s for s in _stops(deck)}
    has_own_steps = any(k.record.word(2, "NO").startswith("Y") for k in deck.find("NEXTSTEP"))
    deck, changes = with_steps(deck, stops), {}
    for keyword, ends in step_ends(deck):
        for day, stop in stops.items() if ends else ():
            if abs(ends[-1] - day) <= SAME_DAY:
                shut = keyword.neighbour("WELOPEN", [[name, "SHUT"] for name in stop.places])
                orders = dict.fromkeys(stop.places, "STOP") | dict.fromkeys(stop.reopened, "OPEN")
                then = keyword.neighbour("WELOPEN", [[*order] for order in orders.items()])
                changes[keyword] = [shut, keyword, then]
                if not has_own_steps:
                    rest = min(stop.step_end - day, 1 + 2 * day)
                    changes[keyword].append(keyword.neighbour("NEXTSTEP", [[rest]]))
    return deck.replaced(changes)


def _stops(deck: Deck) -> Iterator[_Stop]:
    """Report steps that begin with STOP on wells that may have flowed in the step before."""
    if not any("STOP" in keyword.text.upper() for keyword in deck.find(*_WITH_STATUS)):
        return
    roster, ends = Roster(deck), dict(step_ends(deck))
    flowing, opened_by_actions = set(roster.names), set[str]()
    statuses: dict[str, tuple[str, Place]] = {}
    connected, opened = set(roster.names), set[str]()
    for keyword, day, conditional in dated_keywords(deck):
        roster.follow(keyword)
        for record in keyword.records if keyword.name == "COMPDAT" else ():
            connected.update(roster.covered_by(record.text(1, "")))
        for index, record in enumerate(keyword.records) if keyword.name in _WITH_STATUS else ():
            status, wells = _status(record), roster.covered_by(record.text(1, ""))
            if status and not conditional:  # An action's STOP does hold.
                statuses |= dict.fromkeys(wells, (status, Place(keyword, index)))
                opened.difference_update(wells)
                opened.update(connected.intersection(wells) if status == "OPEN" else ())
            elif status == "OPEN":
                opened_by_actions.update(wells)
        if later := [end for end in ends[keyword] if end > day + 4 * SAME_DAY]:
            places = {w: p for w, (now, p) in statuses.items() if now == "STOP" and w in flowing}
            if places and day >= deck.first_day - SAME_DAY:
                yield _Stop(places, day, later[0], sorted(opened))
            flowing = (flowing | opened_by_actions) - statuses.keys()
            flowing |= {well for well, (now, _) in statuses.items() if now == "OPEN"}
            flowing |= opened_by_actions if len(later) > 1 else set()
            statuses, opened = {}, set()


def _status(record: Record) -> str | None:
    """None for a WELOPEN of connections."""
    if record.keyword == "WELOPEN" and read_welopen(record)[1]:
        return None
    return status_in(record)
