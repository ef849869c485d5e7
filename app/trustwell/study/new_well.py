"""A good first guess at one more well: in the oil, run like its neighbours, after the history."""

from dataclasses import dataclass
from datetime import date, time, timedelta
from itertools import count
from statistics import median

import numpy as np

from trustwell.arrays import Floats
from trustwell.deck.history import end_of_history
from trustwell.deck.model import Deck
from trustwell.deck.references import as_unicode
from trustwell.deck.scenario import Role
from trustwell.deck.timeline import SAME_DAY, end_day
from trustwell.deck.well_targets import targets_over_time
from trustwell.deck.wells import deck_wells
from trustwell.reservoir.landing import Pay, State, line_in_pay, vertical_in_pay
from trustwell.reservoir.model import Reservoir
from trustwell.simulators.opening import Model
from trustwell.study.coordinates import frame_of
from trustwell.study.schema import RATES, Study, Targets, Well, WellPath
from trustwell.study.timetable import opening_day

USUAL_DAYS = 1825.0
_NEIGHBOURS = 3
_BHP_SHARE = {"producer": 0.6, "injector": 1.5}
"""Of the initial pressure."""
_BAR_PER_METRE = 0.1
_BARS = {"METRIC": 1.0, "FIELD": 0.0689476, "LAB": 1.01325}
_OF_GROUPS = ("GRUPTREE", "GCONPROD", "GCONINJE", "GEFAC", "GECON")
_KEYS = (*RATES, "bhp")


def new_well(
    study: Study, model: Model, role: Role, path: WellPath, day: float | None = None
) -> Well:
    """On a deck with history it opens when that ends, or on `day` if that is later.

    Where the study has a rig, it waits for that.
    """
    deck = model.deck
    taken = {well.name.upper() for well in study.wells} | {w.name.upper() for w in deck_wells(deck)}
    stem = "PROD" if role == "producer" else "INJ"
    name = next(f"{stem}{number}" for number in count(1) if f"{stem}{number}" not in taken)
    radii = (*(well.radius for well in study.wells), *(well.radius for well in deck_wells(deck)))
    well = Well(name=name, role=role, path=path, optimize=True, opens=_opens(study, deck, day))
    group = next((each.group for each in _neighbours(study, model, well)), None)
    return well.changed(
        opens=None if study.drilling else well.opens,
        radius=next(filter(None, radii), None),
        group=group if deck.find(*_OF_GROUPS) and group != "FIELD" else None,
        **usual_targets(study, model, well),
    )


def path_in_the_oil(
    reservoir: Reservoir,
    role: Role,
    heel: tuple[float, float],
    toe: tuple[float, float] | None = None,
    state: State | None = None,
    layer: int | None = None,
) -> WellPath:
    """Vertical without a toe. `state` is that of a later day; `layer`, from 0, is favoured."""
    if toe is None or toe == heel:
        if role == "injector":
            return tidy_path(np.array([heel]))
        return tidy_path(vertical_in_pay(Pay.of(reservoir, True, state), *heel))
    pay = Pay.of(reservoir, role == "producer", state, layer)
    return tidy_path(line_in_pay(pay, np.array(heel), np.array(toe)))


def tidy_path(points: Floats) -> WellPath:
    """Without the digits that a mouse cannot mean."""
    return tuple(tuple(round(value, 2) for value in point) for point in points.tolist())


def usual_targets(study: Study, model: Model, well: Well) -> dict[str, float | None]:
    """The medians of its nearest neighbours in its role; without any, from the oil in place."""
    reservoir, near = model.reservoir, _neighbours(study, model, well)[:_NEIGHBOURS]
    targets: dict[str, float | None] = dict.fromkeys(_KEYS)
    targets["bhp"] = usual_bhp(reservoir, well.role)
    for key in {"bhp", *near[0].targets} if near else ():
        if values := [each.targets[key] for each in near if key in each.targets]:
            targets[key] = _rounded(median(values), 4)
    if not near:
        oil = float(reservoir.mobile_oil().sum()) or reservoir.pore_volume
        days = study.schedule.days or end_day(model.deck) or USUAL_DAYS
        targets["liquid_rate" if well.role == "producer" else "water_rate"] = _rounded(
            0.5 * oil / days
        )
    return targets


def usual_bhp(reservoir: Reservoir, role: Role) -> float:
    return _rounded(_BHP_SHARE[role] * _initial_pressure(reservoir))


def _opens(study: Study, deck: Deck, day: float | None) -> date | float | None:
    history = end_of_history(deck)
    if history is None:
        return None
    last = study.schedule.days or end_day(deck)
    if day is not None and history + 1 <= day < last - 1:
        return (deck.start + timedelta(day)).date()
    moment = deck.start + timedelta(seconds=round(history * 86400))
    return moment.date() if moment.time() == time() else history


@dataclass(frozen=True)
class _Neighbour:
    place: Floats
    targets: dict[str, float]
    group: str | None
    flows: bool = True
    """When the new well opens. If not, `targets` are those nearest in time."""


def _neighbours(study: Study, model: Model, well: Well) -> list[_Neighbour]:
    """Nearest first; but those that flow when the well opens, if any do."""
    day = (opening_day(well, model.deck) or model.deck.first_day) + SAME_DAY
    found = _in_deck(model, well.role, day)
    for other in study.wells:
        name = other.name.upper()
        own = found.pop(name, None)
        later: list[Targets] = [each for each in other.controls if each.day <= day]
        given = next((t for t in reversed([other, *later]) if t.has_targets), None)
        of_gas = other.role == "injector" and (other.injects == "gas" or (given and given.gas_rate))
        if other.role == well.role and other.name != well.name and (given or own) and not of_gas:
            targets = {k: getattr(given, k) for k in _KEYS if getattr(given, k, None)}
            place = own.place if own and not other.path else _middle(study, other, model)
            group = other.group or (own.group if own else None)
            found[name] = _Neighbour(place, targets or (own.targets if own else {}), group)
    usable = [each for each in found.values() if each.targets]
    flowing = [each for each in usable if each.flows]
    centre = _middle(study, well, model)
    return sorted(flowing or usable, key=lambda each: float(np.linalg.norm(each.place - centre)))


def _middle(study: Study, well: Well, model: Model) -> Floats:
    grid = model.reservoir.grid
    points = frame_of(study, grid).to_grid(well.path) if well.path else grid.bounds
    return np.asarray(points.mean(axis=0)[:2])


def _in_deck(model: Model, role: Role, day: float) -> dict[str, _Neighbour]:
    grid, found = model.reservoir.grid, {}
    for well in deck_wells(model.deck):
        changes = targets_over_time(model.deck).get(well.name, [])
        alike = [each for each in changes if each.role == role and each.injects != "GAS"]
        usable = [each for each in alike if each.is_open and each.targets]
        if not usable or not well.ijk:
            continue
        now = [each for each in changes if each.day <= day][-1:]
        flows = any(each in usable for each in now)
        chosen = now[0] if flows else min(usable, key=lambda each: abs(each.day - day))
        targets = dict(chosen.targets)
        if chosen.is_observed:  # History has no limit on pressure, but a forecast may.
            limits = [each.targets["bhp"] for each in usable if "bhp" in each.targets]
            targets = {key: _rounded(rate) for key, rate in targets.items()}
            targets |= {"bhp": limits[0]} if limits else {}
        place = grid.centres([grid.cell(*ijk) for ijk in well.ijk])[:, :2].mean(axis=0)
        group = chosen.group and as_unicode(chosen.group)
        found[as_unicode(well.name).upper()] = _Neighbour(place, targets, group, flows)
    return found


def _initial_pressure(reservoir: Reservoir) -> float:
    """Hydrostatic where the initial state is not known."""
    if "PRESSURE" in reservoir.initial:
        return float(np.mean(reservoir.initial["PRESSURE"]))
    metres = abs(float(reservoir.grid.bounds[:, 2].mean())) * reservoir.units.metres
    return (1 + _BAR_PER_METRE * metres) / _BARS[reservoir.units.name]


def _rounded(number: float, digits: int = 2) -> float:
    return float(f"{number:.{digits}g}")
