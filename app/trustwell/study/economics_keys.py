"""The keys of the net present value: prices and costs, each a number or a table by date."""

import math
from datetime import date
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from trustwell.study.control_keys import Day
from trustwell.study.section import Section


def read_day(text: str) -> date | float:
    """A key of a table by date: a date, or days from the deck's start."""
    try:
        day = date.fromisoformat(text) if "-" in text else float(text)
        if isinstance(day, date) or math.isfinite(day):
            return day
    except ValueError:
        pass
    raise ValueError(f"{text!r} is no date such as 2031-06-30, and no number of days")


def _number(given: Any) -> float:
    try:
        if math.isfinite(number := float(given)):
            return number
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(
        "should be a number, or numbers by date as in { 2030-01-01 = 440, 2033-01-01 = 380 },"
        f" not {str(given)[:40]!r}"
    )


def _price(given: Any) -> float | dict[str, float]:
    if not isinstance(given, dict) or not given:
        return _number(given)
    days = [read_day(str(key).strip()) for key in given]
    if len(set(days)) < len(days):
        raise ValueError("a day is named twice")
    names = (str(day) if isinstance(day, date) else f"{day:.12g}" for day in days)
    return dict(zip(names, map(_number, given.values()), strict=True))


Price = Annotated[float | dict[str, float], BeforeValidator(_price)]
"""By date, each value holds from its day on, and the earliest before that too."""


class Economics(Section):
    """Prices and costs per unit of the deck's volumes and lengths, in one currency."""

    oil_price: Price = 0.0
    """Income per unit of oil."""
    gas_price: Price = 0.0
    """Income per unit of gas."""
    water_production_cost: Price = 0.0
    """Cost per unit of water produced."""
    water_injection_cost: Price = 0.0
    """Cost per unit of water injected."""
    gas_injection_cost: Price = 0.0
    """Cost per unit of gas injected."""
    discount_rate: Annotated[float, Field(gt=-1, le=1)] = 0.0
    """Per year, as a fraction: 0.08 is 8%."""
    valuation_date: Day | None = None
    """Earlier cash flows do not count, and later ones are discounted to this date, or day.
    Unset: when the forecast begins."""
    well_cost: Price = 0.0
    """Cost of each well that the study drills, paid when it opens."""
    length_cost: Price = 0.0
    """Cost per unit of length, from the surface, of each well that the study drills."""
    running_cost: Price = 0.0
    """Cost of each of the study's wells for each day that it flows."""
