"""The rates and pressure limits that a deck gives its wells as time goes on."""

from collections.abc import Sequence
from dataclasses import dataclass

from trustwell.deck.model import Deck, DeckWell, per_deck
from trustwell.deck.schedule.control_records import (
    SURFACE_RATES,
    Role,
)
from trustwell.deck.schedule.operation import Controls, operations
from trustwell.deck.timeline import SAME_DAY
from trustwell.deck.wells import deck_wells
from trustwell.reservoir.units import Units

_MODES = {
    "ORAT": "oil_rate",
    "WRAT": "water_rate",
    "GRAT": "gas_rate",
    "LRAT": "liquid_rate",
    "RESV": "reservoir_rate",
    "BHP": "bhp",
    "THP": "thp",
}
PRESSURES = ("bhp", "thp")
_PHASES = {
    "oil_rate": {"oil"},
    "water_rate": {"water"},
    "gas_rate": {"gas"},
    "liquid_rate": {"oil", "water"},
}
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
    """The control mode."""


@per_deck
def targets_over_time(deck: Deck) -> dict[str, list[WellTargets]]:
    """For each well, in order of time. What only an action would set is left out."""
    gas_wells = {well.name for well in deck_wells(deck) if well.prefers_gas}
    return {
        name: [
            _in_study_terms(day, now.status, now.controls, name in gas_wells, deck.units)
            for day, now in changes
            if now.controls
        ]
        for name, changes in operations(deck).items()
    }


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


def can_flow(key: str, deck: Deck) -> bool:
    """Whether the deck has the phase that a study's key, such as oil_rate, is about."""
    return key not in _PHASES or not _PHASES[key].isdisjoint(deck.phases)


def targets_from(changes: Sequence[WellTargets], day: float) -> list[WellTargets]:
    """Those that hold on that day, and all later ones."""
    now = targets_on(changes, day)
    return [each for each in changes if each is now or each.day > day + SAME_DAY]


def phases_from(own: DeckWell, deck: Deck, day: float) -> tuple[str, ...]:
    """What a well injects from that day on, in an action too; if nothing, what it once did."""
    changes = targets_over_time(deck).get(own.name, [])
    over = {t.injects for t in changes} - {t.injects for t in targets_from(changes, day)}
    return tuple(phase for phase in own.injects if phase not in over) or own.injects


def _in_study_terms(
    day: float, status: str, controls: Controls, prefers_gas: bool, units: Units
) -> WellTargets:
    """A rate of 0 is a limit, and a pressure of 0 is none."""
    values = _observed(controls, prefers_gas, units) if controls.is_observed else controls.limits
    keys = _MODES | {"RATE": _MODES[SURFACE_RATES.get(controls.injects or "", "WRAT")]}
    targets = {
        key: value if key in PRESSURES else value / units.days_per_time_unit
        for mode, value in values.items()
        if (key := keys.get(mode)) and 0 <= value < _NO_LIMIT and (value or key not in PRESSURES)
        if controls.injects in (None, "WATER", "GAS")
    }
    kind = controls.is_observed, controls.injects, controls.mode
    return WellTargets(day, controls.role, targets, status in ("OPEN", "AUTO"), *kind)


def _observed(controls: Controls, prefers_gas: bool, units: Units) -> dict[str, float]:
    """One rate, and a limit on pressure that WELTARG has set; nothing for an idle well."""
    rates, limits = controls.rates, controls.limits
    oil, water, gas = (rates.get(mode, 0.0) for mode in ("ORAT", "WRAT", "GRAT"))
    if controls.injects:
        mode, rate = "RATE", rates.get("RATE", 0.0)
    elif gas and (prefers_gas or controls.mode == "GRAT" or gas > units.gas_per_oil * oil):
        mode, rate = "GRAT", gas
    else:
        mode, rate = "LRAT", limits.get("LRAT", oil + water)
    limit = {"BHP": limits["BHP"]} if "BHP" in limits and controls.mode != "BHP" else {}
    return {mode: rate, **limit} if rate else {}
