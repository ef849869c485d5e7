"""The limits on an injector that Flow does not keep."""

from collections.abc import Iterator

from trustwell.deck.gaps.gap import Place, changed_at, is_unset
from trustwell.deck.model import Deck
from trustwell.deck.record import Item
from trustwell.deck.schedule.control_records import (
    CONTROLS,
    LIMIT_ITEMS,
    OTHER_ITEMS,
    SURFACE_RATES,
    read_target,
)
from trustwell.deck.wells import Roster

_ITEMS = LIMIT_ITEMS["WCONINJE"] | OTHER_ITEMS["WCONINJE"]
_MODE, _THP, _TABLE = (_ITEMS[name] for name in ("mode", "THP", "table"))
_LIMIT_ITEMS = {"RESV": _ITEMS["RESV"], "THP": _THP} | dict.fromkeys(
    SURFACE_RATES.values(), _ITEMS["RATE"]
)
_NO_LIMIT = 1e12
_FOLLOWED = (*CONTROLS, "WELTARG")


def limits_that_wconinje_lacks(deck: Deck) -> Iterator[Place]:
    return (target for target, control, item in _targets(deck) if not _gives(control, item))


def with_room_for_limits(deck: Deck) -> Deck:
    """WCONINJE gets a rate that never binds, for WELTARG to lower."""
    added: dict[Place, dict[int, Item]] = {}
    for _, control, item in _targets(deck):
        if item != _THP and not _gives(control, item):
            added.setdefault(control, {})[item] = _NO_LIMIT
    return changed_at(deck, (Place(p.keyword, p.index, items=new) for p, new in added.items()))


def thp_limits(deck: Deck) -> Iterator[Place]:
    for keyword in deck.find("WCONINJE"):
        for index, record in enumerate(keyword.records):
            if not (is_unset(record, _THP) or is_unset(record, _TABLE)):
                mode = "BHP" if record.word(_MODE) == "THP" else record.text(_MODE)
                yield Place(keyword, index, "its THP limit dropped", {_MODE: mode, _THP: None})


def _gives(control: Place, item: int) -> bool:
    return control.keyword.records[control.index or 0].text(item) is not None


def _targets(deck: Deck) -> Iterator[tuple[Place, Place, int]]:
    """Each WELTARG on an injector, the WCONINJE that it changes, and the item there."""
    if not (deck.has("WELTARG") and deck.has("WCONINJE")):
        return
    roster, controls = Roster(deck), dict[str, Place]()
    for keyword in deck.section("SCHEDULE"):
        roster.follow(keyword)
        for index, record in enumerate(keyword.records) if keyword.name in _FOLLOWED else ():
            place, wells = Place(keyword, index), roster.covered_by(record.text(1, ""))
            if keyword.name != "WELTARG":
                controls |= dict.fromkeys(wells, place)
            elif item := _LIMIT_ITEMS.get(read_target(record).mode):
                for control in dict.fromkeys(controls[w] for w in wells if w in controls):
                    if control.keyword.name == "WCONINJE":
                        yield Place(keyword, index, "left to Flow", {}), control, item
