"""The limits on a well that Flow does not keep, or reads in other units."""

from collections.abc import Iterator

from trustwell.deck.gaps.gap import Place, changed_at, is_unset
from trustwell.deck.model import Deck
from trustwell.deck.record import Item
from trustwell.deck.schedule.control_records import (
    CONTROLS,
    LIMIT_ITEMS,
    OTHER_ITEMS,
    SURFACE_RATES,
    TargetRecord,
    read_control,
    read_target,
)
from trustwell.deck.schedule.group_records import MODE_ITEM, PRODUCED
from trustwell.deck.wells import Roster

_NO_LIMIT, _NO_LIQUID = 1e12, TargetRecord("LRAT", 0.0)
_FOLLOWED = (*CONTROLS, "WELTARG")
_PRODUCTION_MODE = {"WCONPROD": OTHER_ITEMS["WCONPROD"]["mode"], "GCONPROD": MODE_ITEM["GCONPROD"]}


def limits_that_wconinje_lacks(deck: Deck) -> Iterator[Place]:
    return (target for target, _, _ in _added_limits(deck, "WCONINJE"))


def with_room_for_limits(deck: Deck) -> Deck:
    """WCONINJE gets a rate that never binds, for WELTARG to lower."""
    added = _added_limits(deck, "WCONINJE")
    return _with_values(
        deck, [(place, mode, _NO_LIMIT) for _, place, mode in added if mode != "THP"]
    )


def rates_taken_as_metric(deck: Deck) -> Iterator[Place]:
    return (place for place, _, _ in _unitless_defaults(deck))


def with_rates_in_own_units(deck: Deck) -> Deck:
    """A number that changes nothing stands for each default, and gives the limit its unit."""
    return _with_values(deck, _unitless_defaults(deck))


def _unitless_defaults(deck: Deck) -> list[tuple[Place, str, float]]:
    """Those that WELTARG replaces; and WCONHIST's oil rate, whose unit the liquid rate takes."""
    if deck.units.name == "METRIC":
        return []
    found = [
        (place, mode, _NO_LIMIT if place.keyword.name == "WCONPROD" and mode != "THP" else 0.0)
        for _, place, mode in _added_limits(deck, "WCONPROD", "WCONHIST")
    ]
    oil, water = (LIMIT_ITEMS["WCONHIST"][mode] for mode in ("ORAT", "WRAT"))
    return found + [
        (Place(keyword, index), "ORAT", 0.0)
        for keyword in deck.find("WCONHIST")
        for index, record in enumerate(keyword.records)
        if not record.text(oil) and not is_unset(record, water)
    ]


def water_targets(deck: Deck) -> Iterator[Place]:
    """Flow finds no solution for such a well while it gives next to no water, and shuts it."""
    if not any("WRAT" in keyword.text.upper() for keyword in deck.find("WCONPROD")):
        return
    roster, last, found = Roster(deck), dict[str, Place](), dict[Place, bool]()
    mode, water = OTHER_ITEMS["WCONPROD"]["mode"], LIMIT_ITEMS["WCONPROD"]["WRAT"]
    for keyword in deck.section("SCHEDULE"):
        roster.follow(keyword)
        for index, record in enumerate(keyword.records) if keyword.name == "WCONPROD" else ():
            given, wells = read_control(record), roster.covered_by(record.text(1, ""))
            if given.mode:
                place = Place(keyword, index, items={mode: "BHP"})
                found[place] = given.mode == "WRAT" and bool(given.values.get("WRAT"))
                last |= dict.fromkeys(wells, place)
            elif not given.values.get("WRAT"):  # It keeps the mode, as a rate of 0.
                earlier = [last.get(well) for well in wells]
                if earlier and all(place and found[place] for place in earlier):
                    place = Place(keyword, index, items={mode: "WRAT", water: 0})
                    found[place], last = True, last | dict.fromkeys(wells, place)
                else:
                    found |= {place: False for place in earlier if place}
    yield from (place for place, is_mended in found.items() if is_mended)


def with_water_targets_as_limits(deck: Deck) -> Deck:
    return changed_at(deck, water_targets(deck))


def liquid_limits_of_zero(deck: Deck) -> Iterator[Place]:
    """Flow skips a liquid limit that equals the oil limit while no water flows, and a defaulted
    oil limit counts as 0 there. So that gets a number which never binds.
    """
    stopped = {(at.keyword, at.index) for _, at, target in _targets(deck) if target == _NO_LIQUID}
    for keyword in deck.find("WCONPROD", "GCONPROD"):
        items = PRODUCED if keyword.name == "GCONPROD" else LIMIT_ITEMS["WCONPROD"]
        for index, record in enumerate(keyword.records):
            mode = record.word(_PRODUCTION_MODE[keyword.name])
            is_zero = record.text(items["LRAT"]) and is_unset(record, items["LRAT"])
            # Until WELTARG, a defaulted mode may be an oil rate of 0.
            is_met = is_zero or (mode and (keyword, index) in stopped)
            if is_met and mode != "ORAT" and not record.text(items["ORAT"]):
                yield Place(keyword, index, items={items["ORAT"]: _NO_LIMIT})


def with_other_oil_limits(deck: Deck) -> Deck:
    return changed_at(deck, liquid_limits_of_zero(deck))


def thp_limits(deck: Deck) -> Iterator[Place]:
    thp, others = LIMIT_ITEMS["WCONINJE"]["THP"], OTHER_ITEMS["WCONINJE"]
    for keyword in deck.find("WCONINJE"):
        for index, record in enumerate(keyword.records):
            if record.text(thp) and not is_unset(record, others["table"]):
                mode = read_control(record).mode.replace("THP", "BHP") or None
                yield Place(
                    keyword, index, "its THP limit dropped", {others["mode"]: mode, thp: None}
                )


def _with_values(deck: Deck, values: list[tuple[Place, str, float]]) -> Deck:
    items: dict[tuple[object, int | None], tuple[Place, dict[int, Item]]] = {}
    for place, mode, value in values:
        _, new = items.setdefault((place.keyword, place.index), (place, {}))
        new[LIMIT_ITEMS[place.keyword.name][mode]] = value
    return changed_at(deck, (Place(p.keyword, p.index, items=new) for p, new in items.values()))


def _added_limits(deck: Deck, *kinds: str) -> Iterator[tuple[Place, Place, str]]:
    """Each WELTARG that sets what a record of these kinds defaults, that record, and the mode."""
    for place, control, target in _targets(deck) if deck.find(*kinds) else ():
        name, mode = control.keyword.name, target.mode
        if name == "WCONINJE" and mode in SURFACE_RATES.values():
            mode = "RATE"
        item = LIMIT_ITEMS[name].get(mode) if name in kinds and mode != "BHP" else None
        if item and not control.keyword.records[control.index or 0].text(item):
            yield place, control, mode


def _targets(deck: Deck) -> Iterator[tuple[Place, Place, TargetRecord]]:
    """Each WELTARG with each record of controls that it changes, and what it sets."""
    roster, controls = Roster(deck), dict[str, Place]()
    for keyword in deck.section("SCHEDULE") if deck.has("WELTARG") else ():
        roster.follow(keyword)
        for index, record in enumerate(keyword.records) if keyword.name in _FOLLOWED else ():
            wells = roster.covered_by(record.text(1, ""))
            if keyword.name != "WELTARG":
                controls |= dict.fromkeys(wells, Place(keyword, index))
                continue
            for control in dict.fromkeys(controls[w] for w in wells if w in controls):
                yield Place(keyword, index, "left to Flow", {}), control, read_target(record)
