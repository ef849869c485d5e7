"""What an objective means on a deck: the gas of a gas field counts, and years are no days."""

from datetime import timedelta

import numpy as np

from trustwell.deck.model import Deck
from trustwell.deck.well_targets import targets_over_time
from trustwell.errors import InputError
from trustwell.simulators.opening import Model
from trustwell.study.schema import Objective, Study
from trustwell.study.timetable import last_day

_GAS_FIELD = 0.8
"""The share of the hydrocarbons' pore volume that is free gas."""
_YEARS_AROUND = 30


def with_objective(study: Study, model: Model) -> Study:
    objective = study.objective
    if objective.npv:
        prices = {
            key: _by_year(price, key, model.deck, last_day(study, model.deck))
            for key, price in objective.npv
            if isinstance(price, dict) and looks_like_years(price, study, model.deck)
        }
        objective = objective.changed(npv=objective.npv.changed(**prices))
    elif objective.weights is None and is_gas_field(model):
        objective = objective.changed(weights=usual_weights(model))
    return study.model_copy(update={"objective": objective})


def usual_weights(model: Model) -> dict[str, float]:
    """Gas beside oil counts in oil equivalents."""
    if not is_gas_field(model):
        return Objective().terms
    if "oil" not in model.deck.phases:
        return {"FGPT": 1.0}
    return Objective().terms | {"FGPT": float(f"{1 / model.deck.units.gas_per_oil:.3g}")}


def is_gas_field(model: Model) -> bool:
    """By what it holds, or by how the deck runs its producers."""
    deck, reservoir = model.deck, model.reservoir
    if "gas" not in deck.phases or "oil" not in deck.phases:
        return "gas" in deck.phases
    gas, oil = (
        float(np.sum(reservoir.properties["PORV"] * reservoir.initial.get(name, 0.0)))
        for name in ("SGAS", "SOIL")
    )
    changes = (each for changes in targets_over_time(deck).values() for each in changes)
    rates = {key for t in changes if t.role == "producer" for key in t.targets if "rate" in key}
    return gas > _GAS_FIELD * (gas + oil) or (gas > 0 and rates == {"gas_rate"})


def looks_like_years(price: dict[str, float], study: Study, deck: Deck) -> bool:
    """Whether the table's keys are all years around the simulated time."""
    last = (deck.start + timedelta(min(last_day(study, deck), 1e6))).year
    years = range(deck.start.year - _YEARS_AROUND, last + _YEARS_AROUND)
    return len(price) > 1 and all(key.isdecimal() and int(key) in years for key in price)


def _by_year(price: dict[str, float], key: str, deck: Deck, end: float) -> dict[str, float]:
    first = min(price, key=int)
    if int(first) < end:
        day = (deck.start + timedelta(int(first))).date()
        raise InputError(
            f"objective.npv.{key}: {first} could be a year or a day; write {first}-01-01 for the"
            f" year, or {day} for the day",
            key=f"objective.npv.{key}",
        )
    return {f"{year}-01-01": value for year, value in price.items()}
