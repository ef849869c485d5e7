"""WHISTCTL once there are injectors, which Flow then turns into producers."""

from collections.abc import Iterator

from trustwell.deck.gaps.gap import Place, changed_at
from trustwell.deck.model import Deck
from trustwell.deck.schedule.control_records import (
    INJECTOR_CONTROLS,
    OTHER_ITEMS,
    read_history_mode,
)


def late_history_modes(deck: Deck) -> Iterator[Place]:
    mode, has_injectors = "", False
    for keyword in deck.find("WHISTCTL", *INJECTOR_CONTROLS) if not deck.restart else ():
        if keyword.name != "WHISTCTL":
            has_injectors = True
            continue
        mode, before = read_history_mode(keyword.record), mode
        if has_injectors and mode != before:
            yield Place(keyword)


def with_modes_in_wconhist(deck: Deck) -> Deck:
    mode, places = "", []
    for keyword in deck.find("WHISTCTL", "WCONHIST"):
        if keyword.name == "WHISTCTL":
            mode = read_history_mode(keyword.record)
            places.append(Place(keyword))
        elif mode:
            items = {OTHER_ITEMS["WCONHIST"]["mode"]: mode}
            places += [Place(keyword, index, items=items) for index in range(len(keyword.records))]
    return changed_at(deck, places)
