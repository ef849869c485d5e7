"""The keys of `objective.npv` that give the value which Everest's npv job would."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from itertools import pairwise
from statistics import mean

from trustwell.deck.history import end_of_history
from trustwell.deck.model import Deck
from trustwell.study.importers.everest.npv_job import NpvJob, WellCost, in_force
from trustwell.study.importers.everest.trajectory_wells import Table
from trustwell.study.objective import DAYS_PER_YEAR

_PRICES = {
    "oil_price": (("FOPT", "FLPT"), 1),
    "gas_price": (("FGPT",), 1),
    "water_production_cost": (("FWPT", "FLPT"), -1),
    "water_injection_cost": (("FWIT",), -1),
    "gas_injection_cost": (("FGIT",), -1),
}
"""The vectors whose prices add up to each key, and its sign."""


class Conversion:
    """`opens` has the day of each of the study's wells; `last` is the simulation's last day."""

    def __init__(
        self, job: NpvJob, deck: Deck, opens: Mapping[str, float], last: float, left: list[str]
    ) -> None:
        self._job, self._deck, self._left = job, deck, left
        self._first, self._last = self._date(deck.first_day), self._date(last)
        self._opens = {well: max(self._date(day), self._first) for well, day in opens.items()}
        self._start = max(job.start or self._first, self._first)
        self._reference = job.reference or max(job.start or date.min, deck.start.date())
        self._rate = self._one_discount_rate()

    def keys(self, per_km: dict[str, float]) -> Table:
        job, costs = self._job, self._job.well_costs(per_km)
        own = [cost for cost in costs if cost.well in self._opens and cost.money.value]
        # A study counts nothing before its valuation date, and Everest pays for every well.
        earliest = min([self._start, *(self._opens[cost.well] for cost in own)])
        is_usable = self._date(0) <= self._reference <= earliest
        today = self._reference if is_usable else earliest
        scale = self._discount(today, self._rate)
        if scale != 1:
            self._left.append(
                f"Cash is discounted to {today}, and not to {self._reference}. To give Everest's"
                f" value, prices and costs are multiplied by {scale:.6g}."
            )
        npv: Table = {"discount_rate": self._rate}
        if today != self._first or end_of_history(self._deck):
            npv["valuation_date"] = today
        for key, (vectors, sign) in _PRICES.items():
            if priced := [vector for vector in vectors if vector in job.prices]:
                npv[key] = _price(self._prices(priced, today), sign * scale)
        self._left += [
            f"The price of {vector} is left out: only the field's oil, gas and water have one."
            for vector in job.prices
            if not any(vector in vectors for vectors, _ in _PRICES.values())
        ]
        for key, is_per_km, share in (("well_cost", False, 1), ("length_cost", True, 1e-3)):
            chosen = [cost for cost in own if cost.is_per_km == is_per_km]
            npv[key] = _price(self._by_opening_day(chosen, is_per_km), share * scale)
        self._list_other_costs(cost for cost in costs if cost.well not in self._opens)
        return npv

    def _date(self, day: float) -> date:
        return (self._deck.start + timedelta(day)).date()

    def _discount(self, when: date, rate: float | None = None) -> float:
        rate = self._job.discount_rate(when) if rate is None else rate
        if rate <= -1:
            raise self._job.file.error("discount_rates", f"should be above -1, not {rate:g}")
        try:
            return float((1 + rate) ** -((when - self._reference).days / DAYS_PER_YEAR))
        except OverflowError:
            raise self._job.file.error("dates", "lie too far from the deck's") from None

    def _one_discount_rate(self) -> float:
        changes = (when for when, _ in self._job.discount_rates if self._start < when < self._last)
        days: dict[float, int] = defaultdict(int)
        for begin, end in pairwise([self._start, *sorted(changes), self._last]):
            days[self._job.discount_rate(begin)] += (end - begin).days
        rate = max(days, key=days.__getitem__)
        if len(days) > 1:
            self._left.append(
                f"A study has one discount rate, so it takes {rate:g}, which holds longest."
            )
        return rate

    def _prices(self, vectors: list[str], today: date) -> dict[date, float]:
        job, tariffs = self._job, [self._job.prices[vector] for vector in vectors]
        currencies = {money.currency for dated in tariffs for _, money in dated}
        rates = [job.exchange_rates.get(name, []) for name in currencies]
        changes = (when for dated in (*tariffs, *rates) for when, _ in dated if when > self._start)
        prices = {
            day: sum(job.worth(in_force(dated, day), day) for dated in tariffs)
            for day in {self._start, *changes}
        }
        return {max(today, self._first): 0.0} | prices

    def _by_opening_day(self, costs: list[WellCost], is_per_km: bool) -> dict[date, float]:
        """A study's wells differ in cost only by the day on which they open."""
        by_well = dict.fromkeys(self._opens, 0.0)
        for cost in costs:
            opens = self._opens[cost.well]
            paid = (self._job.paid or {}).get(cost.well, opens)
            timing = self._discount(paid) / self._discount(opens, self._rate)
            by_well[cost.well] += self._job.worth(cost.money, paid) * timing
        by_day = defaultdict(list)
        for well, value in by_well.items():
            by_day[self._opens[well]].append(value)
        # The mean of fixed costs gives their sum, and that of costs per length does not.
        for day, values in by_day.items():
            if is_per_km and len(set(values)) > 1:
                self._left.append(
                    f"The wells that open on {day} differ in cost per length; each has the mean."
                )
        return {day: mean(values) for day, values in by_day.items()}

    def _list_other_costs(self, wells: Iterable[WellCost]) -> None:
        job, dated = self._job, list(self._job.costs)
        for cost in wells:
            if job.paid and not cost.is_per_km:
                dated.append((job.paid[cost.well], cost.money))
            elif cost.money.value:
                self._left.append(
                    f"The cost of {cost.well} is left out: the study lacks that well."
                )
        if total := sum(job.worth(money, when) * self._discount(when) for when, money in dated):
            self._left.append(
                "The costs that belong to none of the study's wells are left out. They are the same"
                f" for every plan, and take {total:,.0f} from Everest's value."
            )


def _price(by_date: Mapping[date, float], factor: float) -> float | dict[str, float]:
    """With only the dates on which it changes."""
    rows = [(str(day), float(f"{factor * by_date[day]:.12g}") + 0.0) for day in sorted(by_date)]
    changes = rows[:1] + [row for before, row in pairwise(rows) if row[1] != before[1]]
    return dict(changes) if len(changes) > 1 else changes[0][1]
