"""The field's capacities as controls on the group FIELD, merged with the deck's own."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

from trustwell.deck.exemptions import PRODUCTION, all_obeying, restored_exemptions
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import NUMBER, Item, Record
from trustwell.deck.schedule.control_records import Role
from trustwell.deck.schedule.group_records import (
    INJECTED,
    MODE_ITEM,
    OWN_PROCEDURE,
    PROCEDURE,
    PRODUCED,
    SHARING_ROUNDS,
    read_group_control,
)
from trustwell.deck.timeline import SAME_DAY, end_day, step_ends, with_steps
from trustwell.deck.well_records import Entry
from trustwell.deck.well_targets import WellTargets, can_flow, targets_on, targets_over_time
from trustwell.deck.wells import known_keywords, matches
from trustwell.errors import InputError

CAPACITIES: dict[str, tuple[Role, str]] = {
    "water_injection": ("injector", "water_rate"),
    "gas_injection": ("injector", "gas_rate"),
    "reservoir_injection": ("injector", "reservoir_rate"),
    "oil_production": ("producer", "oil_rate"),
    "water_production": ("producer", "water_rate"),
    "liquid_production": ("producer", "liquid_rate"),
    "gas_production": ("producer", "gas_rate"),
    "reservoir_production": ("producer", "reservoir_rate"),
}
"""The wells and the rate whose sum each capacity limits."""

_MODES = {"oil_rate": "ORAT", "water_rate": "WRAT", "gas_rate": "GRAT", "liquid_rate": "LRAT"}
_SLACK = 1 + 1e-9

_Limits = dict[str, dict[str, float]]
"""By PRODUCTION or an injected phase, and then by control mode."""


def with_capacity(deck: Deck, capacity: Mapping[str, float], day: float) -> Deck:
    """From that day on. One that the wells' targets cannot exceed is left out, as it costs time."""
    if not (binding := may_bind(deck, capacity, day)):
        return deck
    _refuse_observed_wells(deck, binding, day)
    limits, deck = _limits(deck, binding, day), with_steps(deck, [day])
    first = next(k for k, ends in step_ends(deck) if ends and ends[-1] > day + SAME_DAY)
    changes, own, has_begun = dict[Keyword, list[Keyword]](), dict[str, Record](), False
    for keyword, _, conditional in known_keywords(deck):
        said = {
            stream: record
            for record in (keyword.records if keyword.name in ("GCONPROD", "GCONINJE") else ())
            if matches(record.text(1, ""), "FIELD")
            and (stream := read_group_control(record).stream) in limits
        }
        if said and conditional:
            raise keyword.error("an action sets the field's limits; put [capacity]'s into it")
        own |= said
        if keyword is first:
            entries = [_merged(stream, limits[stream], own.get(stream)) for stream in limits]
            # In the step in which it takes over, Flow may give each well the whole limit.
            entries.append(("NEXTSTEP", [[1]]))
            entries += [] if deck.has("NUPCOL") else [("NUPCOL", [[SHARING_ROUNDS]])]
            entries += restored_exemptions(deck, keyword)
            changes[keyword], has_begun = [*(keyword.neighbour(*e) for e in entries), keyword], True
        elif said and has_begun:
            entries = [_merged(stream, limits[stream], record) for stream, record in said.items()]
            changes[keyword] = [keyword, *(keyword.neighbour(*entry) for entry in entries)]
    return all_obeying(deck.replaced(changes), deck, set(limits))


def may_bind(deck: Deck, capacity: Mapping[str, float], day: float) -> dict[str, float]:
    """The capacities that the wells' own targets do not keep from that day on."""
    capacity = {key: most for key, most in capacity.items() if can_flow(CAPACITIES[key][1], deck)}
    if not capacity or day >= end_day(deck) - SAME_DAY:
        return {}
    if deck.restart or deck.find("ACTIONX", "UDQ", "WCONINJ", "WCONINJP", "WTADD"):
        return dict(capacity)
    moments = _moments(deck, day)
    return {
        key: most
        for key, most in capacity.items()
        if any(sum(_most(well, key) for well in now.values()) > most * _SLACK for now in moments)
    }


def _moments(deck: Deck, day: float) -> list[dict[str, WellTargets]]:
    """The wells' targets on that day, and on each later one that changes any."""
    wells, end = targets_over_time(deck), end_day(deck) - SAME_DAY
    days = {day, *(t.day for changes in wells.values() for t in changes if day < t.day < end)}
    return [
        {name: now for name, changes in wells.items() if (now := targets_on(changes, when))}
        for when in sorted(days)
    ]


def _most(well: WellTargets, key: str) -> float:
    """That the well can add to a capacity's sum."""
    (role, rate), targets = CAPACITIES[key], defaultdict(lambda: math.inf, well.targets)
    is_other_phase = (well.injects, rate) in (("WATER", "gas_rate"), ("GAS", "water_rate"))
    is_idle = not well.is_open or (well.is_observed and not well.targets)
    if well.role != role or is_other_phase or is_idle:
        return 0.0
    if role == "producer" and well.is_observed:  # It is held to one of its rates only.
        return math.inf
    if rate == "liquid_rate":
        return min(targets[rate], targets["oil_rate"] + targets["water_rate"])
    is_liquid = role == "producer" and rate in ("oil_rate", "water_rate")
    return min(targets[rate], targets["liquid_rate"] if is_liquid else math.inf)


def _refuse_observed_wells(deck: Deck, capacity: Mapping[str, float], day: float) -> None:
    for name, well in (pair for moment in _moments(deck, day) for pair in moment.items()):
        for key in (key for key in capacity if well.is_observed and _most(well, key)):
            raise InputError(
                f"capacity.{key}: no simulator holds back {name}, which is on observed rates after"
                f" day {day:g}. Give it controls, or begin the forecast where its history ends",
                key=f"capacity.{key}",
            )


def _limits(deck: Deck, capacity: Mapping[str, float], day: float) -> _Limits:
    limits: _Limits = defaultdict(dict)
    for key, most in capacity.items():
        (role, rate), most = CAPACITIES[key], most * deck.units.days_per_time_unit
        if role == "producer":
            limits[PRODUCTION][_MODES.get(rate, "RESV")] = most
        elif rate == "reservoir_rate":
            limits[_injected_phase(deck, day)]["RESV"] = most
        else:
            limits[rate.removesuffix("_rate").upper()]["RATE"] = most
    return dict(limits)


def _injected_phase(deck: Deck, day: float) -> str:
    wells = (well for moment in _moments(deck, day) for well in moment.values())
    phases = {well.injects for well in wells if well.injects and well.is_open}
    if len(phases) > 1:
        raise InputError(
            "capacity.reservoir_injection: the field injects water and gas, and Flow would allow"
            " each of them this much. Give water_injection and gas_injection instead",
            key="capacity.reservoir_injection",
        )
    return next(iter(phases), "WATER")


def _merged(stream: str, limits: Mapping[str, float], own: Record | None) -> Entry:
    """The deck's record for FIELD, if it has one, with the tighter of each pair of limits."""
    produces = stream == PRODUCTION
    name, items = ("GCONPROD", PRODUCED) if produces else ("GCONINJE", INJECTED)
    row: dict[int, Item] = dict(enumerate(own.items, 1)) if own else {}
    row |= {1: "FIELD"} if produces else {1: "FIELD", 2: stream}
    if produces:
        row |= dict.fromkeys((*_idle_limits(own), *OWN_PROCEDURE.values()) if own else ())
        row[PROCEDURE] = "RATE"
    for mode, most in limits.items():
        stated = str(row.get(items[mode]) or "inf").strip()
        if own and stated != "inf" and not NUMBER.fullmatch(stated):
            raise own.error(f"[capacity] cannot be compared with the field's limit {stated}")
        row[items[mode]] = min(most, math.inf if stated == "inf" else float(stated))
    if produces and row.get(items["RESV"]) and sum(bool(row.get(n)) for n in items.values()) > 1:
        raise InputError(
            "[capacity]: Flow cannot hold the field's production both to a reservoir rate and to a"
            " surface rate; give one kind, in the study and in the deck's GCONPROD for FIELD",
            key="capacity",
        )
    if own is None or read_group_control(own).mode in ("NONE", "FLD"):
        row[MODE_ITEM[name]] = next(iter(limits))
    return name, [[row.get(n + 1) for n in range(max(row))]]


def _idle_limits(gconprod: Record) -> Iterator[int]:
    """The items of limits on which the deck takes no action, and which must stay without effect."""
    given = read_group_control(gconprod)
    for mode, procedure in given.procedures.items():
        if procedure == "NONE":
            yield PRODUCED[mode]
        elif procedure != "RATE":
            raise gconprod.error(
                f"[capacity] holds the field back by its rates, and this record by {procedure};"
                " state the capacity here instead"
            )
