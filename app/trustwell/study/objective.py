"""From curves to the one figure that is optimized."""

from collections.abc import Sequence

import numpy as np

from trustwell.deck.model import Deck
from trustwell.simulators.protocol import Curves
from trustwell.study.schema import Economics, Objective

DAYS_PER_YEAR = 365.25


def split_term(term: str) -> tuple[str, float | None]:
    """`FOPT@365` is FOPT on day 365; without a day, at the end."""
    vector, _, day = term.partition("@")
    return vector, float(day) if day else None


def needed_vectors(objective: Objective) -> tuple[str, ...]:
    priced = _prices(objective.npv) if objective.npv else {}
    terms = [split_term(term)[0] for term in objective.terms]
    return tuple(dict.fromkeys([*terms, *priced]))


def needed_days(objective: Objective) -> tuple[float, ...]:
    return tuple(sorted({day for term in objective.terms if (day := split_term(term)[1])}))


def value_of(
    objective: Objective, curves: Curves, deck: Deck, drilling: Sequence[tuple[float, float]]
) -> float:
    """`drilling` holds the opening day and the length of each of the study's wells."""
    value = sum(weight * curves.at(*split_term(t)) for t, weight in objective.terms.items())
    return value + (
        net_present_value(objective.npv, curves, deck, drilling) if objective.npv else 0
    )


def net_present_value(
    economics: Economics, curves: Curves, deck: Deck, drilling: Sequence[tuple[float, float]]
) -> float:
    """Discounted to the day the simulation begins; a step's cash flows at the step's middle."""
    days = np.concatenate([[deck.first_day], curves.days]) - deck.first_day
    growth = 1 + economics.discount_rate
    discount = growth ** -((days[1:] + days[:-1]) / 2 / DAYS_PER_YEAR)
    value = 0.0
    for total, price in _prices(economics).items():
        volumes = np.diff(curves.vectors[total], prepend=0.0)
        if deck.restart:
            # Totals go on from the earlier run, whose production is no longer to be had.
            rate = curves.vectors[f"{total[:-1]}R"][0] / deck.units.days_per_time_unit
            volumes[0] = rate * days[1]
        value += price * float(volumes @ discount)
    for day, length in drilling:
        cost = economics.well_cost + economics.length_cost * length
        value -= cost * growth ** -(max(day - deck.first_day, 0) / DAYS_PER_YEAR)
    return value


def combined(objective: Objective, values: Sequence[float]) -> float:
    """The realizations' mean, or a percentile or CVaR counted from the bad end."""
    worst_first = np.sort(objective.sign * np.asarray(values))
    if objective.risk == "percentile":
        return objective.sign * float(np.percentile(worst_first, objective.level))
    share = objective.level / 100 if objective.risk == "cvar" else 1.0
    weights = np.clip(share * len(values) - np.arange(len(values)), 0, 1)
    return objective.sign * float(np.average(worst_first, weights=weights))


def _prices(economics: Economics) -> dict[str, float]:
    prices = {
        "FOPT": economics.oil_price,
        "FGPT": economics.gas_price,
        "FWPT": -economics.water_production_cost,
        "FWIT": -economics.water_injection_cost,
    }
    return {total: price for total, price in prices.items() if price}
