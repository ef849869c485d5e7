"""How a well is run once each of the schedule's records is read, in Flow's meaning of them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from trustwell.deck.model import Deck, per_deck
from trustwell.deck.record import Record
from trustwell.deck.schedule.connection_records import read_welopen
from trustwell.deck.schedule.control_records import (
    LIMIT_ITEMS,
    SURFACE_RATES,
    ControlRecord,
    Role,
    TargetRecord,
    read_control,
    read_history_mode,
    read_target,
)
from trustwell.deck.wells import Roster, known_keywords

OPERATING_KEYWORDS = (*LIMIT_ITEMS, "WELTARG", "WTMULT", "WELOPEN")
_OBSERVED = ("WRAT", "ORAT", "GRAT")


@dataclass(frozen=True)
class Controls:
    """Of a well in one role, in the deck's units."""

    role: Role
    mode: str = ""
    limits: Mapping[str, float] = field(default_factory=dict)
    """All that hold, by mode; an injector's at the surface is RATE. BHP only if it is stated."""
    is_observed: bool = False
    rates: Mapping[str, float] = field(default_factory=dict)
    """The last stated at the surface. With `is_observed`, a RESV limit is their volume."""
    observed_bhp: float | None = None
    injects: str | None = None
    table: int = 0
    lift: float = 0.0


@dataclass(frozen=True)
class Operation:
    """`status` is as the records say: a well without an open connection is shut all the same."""

    status: str = "SHUT"
    controls: Controls | None = None
    dormant: Controls | None = None
    """Those of its other role, on which defaults draw if it returns to that."""

    def after(self, record: Record, history_mode: str = "") -> "Operation":
        """Of one of the OPERATING_KEYWORDS. `history_mode` is WHISTCTL's."""
        if record.keyword in LIMIT_ITEMS:
            return self.controlled(read_control(record), history_mode)
        if record.keyword == "WELOPEN":
            status, connections = read_welopen(record)
            return self if connections else replace(self, status=status)
        if self.controls is None:
            return self
        target, multiplies = read_target(record), record.keyword == "WTMULT"
        return replace(self, controls=_with_target(self.controls, target, multiplies))

    def controlled(self, given: ControlRecord, history_mode: str = "") -> "Operation":
        before, dormant = self.controls, self.dormant
        if is_converted := before is not None and before.role != given.role:
            before, dormant = dormant, before
        before = before or Controls(given.role)
        if not given.is_observed:
            controls = _forecast(before, given)
        elif given.role == "producer":
            controls = _observed_production(before, given, history_mode or given.mode)
        else:
            controls = _observed_injection(before, given, is_converted)
        return Operation(given.status, controls, dormant)


def _forecast(before: Controls, given: ControlRecord) -> Controls:
    """A defaulted mode stays. If its rate is defaulted too, that is 0."""
    mode, limits = given.mode or before.mode, dict(given.values)
    if given.role == "producer" and limits.get("THP") == 0:
        del limits["THP"]
    if not given.mode and mode in LIMIT_ITEMS["WCONPROD"] and mode not in ("BHP", "THP"):
        limits.setdefault(mode, 0.0)
    rates = {"RATE": limits["RATE"]} if "RATE" in limits else before.rates
    table, lift = given.table or 0, given.lift or 0.0
    return Controls(
        given.role, mode, limits, False, rates, before.observed_bhp, given.injects, table, lift
    )


def _observed_production(before: Controls, given: ControlRecord, mode: str) -> Controls:
    """A BHP limit from WELTARG lasts for as long as the well follows its history on a rate."""
    water, oil, gas = (given.values.get(each, 0.0) for each in _OBSERVED)
    rates = dict(zip(_OBSERVED, (water, oil, gas), strict=True))
    bhp = given.values.get("BHP", before.observed_bhp)
    limits = _kept_bhp(before) if mode != "BHP" else {"BHP": bhp} if bhp else {}
    targets = {**rates, "LRAT": oil + water, "RESV": oil + water + gas}
    if mode in targets:
        limits[mode] = targets[mode]
    table = before.table if given.table is None else given.table
    lift = before.lift if given.lift is None else given.lift
    return Controls("producer", mode, limits, True, rates, bhp, None, table, lift)


def _observed_injection(before: Controls, given: ControlRecord, is_converted: bool) -> Controls:
    """A defaulted rate stays, and so does a limit on a rate that the mode does not replace."""
    rate = given.values.get("RATE", before.rates.get("RATE", 0.0))
    bhp = given.values.get("BHP", before.observed_bhp)
    mode = "BHP" if given.mode == "BHP" else "RATE"
    limits = {"RESV": before.limits["RESV"]} if "RESV" in before.limits else {}
    if mode == "RATE" or "RATE" in before.limits:
        limits["RATE"] = rate
    if mode == "BHP":
        limits["BHP"] = bhp or 0.0
    elif not is_converted:
        limits |= _kept_bhp(before)
    table = before.table if given.table is None else given.table
    return Controls("injector", mode, limits, True, {"RATE": rate}, bhp, given.injects, table)


def _kept_bhp(before: Controls) -> dict[str, float]:
    is_kept = before.is_observed and before.mode != "BHP" and "BHP" in before.limits
    return {"BHP": before.limits["BHP"]} if is_kept else {}


def _with_target(controls: Controls, target: TargetRecord, multiplies: bool) -> Controls:
    mode, value = target.mode, target.value
    if controls.injects and mode == SURFACE_RATES.get(controls.injects):
        mode = "RATE"
    if multiplies and value is not None:
        old = controls.lift if mode == "LIFT" else controls.limits.get(mode)
        value = None if old is None else old * value
    if value is None:
        return controls
    if mode == "VFP":
        return replace(controls, table=int(value))
    if mode == "LIFT":
        return replace(controls, lift=value)
    if mode not in LIMIT_ITEMS["WCONINJE" if controls.injects else "WCONPROD"]:
        return controls
    rates = {**controls.rates, mode: value} if mode in ("RATE", *_OBSERVED) else controls.rates
    if controls.is_observed and controls.injects and mode not in ("BHP", *controls.limits):
        return replace(controls, rates=rates)
    return replace(controls, limits={**controls.limits, mode: value}, rates=rates)


@per_deck
def operations(deck: Deck) -> dict[str, list[tuple[float, Operation]]]:
    """For each well, every day and record that acts on it, from its first controls on.

    What a restart file says counts on its day. What only an action would do is left out.
    """
    found: dict[str, list[tuple[float, Operation]]] = {}
    for name, day, record, history_mode in _operating_records(deck):
        before = found[name][-1][1] if name in found else Operation()
        if (now := before.after(record, history_mode)).controls and now is not before:
            found.setdefault(name, []).append((day, now))
    return found


def _operating_records(deck: Deck) -> Iterator[tuple[str, float, Record, str]]:
    roster, history_mode = Roster(deck), ""
    for keyword, day, conditional in known_keywords(deck):
        roster.follow(keyword)
        if keyword.name == "WHISTCTL" and not conditional:
            history_mode = read_history_mode(keyword.record)
        elif keyword.name in OPERATING_KEYWORDS and not conditional:
            for record in keyword.records:
                for name in roster.covered_by(record.text(1, "")):
                    yield name, day, record, history_mode
