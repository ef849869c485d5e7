"""From curves to the one figure that is optimized."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats
from trustwell.deck.model import Deck
from trustwell.deck.timeline import SAME_DAY
from trustwell.simulators.protocol import Curves
from trustwell.study.economics_keys import Price, read_day
from trustwell.study.schema import Economics, Objective
from trustwell.study.timetable import day_of

DAYS_PER_YEAR = 365.25
_FLOW_OF_WELLS = re.compile(r"[FGW]([OWGLV][PI][TR]|WCT|GOR)(:|$)", re.IGNORECASE)


@dataclass(frozen=True)
class WellLife:
    """What one of the study's wells costs depends on. Days count from the deck's start."""

    opens: float
    length: float | None
    """None for a well that the study does not drill."""
    name: str = ""


def split_term(term: str) -> tuple[str, float | None]:
    """`FOPT@365` is FOPT on day 365; without a day, at the end."""
    vector, _, day = term.partition("@")
    return vector, float(day) if day else None


def needed_vectors(objective: Objective) -> tuple[str, ...]:
    priced = _prices(objective.npv) if objective.npv else {}
    terms = [split_term(term)[0] for term in objective.terms]
    return tuple(dict.fromkeys([*terms, *priced]))


def is_zero_without_wells(objective: Objective) -> bool:
    return all(map(_FLOW_OF_WELLS.match, needed_vectors(objective)))


def needed_days(objective: Objective) -> tuple[float, ...]:
    return tuple(sorted({day for term in objective.terms if (day := split_term(term)[1])}))


def price_days(objective: Objective, deck: Deck) -> set[float]:
    """The days on which the price of a volume changes, or volumes begin to count."""
    if (npv := objective.npv) is None:
        return set()
    changes = (day for price, _ in _prices(npv).values() for day in _by_day(price, deck)[0][1:])
    return {valuation_day(npv, deck), *changes}


def valuation_day(economics: Economics, deck: Deck) -> float:
    """A study on a deck with a history has been given its date by `with_dates`."""
    given = economics.valuation_date
    return deck.first_day if given is None else day_of(given, deck)


def price_on(price: Price, days: Floats, deck: Deck) -> Floats:
    starts, values = _by_day(price, deck)
    return np.array(values)[np.searchsorted(starts[1:], days + SAME_DAY)]


def value_of(objective: Objective, curves: Curves, deck: Deck, wells: Sequence[WellLife]) -> float:
    value = sum(weight * curves.at(*split_term(t)) for t, weight in objective.terms.items())
    return value + (net_present_value(objective.npv, curves, deck, wells) if objective.npv else 0)


def net_present_value(
    economics: Economics, curves: Curves, deck: Deck, wells: Sequence[WellLife]
) -> float:
    """Of what follows the valuation date, discounted to it; a step's cash flows at its middle."""
    today = valuation_day(economics, deck)
    steps = np.concatenate([[deck.first_day], curves.days])
    days = np.maximum(steps, today)
    counted = np.divide(
        np.diff(days), np.diff(steps), out=1.0 * (steps[1:] > today), where=np.diff(steps) > 0
    )
    middles = (days[1:] + days[:-1]) / 2
    discount = counted * (1 + economics.discount_rate) ** -((middles - today) / DAYS_PER_YEAR)
    value = 0.0
    for total, (price, sign) in _prices(economics).items():
        volumes = np.diff(curves.vectors[total], prepend=0.0)
        if deck.restart:
            # Totals go on from the earlier run, whose production is no longer to be had.
            rate = curves.vectors[f"{total[:-1]}R"][0] / deck.units.days_per_time_unit
            volumes[0] = rate * (steps[1] - steps[0])
        if isinstance(price, dict):
            volumes, price = volumes * price_on(price, middles, deck), 1.0
        value += sign * price * float(volumes @ discount)
    for well in wells:
        value -= _drilling_cost(economics, well, deck)
        if economics.running_cost:
            # Only the simulator knows when a limit or an action closes a well.
            flows = curves.flows(well.name)
            flows = curves.days > well.opens if flows is None else flows
            value -= float(_running_costs(economics, days, deck) @ flows)
    return value


def _drilling_cost(economics: Economics, well: WellLife, deck: Deck) -> float:
    day = np.array([max(well.opens, deck.first_day)])
    wait = float(day[0]) - valuation_day(economics, deck)
    if well.length is None or wait < -SAME_DAY:
        return 0.0
    fixed, by_length = (
        float(price_on(cost, day, deck)[0]) for cost in (economics.well_cost, economics.length_cost)
    )
    discount = (1 + economics.discount_rate) ** -(wait / DAYS_PER_YEAR)
    return float((fixed + by_length * well.length) * discount)


def _running_costs(economics: Economics, days: Floats, deck: Deck) -> Floats:
    """Of one well between each of the days and the next: ∫ cost × exp(−decay × time)."""
    starts, costs = _by_day(economics.running_cost, deck)
    decay = np.log1p(economics.discount_rate) / DAYS_PER_YEAR
    edges = np.clip([-np.inf, *starts[1:], np.inf], days[:-1, None], days[1:, None])
    edges -= valuation_day(economics, deck)
    return np.asarray(np.diff(-np.expm1(-decay * edges) / decay if decay else edges) @ costs)


def combined(objective: Objective, values: Sequence[float]) -> float:
    """The realizations' mean, or a percentile or CVaR counted from the bad end."""
    worst_first = np.sort(objective.sign * np.asarray(values))
    if objective.risk == "percentile":
        return objective.sign * float(np.percentile(worst_first, objective.level))
    share = objective.level / 100 if objective.risk == "cvar" else 1.0
    weights = np.clip(share * len(values) - np.arange(len(values)), 0, 1)
    return objective.sign * float(np.average(worst_first, weights=weights))


def _prices(economics: Economics) -> dict[str, tuple[Price, float]]:
    """By total, with −1 for a cost."""
    prices = {
        "FOPT": (economics.oil_price, 1.0),
        "FGPT": (economics.gas_price, 1.0),
        "FWPT": (economics.water_production_cost, -1.0),
        "FWIT": (economics.water_injection_cost, -1.0),
        "FGIT": (economics.gas_injection_cost, -1.0),
    }
    return {total: priced for total, priced in prices.items() if priced[0]}


def _by_day(price: Price, deck: Deck) -> tuple[list[float], list[float]]:
    """The days on which its values begin, in order, and those values."""
    table = price if isinstance(price, dict) else {"0": price}
    rows = sorted((day_of(read_day(when), deck), value) for when, value in table.items())
    return [day for day, _ in rows], [value for _, value in rows]
