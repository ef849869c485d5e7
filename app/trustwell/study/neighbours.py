"""The rates, pressure limit and group that a new well takes from the wells around it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median
from threading import Event

import numpy as np

from trustwell.arrays import Floats
from trustwell.deck.history import end_of_history
from trustwell.deck.model import Deck, DeckWell
from trustwell.deck.schedule.control_records import Role
from trustwell.deck.timeline import SAME_DAY, end_day
from trustwell.deck.well_targets import WellTargets, can_flow, targets_on, targets_over_time
from trustwell.deck.wells import deck_wells, known_keywords, well_groups
from trustwell.engine.constants import ATMOSPHERE
from trustwell.reservoir.model import Reservoir
from trustwell.simulators.opening import Model
from trustwell.study.coordinates import frame_of
from trustwell.study.own_wells import flowing_pressures, known_pressures
from trustwell.study.schema import RATES, Study, Targets, Well
from trustwell.study.timetable import day_of, forecast_day, last_day, opening_day

USUAL_DAYS = 1825.0
_NEIGHBOURS = 3
_BHP_SHARE = {"producer": 0.6, "injector": 1.5}
"""Of the initial pressure."""
_HEADROOM, _LEAST_HEADROOM = 0.1, 0.05
"""Beyond the last flowing pressure, as a share of that and of the initial pressure. A well then
begins its forecast on its rate, on any simulator."""
_BAR_PER_METRE = 0.1
_BARS = {"METRIC": 1.0, "FIELD": 0.0689476, "LAB": 1.01325}
_KEYS = (*RATES, "bhp")


@dataclass(frozen=True)
class _Neighbour:
    name: str
    place: Floats
    group: str | None
    stream: tuple[Role, bool]
    """Its role, and whether it injects gas."""
    targets: dict[str, float]
    flows: bool = True
    """When the new well opens. If not, `targets` are those nearest in time."""
    history: Sequence[WellTargets] = ()
    """Of a well that is on observed rates then, and so has no limit on pressure."""


def usual_targets(
    study: Study, model: Model, well: Well, cancel: Event | None = None
) -> dict[str, float | None]:
    """The medians of its nearest neighbours in its role; without any, from the oil in place.

    Beside wells on observed rates, `bhp` follows from their flowing pressures. The history is
    simulated for those only if there is a `cancel`; otherwise `bhp` may be None.
    """
    alike = [n for n in _neighbours(study, model, well) if n.stream == _stream(well) and n.targets]
    near = ([each for each in alike if each.flows] or alike)[:_NEIGHBOURS]
    targets: dict[str, float | None] = dict.fromkeys(_KEYS)
    for key in near[0].targets.keys() & set(RATES) if near else ():
        if can_flow(key, model.deck):
            targets[key] = _rounded(median(n.targets[key] for n in near if key in n.targets), 4)
    if not near and well.injects != "gas":
        oil = float(model.reservoir.mobile_oil().sum()) or model.reservoir.pore_volume
        rate = "liquid_rate" if well.role == "producer" else "water_rate"
        if well.role == "injector" or "oil" in model.deck.phases:
            targets[rate] = _rounded(0.5 * oil / (last_day(study, model.deck) or USUAL_DAYS))
    limits = [each.targets.get("bhp") for each in near if not each.history]
    if observed := [each for each in near if each.history]:
        day = pressure_day(model.deck, 0.0)
        known = (
            flowing_pressures(study, model, day, cancel) if cancel else known_pressures(model, day)
        )
        if known is None:
            return targets
        limits += [flowing_limit(n.history, known.get(n.name), model.reservoir) for n in observed]
    usual = usual_bhp(model.reservoir, well.role)
    return targets | {"bhp": _rounded(median([each for each in limits if each] or [usual]), 4)}


def usual_group(study: Study, model: Model, well: Well) -> str | None:
    """That of its nearest neighbour, in its role if there is one; None if groups mean nothing."""
    if not any(_acts_on_groups(keyword.name) for keyword, _, _ in known_keywords(model.deck)):
        return None
    grouped = [each for each in _neighbours(study, model, well) if each.group]
    grouped.sort(key=lambda n: (n.stream[0] != well.role, n.stream != _stream(well), not n.flows))
    return grouped[0].group if grouped and grouped[0].group != "FIELD" else None


def usual_bhp(reservoir: Reservoir, role: Role) -> float:
    return _rounded(_BHP_SHARE[role] * _initial_pressure(reservoir))


def pressure_day(deck: Deck, day: float) -> float:
    """Until when the deck is simulated, for a well that leaves its observed rates on that day."""
    history = end_of_history(deck) or (deck.first_day if deck.restart else end_day(deck))
    return min(max(day, history), end_day(deck))


def flowing_limit(
    changes: Sequence[WellTargets], flowing: float | None, reservoir: Reservoir
) -> float | None:
    """A little beyond the last flowing pressure, or an injector's initial one if that is higher.

    The deck's last limit is kept if it lies between that and the flowing pressure.
    """
    role = next(each.role for each in reversed(changes) if each.is_observed)
    stated = [t.targets["bhp"] for t in changes if t.role == role and "bhp" in t.targets][-1:]
    if flowing is None:
        return next(iter(stated), None)
    initial = _initial_pressure(reservoir)
    headroom = max(_HEADROOM * flowing, _LEAST_HEADROOM * initial)
    if role == "injector":  # Or it would close for good as a depleted field recovers.
        limit = _rounded(max(flowing, initial) + headroom, 3)
    else:
        limit = max(_rounded(flowing - headroom, 3), ATMOSPHERE[reservoir.units.name])
    low, high = sorted((limit, flowing))  # A well at its limit flows there but for rounding.
    return next((bhp for bhp in stated if 0.999 * low <= bhp <= 1.001 * high), limit)


def _acts_on_groups(keyword: str) -> bool:
    return keyword.startswith("G") or keyword in ("ACTIONX", "BRANPROP", "UDQ")


def _stream(well: Well) -> tuple[Role, bool]:
    controls: list[Targets] = [well, *well.controls]
    of_gas = well.injects == "gas" or any(each.gas_rate for each in controls)
    return well.role, well.role == "injector" and of_gas


def _neighbours(study: Study, model: Model, well: Well) -> list[_Neighbour]:
    """Nearest first, as they are on the day that the well opens."""
    deck = model.deck
    day = opening_day(well, deck) or forecast_day(study, deck)
    in_deck = (_in_deck(own, model, _stream(well), day) for own in deck_wells(deck) if own.ijk)
    found = {each.name: each for each in in_deck}
    for other in study.wells:
        own, name = found.pop(other.name.upper(), None), other.name.upper()
        begun: list[Targets] = [other]
        begun += (c for c in other.controls if day_of(c.day, deck) <= day + SAME_DAY)
        given = next((each for each in reversed(begun) if each.has_targets), None)
        place = own.place if own and not other.path else _middle(study, other, model)
        group = other.group or (own.group if own else None)
        if given:
            targets = {key: value for key in _KEYS if (value := getattr(given, key))}
            kept = {k: v for k, v in own.targets.items() if k == "bhp"} if own else {}
            history = own.history if own and "bhp" not in targets else ()
            found[name] = _Neighbour(
                name, place, group, _stream(other), kept | targets, True, history
            )
        elif own:
            found[name] = replace(own, place=place, group=group)
    for name in (well.name, *study.undrilled):
        found.pop(name.upper(), None)
    centre = _middle(study, well, model)
    return sorted(found.values(), key=lambda each: float(np.linalg.norm(each.place - centre)))


def _middle(study: Study, well: Well, model: Model) -> Floats:
    grid = model.reservoir.grid
    points = frame_of(study, grid).to_grid(well.path) if well.path else grid.bounds
    return np.asarray(points.mean(axis=0)[:2])


def _in_deck(own: DeckWell, model: Model, wanted: tuple[Role, bool], day: float) -> _Neighbour:
    """A well that has several roles over time stands for the `wanted` one, if it ever has it."""
    grid, changes = model.reservoir.grid, targets_over_time(model.deck).get(own.name, [])
    place = grid.centres([grid.cell(*ijk) for ijk in own.ijk])[:, :2].mean(axis=0)
    joined = well_groups(model.deck).get(own.name, [])
    groups = [group for _, group in joined[:1]] + [g for d, g in joined if d <= day + SAME_DAY]
    name, group = own.name.upper(), groups[-1] if groups else None
    alike = [each for each in changes if (each.role, each.injects == "GAS") == wanted]
    usable = [t for t in alike if t.is_open and t.targets and all(t.targets.values())]
    now = targets_on(changes, day)
    if not usable:
        role: Role = "producer" if own.role == "producer" else "injector"
        stream = wanted if alike else (role, "GAS" in own.injects)
        return _Neighbour(name, place, group, stream, {}, bool(now and now.is_open))
    chosen = now if now and now in usable else min(usable, key=lambda each: abs(each.day - day))
    if not chosen.is_observed:
        return _Neighbour(name, place, group, wanted, chosen.targets, chosen is now)
    rates = {key: _rounded(rate) for key, rate in chosen.targets.items() if key in RATES}
    # History has no limit on pressure, but the deck's forecast may.
    later = (t.targets for t in usable if t.day > chosen.day and not t.is_observed)
    limit = next(({"bhp": each["bhp"]} for each in later if "bhp" in each), {})
    history = () if limit else alike
    return _Neighbour(name, place, group, wanted, rates | limit, chosen is now, history)


def _initial_pressure(reservoir: Reservoir) -> float:
    """Hydrostatic where the initial state is not known."""
    if "PRESSURE" in reservoir.initial:
        return float(np.mean(reservoir.initial["PRESSURE"]))
    metres = abs(float(reservoir.grid.bounds[:, 2].mean())) * reservoir.units.metres
    return (1 + _BAR_PER_METRE * metres) / _BARS[reservoir.units.name]


def _rounded(number: float, digits: int = 2) -> float:
    return float(f"{number:.{digits}g}")
