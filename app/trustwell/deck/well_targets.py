"""The rates, pressure limits and groups that a deck gives its wells as time goes on."""

from contextlib import suppress
from dataclasses import dataclass, replace

from trustwell.deck.model import Deck, per_deck
from trustwell.deck.record import Record
from trustwell.deck.scenario import Role
from trustwell.deck.wells import PRODUCER_CONTROLS, Roster, dated_keywords, injected_phase
from trustwell.errors import InputError

# The item of each keyword's records that holds a target, and that of the well's status.
_ITEMS = {
    "WCONPROD": {"oil_rate": 4, "water_rate": 5, "liquid_rate": 7, "reservoir_rate": 8, "bhp": 9},
    "WCONHIST": {"oil_rate": 4, "water_rate": 5},
    "WCONINJE": {"water_rate": 5, "reservoir_rate": 6, "bhp": 7},
    "WCONINJH": {"water_rate": 4},
}
_STATUS = {"WCONPROD": 2, "WCONHIST": 2, "WCONINJE": 3, "WCONINJH": 3}
_MODES = {
    "ORAT": "oil_rate",
    "WRAT": "water_rate",
    "LRAT": "liquid_rate",
    "RESV": "reservoir_rate",
    "BHP": "bhp",
}
_NO_LIMIT = 1e10


@dataclass(frozen=True)
class WellTargets:
    """From `day` on. Rates are per day, and keyed as in a study."""

    day: float
    role: Role
    group: str | None
    targets: dict[str, float]
    """Empty for an injector of gas. Observed oil and water are given as a liquid rate."""
    is_open: bool = True
    is_observed: bool = False


@per_deck
def targets_over_time(deck: Deck) -> dict[str, list[WellTargets]]:
    """For each well, in order of time. What only an action would set is left out."""
    roster, groups = Roster(deck), dict[str, str | None]()
    found: dict[str, list[WellTargets]] = {}
    per_day = 1 / deck.units.days_per_time_unit
    for keyword, day, conditional in dated_keywords(deck):
        roster.follow(keyword)
        if conditional or keyword.name not in (*_ITEMS, "WELSPECS", "WELTARG", "WELOPEN"):
            continue
        for record in keyword.records:
            for name in roster.covered_by(record.text(1, "")):
                if keyword.name == "WELSPECS":
                    groups[name] = record.text(2)
                elif keyword.name in _ITEMS:
                    given = _given(record, day, groups.get(name), per_day)
                    found.setdefault(name, []).append(given)
                elif name in found:
                    found[name].append(_changed(found[name][-1], record, day, per_day))
    return found


def _given(record: Record, day: float, group: str | None, per_day: float) -> WellTargets:
    name = record.keyword
    role: Role = "producer" if name in PRODUCER_CONTROLS else "injector"
    targets = _read(record, _ITEMS[name], per_day)
    if role == "injector" and injected_phase(record) != "WATER":
        targets = {}
    elif name == "WCONHIST" and targets:
        targets = {"liquid_rate": sum(targets.values())}
    is_open = record.word(_STATUS[name], "OPEN") in ("OPEN", "AUTO")
    return WellTargets(day, role, group, targets, is_open, name in ("WCONHIST", "WCONINJH"))


def _changed(before: WellTargets, record: Record, day: float, per_day: float) -> WellTargets:
    word = record.word(2, "OPEN")
    if record.keyword == "WELTARG":
        new = _read(record, {_MODES[word]: 3}, per_day) if word in _MODES and before.targets else {}
        return replace(before, day=day, targets=before.targets | new)
    of_connections = any(record.text(item) for item in range(3, 8))
    return before if of_connections else replace(before, day=day, is_open=word in ("OPEN", "AUTO"))


def _read(record: Record, items: dict[str, int], per_day: float) -> dict[str, float]:
    targets = {}
    for key, item in items.items():
        with suppress(InputError):  # A user-defined quantity.
            if 0 < (value := record.number(item, 0.0)) < _NO_LIMIT:
                targets[key] = value * (1 if key == "bhp" else per_day)
    return targets
