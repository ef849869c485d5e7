"""Refuses controls, periods and rig dates that do not fit a deck."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from itertools import chain

from trustwell.deck.model import Deck
from trustwell.deck.schedule.operation import operations
from trustwell.deck.spelling import as_unicode
from trustwell.deck.timeline import SAME_DAY
from trustwell.deck.well_targets import can_flow, phases_from, targets_of
from trustwell.deck.wells import deck_wells, namesake
from trustwell.errors import InputError
from trustwell.study.control_keys import RATES
from trustwell.study.group_checks import group_fault
from trustwell.study.schema import Study, Well
from trustwell.study.timetable import (
    day_of,
    given_controls,
    opening_day,
    period_days,
    rig_days,
    rig_wells,
)

_Fault = tuple[str, str]
"""A key, and the cause."""
_MOST_CHANGES = 100
"""Of a freed control in the deck, each of which is one more variable."""
_TABLES = {"producer": "VFPPROD", "injector": "VFPINJ"}


def check_controls(study: Study, deck: Deck, end: float) -> None:
    for key, cause in _faults(study, deck, end):
        raise InputError(f"{key}: {cause}", key=key)


def check_undrilled(study: Study, decks: Sequence[Deck]) -> None:
    for name in study.undrilled:
        if not any(namesake(name, deck) for deck in decks):
            names = [as_unicode(well.name) for well in deck_wells(decks[0])]
            hint = "".join(
                f"; did you mean {n}?" for n in get_close_matches(name.upper(), names, 1)
            )
            raise InputError(f"undrilled: the deck has no well {name}{hint}", key="undrilled")


def _faults(study: Study, deck: Deck, end: float) -> Iterator[_Fault]:
    for number, well in enumerate(study.wells):
        faults = (
            _phase(well, deck),
            _tubing(study, well, deck, end),
            _periods(study, well, deck, end),
        )
        for key, cause in chain(_order(well, deck), *faults, _opening(well, deck, end)):
            yield f"wells.{number}.{key}", f"{well.name} {cause}"
        if cause := group_fault(study, well, deck, end):
            yield f"wells.{number}.group", f"{well.name} {cause}"
        if well.name.upper() in map(str.upper, study.undrilled):
            yield "undrilled", f"{well.name} is one of the study's wells too"
    restarted = {name.upper() for name in deck.restart.wells} if deck.restart else set()
    optional = ((f"wells.{n}.optional", w.name) for n, w in enumerate(study.wells) if w.optional)
    for key, name in (*optional, *(("undrilled", name) for name in study.undrilled)):
        if name.upper() in restarted:
            yield key, f"{name} was drilled before the deck's RESTART"
        if key != "undrilled" and any(each.is_observed for each in targets_of(name, deck)):
            yield key, f"{name} has a history, so it is drilled already; let its rate vary from 0"
    yield from _rig(study, deck, end)


def _keys_of(well: Well, target: str) -> list[str]:
    """Where the well is given this rate or pressure."""
    places = {"": well, "vary.": well.vary}
    places |= {f"controls.{n}.": change for n, change in enumerate(well.controls)}
    return [key + target for key, each in places.items() if getattr(each, target) is not None]


def _order(well: Well, deck: Deck) -> Iterator[_Fault]:
    """Dates among days can be compared only now."""
    controls = [change.day for change in well.controls]
    for key, dates in (("controls", controls), ("vary_from", well.vary_from)):
        days = [day_of(when, deck) for when in dates]
        if days != sorted(set(days)):
            yield key, "has days that do not increase"
        if days and days[0] < 0:
            what = "change" if key == "controls" else "period"
            yield key, f"has a {what} that begins before the deck does, on {deck.start:%Y-%m-%d}"


def _phase(well: Well, deck: Deck) -> Iterator[_Fault]:
    own, gas = namesake(well.name, deck), _keys_of(well, "gas_rate")
    if "gas" not in deck.phases and (gas or well.injects == "gas"):
        yield (gas[0] if gas else "injects"), "is given gas, and the deck has no GAS"
    if well.role == "producer":
        for rate in (rate for rate in RATES if not can_flow(rate, deck)):
            for key in _keys_of(well, rate):
                yield key, f"is given {rate}, and the deck has only {' and '.join(deck.phases)}"
        if well.injects:
            yield "injects", "is a producer"
        return
    first = next((c.day_number for c in given_controls(well, deck) if not c.shut), 0.0)
    phases = phases_from(own, deck, max(first, deck.first_day)) if own else ()
    in_deck = [phase.lower() for phase in phases]
    if gas and "gas" not in ([well.injects] if well.injects else in_deck):
        yield gas[0], 'does not inject gas: set injects = "gas"'
    if well.injects == "gas" and (water := _keys_of(well, "water_rate")):
        yield water[0], "injects gas: give it a gas_rate"
    is_controlled = well.has_targets or well.controls or well.vary.targets
    if well.injects and set(in_deck) - {well.injects} and not is_controlled:
        yield "injects", f"needs a rate or a bhp to inject {well.injects} instead"


def _tubing(study: Study, well: Well, deck: Deck, end: float) -> Iterator[_Fault]:
    name = _TABLES[well.role]
    if well.vfp_table:
        numbers = sorted({keyword.records[0].integer(1, 0) for keyword in deck.find(name)})
        if well.vfp_table not in numbers:
            found = ", ".join(map(str, numbers)) or "none"
            yield "vfp_table", f"names {name} table {well.vfp_table}, and the deck has {found}"
        if not (well.has_targets or well.controls or well.vary.targets):
            yield "vfp_table", "needs a thp, a rate or a bhp beside its table"
    elif (keys := _keys_of(well, "thp")) and not _has_table(study, well, deck, end):
        yield keys[0], f"needs a vfp_table: the number of one of the deck's {name} tables"


def _has_table(study: Study, well: Well, deck: Deck, end: float) -> bool:
    """Whether the deck gives its well of this name a VFP table whenever the study gives a thp."""
    own, given = namesake(well.name, deck), given_controls(well, deck)
    in_deck = dict(operations(deck).get(own.name, ())) if own else {}
    starts = period_days(study, well, deck)[:1] if well.vary.thp else []
    spans = [(day, end) for day in starts]
    ends = [*(each.day_number for each in given[1:]), end]
    spans += [
        (each.day_number, until) for each, until in zip(given, ends, strict=False) if each.thp
    ]
    opens = max(opening_day(well, deck) or 0.0, deck.first_day) + SAME_DAY
    tables = [
        now.controls.table
        for (day, now), until in zip(in_deck.items(), [*list(in_deck)[1:], end], strict=False)
        if now.controls and now.controls.role == well.role
        if any(day < last and until > max(first + SAME_DAY, opens) for first, last in spans)
    ]
    return bool(tables) and all(tables)


def _periods(study: Study, well: Well, deck: Deck, end: float) -> Iterator[_Fault]:
    if not (well.vary_from or well.vary.targets):
        return
    days = period_days(study, well, deck)
    if len(days) > len(well.vary_from) + _MOST_CHANGES:
        cause = f"has {len(days)} values in the deck for what varies; give it one to start from"
        yield "vary", cause
    if well.vary_from and not well.vary.targets:
        yield "vary_from", "has no rate or pressure in `vary`"
    if not days:
        yield "vary", f"is no {well.role} in any of its periods: the deck has converted it by then"
    elif days[-1] >= end - SAME_DAY:
        yield (
            "vary_from",
            f"has a period from day {days[-1]:g}, and the simulation ends on day {end:g}",
        )


def _opening(well: Well, deck: Deck, end: float) -> Iterator[_Fault]:
    if well.vary.opens is None:
        return
    early, late = (day_of(when, deck) for when in well.vary.opens)
    first = _first_possible_day(well, deck)
    if early > late:
        yield "vary.opens", "has its latest day before its earliest"
    if early < first - SAME_DAY or late >= end - SAME_DAY:
        yield (
            "vary.opens",
            f"may open on days {early:g} to {late:g}, outside days {first:g} to {end:g}",
        )
    if (day := opening_day(well, deck) or 0.0) >= end - SAME_DAY:
        yield "opens", f"opens on day {day:g}, and the simulation ends on day {end:g}"


def _rig(study: Study, deck: Deck, end: float) -> Iterator[_Fault]:
    if study.drilling is None:
        return
    wells = rig_wells(study)
    if not wells:
        if study.drilling.free_order:
            yield (
                "drilling.free_order",
                "no well waits for the rig: it takes those with a path and no `opens`",
            )
        return
    days = list(rig_days(study, deck, [well.name for well in wells]).values())
    if not deck.first_day - SAME_DAY <= days[0] < end - SAME_DAY:
        yield "drilling.begins", f"day {days[0]:g} lies outside days {deck.first_day:g} to {end:g}"
    if days[-1] >= end - SAME_DAY:
        yield (
            "drilling.days_per_well",
            (
                f"the rig is too slow: the last of its {len(wells)} wells would open on day"
                f" {days[-1]:g}, and the simulation ends on day {end:g}"
            ),
        )
    for slot, well in enumerate(wells):
        ahead = 0 if study.drilling.free_order else sum(not w.optional for w in wells[:slot])
        if days[ahead] < (first := _first_possible_day(well, deck)) - SAME_DAY:
            yield (
                "drilling.begins",
                (
                    f"the rig may open {well.name} on day {days[ahead]:g}, and the deck has it"
                    f" only from day {first:g}; begin later, or give the well its own `opens`"
                ),
            )
        own = namesake(well.name, deck)
        if own and own.ijk and not (well.has_targets or well.vary.targets):
            number = study.wells.index(well)
            yield f"wells.{number}.bhp", f"{well.name} needs a rate or a bhp to wait for the rig"


def _first_possible_day(well: Well, deck: Deck) -> float:
    own = namesake(well.name, deck)
    return max(deck.first_day, own.day if own and own.is_specified else 0.0)
