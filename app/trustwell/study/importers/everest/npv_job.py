"""What Everest's npv job is told, by its files and by its flags, which overrule them.

The rules are those of fm_npv in Equinor's everest-models. A dated value holds from its date on.
Before the first there is no price, and the exchange or discount rate is the default one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

from trustwell.errors import InputError
from trustwell.study.importers.config_node import Node
from trustwell.study.importers.everest.forward_model import ForwardModel, Job
from trustwell.study.importers.everest.yaml_files import read_yaml

T = TypeVar("T")

_DATES = {"start_date": "-sd", "end_date": "-ed", "ref_date": "-rd"}
_EVERESTS_DISCOUNT_RATE = 0.08


@dataclass(frozen=True)
class Money:
    value: float
    currency: str


@dataclass(frozen=True)
class WellCost:
    well: str
    money: Money
    is_per_km: bool


class NpvJob:
    def __init__(self, job: Job, file: Node, jobs: ForwardModel, left: list[str]) -> None:
        self.file, self._job = file, job
        self._multiplier = self._number("multiplier", 1)
        self._exchange_rate = self._number("default_exchange_rate", 1, "-der")
        self._discount_rate = self._number("default_discount_rate", _EVERESTS_DISCOUNT_RATE, "-ddr")
        prices, exchange = file.child("prices"), file.child("exchange_rates", required=False)
        counted = file.texts("summary_keys") or prices.names()
        self.prices = {key.upper(): _dated(prices, key) for key in counted}
        prices.skip()
        self.exchange_rates = {name.upper(): _dated(exchange, name) for name in exchange.names()}
        self.discount_rates, self.costs = _dated(file, "discount_rates"), _dated(file, "costs")
        section = file.child("dates", required=False)
        self.start, self.end, self.reference = (self._date(section, key) for key in _DATES)
        self.ready: dict[str, date] = {}
        self.paid: dict[str, date] | None = None
        """The day of each well's cost; a well without one costs nothing. None if not known."""
        if name := job.option("-i", "--input"):
            self._read_wells(name, jobs, left)

    def worth(self, money: Money | None, when: date) -> float:
        """In the currency and the scale of the result."""
        if money is None:
            return 0.0
        rate = in_force(self.exchange_rates.get(money.currency, ()), when)
        return money.value * (rate.value if rate else self._exchange_rate) * self._multiplier

    def discount_rate(self, when: date) -> float:
        rate = in_force(self.discount_rates, when)
        return rate.value if rate else self._discount_rate

    def well_costs(self, per_km: dict[str, float]) -> list[WellCost]:
        """`per_km` are the costs that well_trajectory writes into this file's entries."""
        if not self.file.has("well_costs"):
            return [WellCost(well, Money(cost, ""), True) for well, cost in per_km.items()]
        costs = []
        for entry in self.file.children("well_costs"):
            well, is_fixed = entry.text("well"), entry.has("value") or not entry.has("value_per_km")
            value = per_km.get(well)
            if value is None:
                value = entry.number("value" if is_fixed else "value_per_km")
            entry.skip("value", "value_per_km")
            costs.append(
                WellCost(well, Money(value, _currency(entry)), well in per_km or not is_fixed)
            )
        return [cost for cost in costs if self.paid is None or cost.well in self.paid]

    def _read_wells(self, name: str, jobs: ForwardModel, left: list[str]) -> None:
        try:
            source = jobs.file(name)
        except InputError:
            left.append(
                f"The wells open when the forecast begins: {name}, with their dates, is not there."
            )
            return
        self.paid = {}
        for well in read_yaml(source).children("wells"):
            for key, dates in (("readydate", self.ready), ("completion_date", self.paid)):
                if well.has(key):
                    dates[well.text("name")] = _read_date(well.text(key), well, key)
        self.paid = (self.ready | self.paid) or None

    def _number(self, key: str, default: float, *short: str) -> float:
        flag, written = _flag(key), self.file.number(key, default)
        if (given := self._job.option(*short, flag)) is None:
            return written
        try:
            if math.isfinite(number := float(given)):
                return number
        except ValueError:
            pass
        raise self._job.error(f"{flag} should be a number, not {given[:30]!r}")

    def _date(self, section: Node, key: str) -> date | None:
        written = section.text(key, "")
        if (given := self._job.option(_DATES[key], _flag(key))) is None:
            return _read_date(written, section, key) if written else None
        try:
            return date.fromisoformat(given)
        except ValueError:
            raise self._job.error(f"{_flag(key)} {_no_date(given)}") from None


def in_force(dated: Sequence[tuple[date, T]], when: date) -> T | None:
    """Of two on one date, the first that is written."""
    begun = (entry for entry in dated if entry[0] <= when)
    return max(begun, key=lambda entry: entry[0], default=(when, None))[1]


def _dated(node: Node, key: str) -> list[tuple[date, Money]]:
    return [
        (_read_date(each.text("date"), each, "date"), Money(each.number("value"), _currency(each)))
        for each in node.children(key)
    ]


def _currency(entry: Node) -> str:
    return entry.text("currency", "").upper()


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def _read_date(text: str, node: Node, key: str) -> date:
    try:
        return date.fromisoformat(text[:10])
    except ValueError:
        raise node.error(key, _no_date(text)) from None


def _no_date(text: str) -> str:
    return f"should be a date such as 2030-01-31, not {text[:30]!r}"
