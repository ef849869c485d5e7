"""The rates and pressure limits that a deck gives its wells as time goes on."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from trustwell.deck.model import Deck, DeckWell, per_deck
from trustwell.deck.record import Record
from trustwell.deck.scenario import Role
from trustwell.deck.timeline import SAME_DAY
from trustwell.deck.wells import (
    OBSERVED_RATES,
    PRODUCER_CONTROLS,
    Roster,
    injected_phase,
    known_keywords,
    status_in,
    status_item,
)
from trustwell.errors import InputError
from trustwell.reservoir.units import Units

# The item of each keyword's records that holds a target.
_ITEMS = {
    "WCONPROD": {
        **{"oil_rate": 4, "water_rate": 5, "gas_rate": 6, "liquid_rate": 7},
        **{"reservoir_rate": 8, "bhp": 9, "thp": 10},
    },
    "WCONHIST": {"oil_rate": 4, "water_rate": 5, "gas_rate": 6},
    "WCONINJE": {"water_rate": 5, "reservoir_rate": 6, "bhp": 7, "thp": 8},
    "WCONINJH": {"water_rate": 4},
}
_MODES = {
    "ORAT": "oil_rate",
    "WRAT": "water_rate",
    "GRAT": "gas_rate",
    "LRAT": "liquid_rate",
    "RESV": "reservoir_rate",
    "BHP": "bhp",
    "THP": "thp",
}
_CHANGES = ("WELTARG", "WTMULT", "WELOPEN")
PRESSURES = ("bhp", "thp")
_NO_LIMIT = 1e10


@dataclass(frozen=True)
class WellTargets:
    """From `day` on. Rates are per day, and keyed as in a study."""

    day: float
    role: Role
    targets: dict[str, float]
    """Observed rates are given as a liquid rate, or as a gas rate for a gas well."""
    is_open: bool = True
    is_observed: bool = False
    injects: str | None = None
    mode: str = ""
    """The control mode, where the deck's record names one."""


@per_deck
def targets_over_time(deck: Deck) -> dict[str, list[WellTargets]]:
    """For each well, in order of time. What only an action would set is left out."""
    roster, gas_wells = Roster(deck), set[str]()
    found: dict[str, list[WellTargets]] = {}
    for keyword, day, conditional in known_keywords(deck):
        roster.follow(keyword)
        if conditional or keyword.name not in (*_ITEMS, *_CHANGES, "WELSPECS"):
            continue
        for record in keyword.records:
            for name in roster.covered_by(record.text(1, "")):
                if keyword.name in _ITEMS:
                    given = _given(record, day, name in gas_wells, deck.units)
                    found.setdefault(name, []).append(given)
                elif keyword.name in _CHANGES and name in found:
                    found[name].append(_changed(found[name][-1], record, day, deck.units))
                elif keyword.name == "WELSPECS" and record.word(6) == "GAS":
                    gas_wells.add(name)
    return found


def targets_of(name: str, deck: Deck) -> list[WellTargets]:
    """Of the deck's well that a study calls so; none if there is no such well."""
    wells = targets_over_time(deck).items()
    return next((each for own, each in wells if own.upper() == name.upper()), [])


def targets_on(changes: Sequence[WellTargets], day: float) -> WellTargets | None:
    """Those that hold once that day's keywords are read."""
    return next((each for each in reversed(changes) if each.day <= day + SAME_DAY), None)


def targets_on_or_first(changes: Sequence[WellTargets], day: float) -> WellTargets | None:
    """Those of that day, or of the well's first day if that comes later."""
    return targets_on(changes, max(day, changes[0].day)) if changes else None


def targets_from(changes: Sequence[WellTargets], day: float) -> list[WellTargets]:
    """Those that hold on that day, and all later ones."""
    now = targets_on(changes, day)
    return [each for each in changes if each is now or each.day > day + SAME_DAY]


def phases_from(own: DeckWell, deck: Deck, day: float) -> tuple[str, ...]:
    """What a well injects from that day on, in an action too; if nothing, what it once did."""
    changes = targets_over_time(deck).get(own.name, [])
    over = {t.injects for t in changes} - {t.injects for t in targets_from(changes, day)}
    return tuple(phase for phase in own.injects if phase not in over) or own.injects


def _given(record: Record, day: float, prefers_gas: bool, units: Units) -> WellTargets:
    name = record.keyword
    role: Role = "producer" if name in PRODUCER_CONTROLS else "injector"
    targets = _read(record, _ITEMS[name], units)
    if name in OBSERVED_RATES:
        targets = {key: rate for key, rate in targets.items() if rate}
    injects = injected_phase(record) if role == "injector" else None
    if injects == "GAS":
        targets = {key.replace("water", "gas"): value for key, value in targets.items()}
    elif injects not in (None, "WATER"):
        targets = {}
    elif name == "WCONHIST":
        gas, oil = targets.pop("gas_rate", 0.0), targets.get("oil_rate", 0.0)
        targets = {"liquid_rate": sum(targets.values())} if targets else {}
        if gas and (prefers_gas or record.word(3) == "GRAT" or gas > units.gas_per_oil * oil):
            targets = {"gas_rate": gas}
    is_open = status_in(record) in ("OPEN", "AUTO")
    mode = "" if name == "WCONINJH" else record.word(status_item(name) + 1, "")
    return WellTargets(day, role, targets, is_open, name in OBSERVED_RATES, injects, mode)


def _changed(before: WellTargets, record: Record, day: float, units: Units) -> WellTargets:
    word = record.word(2, "OPEN")
    if record.keyword == "WELOPEN":
        of_connections = any(record.integer(item, -1) >= 0 for item in range(3, 8))
        is_open = word in ("OPEN", "AUTO")
        return before if of_connections else replace(before, day=day, is_open=is_open)
    key, new = _MODES.get(word, ""), {}
    if record.keyword == "WELTARG" and key and (before.targets or not before.is_observed):
        new = _read(record, {key: 3}, units)
    elif record.keyword == "WTMULT" and key in before.targets:
        with suppress(InputError):
            new = {key: before.targets[key] * record.number(3, 1.0)}
    return replace(before, day=day, targets=before.targets | new)


def _read(record: Record, items: dict[str, int], units: Units) -> dict[str, float]:
    """A rate of 0 is a limit, and a pressure of 0 is none."""
    targets = {}
    for key, item in items.items():
        with suppress(InputError):  # A user-defined quantity.
            value = record.number(item, -1.0)
            if key in PRESSURES and 0 < value < _NO_LIMIT:
                targets[key] = value
            elif key not in PRESSURES and 0 <= value < _NO_LIMIT:
                targets[key] = value / units.days_per_time_unit
    return targets
