"""The rates, pressure limits and groups that a deck gives its wells as time goes on."""

from contextlib import suppress
from dataclasses import dataclass, replace

from trustwell.deck.model import Deck, per_deck
from trustwell.deck.record import Record
from trustwell.deck.references import as_unicode
from trustwell.deck.scenario import Role
from trustwell.deck.wells import (
    OBSERVED_RATES,
    PRODUCER_CONTROLS,
    Roster,
    dated_keywords,
    injected_phase,
)
from trustwell.errors import InputError

# The item of each keyword's records that holds a target, and that of the well's status.
_ITEMS = {
    "WCONPROD": {
        **{"oil_rate": 4, "water_rate": 5, "gas_rate": 6, "liquid_rate": 7},
        **{"reservoir_rate": 8, "bhp": 9},
    },
    "WCONHIST": {"oil_rate": 4, "water_rate": 5, "gas_rate": 6},
    "WCONINJE": {"water_rate": 5, "reservoir_rate": 6, "bhp": 7},
    "WCONINJH": {"water_rate": 4},
}
_STATUS = {"WCONPROD": 2, "WCONHIST": 2, "WCONINJE": 3, "WCONINJH": 3}
_MODES = {
    "ORAT": "oil_rate",
    "WRAT": "water_rate",
    "GRAT": "gas_rate",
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
    """Observed rates are given as a liquid rate, or as a gas rate for a well that is held to it."""
    is_open: bool = True
    is_observed: bool = False
    injects: str | None = None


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


def targets_of(name: str, deck: Deck) -> list[WellTargets]:
    """Of the deck's well that a study calls so; none if there is no such well."""
    wells = targets_over_time(deck).items()
    return next((each for own, each in wells if as_unicode(own).upper() == name.upper()), [])


def _given(record: Record, day: float, group: str | None, per_day: float) -> WellTargets:
    name = record.keyword
    role: Role = "producer" if name in PRODUCER_CONTROLS else "injector"
    targets = _read(record, _ITEMS[name], per_day)
    injects = injected_phase(record) if role == "injector" else None
    if injects == "GAS":
        targets = {key.replace("water", "gas"): value for key, value in targets.items()}
    elif injects not in (None, "WATER"):
        targets = {}
    elif name == "WCONHIST":
        gas = targets.pop("gas_rate", None)
        targets = {"liquid_rate": sum(targets.values())} if targets else {}
        if gas and (not targets or record.word(3, "") == "GRAT"):
            targets = {"gas_rate": gas}
    is_open = record.word(_STATUS[name], "OPEN") in ("OPEN", "AUTO")
    return WellTargets(day, role, group, targets, is_open, name in OBSERVED_RATES, injects)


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
