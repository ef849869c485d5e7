"""The variables that are not places: controls, the rig's order, and which wells are drilled."""

import math
from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Bools, Floats, Ints
from trustwell.deck.timeline import SAME_DAY
from trustwell.errors import InputError
from trustwell.search.limits.capacity import SumLimit, lowered, sum_limits
from trustwell.search.variables import Kind, Variable
from trustwell.study.case import Case
from trustwell.study.decisions import Decisions, WellDecision, from_day
from trustwell.study.schema import Study, Well
from trustwell.study.timetable import (
    day_of,
    given_controls,
    loosest,
    opening_day,
    rig_days,
    rig_wells,
    starting_values,
    varied_controls,
)
from trustwell.trustregion.problem import Domain

_RADII_IN_RANGE = 4
"""The initial radius is a quarter of a variable's range."""
_DIGITS = 4
"""Controls are set to a ten-thousandth of their range or finer, so that they read well."""
_WHOLE_DAYS_FROM = 50
"""A range of opening days this long is searched in whole days."""


class DecisionVariables:
    """A rig's wells are drilled by rising priority number. A well is drilled above 0.5.

    Vectors hold these variables alone, and arrays of them have a vector in each row.
    """

    def __init__(self, case: Case) -> None:
        self._study, self._deck = study, deck = case.study, case.model.deck
        self.variables: list[Variable] = []
        self.notes: list[str] = []
        self._ranges: list[tuple[float, float, float]] = []
        self._given = [given_controls(well, deck) for well in study.wells]
        self._periods = [starting_values(study, well, deck) for well in study.wells]
        self._opening_days = np.array([opening_day(w, deck) for w in study.wells], dtype=float)
        """NaN for a well that has none."""
        self._targets: list[dict[tuple[float, str], int]] = [{} for _ in study.wells]
        self._opens: dict[int, int] = {}
        for number, well in enumerate(study.wells):
            self._free_controls(number, well)
        on_rig = rig_wells(study)
        self._rig = np.array([study.wells.index(well) for well in on_rig], dtype=np.int64)
        self._slots = np.array(list(rig_days(study, deck, [w.name for w in on_rig]).values()))
        is_free = study.drilling and study.drilling.free_order and len(on_rig) > 1
        self._order = [
            self._add(well, "order", "order", (slot + 0.5) / len(on_rig), (0, 1))
            for slot, well in enumerate(on_rig if is_free else ())
        ]
        self._drilled = {
            number: self._add(well, "drilled", "drilled", 1.0, (0, 1))
            for number, well in enumerate(study.wells)
            if well.optional
        }
        self.start, self.lower, self.upper = np.array(self._ranges).reshape(-1, 3).T
        forecast = case.forecast_day, case.end_day
        self._limits = sum_limits(study, self._given, self._periods, self._targets, forecast)
        self._meet_capacities()
        _refuse_for_classic(study, self.variables)

    def decisions(self, vector: Floats) -> Decisions:
        if not (self.variables or any(well.vary for well in self._study.wells)):
            return {}
        values, decisions = self._rounded(vector), {}
        drilled, opens = (each[0].tolist() for each in self._timetable(np.array([values])))
        for number, well in enumerate(self._study.wells):
            if not drilled[number]:
                decisions[well.name] = WellDecision(False)
                continue
            periods = {day: dict(targets) for day, targets in self._periods[number].items()}
            for (day, key), index in self._targets[number].items():
                periods[day][key] = values[index]
            opening = None if math.isnan(opens[number]) else opens[number]
            controls = from_day(varied_controls(self._given[number], periods), opening or 0.0)
            decisions[well.name] = WellDecision(True, opening, controls)
        return decisions

    def restore(self, vectors: Floats) -> Floats:
        """With rates lowered to the capacities."""
        vectors = vectors.copy()
        for limit in self._limits:
            vectors[:, limit.variables] = self._lowered(limit, vectors)
        return vectors

    def snap(self, vectors: Floats) -> Floats:
        """Drilled as 0 or 1, and priorities evenly spaced with the undrilled last.

        So each plan is one point, and the search does not try it again as another.
        """
        vectors, drilled = vectors.copy(), list(self._drilled.values())
        vectors[:, drilled] = vectors[:, drilled] > 0.5
        if self._order:
            is_drilled = self._timetable(vectors)[0][:, self._rig]
            ranks = _ranks(np.where(is_drilled, vectors[:, self._order], np.inf))
            vectors[:, self._order] = (ranks + 0.5) / len(self._order)
        return vectors

    def _free_controls(self, number: int, well: Well) -> None:
        deck, periods = self._deck, self._periods[number]
        earliest = opening_day(well, deck) or 0.0
        if well.vary.opens:
            first, last = (day_of(when, deck) for when in well.vary.opens)
            self._opening_days[number] = start = self._within(
                well, "opens", earliest, (first, last)
            )
            if first < last:
                self._opens[number] = self._add(well, "control", "opens", start, (first, last))
            earliest = first
        elif well in rig_wells(self._study):
            earliest = rig_days(self._study, deck, [well.name])[well.name]
        # A period in which the well is shut, or that is over before it can flow, decides nothing.
        for values in periods.values():
            values |= {key: loosest(well, key) for key in well.vary.targets if key not in values}
        controls = varied_controls(self._given[number], periods)
        over = sum(
            each.day_number <= max(earliest, deck.first_day) + SAME_DAY for each in controls[1:]
        )
        flowing = {control.day for control in controls[over:] if not control.shut}
        for period, (day, values) in enumerate(periods.items()):
            for key, bounds in well.vary.targets.items():
                values[key] = self._within(well, key, values[key], bounds)
                if bounds[0] < bounds[1] and day in flowing:
                    when = f" from day {day:g}" if well.vary_from or len(periods) > 1 else ""
                    index = self._add(well, "control", key, values[key], bounds, period, when)
                    self._targets[number][day, key] = index

    def _within(self, well: Well, key: str, value: float, bounds: tuple[float, float]) -> float:
        held = min(max(value, bounds[0]), bounds[1])
        note = f"{well.name}: {key} is {value:g}, outside its bounds, so it starts from {held:g}."
        if held != value and note not in self.notes:
            self.notes.append(note)
        return held

    def _add(
        self,
        well: Well,
        kind: Kind,
        key: str,
        start: float,
        bounds: tuple[float, float],
        period: int = 0,
        when: str = "",
    ) -> int:
        scale = (bounds[1] - bounds[0]) / (_RADII_IN_RANGE * self._study.optimizer.initial_radius)
        label, key = f"{well.name} {key}{when}", key if kind == "control" else ""
        self.variables.append(Variable(well.name, period, -1, label, scale, kind, key))
        self._ranges.append((float(start), float(bounds[0]), float(bounds[1])))
        return len(self.variables) - 1

    def _timetable(self, vectors: Floats) -> tuple[Bools, Floats]:
        """Which wells are drilled and when they open, both of shape (vectors, wells)."""
        opens = np.tile(self._opening_days, (len(vectors), 1))
        drilled = np.ones(opens.shape, dtype=bool)
        opens[:, list(self._opens)] = vectors[:, list(self._opens.values())]
        drilled[:, list(self._drilled)] = vectors[:, list(self._drilled.values())] > 0.5
        if len(self._rig):
            priorities = vectors[:, self._order] if self._order else np.arange(len(self._rig))
            waiting = np.where(drilled[:, self._rig], priorities, np.inf)
            opens[:, self._rig] = self._slots[_ranks(waiting)]
        return drilled, opens

    def _rounded(self, vector: Floats) -> list[float]:
        """Rates downwards and days upwards, so that no capacity is exceeded."""
        values: list[float] = np.clip(vector, self.lower, self.upper).tolist()
        for index, (start, low, high) in enumerate(self._ranges):
            variable, value = self.variables[index], values[index]
            if variable.kind != "control" or value in (start, low, high):
                continue
            digits = _DIGITS - math.floor(math.log10(high - low))
            if variable.key != "opens":
                values[index] = max(
                    round(math.floor(value * 10**digits + 1e-6) / 10**digits, digits), low
                )
            elif high - low >= _WHOLE_DAYS_FROM:
                values[index] = min(float(math.ceil(value - SAME_DAY)), high)
        return values

    def _lowered(self, limit: SumLimit, vectors: Floats) -> Floats:
        drilled, opens = self._timetable(vectors)
        is_open = drilled & ~(opens >= limit.until - SAME_DAY)
        own = limit.variables
        return lowered(limit, vectors[:, own], is_open, self.lower[own], self.upper[own])

    def _meet_capacities(self) -> None:
        for limit in self._limits:
            [rates], key = self._lowered(limit, self.start[None]), f"capacity.{limit.key}"
            note = f"The rates add up to more than {key}, so the search starts from lower ones."
            if (rates != self.start[limit.variables]).any() and note not in self.notes:
                self.notes.append(note)
            self.start[limit.variables] = rates


@dataclass(frozen=True, eq=False)
class DecidedDomain:
    """The limits on the first `count` variables, which are places, and those on the rest."""

    places: Domain
    decided: DecisionVariables
    count: int

    def restore(self, points: Floats) -> tuple[Floats, Bools]:
        places, are_apart = self.places.restore(points[:, : self.count])
        return np.hstack([places, self.decided.restore(points[:, self.count :])]), are_apart

    def snap(self, points: Floats) -> Floats:
        places, rest = np.hsplit(points, [self.count])
        return np.hstack([self.places.snap(places), self.decided.snap(rest)])

    def align(self, points: Floats, reference: Floats) -> Floats:
        places, rest = np.hsplit(points, [self.count])
        return np.hstack([self.places.align(places, reference[: self.count]), rest])


def _ranks(priorities: Floats) -> Ints:
    return np.asarray(priorities.argsort(axis=1, kind="stable").argsort(axis=1))


def _refuse_for_classic(study: Study, variables: list[Variable]) -> None:
    for variable in variables if study.optimizer.method == "classic" else ():
        if variable.kind in ("order", "drilled"):
            number = list(study.paths).index(variable.well)
            key = "drilling.free_order" if variable.kind == "order" else f"wells.{number}.optional"
            cause = f"{key}: the classic method takes only continuous variables"
            raise InputError(f'{cause}; set optimizer.method = "adaptive"', key=key)
